"""Routing carries tagged and opaque operations, goes around verbatim regions, and respects unknown spare qubits."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from mapper_cases import NAMED, assert_same_state, circuits, devices
from state_vectors import evolved, operations_of, program_of, random_state

from qir.core.devices.device import Device
from qir.core.devices.loading import load_device
from qir.core.diagnostics import QirError
from qir.core.gates import Gate
from qir.core.gates.definitions import on
from qir.core.table import Operation
from qir.core.tags import Tag
from qir.passes.datta.datta_route import DattaRoute
from qir.passes.mapping.place import Place
from qir.passes.mapping.route import Route

NARROW = [gate for gate in NAMED if gate.qubit_count < 3 and gate is not Gate.PARITY]
FREEDOMS = st.sampled_from(["none", "absorb", "rewrite"])


def mapped(program, freedom="rewrite"):
    return Route(freedom, effort=1).transform(Place(freedom, effort=1).transform(program))


def assert_same_on_any_state(source, routed):
    """Spare qubits hold data too, and stay where they are unless the layouts list them."""
    size = routed.device.qubits
    rest = [qubit for qubit in range(size) if qubit not in routed.initial_layout]
    first, last = ([*layout, *rest] for layout in (routed.initial_layout, routed.final_layout))
    start = random_state(size)
    got = evolved(np.moveaxis(start, range(size), first), operations_of(routed))
    assert_same_state(evolved(start, operations_of(source)), np.moveaxis(got, last, range(size)))


@given(st.data(), devices(), FREEDOMS)
def test_tagged_gates_arrive_whole_and_in_order_and_spare_qubits_keep_their_data(data, device, freedom):
    qubits = data.draw(st.integers(2, device.qubits))
    steps = [*(on(Gate.H, qubit) for qubit in range(qubits)), *data.draw(circuits(qubits, NARROW))]
    steps = [step._replace(tag=(n + 1) * data.draw(st.booleans())) for n, step in enumerate(steps)]
    source = program_of(qubits, steps, device=device, tags=(Tag(label="a"),) * len(steps), initially_zero=False)
    routed = mapped(source, freedom)
    assert_same_on_any_state(source, routed)
    tagged = [step for step in operations_of(routed) if step.tag]
    assert sorted((s.tag, s.gate, s.angles) for s in tagged) == [(s.tag, s.gate, s.angles) for s in steps if s.tag]
    for qubit in range(qubits):
        own = [step.tag for step in tagged if qubit in steps[step.tag - 1].qubits]
        assert own == sorted(own)


@pytest.mark.parametrize("route", [Route(), DattaRoute()])
@pytest.mark.parametrize("directed", [False, True])
def test_an_opaque_pair_lands_on_an_edge(route, directed):
    device = Device("line", 3, ((0, 1), (1, 2)), directed)
    steps = [Operation(Gate.OPAQUE, (2, 0), arg=7, tag=1), Operation(Gate.OPAQUE, (1,), tag=1)]
    routed = route.transform(program_of(3, steps, device=device, initial_layout=(0, 1, 2), tags=(Tag("own"),)))
    (pair,) = (step for step in operations_of(routed) if step.gate is Gate.OPAQUE and len(step.qubits) == 2)
    assert (pair.arg, pair.tag) == (7, 1)
    assert pair.qubits in (device.edges if directed else ((1, 0), (2, 1)))


@pytest.mark.parametrize("layout", [(0, 1, 2, 3, 4), (0, 4, 2, 3, 1), None])
def test_nothing_runs_on_the_qubits_of_a_verbatim_region_meanwhile(layout):
    region = [on(Gate.CZ, 1, 2)._replace(tag=1), on(Gate.X, 2)._replace(tag=1), on(Gate.CZ, 1, 2)._replace(tag=1)]
    steps = [on(Gate.CX, 1, 4), on(Gate.CX, 0, 2), region[0], on(Gate.CX, 0, 3), *region[1:], on(Gate.CX, 2, 4)]
    fields = {"initial_layout": layout, "tags": (Tag(verbatim=1),), "initially_zero": False}
    source = program_of(5, steps, device=load_device("line:5"), **fields)
    routed = mapped(source)
    assert_same_on_any_state(source, routed)
    result = operations_of(routed)
    first = next(n for n, step in enumerate(result) if step.tag)
    assert [(step.gate, step.tag) for step in result[first : first + 3]] == [(step.gate, 1) for step in region]
    if layout == (0, 1, 2, 3, 4):
        assert result[first].qubits == (1, 2)


def test_a_verbatim_region_that_fits_nowhere_is_an_error():
    steps = [on(Gate.CZ, *pair)._replace(tag=1, line=4) for pair in ((0, 1), (1, 2), (0, 2))]
    with pytest.raises(QirError, match="no SWAP may run inside"):
        mapped(program_of(3, steps, device=load_device("line:5"), tags=(Tag(verbatim=1),)))


def test_a_qubit_that_is_cut_off_takes_one_qubit_work_alone():
    device = Device("split", 4, ((0, 1), (1, 3)), dead_qubits=(2,), cut_off_qubits=(2,))
    source = program_of(4, [on(Gate.X, 0), on(Gate.CX, 1, 2), on(Gate.CX, 2, 3), on(Gate.CX, 1, 3)], device=device)
    assert mapped(source).initial_layout[0] == 2
    with pytest.raises(QirError, match="no working edge"):
        mapped(replace(source, initial_layout=(None, 2)))
