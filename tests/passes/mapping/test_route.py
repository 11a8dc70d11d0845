"""The router alone, from layouts that leave it much to do, on chips that offer it many ways."""

from itertools import combinations

import pytest
from hypothesis import given
from hypothesis import strategies as st
from mapper_cases import NAMED, REVERSIBLE, assert_right, circuits, share_of_examples
from state_vectors import program_of

from qir.core.devices.device import Device
from qir.core.devices.loading import load_device
from qir.core.gates import Gate
from qir.core.gates.definitions import on
from qir.passes.lowering.lower import Lower
from qir.passes.mapping.route import Route
from qir.passes.scheduling.schedule import Schedule

DENSE = [
    *map(load_device, ["hex:3x3", "grid:3x3", "surface7"]),
    Device("complete", 6, tuple(combinations(range(6), 2))),
    Device("bipartite", 8, tuple((a, b) for a in range(4) for b in range(4, 8))),
    Device("star", 7, tuple((0, leaf) for leaf in range(1, 7))),
]
GATE_SETS = [[gate for gate in NAMED if gate is not Gate.PARITY], REVERSIBLE, [Gate.CX, Gate.CZ, Gate.CZ, Gate.H]]


def assert_routed_right(operations, device, layout, route):
    source = program_of(len(layout), operations, device=device, initial_layout=tuple(layout))
    assert_right(source, Schedule().transform(Lower().transform(route.transform(source))))


@pytest.mark.parametrize("freedom", ["none", "absorb", "rewrite"])
@share_of_examples(200)
@given(st.data(), st.sampled_from(DENSE), st.sampled_from(GATE_SETS))
def test_any_layout_on_a_dense_chip_is_routed_right(freedom, data, device, gates):
    layout = data.draw(st.permutations(range(device.qubits)))[: data.draw(st.integers(3, device.qubits))]
    assert_routed_right(data.draw(circuits(len(layout), gates)), device, layout, Route(freedom, effort=1))


def test_a_bridge_with_two_possible_middles_keeps_its_ends():
    operations = [on(Gate.CX, 2, 1), on(Gate.CZ, 4, 3)]
    assert_routed_right(operations, load_device("hex:3x3"), (3, 6, 2, 8, 1), Route("rewrite"))
