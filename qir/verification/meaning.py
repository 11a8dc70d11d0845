"""Chooses among the methods that compare two programs, the cheapest first."""

from __future__ import annotations

import random
from contextlib import suppress
from dataclasses import replace

from qir.core.diagnostics import QirError
from qir.core.program import Program
from qir.core.table import GateTable
from qir.passes.setup.bind import bind, parameter_names
from qir.verification.algebra import witness
from qir.verification.algebra.controls import spellings
from qir.verification.algebra.proof import prove
from qir.verification.pairing import Pairing
from qir.verification.simulation.experiment import Experiment
from qir.verification.simulation.inputs import (
    compare_as_chains,
    compare_on_every_input,
    compare_on_samples,
    estimated_work,
)
from qir.verification.verdict import OutOfReach, Verdict

# In amplitudes visited, of which a core does a few hundred million a second.
QUICK_WORK = 1 << 29
QUICK_QUBITS = 14  # up to which a gate is simulated faster than it is cancelled
SAMPLING_WORK = 1 << 30
MAX_WORK = 1 << 36


def compare(pairing: Pairing, tolerance: float) -> Verdict:
    """Raises a `Fault` if the programs differ."""
    try:
        pairing = replace(pairing, source=_bound(pairing.source), compiled=_bound(pairing.compiled))
    except QirError as error:
        return Verdict("not proven", f"the parameters need values between 0 and 1 for the check, but {error.cause}")
    experiment = Experiment(pairing, tolerance)
    simulated = Verdict("verified", "equivalent to the source, by simulation of a random entangled input")
    is_straight = all(isinstance(node, GateTable) for node in pairing.source.body)
    if estimated_work(pairing) <= QUICK_WORK or (is_straight and len(pairing.inputs) <= QUICK_QUBITS):
        with suppress(OutOfReach):
            compare_on_every_input(pairing, experiment, max(estimated_work(pairing), QUICK_WORK))
            return simulated
    obstacles = []
    with suppress(OutOfReach):
        for spelling in spellings(pairing):
            try:
                prove(spelling, tolerance)
                return Verdict("verified", "equivalent to the source, by cancelling their Pauli rotations")
            except OutOfReach as obstacle:
                obstacles = [str(obstacle)]
    agreed = compare_on_samples(pairing, experiment, SAMPLING_WORK)
    try:
        compare_on_every_input(pairing, experiment, MAX_WORK)
        return simulated
    except OutOfReach as obstacle:
        obstacles.append(str(obstacle))
    compare_as_chains(pairing, tolerance, SAMPLING_WORK)
    with suppress(OutOfReach):
        witness.search(next(spellings(pairing)), tolerance)
    samples = f"; it agrees with the source on {agreed} sample input{'s' * (agreed > 1)}" if agreed else ""
    return Verdict("not proven", f"{', and '.join(obstacles)}{samples}")


def _bound(program: Program) -> Program:
    """Programs that agree for values drawn at random agree for all."""
    names = parameter_names(program)
    return (
        bind(program, {name: random.Random(name).uniform(0.1, 0.9) for name in names})
        if program.expressions
        else program
    )
