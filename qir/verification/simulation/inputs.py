"""The inputs on which the programs are compared."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from qir.core.gates import Gate
from qir.core.gates.matrices import Matrix, matrix
from qir.core.program import Body, For, regions, tables
from qir.core.table import GateTable
from qir.verification.pairing import Link, Pairing, closing_measurements, last_rows
from qir.verification.simulation.chains import Chain
from qir.verification.simulation.experiment import Difference, Experiment, Input
from qir.verification.simulation.running import Runner, fuse
from qir.verification.simulation.states import MAX_QUBITS, OVERHEAD, Budget, Cluster, State
from qir.verification.verdict import Fault, OutOfReach, describe_state, different_means

_HALF = 0.5**0.5
_NAMED_STATES = {"0": (1, 0), "1": (0, 1), "+": (_HALF, _HALF), "i": (_HALF, 1j * _HALF)}
_SAMPLE_QUBITS = 18
_SAMPLES = 60
_FEW_QUBITS = 6


def estimated_work(pairing: Pairing) -> int:
    qubits = min(len(_entangled_inputs(pairing)), 100)
    return (_steps(pairing.source.body) + _steps(pairing.compiled.body) + 10) * ((1 << qubits) + OVERHEAD)


def with_borrowed_outputs(pairing: Pairing, work: int) -> Pairing:
    """Gives each spare qubit with unknown data a state of its own, and makes the wire that ends in it an output."""
    if not pairing.borrowed:
        return pairing
    random = np.random.default_rng(3)
    given = {link: random_state(random, 1) for link in pairing.inputs if link.source in pairing.borrowed}
    start = State((Cluster([link.compiled], state) for link, state in given.items()), Budget(work))
    end = max(Runner(pairing.compiled.body).run(start), key=lambda history: history.probability).state
    taken = {link.compiled for link in pairing.outputs}
    lone = [cluster for cluster in end.clusters if len(cluster.wires) == 1 and cluster.wires[0] not in taken]
    found = []
    for link, state in given.items():
        nearest = max(lone, key=lambda cluster: abs(np.vdot(state, cluster.amplitudes)), default=None)
        if nearest is None:
            raise Fault(f"not equivalent: the data on {link.name} is not kept")
        lone.remove(nearest)
        found.append(link._replace(compiled=nearest.wires[0]))
    return replace(pairing, outputs=(*pairing.outputs, *found), borrowed=frozenset())


def compare_on_every_input(pairing: Pairing, experiment: Experiment, work: int) -> None:
    """Raises a `Fault` unless the programs are equivalent."""
    entangled = _entangled_inputs(pairing)
    if len(entangled) >= MAX_QUBITS:
        raise OutOfReach(f"{len(entangled)} qubits are too many to simulate")
    if estimated_work(pairing) > work:
        raise OutOfReach("it is too long to simulate")
    random, budget = np.random.default_rng(0), Budget(4 * work)
    groups = [entangled, *([index] for index in range(len(pairing.inputs)) if index not in entangled)]
    # On few qubits, a single draw may be nearly blind to a small fault.
    for _ in range(4 if len(entangled) <= _FEW_QUBITS and 4 * estimated_work(pairing) < work // 64 else 1):
        given = [(group, random_state(random, len(group))) for group in groups if group]
        if difference := experiment.compare(given, random, budget, jointly=True):
            compare_on_samples(pairing, experiment, min(work, 8 * estimated_work(pairing) + (1 << 26)))
            raise _fault("a random entangled input", difference)


def compare_on_samples(pairing: Pairing, experiment: Experiment, work: int) -> int:
    """Tries product states that a user can prepare. Raises a `Fault`, or returns on how many the programs agree."""
    random, budget = np.random.default_rng(1), Budget(work, _SAMPLE_QUBITS)
    agreed = 0
    for letters in _product_states(random, len(pairing.inputs)):
        given: Input = [([index], np.array(_NAMED_STATES[letter], complex)) for index, letter in enumerate(letters)]
        with suppress(OutOfReach):
            if difference := experiment.compare(given, random, budget, jointly=False):
                state = describe_state({link.name: letter for link, letter in zip(pairing.inputs, letters)})
                raise _fault(f"the input {state}", difference)
            agreed += 1
    return agreed


def compare_as_chains(pairing: Pairing, tolerance: float, work: int) -> None:
    """Tries the same states on straight programs, comparing one qubit at a time. Raises a `Fault` if they differ."""
    bodies = pairing.source.body, pairing.compiled.body
    if not all(isinstance(node, GateTable) for body in bodies for node in body):
        return
    runs = [GateTable.concatenate(list(tables(body))) for body in bodies]
    steps, closing = [fuse(run) for run in runs], [closing_measurements(run) for run in runs]
    readings = [(link, axis) for link in pairing.outputs for axis in (Gate.Z, Gate.X, Gate.Y)]
    for bit, twin in pairing.bits.items():
        if bit in closing[0] and twin in closing[1]:
            wires = int(runs[0].qubits[closing[0][bit], 0]), int(runs[1].qubits[closing[1][twin], 0])
            readings.append((Link(f"the qubit of {pairing.source.bit_names[bit]}", *wires), Gate.Z))
    budget = Budget(work)
    for letters in _product_states(np.random.default_rng(1), len(pairing.inputs)):
        states = {link: np.array(_NAMED_STATES[letter], complex) for link, letter in zip(pairing.inputs, letters)}
        source = Chain({link.source: state for link, state in states.items()}, budget)
        compiled = Chain({link.compiled: state for link, state in states.items()}, budget)
        with suppress(OutOfReach):
            source.run(steps[0])
            compiled.run(steps[1])
            for (name, wire, place), axis in readings:
                means = [np.trace(matrix(axis) @ own).real for own in (source.density(wire), compiled.density(place))]
                if abs(means[0] - means[1]) > tolerance:
                    state = describe_state({link.name: letter for link, letter in zip(pairing.inputs, letters)})
                    raise different_means(f"the input {state}", f"{axis.name} on {name}", means)


def _fault(given: str, difference: Difference) -> Fault:
    outcome, in_source, in_compiled = difference
    return Fault(
        f"not equivalent: on {given}, the outcome {outcome} has probability {in_source:.9g} in the source and "
        f"{in_compiled:.9g} in the compiled program"
    )


def _product_states(random: np.random.Generator, count: int) -> Iterator[list[str]]:
    """Ones set off controlled gates, and superpositions show phases, but too many of those entangle everything."""
    yield ["0"] * count
    for sample in range(_SAMPLES if count else 0):
        letters = np.where(random.random(count) < random.uniform(0.3, 0.95), "1", "0")
        superposed = random.permutation(count)[: (0, 4, 10, 4, 10, count)[sample % 6]]
        letters[superposed] = random.choice(["+", "i"], len(superposed))
        yield letters.tolist()


def random_state(random: np.random.Generator, qubits: int) -> Matrix:
    parts = random.normal(size=2 << qubits)
    parts /= np.linalg.norm(parts)
    return parts.view(np.complex128)


def _entangled_inputs(pairing: Pairing) -> list[int]:
    """Not those that the source begins by resetting: if the output depends on one, a state of its own shows that."""
    first = pairing.source.body[0] if pairing.source.body else None
    backward = first.take(slice(None, None, -1)) if isinstance(first, GateTable) else GateTable.of()
    discarded = {wire for wire, row in last_rows(backward).items() if backward.gate[row] == Gate.RESET}
    return [index for index, link in enumerate(pairing.inputs) if link.source not in discarded]


def _steps(body: Body) -> int:
    return sum(
        int((node.qubits[:, 1:] >= 0).sum() + node.is_any((Gate.CTRL, Gate.NEGCTRL)).sum()) + 1 + len(node) // 16
        if isinstance(node, GateTable)
        else sum(map(_steps, regions(node))) * (node.count if isinstance(node, For) else 1)
        for node in body
    )
