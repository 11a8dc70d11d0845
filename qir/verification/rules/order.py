"""A qubit that is measured and used again keeps the order of its two-qubit gates, and at `-O0` every qubit does.

The programs are known to be equivalent. Each qubit is followed through both, and the partners that it meets must agree.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from itertools import groupby
from typing import Literal, TypeAlias

import numpy as np

from qir.core.devices.instructions import ANGLE_TOLERANCE
from qir.core.gates import WITH_ANGLES, Gate
from qir.core.program import Body, If, regions, tables
from qir.core.table import GateTable
from qir.verification.pairing import Pairing, has_same_flow
from qir.verification.tracking import SPARE, follow
from qir.verification.verdict import Fault, OutOfReach

Order: TypeAlias = Literal["all", "reused", "any"]
"""Which qubits must keep the order of their two-qubit gates: all, those that are measured and used again, or none."""

_SHOWN = 3


class _Meetings:
    """The partners of each qubit, one for each block of gates."""

    def __init__(self, body: Body, holders: Mapping[int, int]) -> None:
        self.partners: defaultdict[int, list[int]] = defaultdict(list)
        self.moved: set[int] = set()
        self.holders = dict(holders)
        self.pairs: defaultdict[str, set[frozenset[int]]] = defaultdict(set)  # by the kind of block
        for table in tables(body):
            for kind, qubits in follow(table, self.holders):
                self.pairs[kind].add(frozenset(qubits))
                if kind in ("gate", "local") or (kind == "both" and SPARE not in qubits):
                    self.partners[qubits[0]].append(qubits[1])
                    self.partners[qubits[1]].append(qubits[0])
                if kind in ("swap", "both", "wide"):
                    self.moved.update(qubits)

    def forget(self, pairs: Iterable[frozenset[int]]) -> None:
        for pair in pairs:
            for qubit in pair:
                self.partners[qubit] = [partner for partner in self.partners[qubit] if partner not in pair]

    def sequence(self, qubit: int) -> list[int]:
        return [partner for partner, _ in groupby(self.partners[qubit])]


def check(pairing: Pairing, order: Order) -> None:
    """Raises a `Fault` if a qubit's order has changed, and `OutOfReach` if the gates look too different to tell."""
    names = {link.source: link.name for link in pairing.inputs}
    qubits = sorted(names.keys() if order == "all" else _reused(pairing.source.body) & names.keys())
    rows = GateTable.concatenate(list(tables(pairing.source.body)))
    widths = np.bincount(rows.heads(), (rows.qubits >= 0).sum(axis=1), len(rows))[rows.heads()]
    if not np.isin(rows.qubits[widths > 1], qubits).any():
        return
    if not has_same_flow(pairing.source.body, pairing.compiled.body):
        raise OutOfReach("its branches and loops are not those of the source")
    source = _Meetings(pairing.source.body, {wire: wire for wire in names})
    compiled = _Meetings(pairing.compiled.body, {link.compiled: link.source for link in pairing.inputs})
    # Gates that undo each other cannot be told from a SWAP that stands next to them.
    hidden = source.pairs["local"] & compiled.pairs["swap"] | source.pairs["swap"] & compiled.pairs["local"]
    # And lowering makes nothing of a gate whose angle leaves its qubits apart.
    is_trivial = rows.is_any(WITH_ANGLES) & (np.abs(np.sin(rows.angles[:, 0])) < ANGLE_TOLERANCE)
    trivial = set(rows.qubits[is_trivial].ravel().tolist())
    hidden |= {pair for pair in source.pairs["local"] if pair & trivial}
    source.forget(hidden)
    compiled.forget(hidden)
    # A wider gate has no one order of two-qubit gates, and a qubit that the source swaps has no one wire.
    unclear = set(np.unique(rows.qubits[widths > 2]).tolist()) | (source.moved if order != "all" else set())
    changed = [qubit for qubit in qubits if source.sequence(qubit) != compiled.sequence(qubit)]
    is_followed = all(
        source.holders.get(link.source) == compiled.holders.get(link.compiled) for link in pairing.outputs
    )
    for qubit in changed:
        if is_followed and qubit not in unclear and _is_rearranged(qubit, source, compiled):
            raise _fault(qubit, source.sequence(qubit), compiled.sequence(qubit), names, order)
    if changed:
        raise OutOfReach(f"the gates of {names[changed[0]]} are synthesised anew or bridged")


def _is_rearranged(qubit: int, source: _Meetings, compiled: _Meetings) -> bool:
    """Whether the qubit has no gate that the source lacks, and is no part of a bridge."""
    ours, theirs = Counter(source.partners[qubit]), Counter(compiled.partners[qubit])
    is_bridged = any(_has_bridge(compiled.partners[middle], source) for middle in {qubit, *theirs})
    return theirs <= ours and not is_bridged


def _has_bridge(partners: list[int], source: _Meetings) -> bool:
    """Whether a qubit meets in turn two others that have a gate in the source, as the middle of a bridge does."""
    return any(a == c and b in source.partners[a] for a, b, c in zip(partners, partners[1:], partners[2:]))


def _fault(qubit: int, wanted: list[int], found: list[int], names: Mapping[int, str], order: Order) -> Fault:
    first = next((n for n, (a, b) in enumerate(zip(wanted, found)) if a != b), min(len(wanted), len(found)))
    wanted_text, found_text = (
        ", ".join(names[partner] for partner in partners[first : first + _SHOWN]) or "no qubit"
        for partners in (wanted, found)
    )
    why = "" if order == "all" else " is measured and used again, so it"
    return Fault(
        f"{names[qubit]}{why} must keep the order of its two-qubit gates: from its gate {first + 1} on it meets "
        f"{wanted_text} in the source, and {found_text} in the compiled program"
    )


def _reused(body: Body) -> set[int]:
    """The wires on which a gate or a reset can follow a measurement. `body` has no barriers or waits."""
    measured: set[int] = set()
    reused: set[int] = set()
    for table in _in_time(body):
        first = 0 if measured else int(np.append(table.gate == Gate.MEASURE, True).argmax())
        for gate, qubits in zip(table.gate[first:].tolist(), table.qubits[first:].tolist()):
            if gate == Gate.MEASURE:
                measured.add(qubits[0])
            else:
                reused.update(measured.intersection(qubits))
    return reused


def _in_time(body: Body) -> Iterator[GateTable]:
    for node in body:
        if isinstance(node, GateTable | If):
            yield from [node] if isinstance(node, GateTable) else (t for arm in regions(node) for t in _in_time(arm))
        else:
            yield from [*tables(node.body)] * 2
