"""Many circuits in one call or command."""

import json
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import qir
from qir import batch
from qir.tools.compile import main

EXAMPLES = Path(__file__).resolve().parents[1] / "examples"
CIRCUITS = [f"OPENQASM 2.0; qreg q[{n + 2}]; CX q[0], q[{n + 1}]; U({n}, 0, 0) q[0];" for n in range(5)]
BAD = "OPENQASM 3.0;\nqubit[1] q;\nnothing q[0];\n"


@pytest.fixture(params=["serial", "forked", "threads", "dask"])
def executor(request, monkeypatch):
    monkeypatch.setattr(batch, "SERIAL_SECONDS", 1e9 if request.param == "serial" else -1)
    monkeypatch.setattr(batch, "usable_cores", lambda: 2)
    if request.param == "dask":
        from distributed import Client

        with Client(n_workers=1, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as client:
            yield client
    elif request.param == "threads":
        with ThreadPoolExecutor(2) as pool:
            yield pool
    else:
        yield None


def test_results_come_in_order_and_a_bad_circuit_costs_no_other(executor):
    seen = []
    with pytest.warns(qir.QirWarning, match=r"circuits\[2\] is not compiled"):
        results = qir.compile(
            [*CIRCUITS[:2], BAD, *CIRCUITS[2:]],
            emit="eqasm",
            executor=executor,
            progress=lambda *at: seen.append(at[:2]),
        )
    assert [(error.file, error.line) for error in results.errors] == [("circuits[2]", 3)]
    assert results.pop(2).cause
    assert [result.emit() for result in results] == [qir.compile(text, emit="eqasm").emit() for text in CIRCUITS]
    assert seen == [(done, 6) for done in range(6)]


def test_an_empty_batch_is_empty_and_a_bad_option_is_raised():
    assert qir.compile([]) == []
    with pytest.raises(qir.QirError, match="unknown device"):
        qir.compile(CIRCUITS, "nothing")


def test_several_inputs_fill_a_folder(tmp_path, capsys):
    (tmp_path / "bad.qasm").write_text(BAD)
    inputs = [str(EXAMPLES / "adder.qasm"), str(tmp_path / "bad.qasm"), str(EXAMPLES / "toffoli.qasm")]
    flags = ["--device", "surface17", "--verify", "-o", str(tmp_path / "out"), "--report", str(tmp_path / "r.json")]
    assert main([*inputs, *flags]) == 1
    assert capsys.readouterr().err.startswith(f"{inputs[1]}:3:1: error: ")
    assert {path.name for path in (tmp_path / "out").iterdir()} == {"adder.cq", "toffoli.cq"}
    assert (tmp_path / "out/toffoli.cq").read_text() == qir.compile(inputs[2]).emit()
    reports = json.loads((tmp_path / "r.json").read_text())
    assert [(report["input"], "error" in report) for report in reports] == list(zip(inputs, [False, True, False]))
