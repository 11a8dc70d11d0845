"""Random circuits of CNOTs and rotations on random connected devices, some of their qubits pinned."""

from hypothesis import strategies as st
from state_vectors import program_of

from qir.core.devices.device import Device
from qir.core.gates import Gate
from qir.core.gates.definitions import on


@st.composite
def unplaced_programs(draw):
    size = draw(st.integers(2, 9))
    edges = {(draw(st.integers(max(qubit - 3, 0), qubit - 1)), qubit) for qubit in range(1, size)}
    edges |= {(qubit - 2, qubit) for qubit in range(2, size) if draw(st.integers(0, 3)) == 0}
    width = draw(st.integers(2, size))
    circuit = []
    for a, b, *_ in draw(st.lists(st.permutations(range(width)), min_size=1, max_size=25)):
        circuit += [on(Gate.RY, a, by=0.4), on(Gate.CX, a, b)]
    pins = tuple(place if draw(st.integers(0, 4)) == 0 else None for place in draw(st.permutations(range(size))))
    return program_of(width, circuit, device=Device("random", size, tuple(sorted(edges))), initial_layout=pins[:width])


def assert_pins_kept(program, placed):
    assert all(pin in (None, place) for pin, place in zip(program.initial_layout, placed.initial_layout))
    places = [place for place in placed.initial_layout if place is not None]
    assert len(set(places)) == len(places)


def cnots(qubits, pairs, device, **fields):
    return program_of(qubits, [on(Gate.CX, *pair) for pair in pairs], device=device, **fields)
