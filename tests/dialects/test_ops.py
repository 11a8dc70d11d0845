"""What a pass writer uses on ops."""

from importlib import import_module

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from state_vectors import evolved, operations_of, program_of, random_state
from xdsl.dialects.builtin import ModuleOp, UnitAttr
from xdsl.rewriter import InsertPoint, Rewriter

from qir.core.conditions import Compare
from qir.core.diagnostics import QirError
from qir.core.gates import SYMBOLIC, UNITARY, VARIADIC, Gate
from qir.core.program import For, If, While
from qir.core.source import Source
from qir.core.table import GateTable, Operation
from qir.dialects import get_all_dialects, logical
from qir.dialects.circuit.instructions import Instruction
from qir.dialects.packing import build_module, read_program, unpack
from qir.dialects.text import verify
from qir.driver.inputs import read_circuit

QUBITS = 4
GATES = sorted(UNITARY - SYMBOLIC - {Gate.MOVE, Gate.BRIDGE, Gate.PAULI})


@st.composite
def gates(draw):
    gate = draw(st.sampled_from(GATES))
    controls = () if gate in VARIADIC else tuple(draw(st.lists(st.booleans(), max_size=1)))
    width = draw(st.integers(1, 3)) if gate in VARIADIC else gate.qubit_count + len(controls)
    angles = tuple(draw(st.sampled_from([0.4, -1.1, np.pi])) for _ in range(gate.angle_count))
    return Operation(gate, tuple(draw(st.permutations(range(QUBITS)))[:width]), angles, controls=controls)


def unpacked(program):
    module = build_module(program)
    unpack(module)
    return module, [op for op in module.ops if isinstance(op, Instruction)]


def unitary(circuit):
    return evolved(np.eye(2**QUBITS, dtype=complex).reshape((2,) * QUBITS + (-1,)), circuit).reshape(2**QUBITS, -1)


@given(gates())
def test_the_matrix_and_the_inverse(gate):
    gate = gate._replace(qubits=tuple(range(len(gate.qubits))))
    _, (op,) = unpacked(program_of(QUBITS, [gate]))
    np.testing.assert_allclose(
        np.kron(op.matrix(), np.eye(2 ** (QUBITS - len(gate.qubits)))), unitary([gate]), atol=1e-12
    )
    np.testing.assert_allclose(op.inverse(*op.results).matrix() @ op.matrix(), np.eye(len(op.matrix())), atol=1e-12)


@given(gates(), gates(), gates())
def test_commutation_is_exact_however_far_apart_the_ops_are(a, between, b):
    _, (first, _, second) = unpacked(program_of(QUBITS, [a, between, b]))
    state = random_state(QUBITS)
    expected = np.allclose(evolved(state, [a, b]), evolved(state, [b, a]))
    assert first.commutes_with(second) == second.commutes_with(first) == expected


def test_what_is_not_unitary_or_is_a_fence_commutes_only_on_other_qubits():
    rows = [Operation(Gate.Z, (0,)), Operation(Gate.Z, (0,)), Operation(Gate.RESET, (0,))]
    rows += [Operation(Gate.MEASURE, (1,)), Operation(Gate.MEASURE, (2,))]
    _, (z, fence, reset, one, two) = unpacked(program_of(QUBITS, rows))
    fence.attributes["mine"] = UnitAttr()
    assert [z.commutes_with(op) for op in (fence, reset, one)] == [False, False, True]
    assert not one.commutes_with(two)
    assert (reset.matrix(), reset.inverse(*reset.results)) == (None, None)


def test_neighbours():
    rows = [Operation(Gate.CX, (0, 1)), Operation(Gate.CZ, (0, 1)), Operation(Gate.CZ, (1, 0)), Operation(Gate.H, (0,))]
    _, (cx, cz, turned, h) = unpacked(program_of(2, rows))
    assert (cx.next(), cz.previous(), cz.next(), turned.next()) == (cz, cx, None, None)
    assert (turned.next_on(1), h.previous_on(0)) == (h, turned)


def test_constructors():
    a, b = logical.QubitOp(0), logical.QubitOp(1)
    measure = logical.MeasureOp(a.qubit, bit="c[0]")
    branch = logical.IfOp.of("c[0] eq 1", [b.qubit], logical.XOp, logical.ZOp)

    def body(x, y):
        turn = logical.ControlledOp.of(Gate.RY, y, x, angles=[0.5], active_on=[0])
        return [turn, logical.PauliOp("XZ", *turn.results, angles=[0.25])]

    loop = logical.ForOp.of(3, [*measure.results, *branch.results], body)
    wait = logical.WhileOp.of("c[0] ne 0", loop.results[:1], lambda q: logical.MeasureOp(q, bit="c[0]"))
    end = logical.OutputOp.create(operands=[*wait.results, loop.results[1]])
    program = verify(ModuleOp([a, b, measure, branch, loop, wait, end]))
    measured, x, z = (GateTable.of([Operation(g, (q,))]) for g, q in ((Gate.MEASURE, 0), (Gate.X, 1), (Gate.Z, 1)))
    inner = [Operation(Gate.RY, (1, 0), (0.5,), controls=(False,)), Operation(Gate.PAULI, (1, 0), (0.25,), paulis="XZ")]
    assert program.body == (
        measured,
        If(Compare((0,), "==", 1), (x,), (z,)),
        For(3, (GateTable.of(inner),)),
        While(Compare((0,), "!=", 0), (measured,)),
    )


FEEDBACK = 'OPENQASM 3; include "stdgates.inc"; qubit[2] q; bit c;\n{};\n{};\n'


@pytest.mark.parametrize("ahead", [False, True])
def test_a_measurement_that_is_moved_past_a_branch_on_its_bit_is_noticed(ahead):
    lines = ["c = measure q[0]", "if (c) x q[1]"]
    module, (measure,) = unpacked(read_circuit(Source.from_text(FEEDBACK.format(*lines[:: -1 if ahead else 1]))))
    (branch,) = (op for op in module.ops if isinstance(op, logical.IfOp))
    measure.detach()
    Rewriter.insert_op(measure, InsertPoint.before(branch) if ahead else InsertPoint.after(branch))
    with pytest.raises(QirError, match=f"`c` has moved {'ahead' if ahead else 'behind'}") as caught:
        verify(module)
    assert caught.value.line == (2 if ahead else 3)


def test_a_bit_may_be_read_before_it_is_written():
    program = read_circuit(Source.from_text(FEEDBACK.format("if (c) x q[1]", "c = measure q[0]")))
    module, _ = unpacked(program)
    assert operations_of(verify(module)) == operations_of(read_program(module)) == operations_of(program)


@pytest.mark.parametrize("name", get_all_dialects())
def test_every_class_can_be_imported(name):
    dialect, module = get_all_dialects()[name](), import_module(f"qir.dialects.{name}")
    kinds = (*dialect.operations, *dialect.attributes)
    assert [kind.__name__ for kind in kinds if getattr(module, kind.__name__, None) is not kind] == []


def test_a_gate_takes_an_op_for_its_result_and_an_array_of_angles():
    qubit = logical.QubitOp(0)
    turn = logical.UOp(qubit, angles=np.zeros(3))
    assert (turn.operands[0], turn.angles) == (qubit.results[0], (0.0, 0.0, 0.0))
    with pytest.raises(TypeError, match="angles="):
        logical.RZOp(turn, 0.5)
