"""Each synthesiser writes the same unitary along the chip's edges, whether or not the result would be kept."""

import random
from itertools import combinations
from math import pi

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from mapper_cases import NAMED, SYMBOLS, assert_same_state, circuits, devices
from state_vectors import evolved, random_state

from qir.core.devices.loading import load_device
from qir.core.gates import Gate
from qir.core.gates.operation import on, within
from qir.core.table import GateTable, Operation
from qir.passes.decomposition.parities import expand_parities
from qir.passes.ladders import clusters, ladders, windows
from qir.passes.ladders.cliffords import plan_cliffords
from qir.passes.ladders.fans import plan_fan
from qir.passes.ladders.networks import Network, Task, cnot_count
from qir.passes.ladders.patches import compact_patch
from qir.passes.ladders.twine import plan_twine

CLIFFORDS = [Gate.H, Gate.S, Gate.X, Gate.SX, Gate.CX, Gate.CZ, Gate.CY, Gate.SWAP, Gate.ISWAP]
CHIPS = st.sampled_from(["line:9", "grid:3x3", "surface17"]).map(load_device)
SEEDS = st.integers(0, 1 << 30)


def assert_written(operations, network, rest=None):
    wires, table = len(network.site), GateTable.concatenate(network.tables)
    pairs = table.qubits[table.qubits[:, 1] >= 0]
    assert (network.patch.distance[pairs[:, 0], pairs[:, 1]] == 1).all()
    got = evolved(np.moveaxis(random_state(wires), range(wires), network.start), table.operations())
    got = evolved(np.moveaxis(got, network.site, range(wires)), rest.operations() if rest else [])
    assert_same_state(evolved(random_state(wires), expand_parities(GateTable.of(operations)).operations()), got)
    return len(pairs)


def written(synthesiser, operations, device, wires, shuffled=None):
    """The number of gates. With `shuffled`, a seed, the wires start anywhere on the patch."""
    plan = synthesiser(GateTable.of(operations), Task(device, wires, 4, 0, 0))
    network = next(plan.starts())
    if shuffled is not None:
        network = Network(network.patch, np.random.default_rng(shuffled).permutation(wires).astype(np.int32))
    assert plan.write(network)
    return assert_written(operations, network, plan.rest), cnot_count(plan.rest)


def pauli_rotations(generator, wires, count):
    for _ in range(count):
        support = generator.sample(range(wires), generator.randint(1, wires))
        letters = "".join(generator.choice("XYZZ") for _ in support)
        yield Operation(Gate.PAULI, tuple(support), (generator.uniform(-4, 4),), paulis=letters)


@pytest.mark.parametrize("beam_wires", [0, 16], ids=["greedy", "beam"])
@given(data=st.data(), device=devices(), seed=SEEDS, turn_time=st.integers(0, 1))
def test_ladders_write_any_circuit(beam_wires, data, device, seed, turn_time):
    wires, gates = device.qubits, data.draw(st.sampled_from([[g for g in NAMED if g is not Gate.PAULI], SYMBOLS]))
    operations = [*data.draw(circuits(wires, gates)), *pauli_rotations(random.Random(seed), wires, seed % 90)]
    network = Network(compact_patch(device, wires), np.arange(wires, dtype=np.int32), seed)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(ladders.beam, "MOST_WIRES", beam_wires)
        patch.setattr(windows, "WINDOW", 7 if seed % 2 else 4096)
        assert ladders.write_ladders(GateTable.of(operations), Task(device, wires, 2, seed, turn_time), network)
    assert_written(operations, network)


@given(CHIPS, SEEDS, st.sampled_from(["Z", "XYZ"]))
def test_clusters_are_written_one_by_one(device, seed, letters):
    generator, operations = random.Random(seed), [on(Gate.H, 0)]
    for _ in range(5):
        wires = generator.sample(range(9), 4)
        for step in pauli_rotations(generator, 4, 20):
            paulis = "".join(generator.choices(letters, k=len(step.qubits)))
            operations.append(step._replace(qubits=tuple(wires[q] for q in step.qubits), paulis=paulis))
    operations += [on(Gate.CX, 0, 5), on(Gate.S, 5), on(Gate.CX, 5, 2)]
    network = Network(compact_patch(device, 9), np.random.default_rng(seed).permutation(9).astype(np.int32))
    clusters.write_clusters(windows.Window.of(GateTable.of(operations).relabel(network.site), 9), network, 2, 0)
    assert_written(operations, network)


@given(CHIPS, st.integers(4, 8), SEEDS)
def test_a_clifford_takes_about_n_squared_gates(device, wires, seed):
    generator = random.Random(seed)
    gates = generator.choices(CLIFFORDS, k=200)
    operations = [on(gate, *generator.sample(range(wires), gate.qubit_count)) for gate in gates] + [on(Gate.T, 0)]
    assert written(plan_cliffords, operations, device, wires)[0] <= 1.6 * wires**2


def spelled(generator, a, b, angle):
    """A controlled phase, up to Z rotations."""
    ladder = within([on(Gate.CX, a, b)], on(Gate.RZ, b, by=angle))
    phased = within([on(Gate.H, b), on(Gate.CZ, a, b)], on(Gate.RX, b, by=angle))
    return generator.choice([[on(Gate.CP, a, b, by=angle)], [on(Gate.RZZ, a, b, by=angle)], ladder, phased])


def fourier(generator, wires):
    operations = []
    for index, a in enumerate(wires):
        operations.append(generator.choice([on(Gate.H, a), Operation(Gate.U, (a,), (0.3, 1.2, -2.0))]))
        operations += [step for k, b in enumerate(wires[index + 1 :]) for step in spelled(generator, a, b, pi / 2**k)]
    return operations


@given(CHIPS, st.integers(5, 8), SEEDS)
def test_a_fourier_transform_is_found_in_any_spelling_and_numbering(device, wires, seed):
    generator = random.Random(seed)
    gates, left = written(plan_twine, fourier(generator, generator.sample(range(wires), wires)), device, wires)
    assert (gates <= wires**2 - 1, left) == (True, 0)


def sweeps_among_other_gates(seed):
    generator = random.Random(seed)
    layer = [on(Gate.RXX, a, b, by=generator.random()) for a, b in combinations(range(8), 2) if (a + b + seed) % 7]
    entangling = [on(Gate.H, 0), *(on(Gate.CX, wire, wire + 1) for wire in range(7))]
    return [*entangling, *fourier(generator, generator.sample(range(8), 7)), *layer, on(Gate.CCX, 0, 3, 5)]


@given(CHIPS, SEEDS, st.booleans())
def test_twine_writes_several_sweeps_and_the_gates_around_them(device, seed, is_pinned):
    operations = sweeps_among_other_gates(seed)
    left = written(plan_twine, operations, device, 8, seed if is_pinned else None)[1]
    assert left < cnot_count(GateTable.of(operations))


def test_twine_mostly_leaves_only_the_last_gate():
    """Gates before a sweep can hide its order, and the rest then goes to the router."""
    task = Task(load_device("grid:3x3"), 8, 4, 0, 0)
    plans = [plan_twine(GateTable.of(sweeps_among_other_gates(seed)), task) for seed in range(100)]
    assert sum(cnot_count(plan.rest) <= 8 for plan in plans) >= 95


@given(CHIPS, SEEDS, st.booleans())
def test_a_fan_is_found_in_any_basis(device, seed, is_pinned):
    generator = random.Random(seed)
    hub, *members = generator.sample(range(9), generator.randint(5, 9))
    turns = [[on(generator.choice(CLIFFORDS[:4]), wire % 9) for wire in range(18)] for _ in range(2)]
    fan = [on(generator.choice([Gate.CX, Gate.CY, Gate.CZ]), hub, member) for member in members]
    gates, _ = written(plan_fan, [*turns[0], *fan, *turns[1]], device, 9, seed if is_pinned else None)
    assert is_pinned or gates < 2 * len(members)


@given(CHIPS, SEEDS)
def test_fans_are_found_between_layers_of_rotations(device, seed):
    generator, operations = random.Random(seed), []
    for hub in generator.sample(range(9), 3):
        operations += [on(Gate.RY, wire, by=0.1 + generator.random()) for wire in range(9)]
        operations += [on(Gate.CX, member, hub) for member in range(9) if member != hub]
    gates, left = written(plan_fan, operations, device, 9)
    assert (gates < 3 * 2 * 8, left) == (True, 0)


@given(CHIPS, SEEDS)
def test_cliffords_are_found_after_other_gates(device, seed):
    generator, operations = random.Random(seed), [on(Gate.RZZ, 0, 1, by=0.3)]
    for _ in range(2):
        operations += [on(Gate.T, wire) for wire in range(7)]
        operations += [on(g, *generator.sample(range(7), g.qubit_count)) for g in generator.choices(CLIFFORDS, k=200)]
    gates, left = written(plan_cliffords, operations, device, 7)
    assert (gates <= 2 * 1.8 * 7**2, left) == (True, 0)


@pytest.mark.parametrize(
    ("first", "second"), [(range(9), range(9)), (range(9), range(8, -1, -1)), (range(4), range(4, 9))]
)
def test_sweeps_on_a_path_need_no_reordering(first, second):
    generator = random.Random(0)
    operations = [*fourier(generator, list(first)), *(on(Gate.RX, wire, by=0.4) for wire in first)]
    operations += fourier(generator, list(second))
    plan = plan_twine(GateTable.of(operations), Task(load_device("line:9"), 9, 4, 0, 0))
    gates = min(assert_written(operations, network, plan.rest) for network in plan.starts() if plan.write(network))
    assert gates <= len(first) ** 2 + len(second) ** 2 + 12 and not cnot_count(plan.rest)


def test_a_weak_interaction_is_not_taken_for_part_of_the_sweep_before():
    steps = [(a, b) for a in range(40) for b in range(a, 40)]
    forward = [on(Gate.H, a) if a == b else on(Gate.CP, a, b, by=pi / 2 ** (b - a)) for a, b in steps]
    operations = [*forward, *(on(Gate.RY, wire, by=0.3) for wire in range(40)), *forward[::-1]]
    plan = plan_twine(GateTable.of(operations), Task(load_device("eagle127"), 40, 4, 0, 0))
    assert [sweep.order.tolist() for sweep in plan.sweeps] == [[*range(40)], [*range(40)][::-1]]


def test_sparse_circuits_are_not_taken():
    chain = GateTable.of(on(Gate.RZZ, wire, wire + 1, by=0.3) for wire in list(range(99)) * 2)
    task = Task(load_device("grid:10x10"), 100, 4, 0, 0)
    assert [plan(chain, task) for plan in (plan_fan, plan_cliffords, plan_twine, ladders.plan_ladders)] == [None] * 4


def test_many_long_strings_do_not_lose_the_search():
    generator, operations = random.Random(0), []
    for _ in range(60):
        a, b, c, d = sorted(generator.sample(range(36), 4))
        for p, q, r, s in ("XXXY", "XXYX", "XYXX", "YXXX", "YYYX", "YYXY", "YXYY", "XYYY"):
            letters = p + "Z" * (b - a - 1) + q + r + "Z" * (d - c - 1) + s
            operations.append(Operation(Gate.PAULI, (*range(a, b + 1), *range(c, d + 1)), (0.1,), paulis=letters))
    source = GateTable.of(operations)
    plan = ladders.plan_ladders(source, Task(load_device("eagle127"), 36, 40, 0, 0))
    network = next(plan.starts())
    assert plan.write(network) and sum(map(cnot_count, network.tables)) < 0.8 * cnot_count(source)
