"""Compares two programs by all the rules of meaning."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Hashable
from contextlib import suppress
from dataclasses import dataclass, replace

from qir.core.devices.device import Device
from qir.core.program import Layout, Program
from qir.verification.meaning import compare
from qir.verification.pairing import Pairing, bound, has_conditions, has_same_flow, with_same_flow, without_loops
from qir.verification.rules import cuts, fences, order, verbatim
from qir.verification.rules.fences import BARRIER, Fences, describe, is_barrier
from qir.verification.stand_ins import CLIFFORDS, Angles
from qir.verification.timing import as_soon_as_possible
from qir.verification.tracking import swaps
from qir.verification.verdict import Fault, OutOfReach, Verdict


@dataclass(frozen=True)
class Rules:
    device: Device
    initial: Layout
    tolerance: float
    order: order.Order = "reused"
    verbatim: bool = False
    spells_fences: bool = True
    """Whether the compiled program's format has barriers and waits, and not just a schedule."""
    keeps_branches: bool = True
    """Whether that format can hold them under a condition."""


def compare_by_rules(
    source: Program, compiled: Program, pair: Callable[[Program, Program], Pairing], rules: Rules
) -> Verdict:
    """Raises a `Fault`. The reason of a `verified` names each rule that could not be checked."""
    pairing = pair(source, compiled)
    notes: list[str] = []
    if fences.has_fences(source.body):
        verdict = _compare_with_fences(source, compiled, pair, rules, notes)
    else:
        verdict = compare(pairing, rules.tolerance)
    if not verdict.ok:
        return verdict
    plain = replace(pairing, source=bound(pairing.source), compiled=bound(pairing.compiled))
    try:
        order.check(with_same_flow(plain), rules.order)
    except Fault:
        if rules.order != "any":
            raise
        notes.append(
            "its qubits that are used again have their gates in a new order, which may change a fault distance"
        )
    except OutOfReach as limit:
        notes.append(f"the order of its two-qubit gates is not checked, since {limit}")
    if rules.verbatim or any(tag.verbatim for tag in source.tags):
        places = rules.initial if rules.verbatim or not (swaps(plain.source) or swaps(plain.compiled)) else None
        ours, theirs = _alike_fences(source, compiled, rules)
        has_barriers = rules.spells_fences and ours.tally()[BARRIER] == theirs.tally()[BARRIER]
        try:
            verbatim.check(bound(source), bound(compiled), rules.device, places, rules.verbatim, has_barriers)
        except OutOfReach as limit:
            notes.append(f"its verbatim pulses are not checked, since {limit}")
    return replace(verdict, reason="; ".join([verdict.reason, *notes]))


def _compare_with_fences(
    source: Program, compiled: Program, pair: Callable[[Program, Program], Pairing], rules: Rules, notes: list[str]
) -> Verdict:
    if not has_same_flow(source.body, compiled.body):
        source, compiled = without_loops(source, compiled)
    pairing, device = pair(source, compiled), rules.device
    ours, theirs = _alike_fences(source, compiled, rules)
    wanted, found = ours.tally(), theirs.tally()
    is_comparable = rules.spells_fences and (rules.keeps_branches or not has_conditions(source.body))
    differing = [name for name in wanted.keys() | found.keys() if not is_comparable or wanted[name] != found[name]]
    # Barriers and waits are each spelled out either all as in the source, or not.
    spelled = {is_barrier(name) for name in wanted} - {is_barrier(name) for name in differing}
    unspelled = sorted((name for name in wanted if is_barrier(name) not in spelled), key=str)
    if is_comparable and not compiled.timed:
        _check_none_is_missing([name for name in unspelled if found[name] < wanted[name]], list(found - wanted))
    if is_comparable and not device.timed and _cycles(found) < _cycles(wanted):
        raise Fault(f"its waits are too short: {_cycles(found)} cycles in all, and {_cycles(wanted)} in the source")
    if True in spelled:
        fences.check_barriers_are_whole(ours, theirs)
    if spelled:

        def fenced(fixed: Angles | None) -> Pairing:
            def is_wanted(name: Hashable) -> bool:
                return is_barrier(name) in spelled

            return pair(
                ours.as_gates(is_wanted, fixed, [link.source for link in pairing.outputs]),
                theirs.as_gates(is_wanted, fixed, [link.compiled for link in pairing.outputs]),
            )

        verdict = _compare_fenced(fenced, pairing, rules.tolerance)
    else:
        verdict = compare(pairing, rules.tolerance)
    if verdict.ok and True in spelled:
        fences.check_gates_run(source, compiled)
    if verdict.ok and unspelled:
        try:
            cuts.check(
                ours, compiled if compiled.timed else as_soon_as_possible(compiled, device), pairing, rules.tolerance
            )
        except OutOfReach as limit:
            kinds = " and ".join(sorted({"barriers" if is_barrier(name) else "waits" for name in unspelled}))
            notes.append(f"the source's {kinds} are not checked, since they show only as timing and {limit}")
    return verdict


def _alike_fences(source: Program, compiled: Program, rules: Rules) -> tuple[Fences, Fences]:
    """A compiler may take the qubits that have no gates out of a barrier, and a format may join barriers."""
    used = set(source.used_qubits())
    placed = used | {qubit for qubit, place in enumerate(rules.initial) if place is not None}
    every = set(range(rules.device.qubits) if rules.spells_fences else ())
    readings = [
        (Fences(source, wires, rules.device, joins), Fences(compiled, every, rules.device, joins))
        for joins in (False, True)
        for wires in (placed, used)
    ]
    alike = (sides for sides in readings if sides[0].tally()[BARRIER] == sides[1].tally()[BARRIER])
    return next(alike, readings[-1])


def _cycles(tally: Counter[Hashable]) -> int:
    return sum(name * count for name, count in tally.items() if isinstance(name, int))


def _check_none_is_missing(scarce: list[Hashable], extra: list[Hashable]) -> None:
    """Waits in cycles may have been joined, or lengthened by a schedule."""
    for name in scarce:
        if not (isinstance(name, int) and any(isinstance(other, int) for other in extra)):
            raise Fault(f"the source has {describe(name)} on a qubit that lacks it in the compiled program")


def _compare_fenced(fenced: Callable[[Angles | None], Pairing], plain: Pairing, tolerance: float) -> Verdict:
    """Random gates show both equivalence and the rule. Clifford gates show only the rule, but keep a proof as easy."""
    is_crossed = True
    with suppress(Fault):
        if (verdict := compare(fenced(None), tolerance, is_thorough=False)).ok:
            return verdict
        is_crossed = False
    if not (verdict := compare(plain, tolerance)).ok:
        return verdict
    if not is_crossed:
        with suppress(Fault):
            if all(compare(fenced(angles), tolerance).ok for angles in CLIFFORDS):
                return verdict
            return Verdict("not proven", "it is shown to equal the source only without its barriers and waits")
    raise Fault("something has crossed a barrier or a wait: it equals the source only without them")
