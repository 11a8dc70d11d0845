import numpy as np
import pytest
from state_vectors import evolved, random_state

from qir.core.diagnostics import QirError
from qir.core.gates import SYMBOLIC, UNITARY, Gate, definitions
from qir.core.gates.definitions import DEFINED, definition, expand, inverse
from qir.core.table import GateTable, Operation


def sample(gate):
    return Operation(gate, (2, 0, 1)[: gate.qubit_count], (0.3, -1.1, 2.5, 0.7)[: gate.angle_count], line=7)


def test_every_wide_gate_but_the_native_two_has_a_rule():
    assert {gate for gate in UNITARY - SYMBOLIC if gate.qubit_count > 1} - DEFINED == {Gate.CX, Gate.CZ}


@pytest.mark.parametrize("gate", sorted(DEFINED - {Gate.MOVE}), ids=lambda gate: gate.name)
def test_a_rule_is_exact_with_its_phase(gate):
    state, operation = random_state(3), sample(gate)
    expanded = expand(GateTable.of([operation]), DEFINED)
    assert not expanded.is_any(DEFINED).any()
    assert set(expanded.line) == {7}
    for circuit in definition(operation), expanded.operations():
        np.testing.assert_allclose(evolved(state, circuit), evolved(state, [operation]), atol=1e-12)


def test_move_is_a_swap_onto_zero():
    state, move = random_state(1, zeros=1), Operation(Gate.MOVE, (0, 1))
    np.testing.assert_allclose(evolved(state, definition(move)), state.T)


@pytest.mark.parametrize("gate", sorted(UNITARY - SYMBOLIC - {Gate.PAULI}), ids=lambda gate: gate.name)
def test_inverse_undoes_a_gate(gate):
    state, circuit = random_state(3), [sample(gate)]
    np.testing.assert_allclose(evolved(state, circuit + inverse(circuit)), state, atol=1e-12)


def test_only_the_gates_asked_for_and_without_controls_are_replaced():
    controlled = Operation(Gate.CSWAP, (3, 0, 1, 2), controls=(False,))
    table = expand(GateTable.of([controlled, sample(Gate.CSWAP), sample(Gate.CY)]), {Gate.CSWAP})
    assert [operation.gate for operation in table.operations()] == [Gate.CSWAP, Gate.CX, Gate.CCX, Gate.CX, Gate.CY]


def test_an_expansion_past_the_limit_is_refused_at_its_line(monkeypatch):
    monkeypatch.setattr(definitions, "MAX_GATES", 20)
    with pytest.raises(QirError, match="more than 20 gates") as caught:
        expand(GateTable.of(sample(Gate.CCX)._replace(line=line) for line in (1, 2, 3)), DEFINED)
    assert caught.value.line == 2
