"""The Python API."""

import json
import math
from pathlib import Path

import numpy as np
import pytest
from xdsl.context import Context
from xdsl.transforms.canonicalize import CanonicalizePass

import qir
from qir.core.devices.rules import violations
from qir.core.gates import Gate
from qir.core.program import tables
from qir.dialects import logical, physical
from qir.dialects.packing import build_module
from qir.passes.decomposition.decompose import Decompose

EXAMPLES = Path(__file__).resolve().parents[1] / "examples"
ADDER, QAOA = EXAMPLES / "adder.qasm", EXAMPLES / "qaoa.qasm"


def test_a_path_and_a_text_give_the_same_program():
    outputs = {qir.compile(given, device="surface17").emit("cqasm") for given in (ADDER, str(ADDER), ADDER.read_text())}
    assert len(outputs) == 1


def test_the_module_has_one_op_for_each_gate_and_is_the_users_to_change():
    result = qir.compile(ADDER)
    before = result.emit("mlir")
    result.module.verify()
    assert sum(isinstance(op, physical.CZOp) for op in result.module.walk()) == result.report["two_qubit_gates"]
    result.module.attributes.clear()
    assert result.emit("mlir") == before


def test_a_table_pass_leaves_plain_ops_outside_the_runner():
    module = build_module(qir.compile(ADDER).original)
    Decompose().apply(Context(), module)
    assert sum(isinstance(op, logical.CXOp) for op in module.walk()) == 15


def test_own_passes_may_mix_patterns_and_tables():
    text = 'OPENQASM 2.0; include "qelib1.inc"; qreg q[2]; h q[0]; h q[0]; cx q[0], q[1];'
    assert qir.compile(text, "line:2", passes=[CanonicalizePass()]).report["gates"] == 1
    result = qir.compile(text, "line:2", passes="decompose,canonicalize,place,route,lower")
    assert (result.report["gates"], result.verify().ok) == (1, True)


def test_qubits_are_pinned_by_place_by_number_or_by_name():
    for pins in ([None, 7], {1: 7}, {"b[0]": np.int64(7)}):
        assert qir.compile(ADDER, initial_layout=pins).report["initial_layout"][1] == 7


def test_numpy_numbers_serve_as_options():
    given = {"seed": 3, "level": 1, "shots": 5, "dead_qubits": [0, 1], "bind": [0.4, 1.1]}
    results = [
        qir.compile(QAOA, emit="eqasm", **options)
        for options in (given, {name: np.array(value)[()] for name, value in given.items()})
    ]
    assert results[0].emit() == results[1].emit()
    assert json.loads(json.dumps(results[1].report))["parameters"] == {"gamma": 0.4, "beta": 1.1}


def test_an_unknown_keyword_lists_the_options():
    with pytest.raises(TypeError, match=r"`optimization_level` is not an option.* level, mapper"):
        qir.compile(ADDER, optimization_level=1)


def test_dead_qubits_and_edges_stay_idle():
    result = qir.compile(ADDER, "grid:3x2", dead_qubits=[1])
    assert 1 not in result.program.used_qubits()
    pairs = qir.compile(ADDER, "grid:2x2", dead_edges=[(1, 0)]).program.body[0].qubits[:, :2]
    assert {0, 1} not in [set(pair) for pair in pairs.tolist()]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"circuit": "missing.qasm"}, "missing.qasm: error: cannot read the file"),
        ({"circuit": "OPENQASM 2.0; qreg q[1]; h r;"}, "<input>:1:"),
        ({"device": "surface18"}, "surface17"),
        ({"level": 4}, "choose one of 0, 1, 2, 3"),
        ({"mapper": "sabre"}, "not a valid mapper"),
        ({"mapper": "sipf", "keep_placement": True}, "cannot keep a placement"),
        ({"mapper": "datta", "objective": "fidelity"}, "cannot aim for fidelity"),
        ({"emit": "quil"}, "not an output format"),
        ({"seed": -1}, "the seed is -1"),
        ({"initial_layout": {"z": 0}}, "`z`, which is not a qubit"),
        ({"initial_layout": [-2]}, "holds `-2`"),
    ],
)
def test_bad_arguments_are_explained(arguments, cause):
    with pytest.raises(qir.QirError, match=cause):
        qir.compile(**{"circuit": ADDER} | arguments)


def test_a_compiled_program_can_be_compiled_again():
    first = qir.compile(ADDER)
    with pytest.warns(qir.QirWarning, match="start cycles are dropped"):
        second = qir.compile(first.emit("mlir"), keep_placement=True)
    assert second.report["bits"] == first.report["bits"]
    assert second.verify().ok


@pytest.mark.parametrize("device", ["surface17", "qx5"])
@pytest.mark.parametrize("values", [(0.4, -7.5), (0.0, 0.0), (math.pi, math.pi / 4)])
def test_binding_keeps_the_schedule_legal_and_the_meaning_right(device, values):
    symbolic = qir.compile(QAOA, device)
    assert symbolic.parameters == ("gamma", "beta")
    bound = symbolic.bind(values)
    assert bound.parameters == ()
    assert bound.emit() == symbolic.bind({"beta": values[1], "gamma": values[0]}).emit()
    (before,), (after,) = tables(symbolic.program.body), tables(bound.program.body)
    assert np.array_equal(before.start, after.start) and np.array_equal(before.qubits, after.qubits)
    assert (np.abs(after.angles[after.gate == Gate.RX]) <= math.pi).all()
    assert list(violations(after, bound.program.device, bound.program.timed, native=True)) == []
    assert bound.verify().ok


def test_the_referee_accepts_a_bound_program(referee, shared, tmp_path):
    result = qir.compile(QAOA).bind([0.4, 1.1])
    ring = "".join(f"rzz(0.4) q[{i}], q[{(i + 1) % 6}];" for i in range(6))
    source = f'OPENQASM 2.0; include "qelib1.inc"; qreg q[6]; creg c[6]; h q; {ring} rx(2.2) q; measure q -> c;'
    (tmp_path / "in.qasm").write_text(source)
    (tmp_path / "out.cq").write_text(result.emit())
    device = json.loads((shared / "devices/surface17.json").read_text())
    found = referee.check.check(tmp_path / "in.qasm", tmp_path / "out.cq", result.report, device)
    assert found["gates"] == result.report["gates"]


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        ([1.0], "1 values are given for the 2 parameters"),
        ({"gamma": 1.0}, "`beta` has no value"),
        ({"gamma": 1, "beta": 1, "delta": 1}, "no parameter `delta`"),
        ([math.nan, 0], "finite real number"),
        ([1j, 0], "finite real number"),
    ],
)
def test_bad_values_are_explained(values, cause):
    with pytest.raises(qir.QirError, match=cause):
        qir.compile(QAOA, level=0).bind(values)


def test_a_result_draws_itself():
    result = qir.compile(ADDER)
    assert "<svg" in result._repr_svg_() and "<iframe" in result._repr_html_()
    assert f"latency_cycles={result.report['latency_cycles']}" in repr(result)


def test_verification_looks_at_the_angles_before_they_were_rounded():
    result = qir.compile(QAOA, round_angles=0.05, bind={"gamma": 0.4, "beta": 0.21}, level=1)
    assert result.program != result.unrounded
    assert result.verify().ok and "rounded" in str(result.verify())


def test_a_bound_hardware_program_keeps_its_shots():
    result = qir.compile(QAOA, emit="eqasm", shots=4321, level=1).bind([0.4, 1.1])
    assert "4321" in result.emit()
    assert all(isinstance(opcode["radians"], float) for opcode in result.report["opcodes"])
