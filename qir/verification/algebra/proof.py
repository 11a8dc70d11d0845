"""Proves two programs equivalent run by run, which needs them to have the same branches and loops.

A loop is thus proven in the time of one round. Where each qubit is after a run need not be known, since the Clifford
gate that is left of the quotient shows it.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from itertools import product as all_cases
from typing import get_args

import numpy as np

from qir.core.conditions import Condition, bits_read, holds, negate
from qir.core.gates import Gate
from qir.core.program import Body, For, If, While, regions, tables
from qir.core.table import GateTable
from qir.verification.algebra.quotients import ByPaths, ByRotations, Places, Quotient, Unmatched
from qir.verification.algebra.segments import Dropped, Segment
from qir.verification.algebra.windows import QUARTER, SMALL
from qir.verification.kernels.diagrams import TooLarge
from qir.verification.pairing import Pairing, closing_measurements, measurements
from qir.verification.verdict import OutOfReach

_MAX_CONDITION_BITS = 12
_SNAP = 1e-9
_MAX_NEGLIGIBLE = 0.01
# Where some angles are tiny, more tries: the snap, and the angle below which a rotation may be dropped. The last
# forgives another compiler's rounding.
_RETRIES = ((_SNAP, 1e-6), (_SNAP, 3e-6), (_SNAP, 3e-8), (2e-6, SMALL))
# For each try at a sum over paths: whether it makes cut points, and the steps allowed.
_PATH_SUMS = ((False, 1_000_000), (True, 10_000_000), (False, 15_000_000))


def prove(pairing: Pairing, tolerance: float) -> None:
    """By cancelling Pauli rotations. Raises `OutOfReach` unless the programs are equivalent."""
    tries = [(_SNAP, min(tolerance / 3, _MAX_NEGLIGIBLE)), *_RETRIES * _has_near_quarters(pairing)]
    proofs = (_Proof(pairing, snap, _by_rotations(pairing, angle), tolerance) for snap, angle in tries)
    if not any(proof.holds() for proof in proofs):
        raise OutOfReach("its rotations do not all cancel against the source's")


def prove_by_paths(pairing: Pairing, tolerance: float, by_lines: bool = False) -> None:
    """By a sum over paths, for each run whose rotations do not cancel. Raises `OutOfReach` as `prove` does."""
    methods: list[Callable[[Segment], Quotient]] = [
        partial(ByPaths, is_cutting=c, steps=s, by_lines=by_lines) for c, s in _PATH_SUMS
    ]
    if not all(isinstance(node, GateTable) for node in pairing.source.body):
        methods[:0] = _by_rotations(pairing, min(tolerance / 3, _MAX_NEGLIGIBLE))
    if not _Proof(pairing, _SNAP, methods, tolerance).holds():
        raise OutOfReach("its sum over paths does not reduce to the source's")


def _by_rotations(pairing: Pairing, negligible: float) -> list[Callable[[Segment], Quotient]]:
    runs = tables(pairing.source.body)
    collapses = any(run.is_any((Gate.MEASURE, Gate.RESET)).sum() > len(closing_measurements(run)) for run in runs)
    choices = get_args(Dropped) if collapses else ("around",)
    return [partial(ByRotations, negligible=negligible, dropped=dropped) for dropped in choices]


def _has_near_quarters(pairing: Pairing) -> bool:
    angles = (table.angles for program in (pairing.source, pairing.compiled) for table in tables(program.body))
    gaps = (np.abs(np.remainder(column + QUARTER / 2, QUARTER) - QUARTER / 2) for column in angles)
    return any(((gap > _SNAP) & (gap < 2 * SMALL)).any() for gap in gaps)


class _Proof:
    def __init__(
        self, pairing: Pairing, snap: float, methods: list[Callable[[Segment], Quotient]], tolerance: float
    ) -> None:
        self._pairing = pairing
        self._bits = pairing.bits
        self._written = [{bit for _, bit, _ in measurements(side.body)} for side in (pairing.source, pairing.compiled)]
        self._snap = snap
        self._methods = methods
        self._allowance = tolerance

    def holds(self) -> bool:
        places = {link.source: link.compiled for link in self._pairing.inputs}
        with suppress(Unmatched):
            self._bodies(self._pairing.source.body, self._pairing.compiled.body, places, True, 1)
            return True
        return False

    def _bodies(self, source: Body, compiled: Body, places: Places, is_whole: bool, rounds: int) -> Places:
        """Whole programs, or else regions that run `rounds` times."""
        parts = list(_parts(source)), list(_parts(compiled))
        if len(parts[0]) != len(parts[1]):
            raise _other_control_flow()
        for (run, node), (compiled_run, compiled_node) in zip(*parts):
            is_last = is_whole and node is None
            if run or compiled_run or is_last:
                places = places | self._runs(run, compiled_run, places, is_last, rounds)
            if node and compiled_node:
                self._nodes(node, compiled_node, places, rounds)
        return places

    def _runs(self, source: GateTable, compiled: GateTable, places: Places, is_last: bool, rounds: int) -> Places:
        ends = {link.source: link.compiled for link in self._pairing.outputs} if is_last else {}
        segment = Segment(source, compiled, places, self._bits, ends.items(), self._snap)
        measured = {wire: segment.compiled.closing_wires[bit] for bit, wire in segment.source.closing_wires.items()}
        sought = segment.places.keys() & self._pairing.borrowed if is_last else segment.places.keys() - measured.keys()
        for method in self._methods:
            with suppress(Unmatched, TooLarge, *[OutOfReach] * (method is not self._methods[-1])):
                quotient = method(segment)
                found = ends | quotient.find(sought)
                quotient.check_outputs(found.items())
                if not is_last:
                    quotient.check_zeros(found | measured)
                if (error := rounds * quotient.error()) <= self._allowance:
                    self._allowance -= error
                    return found | measured
        raise Unmatched

    def _nodes(self, source: If | For | While, compiled: If | For | While, places: Places, rounds: int) -> None:
        if isinstance(source, If) and isinstance(compiled, If) and not self._same(source.condition, compiled.condition):
            compiled = If(negate(compiled.condition), compiled.otherwise, compiled.then)
        if isinstance(source, For) and isinstance(compiled, For) and source.count == compiled.count:
            rounds *= source.count
        elif (
            isinstance(source, For)
            or isinstance(compiled, For)
            or type(source) is not type(compiled)
            or not self._same(source.condition, compiled.condition)
        ):
            raise _other_control_flow()
        for region, compiled_region in zip(regions(source), regions(compiled)):
            if self._bodies(region, compiled_region, places, False, rounds) != places:
                raise Unmatched

    def _same(self, source: Condition, compiled: Condition) -> bool:
        """A bit that nothing writes is 0."""
        read, compiled_read = sorted(bits_read(source) & self._written[0]), bits_read(compiled) & self._written[1]
        twins = [self._bits.get(bit, -1) for bit in read]
        if not compiled_read <= set(twins):
            return False
        if source == compiled and read == twins == sorted(compiled_read):
            return True
        return len(read) <= _MAX_CONDITION_BITS and all(
            _holds(source, dict(zip(read, case))) == _holds(compiled, dict(zip(twins, case)))
            for case in all_cases((0, 1), repeat=len(read))
        )


def _parts(body: Body) -> Iterator[tuple[GateTable, If | For | While | None]]:
    """Each branch or loop with the run before it, and then the last run. A run may be empty."""
    run = empty = GateTable.of()
    for node in body:
        if isinstance(node, GateTable):
            run = node
        else:
            yield run, node
            run = empty
    yield run, None


def _holds(condition: Condition, given: dict[int, int]) -> bool:
    return holds(condition, [given.get(bit, 0) for bit in range(max(bits_read(condition), default=0) + 1)])


def _other_control_flow() -> OutOfReach:
    return OutOfReach("its branches and loops are not those of the source")
