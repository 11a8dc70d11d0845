"""qir-verify on files, ours and another compiler's, against the referee."""

import json
import re
from pathlib import Path

import pytest
from mutants import judge

import qir
from qir.core.source import Source
from qir.tools.verify import main
from qir.verification import verify_text

pytestmark = pytest.mark.filterwarnings("ignore::qir.core.diagnostics.QirWarning")

EXAMPLES = Path(__file__).parents[2] / "examples"
SOURCE = 'OPENQASM 2.0; include "qelib1.inc"; qreg q[2]; creg c[2]; cx q[0], q[1]; measure q -> c;'
RIGHT = "version 1.0\nqubits 17\nmy90 q[2]\ncz q[0], q[2]\nskip 1\ny90 q[2]\n{ measure_z q[0] | measure_z q[2] }\n"
REPORT = {"initial_layout": [0, 2], "final_layout": [0, 2], "latency_cycles": 19}


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    def run(compiled=RIGHT, report=REPORT, *flags):
        monkeypatch.chdir(tmp_path)
        Path("in.qasm").write_text(SOURCE)
        Path("out.cq").write_text(compiled)
        Path("r.json").write_text(report if isinstance(report, str) else json.dumps(report))
        status = main(["in.qasm", "out.cq", "--device", "surface17", "--report", "r.json", *flags])
        return status, "".join(capsys.readouterr())

    return run


def test_a_right_program(run):
    status, output = run()
    assert status == 0 and output.startswith("verified: legal on surface17, and equivalent")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("skip 1\n", "", "out.cq:5:1: .*cycle 2: .*one operation at a time"),
        ("my90 q[2]", "{ my90 q[2] | x q[1] }", "out.cq:3:1: .*cycle 0: .*one pulse at a time"),
        ("cz q[0]", "cz q[1]", "out.cq:4:1: .*no edge between 1 and 2"),
        ("my90", "h", "not native"),
        ("\ny90", "\nx90", r"not equivalent: on the input \|0...0>, the outcome c\[1\]=. has probability"),
        (" | measure_z q[2]", "", r"c\[1\] should come from qubit 2"),
        (" }", " | measure_z q[3] }", "qubit 3 is measured, but"),
        ("qubits 17\n", "qubits 17\nskip 1\n", "`latency_cycles` as 19, but the program has 20"),
        ("cz q", "cz q[", "out.cq:.*syntax error"),
    ],
)
def test_a_fault_is_named(run, old, new, message):
    status, output = run(RIGHT.replace(old, new))
    assert status == 1 and re.search(message, output), output


@pytest.mark.parametrize(
    ("report", "message"),
    [
        (REPORT | {"initial_layout": [2, 0]}, "not equivalent"),
        (REPORT | {"initial_layout": [0, 0]}, "puts both"),
        (REPORT | {"initial_layout": [0, None]}, "no place"),
        (REPORT | {"final_layout": [0, 99]}, "does not have"),
        (REPORT | {"bits": {"c[0]": 2}}, "its final layout puts"),
        ({"final_layout": [0, 2]}, "r.json: error: the report needs `initial_layout`"),
        ("{", "r.json:1:2: error: the report is not JSON"),
        ("[]", "must be a JSON object"),
    ],
)
def test_a_wrong_report(run, report, message):
    status, output = run(RIGHT, report)
    assert status == 1 and message in output, output


def test_fixed_angles_and_tolerance(run):
    nearly = RIGHT.replace("my90 q[2]", "ry q[2], -1.57")
    assert run(nearly)[0] == 1
    assert run(nearly, REPORT, "--tolerance", "0.01")[0] == 0
    assert "not a rotation by 45, 90 or 180" in run(nearly, REPORT, "--tolerance", "0.01", "--fixed-angles")[1]


@pytest.mark.parametrize("emit", ["cqasm", "cqasm3", "eqasm", "qasm2", "qasm3", "mlir"])
def test_every_format_that_reads_back(emit):
    for name in ["adder.qasm"] + ["teleport.qasm"] * (emit not in ("cqasm3", "qasm2")):
        result = qir.compile(EXAMPLES / name, "surface17", emit=emit, level=1)
        text = Source.from_text(result.emit())
        verdict = verify_text(result.original, text, result.program.device, result.report)
        assert verdict.ok, verdict


def verdict_on(result, edit=lambda text: text, **claims):
    report = json.loads(json.dumps(result.report | claims))
    return verify_text(result.original, Source.from_text(edit(result.emit())), result.program.device, report)


@pytest.mark.parametrize("shots", [1, 2, 1000])
@pytest.mark.parametrize("name", ["adder.qasm", "teleport.qasm"])
def test_one_shot_stands_for_all(name, shots):
    result = qir.compile(EXAMPLES / name, "surface17", emit="eqasm", shots=shots, level=1)
    assert verdict_on(result).ok
    assert "must start by resetting" in verdict_on(result, lambda text: text.replace("prepz", "x")).reason
    assert "not equivalent" in verdict_on(result, lambda text: text.replace(" y90", " ym90", 1)).reason
    assert not verdict_on(result, shots=shots + 1).ok


def test_the_source_takes_the_reports_parameters():
    symbolic = qir.compile(EXAMPLES / "qaoa.qasm", level=1)
    for result in (symbolic.bind([0.4, 1.1]), qir.compile(EXAMPLES / "qaoa.qasm", level=1, bind=[0.4, 1.1])):
        verdict = verdict_on(result)
        assert verdict.ok and verdict.reason.endswith("for gamma=0.4, beta=1.1")
        assert verdict_on(result, parameters={"gamma": 0.5, "beta": 1.1}).status == "failed"


def test_rounded_angles_fail_with_the_remedy():
    source = 'OPENQASM 3; include "stdgates.inc"; qubit[2] q; rx(0.4) q[0]; rx(0.42) q[1];'
    verdict = verdict_on(qir.compile(source, level=1, round_angles=0.05))
    assert verdict.status == "failed" and "`--tolerance` can allow" in verdict.reason


def test_an_unrolled_loop_may_be_shallower_than_reported():
    rounds = "for int i in [0:4] { h q[0]; cx q[0], q[2]; t q[2]; cx q[1], q[2]; }"
    assert verdict_on(qir.compile(f'OPENQASM 3; include "stdgates.inc"; qubit[3] q; {rounds}', "qx2")).ok


@pytest.mark.parametrize(
    ("emit", "cause"), [("openpulse", "pulses cannot"), ("eqasm-hex", "`.qisa`"), ("eqasm-binary", "`.qisa`")]
)
def test_a_format_that_is_not_read_back_says_what_is(tmp_path, emit, cause):
    result = qir.compile(EXAMPLES / "toffoli.qasm", "surface7", emit=emit, level=1)
    (tmp_path / "out").write_bytes(result.emit_bytes())
    with pytest.raises(qir.QirError, match=cause):
        verify_text(result.original, Source.read(tmp_path / "out"), result.program.device, result.report)


def test_a_result_that_is_overwritten_is_still_compared():
    source = "OPENQASM 3; qubit q; bit[2] c; c[0] = measure q; reset q; U(1, 0, 0) q; c[1] = measure q;"
    result = qir.compile(source, "surface17")
    text = result.emit()
    early_flip = text.replace("measure_z", f"x q[{result.report['initial_layout'][0]}]\nmeasure_z", 1)
    report = {name: result.report[name] for name in ("initial_layout", "final_layout", "bits")}
    verdicts = [
        verify_text(result.original, Source.from_text(t), result.program.device, report) for t in (text, early_flip)
    ]
    assert [verdict.status for verdict in verdicts] == ["verified", "not proven"]


def test_a_branch_that_is_never_taken_may_be_left_out():
    source = "OPENQASM 3; qubit[2] q; bit[2] c; U(1, 0, 0) q; if (c[0]) { c[1] = measure q[1]; }"
    result = qir.compile(source, "surface17", level=0)
    assert "measure" not in result.emit()
    assert verify_text(result.original, Source.from_text(result.emit()), result.program.device, result.report).ok


def test_a_condition_must_wait_for_its_result():
    result = qir.compile(EXAMPLES / "teleport.qasm", "surface17", level=1)
    hasty = re.sub(r"skip \d+\n(c-|not)", r"skip 3\n\1", result.emit(), count=1)
    verdict = verify_text(result.original, Source.from_text(hasty), result.program.device, result.report)
    assert verdict.status == "failed" and "can be acted on only from cycle" in verdict.reason


@pytest.mark.parametrize("name", ["algorithms/qft_n4", "algorithms/simon_n6", "revlib/alu-v0_27"])
def test_every_mutant_that_the_referee_rejects(shared, referee, tmp_path, name):
    files = shared / "circuits" / f"{name}.qasm", shared / "devices" / "surface17.json", tmp_path / "out.cq"
    right, mutants = judge(referee, *files, count=40)
    assert right.ok
    statuses = [verdict.status for is_rejected, verdict in mutants if is_rejected]
    assert len(statuses) > 10 and set(statuses) == {"failed"}
