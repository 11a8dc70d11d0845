"""The rules of meaning beyond equivalence, on right outputs and on ones that break a single rule."""

import json
import re

import pytest

import qir
from qir.verification import meaning, verify_text

pytestmark = pytest.mark.filterwarnings("ignore::qir.core.diagnostics.QirWarning")

HEAD = 'OPENQASM 3.0; include "stdgates.inc"; bit[3] c;\n'
IN_PLACE = {"initial_layout": [0, 1, 2], "final_layout": [0, 1, 2]}
TIMED = "line:4:rz,sx=1,x=1,cz=2,measure=10,reset=10"


def judge(source, compiled, device="line:4", report=IN_PLACE, **options):
    physical = re.sub(r"q\[(\d)\]", r"$\1", compiled)
    return verify_text(f"{HEAD}qubit[3] q; {source}", HEAD + physical, device, report, **options)


def expect(verdict, outcome):
    assert verdict.ok and ";" not in verdict.reason if outcome == "verified" else verdict.status == "failed", verdict
    assert outcome == "verified" or outcome in verdict.reason


@pytest.mark.parametrize(
    ("source", "compiled", "outcome"),
    [
        ("x q[0]; barrier q; x q[0];", "y q[0]; z q[0]; barrier q[0]; x q[0];", "verified"),
        ("x q[0]; barrier q; x q[0];", "barrier q[0];", "crossed"),
        ("x q[0]; barrier q; x q[0];", "x q[0]; x q[0];", "lacks it"),
        ("t q[0]; barrier q[0]; c[0] = measure q[0];", "barrier q[0]; c[0] = measure q[0];", "crossed"),
        ("barrier q[0]; t q[0]; c[0] = measure q[0];", "barrier q[0]; c[0] = measure q[0];", "verified"),
        ("barrier q[0]; c[0] = measure q[0];", "c[0] = measure q[0]; barrier q[0];", "crossed"),
        ("x q[0]; x q[1]; barrier q[0], q[1];", "x q[0]; x q[1]; barrier q[0]; barrier q[1];", "split"),
        ("x q[0]; barrier q[0]; h q[0];", "barrier q[0]; x q[0]; barrier q[0]; h q[0];", "verified"),
        ("x q[0]; barrier q[0]; x q[0];", "barrier q[0]; y q[0]; barrier q[0]; y q[0];", "no moment"),
        ("x q[0]; delay[9dt] q[0]; h q[0];", "x q[0]; delay[9dt] q[0]; h q[0];", "verified"),
        ("x q[0]; delay[9dt] q[0]; h q[0];", "x q[0]; delay[4dt] q[0]; delay[5dt] q[0]; h q[0];", "verified"),
        ("x q[0]; delay[9dt] q[0]; h q[0];", "x q[0]; delay[8dt] q[0]; h q[0];", "too short"),
        ("x q[0]; delay[9ns] q[0]; h q[0];", "x q[0]; delay[8ns] q[0]; h q[0];", "a wait of 9 ns"),
        ("x q[0]; delay[9dt] q[0]; c[0] = measure q[0];", "delay[9dt] q[0]; x q[0]; c[0] = measure q[0];", "crossed"),
        ("for int i in [1:999] { x q[0]; barrier q[0]; }", "for int i in [1:999] { barrier q[0]; x q[0]; }", "crossed"),
    ],
)  # fmt: skip
def test_barriers_and_waits_that_are_spelled_out(source, compiled, outcome):
    report = {"initial_layout": [0, 1 if "q[1]" in source else None, None]}
    expect(judge(source, compiled, report=report | {"final_layout": report["initial_layout"]}), outcome)


@pytest.mark.parametrize(
    ("source", "lines", "outcome"),
    [
        ("x q[0]; barrier q; x q[0];", "x q[0]|x q[0]", "verified"),
        ("x q[0]; barrier q; x q[0];", "skip 2", "no moment for a barrier on line 2"),
        ("x q[0]; barrier q; y q[1];", "x q[0]|y q[2]", "verified"),
        ("x q[0]; barrier q; y q[1];", "y q[2]|x q[0]", "no moment"),
        ("x q[0]; delay[100ns] q[0]; y q[0];", "x q[0]|skip 5|y q[0]", "verified"),
        ("x q[0]; delay[100ns] q[0]; y q[0];", "x q[0]|skip 4|y q[0]", "a wait of 5 cycles"),
        ("x q[0]; delay[100ns] q[0]; y q[0];", "skip 5|x q[0]|y q[0]", "no moment"),
    ],
)
def test_barriers_and_waits_that_only_a_schedule_shows(source, lines, outcome):
    text = "\n".join(["version 1.0", "qubits 17", *lines.split("|"), ""])
    report = {"initial_layout": [0, 2], "final_layout": [0, 2]}
    expect(verify_text(f"{HEAD}qubit[2] q; {source}", text, "surface17", report), outcome)


def test_a_swap_between_barriers_runs():
    source, fence = "x q[0]; barrier q; swap q[0], q[1]; barrier q; id q[2];", "barrier q[0], q[1], q[2];"
    swap = "cx q[0], q[1]; cx q[1], q[0]; cx q[0], q[1];"
    expect(judge(source, f"x q[0]; {fence} {swap} {fence}"), "verified")
    expect(judge(source, f"x q[0]; {fence} {fence}", report=IN_PLACE | {"final_layout": [1, 0, 2]}), "must run")
    relabelled = {"initial_layout": [0, 2, 5], "final_layout": [2, 0, 5]}
    verdict = verify_text(f"{HEAD}qubit[3] q; {source}", "version 1.0\nqubits 17\nx q[0]\n", "surface17", relabelled)
    expect(verdict, "does not run")


LEFT, RIGHT, AGAIN = "cz q[1], q[0];", "cz q[1], q[2];", "c[0] = measure q[1]; h q[1];"


@pytest.mark.parametrize(
    ("tail", "order", "outcome"),
    [
        ("", None, "verified"),
        ("c[0] = measure q[1];", None, "verified"),
        ("", "all", "q[1] must keep the order"),
        (AGAIN, None, "it meets q[0], q[2] in the source, and q[2], q[0] in the compiled"),
    ],
)
def test_the_order_of_two_qubit_gates(tail, order, outcome):
    expect(judge(LEFT + RIGHT + tail, LEFT + RIGHT + tail, order=order), "verified")
    expect(judge(LEFT + RIGHT + tail, RIGHT + LEFT + tail, order=order), outcome)


def test_a_new_order_is_named_where_it_is_allowed():
    verdict = judge(LEFT + RIGHT + AGAIN, RIGHT + LEFT + AGAIN, report=IN_PLACE | {"order": "any"})
    assert verdict.ok and "new order" in verdict.reason


def test_the_order_is_followed_through_swaps_and_loops():
    swap = "cx q[2], q[3]; cx q[3], q[2]; cx q[2], q[3];"
    report = {"initial_layout": [0, 1, 3], "final_layout": [0, 1, 2]}
    rounds = "for int i in [1:1000] {{ {} c[0] = measure q[1]; }}".format
    expect(judge(rounds(LEFT + RIGHT), swap + rounds(LEFT + RIGHT), report=report), "verified")
    expect(judge(rounds(LEFT + RIGHT), swap + rounds(RIGHT + LEFT), report=report), "must keep the order")


def test_level_0_keeps_every_two_qubit_gate():
    expect(judge(LEFT * 2 + RIGHT, RIGHT, order="all"), "must keep the order")


@pytest.mark.parametrize(
    ("lines", "outcome"),
    [
        ("x q[0]|rx q[0], -3.141592653589793|skip 1|y90 q[0]", "verified"),
        ("x q[0]|x q[0]|skip 1|y90 q[0]", "not as written"),
        ("x q[0]|rx q[0], -3.141592653589793|y90 q[0]", "idle slot"),
        ("y90 q[0]", "not as written"),
    ],
)
def test_verbatim_pulses(lines, outcome):
    source = f"{HEAD}qubit q; rx(pi) q; rx(-pi) q; id q; ry(pi / 2) q;"
    text = "\n".join(["version 1.0", "qubits 17", *lines.split("|"), ""])
    report = {"initial_layout": [0], "final_layout": [0]}
    expect(verify_text(source, text, "surface17", report), "verified")
    expect(verify_text(source, text, "surface17", report, verbatim=True), outcome)


def test_a_verbatim_box():
    source, fence = "#pragma braket verbatim\nbox { cz q[0], q[1]; cz q[0], q[1]; }", "barrier q[0], q[1];"
    device, report = "line:3:rz,sx,cz", {"initial_layout": [0, 1, None], "final_layout": [0, 1, None]}
    expect(judge(f"\n{source}", fence + "cz q[0], q[1];" * 2 + fence, device, report), "verified")
    expect(judge(f"\n{source}", fence * 2, device, report), "not as written")


@pytest.mark.parametrize(
    ("compiled", "outcome"),
    [
        ("ms(0.5) q[0], q[1]; ms(0.5) q[2], q[1]; x q[0];", "verified"),
        ("ms(0.5) q[0], q[1]; x q[0]; ms(0.5) q[2], q[1];", "verified"),
        ("x q[0]; ms(0.5) q[0], q[1]; ms(0.5) q[2], q[1];", "not equivalent"),
        ("ms(0.5) q[2], q[1]; ms(0.5) q[0], q[1]; x q[0];", "not equivalent"),
        ("ms(0.5) q[1], q[0]; ms(0.5) q[2], q[1]; x q[0];", "not equivalent"),
        ("ms(0.5) q[0], q[1]; ms(0.6) q[2], q[1]; x q[0];", "2 of `ms(0.5)`"),
    ],
)
def test_opaque_operations(compiled, outcome):
    head = 'OPENQASM 2.0; include "qelib1.inc"; opaque ms(t) a, b; qreg q[3];'
    source = head + "ms(0.5) q[0], q[1]; ms(0.5) q[2], q[1]; x q[0];"
    expect(verify_text(source, head + compiled, "line:3", IN_PLACE), outcome)


@pytest.mark.parametrize("trivial_work", [0, meaning.TRIVIAL_WORK], ids=["proven", "simulated"])
@pytest.mark.parametrize(
    ("route", "is_kept"),
    [
        ("cx q[2], q[3]; cx q[3], q[2]; cx q[2], q[3];", True),
        ("cx q[2], q[3]; cx q[3], q[2];", False),
        ("t q[3]; cx q[2], q[3]; cx q[3], q[2]; cx q[2], q[3];", False),
    ],
)
def test_spare_qubits_that_hold_data(route, is_kept, trivial_work, monkeypatch):
    monkeypatch.setattr(meaning, "TRIVIAL_WORK", trivial_work)
    monkeypatch.setattr(meaning, "QUICK_QUBITS", 0)
    programs, report = ("h q[2];", f"h q[2]; {route}"), IN_PLACE | {"final_layout": [0, 1, 3]}
    assert judge(*programs, report=report).ok
    assert judge(*programs, report=report, initially_zero=False).ok == is_kept


def test_delays_spell_a_schedule(tmp_path):
    device = {"qubits": 4, "edges": [[0, 1], [1, 2], [2, 3]], "gates": ["rz", "sx", "cz"], "cycle_ns": 1}
    path = tmp_path / "chip.json"
    path.write_text(json.dumps(device | {"cycles": {"sx": 1, "cz": 4}, "crosstalk": [[[0, 1], [2, 3]]]}))
    source = f"{HEAD}qubit[4] q; cz q[0], q[1]; cz q[2], q[3];"
    report = {"initial_layout": [0, 1, 2, 3], "final_layout": [0, 1, 2, 3], "latency_cycles": 8}

    def with_delay(cycles):
        return verify_text(source, f"{HEAD}cz $0, $1; delay[{cycles}dt] $2; cz $2, $3;", path, report)

    expect(with_delay(4), "verified")
    expect(with_delay(3), "cycle 3")
    expect(with_delay(5), "`latency_cycles` as 8, but the program has 9")


def test_verify_text_takes_strings_and_paths(tmp_path):
    source = f"{HEAD}qubit[2] q; h q[0]; cx q[0], q[1];"
    result = qir.compile(source, "surface17")
    texts = source, result.emit(), json.dumps(result.report)
    paths = [tmp_path / name for name in ("in.qasm", "out.cq", "report.json")]
    for path, text in zip(paths, texts):
        path.write_text(text)
    for given in (texts, paths, list(map(str, paths))):
        assert verify_text(*given[:2], "surface17", given[2]).ok
