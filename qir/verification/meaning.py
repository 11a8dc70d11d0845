"""Chooses among the methods that compare two programs, the cheapest first."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import chain

from qir.core.diagnostics import QirError
from qir.core.program import Program
from qir.core.table import GateTable
from qir.verification.algebra import stabilizers, witness
from qir.verification.algebra.controls import spellings, with_numbered_lines
from qir.verification.algebra.proof import prove, prove_by_paths
from qir.verification.pairing import (
    Link,
    Pairing,
    bound,
    closing_measurements,
    measurements,
    unrolled,
    with_same_flow,
)
from qir.verification.simulation.experiment import Experiment
from qir.verification.simulation.inputs import (
    compare_as_chains,
    compare_on_every_input,
    compare_on_samples,
    estimated_work,
    with_borrowed_outputs,
)
from qir.verification.verdict import OutOfReach, Verdict

# In amplitudes visited, of which a core does a few hundred million a second.
TRIVIAL_WORK = 1 << 25
QUICK_WORK = 1 << 29
QUICK_QUBITS = 14  # up to which a gate is simulated faster than it is cancelled
GLANCE_WORK = 1 << 27  # for samples that may spare a long search for a proof
SAMPLING_WORK = 1 << 30
MAX_WORK = 1 << 36
_MAX_SPLITS = 14

_SIMULATION = "simulation of a random entangled input"
_ROTATIONS = "cancelling their Pauli rotations"


def compare(pairing: Pairing, tolerance: float, is_thorough: bool = True) -> Verdict:
    """Raises a `Fault` if the programs differ. Unless `is_thorough`, it tries nothing after the rotations."""
    try:
        pairing = with_same_flow(replace(pairing, source=bound(pairing.source), compiled=bound(pairing.compiled)))
    except QirError as error:
        return Verdict("not proven", f"the parameters need values between 0 and 1 for the check, but {error.cause}")
    obstacles: dict[str, str] = {}
    for name, method in _methods(pairing, tolerance):
        try:
            method()
            return Verdict("verified", f"equivalent to the source, by {name}")
        except OutOfReach as obstacle:
            obstacles.setdefault(name, str(obstacle))
            if name == _ROTATIONS and not is_thorough:
                return Verdict("not proven", str(obstacle))
    agreed = compare_on_samples(pairing, Experiment(pairing, tolerance), SAMPLING_WORK)
    with suppress(OutOfReach):
        witness.search(next(spellings(pairing)), tolerance)
    compare_as_chains(pairing, tolerance, SAMPLING_WORK)
    try:
        _simulate(pairing, tolerance, MAX_WORK)
        return Verdict("verified", f"equivalent to the source, by {_SIMULATION}")
    except OutOfReach as obstacle:
        samples = f"; it agrees with the source on {agreed} sample input{'s' * (agreed > 1)}" if agreed else ""
        return Verdict("not proven", f"{obstacles[_ROTATIONS]}, and {obstacle}{samples}")


def _methods(pairing: Pairing, tolerance: float) -> Iterator[tuple[str, Callable[[], None]]]:
    """Those that can show equivalence within seconds. Each raises `OutOfReach` if it does not."""
    work, splits = estimated_work(pairing), _splits(pairing.source)
    simulation = _SIMULATION, partial(_simulate, pairing, tolerance, max(work, QUICK_WORK))
    is_straight = all(isinstance(node, GateTable) for node in pairing.source.body)
    is_cheapest = work << splits <= TRIVIAL_WORK or (is_straight and not splits and len(pairing.inputs) <= QUICK_QUBITS)
    if is_cheapest:
        yield simulation
    yield _ROTATIONS, partial(prove, pairing, tolerance)
    if not is_cheapest and work << splits <= QUICK_WORK:
        yield simulation
    yield "their stabilizers", lambda: stabilizers.decide(unrolled(pairing), tolerance)
    compare_on_samples(pairing, Experiment(pairing, tolerance), GLANCE_WORK)
    with suppress(OutOfReach):
        numbered = with_numbered_lines(pairing)
        guesses = spellings(numbered)
        without_scratch = next(guesses)
        for spelling in chain(guesses, [without_scratch]):
            if (spelling.source.body, spelling.compiled.body) != (pairing.source.body, pairing.compiled.body):
                yield f"{_ROTATIONS} and a sum over paths", partial(_prove_by_way_of, spelling, numbered, tolerance)
    yield "a sum over paths", partial(prove_by_paths, pairing, tolerance)
    if work <= QUICK_WORK < work << splits:
        yield simulation


def _simulate(pairing: Pairing, tolerance: float, work: int) -> None:
    if estimated_work(pairing) <= work:
        pairing = with_borrowed_outputs(pairing, work)
    compare_on_every_input(pairing, Experiment(pairing, tolerance), work)


def _prove_by_way_of(spelling: Pairing, pairing: Pairing, tolerance: float) -> None:
    """The decomposed programs come from the compiler, so they must be shown to equal the given ones too."""
    prove(spelling, tolerance / 2)
    inputs = {(link.source, link.compiled): link.name for link in pairing.inputs}
    for side, (given, spelled) in enumerate([(pairing.source, spelling.source), (pairing.compiled, spelling.compiled)]):
        if given.body != spelled.body:
            starts = tuple(Link(name, wires[side], wires[side]) for wires, name in inputs.items())
            ends = tuple(
                Link(old.name, *((old.compiled, new.compiled) if side else (old.source, new.source)))
                for old, new in zip(pairing.outputs, spelling.outputs)
            )
            bits = {bit: bit for _, bit, _ in measurements(given.body)}
            prove_by_paths(Pairing(given, spelled, starts, ends, bits), tolerance / 4, by_lines=True)


def _splits(program: Program) -> int:
    """How often a measurement in mid-circuit may double what a simulation follows."""
    last = program.body[-1] if program.body else None
    closing = len(closing_measurements(last)) if isinstance(last, GateTable) else 0
    return min(len(measurements(program.body)) - closing, _MAX_SPLITS)
