"""The rules of meaning beyond equivalence, on right outputs and on ones that break a single rule."""

import json
import re
from dataclasses import replace

import pytest

import qir
from qir.core.devices.device import Site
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
        ("x q[0]|rx q[0], -3.141592653589793|skip 1|y90 q[0]|y q[0]|y q[0]", "not as written"),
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
    expect(judge(f"\n{source}", fence + "cz q[0], q[1];" * 4 + fence, device, report), "not as written")
    expect(judge(f"\n{source}", fence * 2, device, report), "must run")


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


@pytest.mark.parametrize(
    ("source", "device", "options", "format"),
    [
        ("c[0] = measure q[0]; barrier q[0]; rx(2 * pi) q[0];", "line:3", {}, "qasm3"),
        ("cz q[0], q[1]; cz q[0], q[2]; cz q[0], q[2]; swap q[2], q[1];", "line:3", {"level": 0}, "qasm3"),
        ("barrier q; swap q[1], q[0]; delay[4dt] q[0]; barrier q;", TIMED, {}, "qasm3"),
        ("for int i in [1:3] { barrier q[2]; cz q[1], q[2]; barrier q[2]; }", "surface17", {}, "cqasm3"),
        ("\n#pragma braket verbatim\nbox { sx q[1]; rz(pi / 2) q[1]; }", "line:3", {}, "cqasm"),
        ("rz(0.3) q[1]; id q[1]; sx q[1]; id q[1];", "line:3:rz,sx,cz", {"verbatim": True}, "qasm3"),
        ("cx q[2], q[1]; rzz(-2 * pi) q[2], q[0];", "line:3:rz,sx,rzz", {"level": 0}, "qasm3"),
        ("h q[0]; s q[1]; cz q[0], q[1];", "line:3:rz,sx,cz", {}, "cqasm3"),
        ("h q[0]; x q[1]; cz q[0], q[1];", "line:3:rz,rx,cz", {}, "cqasm"),
    ],
)
def test_right_outputs_that_look_unlike_their_source(source, device, options, format):
    source = f"{HEAD}qubit[3] q; {source}"
    result = qir.compile(source, device, **options)
    expect(verify_text(source, result.emit(format), device, result.report), "verified")


def test_gates_that_undo_each_other_may_hide_in_a_swap():
    swap = "cx q[1], q[2]; cx q[2], q[1]; cx q[1], q[2];"
    report = IN_PLACE | {"final_layout": [0, 2, 1]}
    expect(judge(LEFT + RIGHT * 2, LEFT + RIGHT * 2 + swap, report=report, order="all"), "verified")


def test_a_swap_between_barriers_may_be_routed_to_another_wire():
    source = "barrier q[0]; swap q[0], q[1]; barrier q[0];"
    swaps = "".join(f"cx q[{a}], q[{b}]; cx q[{b}], q[{a}]; cx q[{a}], q[{b}];" for a, b in ((0, 1), (0, 1)))
    report = {"initial_layout": [0, 1, None], "final_layout": [1, 0, None]}
    expect(judge(source, f"barrier q[0]; {swaps} barrier q[1];", report=report), "verified")


def test_a_verbatim_gate_runs_even_if_it_is_not_native():
    source, fence = "\n#pragma braket verbatim\nbox { cz q[0], q[1]; cz q[0], q[1]; }", "barrier q[0], q[1];"
    report = {"initial_layout": [0, 1, None], "final_layout": [0, 1, None]}
    expect(judge(source, fence * 2, "line:3:rz,sx,cx", report), "must run")


def test_a_verbatim_gate_need_not_be_native_where_its_qubit_is_moved():
    device = replace(qir.load_device("line:3:rz,sx,cx"), sites=(Site((0,), gates=("rz", "sx", "x")),))
    swap, fence = "cx q[0], q[1]; cx q[1], q[0]; cx q[0], q[1];", "barrier q[1];"
    report = {"initial_layout": [0, None, None], "final_layout": [1, None, None]}
    source = "\n#pragma braket verbatim\nbox { x q[0]; }"
    expect(judge(source, f"{swap} {fence} sx q[1]; sx q[1]; {fence}", device, report), "verified")


def test_a_short_wait_is_found_at_any_width():
    source = f"{HEAD}qubit[30] q; h q; for int i in [0:28] {{ cp(1) q[i], q[i + 1]; }} delay[20dt] q[3]; h q;"
    result = qir.compile(source, "line:30")
    expect(verify_text(source, result.emit("qasm3").replace("20dt", "10dt"), "line:30", result.report), "too short")


@pytest.mark.parametrize("gate", ["rzz", "rxx"])
def test_a_native_gate_of_a_parameter_is_read_back(gate):
    device = replace(qir.load_device(f"line:2:rz,sx,{gate}"), parametric_gates=(gate,))
    source = f"{HEAD}input float a; qubit[2] q; cx q[0], q[1]; rz(a) q[1]; cx q[0], q[1];"
    result = qir.compile(source, device)
    text = result.emit("qasm3")
    assert f"{gate}(a)" in text
    expect(verify_text(source, text, device, result.report), "verified")
    expect(verify_text(source, text.replace(f"{gate}(a)", f"{gate}(2 * a)"), device, result.report), "not equivalent")
