import csv
import subprocess
import sys
import time
from pathlib import Path

import pytest

HEADER = 'OPENQASM 2.0;\ninclude "qelib1.inc";\n'
CIRCUITS = {
    "pair": "qreg q[2]; h q[0]; cx q[0], q[1];",
    "toffoli": "qreg q[3]; ccx q[0], q[1], q[2];",
}
PLUGIN = '''
import os, time
from dataclasses import dataclass
from pathlib import Path

from qir.core.gates import Gate
from qir.passes.table_pass import TablePass


@dataclass(frozen=True)
class Misbehave(TablePass):
    """Does its mischief on the circuit of three qubits."""

    name = "misbehave"
    how: str = ""
    folder: str = ""
    seed: int = 0

    def transform(self, program):
        print("chatter")
        if self.folder:
            with open(Path(self.folder, "calls"), "a") as calls:
                print(program.qubit_count, self.seed, os.getppid(), file=calls)
        if program.qubit_count != 3:
            return program
        if self.how == "raise":
            raise ZeroDivisionError("oops")
        if self.how == "crash":
            os._exit(7)
        while self.how == "stall" and not Path(self.folder, "go").exists():
            time.sleep(0.05)
        return program.map_tables(lambda table: table.take(table.gate != Gate.T)) if self.how == "spoil" else program
'''


class Bench:
    """A folder of circuits and a plug-in, and the means to run `qir-bench` in it."""

    def __init__(self, folder):
        self.folder = folder
        self.started = []
        (folder / "circuits").mkdir()
        for name, text in CIRCUITS.items():
            self.add(name, text)
        (folder / "plugin.py").write_text(PLUGIN)

    def add(self, name, text):
        (self.folder / "circuits" / f"{name}.qasm").write_text(HEADER + text)

    def misbehaving(self, how):
        passes = "place-trivial,route-trivial,expand-gates,schedule-qmap"
        mischief = f'misbehave{{how="{how}" folder="{self.folder}"}}'
        return ["--device", "surface7", "--load", "plugin.py", "-p", f"mine=decompose,{mischief},{passes}"]

    def start(self, *arguments):
        # A shell starts background jobs with SIGINT ignored, and their children inherit that.
        code = "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        code += "import sys, qir.tools.bench as tool; sys.exit(tool.main())"
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        self.started.append(subprocess.Popen([sys.executable, "-c", code, *arguments], **options))
        return self.started[-1]

    def calls(self):
        """For each run of the plug-in's pass: the circuit's qubits, the seed, and the parent of its process."""
        path = self.folder / "calls"
        return [tuple(map(int, line.split())) for line in path.read_text().splitlines()] if path.exists() else []

    def wait_until(self, condition):
        deadline = time.monotonic() + 240
        while not condition():
            assert time.monotonic() < deadline
            time.sleep(0.05)

    def rows(self):
        with open("out.csv", encoding="utf-8") as file:
            return list(csv.DictReader(file))

    def statuses(self):
        return {row["circuit"]: row["status"] for row in self.rows()}


@pytest.fixture
def bench(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    bench = Bench(Path(tmp_path))
    yield bench
    for process in bench.started:
        process.kill()
        process.communicate()
