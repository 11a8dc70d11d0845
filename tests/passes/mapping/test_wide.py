"""Placement and routing of circuits on many qubits."""

import random
import threading
from dataclasses import replace
from itertools import combinations, pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st
from mapper_cases import NAMED, REVERSIBLE, assert_right, circuits, devices, share_of_examples
from state_vectors import operations_of, program_of

import qir
from qir.core.devices.device import Device
from qir.core.devices.loading import load_device
from qir.core.gates import Gate
from qir.core.gates.definitions import on
from qir.core.interrupts import stopped_by
from qir.core.table import Operation
from qir.passes.lowering.lower import Lower
from qir.passes.mapping.place import Place
from qir.passes.mapping.route import Route
from qir.passes.mapping.router import Router
from qir.passes.mapping.strategy import LAYER_TUNINGS
from qir.passes.scheduling.schedule import Schedule

GATE_SETS = [[gate for gate in NAMED if gate is not Gate.PARITY], REVERSIBLE, [Gate.RZZ, Gate.RZZ, Gate.PHASES, Gate.H]]
MAPPER = "place{freedom=rewrite effort=8},route{freedom=rewrite effort=8},lower,schedule"


def added(program):
    return sum(program.statistics.get(key, 0) for key in ("swaps", "moves", "bridges", "absorbed_swaps"))


def mapped(qubits, steps, device, **fields):
    source = program_of(qubits, steps, device=load_device(device), **fields)
    return Route("rewrite").transform(Place("rewrite").transform(source))


def gates_and_depth(program):
    depths, gates = [0] * program.width, 0
    for step in operations_of(Lower().transform(program)):
        if len(step.qubits) == 2:
            gates += 1
            depths[step.qubits[0]] = depths[step.qubits[1]] = 1 + max(depths[qubit] for qubit in step.qubits)
    return gates, max(depths)


@share_of_examples(200)
@given(st.data(), devices(), st.sampled_from(GATE_SETS), st.sampled_from(LAYER_TUNINGS), st.sampled_from([4, 12]))
def test_routing_by_layers_is_right_from_any_layout(data, device, gates, layers, width):
    layout = tuple(data.draw(st.permutations(range(device.qubits)))[: data.draw(st.integers(3, device.qubits))])
    steps = [step for _ in range(3) for step in data.draw(circuits(len(layout), gates))]
    source = program_of(len(layout), steps, device=device, initial_layout=layout)
    router = Router(data.draw(st.sampled_from(["none", "absorb", "rewrite"])), "latency")
    routed = router.route(source, replace(router.tuning(source, device, 1), layers=layers, width=width), 0)
    assert_right(source, Schedule().transform(Lower().transform(routed)))


@share_of_examples(16)
@given(st.integers(0, 1000), st.sampled_from(["grid:5x5", "surface:5", "grid:6x4:rz,sx,x,iswap"]), st.booleans())
def test_a_wide_circuit_with_pins_barriers_and_resets_keeps_its_meaning(seed, device, initially_zero):
    generator, steps = random.Random(seed), []
    for _ in range(5):
        order = generator.sample(range(22), 22)
        for a, b in zip(order[::2], order[1::2]):
            steps += [on(generator.choice([Gate.H, Gate.S]), a), on(generator.choice([Gate.CX, Gate.CZ]), a, b)]
        steps.append(generator.choice([Operation(Gate.BARRIER, tuple(order[:5])), on(Gate.RESET, order[0])]))
    steps += [Operation(Gate.MEASURE, (qubit,), arg=qubit) for qubit in range(22)]
    source = program_of(22, steps, initially_zero=initially_zero)
    result = qir.compile(source, device, passes=MAPPER, initial_layout={3: 7})
    assert result.program.initial_layout[3] == 7
    assert result.verify().ok


@pytest.mark.parametrize(
    ("qubits", "device", "closed"), [(1024, "grid:32x32", False), (100, "heavyhex:7", False), (100, "heavyhex:7", True)]
)
def test_a_long_chain_or_ring_gets_no_swap_however_it_is_numbered(qubits, device, closed):
    order = random.Random(0).sample(range(qubits), qubits)
    assert added(mapped(qubits, [on(Gate.CX, *pair) for pair in pairwise(order + order[:closed])], device)) == 0


def test_an_odd_ring_on_a_square_lattice_takes_one_bridge_a_round():
    ring = [on(Gate.CX, qubit, (qubit + 1) % 61) for qubit in range(61)]
    assert gates_and_depth(mapped(61, ring * 3, "grid:8x8"))[0] <= 3 * (61 + 3)


def test_commuting_terms_go_in_any_order():
    """As written they are one chain of 120 terms, but no qubit is in more than four."""
    steps = [on(Gate.RZZ, qubit, (qubit + reach) % 60, by=0.3) for qubit in range(60) for reach in (1, 2)]
    gates, depth = gates_and_depth(mapped(60, steps, "grid:8x8"))
    assert gates < 1.6 * 2 * 120
    assert depth < 50


def test_an_all_to_all_chip_needs_no_routing():
    device = Device("full", 30, tuple(combinations(range(30), 2)))
    steps = [on(Gate.CCZ, qubit, qubit + 1, qubit + 7) for qubit in range(22)]
    assert added(mapped(30, steps, device)) == 0


def test_a_search_stops_when_its_thread_is_told_to():
    stop = threading.Event()
    stop.set()
    with stopped_by(stop), pytest.raises(KeyboardInterrupt):
        mapped(3, [on(Gate.CX, 0, 1), on(Gate.CX, 0, 2)], "line:3", initial_layout=(0, 1, 2))
