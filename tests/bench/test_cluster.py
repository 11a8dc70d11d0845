"""A real Dask scheduler and workers, on loopback and without dashboards."""

import json
import socket
import subprocess
import sys
from pathlib import Path

import pytest

from qir.bench import executors
from qir.tools.bench import main

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
COMMON = ["--circuits", "circuits", "--csv", "out.csv"]


class Cluster:
    def __init__(self, bench):
        self.bench = bench
        self.scheduler = self._start("scheduler", "--port", "0", "--scheduler-file", "scheduler.json")
        file = Path("scheduler.json")
        bench.wait_until(lambda: file.exists() and file.read_text().rstrip().endswith("}"))
        self.address = json.loads(file.read_text())["address"]

    def add_worker(self):
        """It works in a folder of its own, like one on another machine."""
        folder = self.bench.folder / f"worker{len(self.bench.started)}"
        folder.mkdir()
        options = ["--nthreads", "1", "--no-nanny", "--local-directory", folder]
        return self._start("worker", self.address, *options, cwd=folder)

    def _start(self, role, *arguments, cwd=None):
        command = [sys.executable, "-m", f"distributed.cli.dask_{role}", *LOOPBACK, *arguments]
        self.bench.started.append(subprocess.Popen(command, cwd=cwd, stderr=subprocess.DEVNULL))
        return self.bench.started[-1]


@pytest.fixture
def cluster(bench):
    return Cluster(bench)


def test_the_cases_of_a_killed_worker_go_to_another(bench, cluster):
    workers = {worker.pid: worker for worker in (cluster.add_worker(), cluster.add_worker())}
    run = bench.start(*COMMON, *bench.misbehaving("stall"), "--scheduler", cluster.address, "--keep", "kept")

    def stalled():
        return [worker for qubits, _, worker in bench.calls() if qubits == 3]

    bench.wait_until(stalled)
    # From here on the workers must make do with the copies that they are sent.
    Path("plugin.py").unlink()
    Path("circuits/toffoli.qasm").unlink()
    workers[stalled()[0]].kill()
    bench.wait_until(lambda: len(stalled()) == 2)
    Path("go").touch()

    assert run.wait(240) == 0
    assert set(stalled()) == set(workers)
    assert bench.statuses() == {"pair": "verified", "toffoli": "verified"}
    assert all(Path(row["output"]).is_file() for row in bench.rows())


def test_losing_the_scheduler_leaves_a_run_that_resumes_locally(bench, cluster):
    cluster.add_worker()
    bench.add("pair", "qreg q[2]; h q[0]; cx q[0], q[1]; // The longest file runs first.")
    arguments = [*COMMON, *bench.misbehaving("stall")]
    run = bench.start(*arguments, "--scheduler", cluster.address)
    bench.wait_until(lambda: len(bench.calls()) == 2 and "verified" in Path("out.csv.journal").read_text())
    cluster.scheduler.kill()
    errors = run.communicate(timeout=240)[1]
    assert run.returncode == 1
    assert "is gone" in errors
    assert "Traceback" not in errors

    Path("go").touch()
    assert main([*arguments, "-j1"]) == 0
    assert [qubits for qubits, _, _ in bench.calls()] == [2, 3, 3]


def test_an_address_where_nothing_listens_is_an_error(bench, capsys, monkeypatch):
    monkeypatch.setattr(executors, "CONNECT_SECONDS", 0.5)
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{reserved.getsockname()[1]}"
        assert main([*COMMON, "--device", "qx2", "--scheduler", address]) == 1
    assert f"no Dask scheduler answers at `{address}`" in capsys.readouterr().err
