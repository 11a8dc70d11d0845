"""qir-compile, and its agreement with qir-opt."""

import json
import os
import pty
import subprocess
import sys
from pathlib import Path

import pytest

from qir.driver.spelling import parse, spell
from qir.driver.universe import multiverse
from qir.tools import compile, opt

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"
ADDER = EXAMPLES / "adder.qasm"
AWKWARD = Path(__file__).resolve().with_name("awkward.qasm")
HEAD = 'OPENQASM 2.0;\ninclude "qelib1.inc";\nqreg q[20];\n'


@pytest.fixture
def run(capfd, tmp_path, monkeypatch):
    """Runs a tool in a folder of its own, and gives what it printed on the stream that its status calls for."""
    monkeypatch.chdir(tmp_path)

    def run(tool, *arguments, status=0):
        try:
            found = tool.main([str(argument) for argument in arguments])
        except SystemExit as exit:
            found = exit.code
        captured = capfd.readouterr()
        assert found == status, captured.err
        return captured.err if status else captured.out

    return run


@pytest.mark.parametrize(
    ("example", "target", "flags"),
    [
        ("adder.qasm", "cqasm", "--device surface17 -O0 --initial-layout 3,_,5"),
        ("adder.qasm", "cqasm", "--device surface17 --fixed-angles --round-angles 1e-7 --seed 5"),
        ("adder.qasm", "qasm2", "--device qx5 -O1 --restore-layout"),
        ("adder.qasm", "mlir", "--device grid:3x2 -O3 --dead-edges 1-4"),
        ("adder.qasm", "cqasm", "--device surface7 --mapper qmap"),
        ("adder.qasm", "cqasm", "--device surface7 --mapper ctqr"),
        ("adder.qasm", "qasm2", "--device qx2 --mapper sipf"),
        ("adder.qasm", "qasm2", "--device qx5 --mapper datta"),
        (AWKWARD, "mlir", "--device surface17"),
        (AWKWARD, "qasm3", "--device qx5 -O1"),
        ("teleport.qasm", "qasm3", "--device line:3"),
        ("teleport.qasm", "eqasm", "--device surface7 --shots 10"),
        ("qaoa.qasm", "qasm3", "--device surface17"),
        ("qaoa.qasm", "cqasm", "--device surface17 --bind gamma=0.4,beta=1e-5"),
    ],
)
def test_the_printed_pipeline_gives_the_same_bytes_wherever_it_is_cut(run, example, target, flags):
    command = [EXAMPLES / example, *flags.split(), "--emit", target]
    expected = run(compile, *command)
    passes = parse(run(compile, *command, "--print-pipeline").strip(), multiverse().all_passes)
    assert run(opt, EXAMPLES / example, "-p", spell(passes), "-t", target) == expected
    run(opt, EXAMPLES / example, "-o", "cut.mlir")
    for a_pass in passes:
        run(opt, "cut.mlir", "-p", spell([a_pass]), "-o", "cut.mlir")
    assert run(opt, "cut.mlir", "-t", target) == expected


@pytest.mark.parametrize(("device", "output"), [("surface17", "out.cq"), ("surface7", "out.qisa"), ("qx5", "out.qasm")])
def test_the_referee_accepts_the_files(run, referee, shared, device, output):
    files = ["-o", output, "--report", "r.json", "--timeline", "t.html"]
    # The referee reads only the eQASM gates of the fixed angles.
    run(compile, ADDER, "--device", device, *files, "--verify", *["--fixed-angles"] * output.endswith(".qisa"))
    report, chip = (json.loads(path.read_text()) for path in (Path("r.json"), shared / f"devices/{device}.json"))
    found = referee.check.check(ADDER, Path(output), report, chip)
    assert found == {name: report[name] for name in found}
    assert {"swaps", "moves", "bridges", "depth"} <= set(report) and "route" in report["seconds"]
    assert "<svg" in Path("t.html").read_text()
    assert Path("out.qmap").exists() == Path("out.layout").exists() == output.endswith(".qisa")


@pytest.mark.parametrize(("output", "files"), [("prog", ["prog", "prog.layout", "prog.qmap"]), (os.devnull, [])])
def test_eqasm_has_its_opcodes_beside_any_file(run, output, files):
    run(compile, ADDER, "--device", "surface7", "-O1", "--emit", "eqasm", "-o", output)
    assert sorted(os.listdir()) == files


def test_a_printed_device_is_a_device_file(run):
    run(compile, "--device", "surface:3", "--dead-qubits", "0", "--print-device", "-o", "my chip.json")
    expected = run(compile, ADDER, "--device", "surface:3", "--dead-qubits", "0")
    assert run(compile, ADDER, "--device", "my chip.json") == expected
    pipeline = run(compile, "--device", "my chip.json", "--print-pipeline")
    assert run(opt, ADDER, "-p", pipeline, "-t", "cqasm") == expected


@pytest.mark.parametrize(
    ("text", "device", "message"),
    [
        (HEAD + "h q[0]\nx q[1];", "surface17", "in.txt:"),
        (HEAD + "hadamard q[0];", "surface17", "in.txt:4:1: error: "),
        (HEAD + "h q[20];", "surface17", "in.txt:4:"),
        (HEAD + "cx q[1], q[1];", "surface17", "in.txt:4:"),
        (HEAD + "h q;", "surface17", "in.txt:4:1: error: the circuit uses 20 qubits, but surface17 has only 17"),
        (HEAD + "h q[0];", '{"name": "a", "qubits": 2,', "chip.json:1:"),
        (HEAD + "h q[0];", '{"name": "a", "qubits": 4, "edges": [[0, 1], [2, 3]]}', "chip.json:1:"),
        ("%a = logical.qubit 0\n%b = logical.h %a\nlogical.output %a, %b", "qx5", "in.txt:3:1: error: the qubit %a"),
        ("", "qx5", "in.txt: error: the input holds no program"),
    ],
)
def test_bad_input_is_located_and_leaves_the_outputs_alone(run, text, device, message):
    Path("in.txt").write_text(text)
    Path("out.qasm").write_text("old")
    if device.startswith("{"):
        Path("chip.json").write_text(device)
        device = "chip.json"
    errors = [
        run(compile, "in.txt", "--device", device, "-o", "out.qasm", "--report", "r.json", status=1),
        run(opt, "in.txt", "-p", f"set-device{{device={device}}}", "-o", "out.qasm", status=1),
    ]
    assert all(error.startswith(message) for error in errors), errors
    assert Path("out.qasm").read_text() == "old" and not Path("r.json").exists()


@pytest.mark.parametrize(
    "flags",
    [
        "-O7",
        "--emit quil",
        "--initial-layout 1,x",
        "--initial-layout a=1,a=2",
        "--dead-edges 3",
        "--seed -1",
        "--shots 5",
        "--timeline t.png",
    ],
)
def test_bad_usage_has_its_own_status(run, flags):
    assert "qir-compile: error: " in run(compile, ADDER, "--device", "qx5", *flags.split(), status=2)


def test_progress_shows_on_a_terminal_and_nowhere_else(tmp_path):
    command = [Path(sys.executable).with_name("qir-compile"), "-", "--device", "qx5", "-o", tmp_path / "out.qasm"]
    settings = {"input": ADDER.read_bytes(), "check": True, "env": os.environ | {"TERM": "xterm"}}
    assert subprocess.run(command, capture_output=True, **settings).stderr == b""
    screen, terminal = pty.openpty()
    subprocess.run(command, stderr=terminal, **settings)
    os.close(terminal)
    shown = os.read(screen, 4096)
    os.close(screen)
    assert b"] route" in shown and shown.endswith(b"\033[K\r")
