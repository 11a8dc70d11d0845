import random
from itertools import combinations

import pytest
from hypothesis import given
from hypothesis import strategies as st
from mapper_cases import assert_same_state
from state_vectors import evolved, random_state

import qir
from qir.core.gates import Gate
from qir.core.gates.operation import on
from qir.core.program import Program, Register
from qir.core.table import GateTable
from qir.passes.ladders.networks import cnot_count
from qir.passes.ladders.shorten_cliffords import ShortenCliffords

WIRES = 9


@given(st.integers(0, 1 << 30))
def test_a_sparse_clifford_in_a_long_spelling_is_shortened(seed):
    generator, operations = random.Random(seed), []
    for _ in range(2):
        wires = generator.sample(range(WIRES), 8)
        detour = [on(generator.choice([Gate.CX, Gate.CZ, Gate.CY]), *generator.sample(wires, 2)) for _ in range(9)]
        operations += [on(Gate.RY, wire, by=0.3 + wire) for wire in range(WIRES)]
        operations += [*detour, *detour[::-1], on(Gate.SWAP, *wires[:2]), on(Gate.H, wires[3])]
        operations += [on(Gate.CX, a, b) for a, b in combinations(wires, 2)]
        operations += [on(Gate.T, wire) for wire in range(WIRES)] + [on(Gate.CCX, *wires[:3])]
    source = Program(qubit_registers=(Register("q", WIRES),), bit_registers=(), body=(GateTable.of(operations),))
    (short,) = ShortenCliffords().transform(source).body
    assert cnot_count(short) <= 2 * (2 * 8 + 6)
    assert_same_state(evolved(random_state(WIRES), operations), evolved(random_state(WIRES), short.operations()))


def full_entanglement(qubits, between=""):
    layer = "".join(f"cx q[{a}], q[{b}];{between}" for a, b in combinations(range(qubits), 2))
    return f'OPENQASM 3; include "stdgates.inc"; qubit[{qubits}] q; input float t; ry(t) q; {layer} rx(t) q; {layer}'


@pytest.mark.parametrize("level", [1, 2])
def test_full_entanglement_needs_no_routing(level):
    result = qir.compile(full_entanglement(24), "eagle127", level=level)
    assert result.report["two_qubit_gates"] == 2 * 23 and result.verify().ok


def test_nothing_is_shortened_across_barriers():
    result = qir.compile(full_entanglement(8, "barrier q;"), "hex8x8", passes="shorten-cliffords,place,route,lower")
    assert result.report["two_qubit_gates"] >= 2 * 28 and result.verify().ok
