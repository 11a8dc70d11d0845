"""Notices a rewrite that moves a measurement past a condition on its bit.

Bits are not values, and a program may read one before it is written. So neither order is illegal by itself, and a
module's order is compared with the one that it had when it was last unpacked or read.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple
from weakref import WeakKeyDictionary

from qir.core.conditions import bits_read
from qir.core.gates import Gate
from qir.core.program import Body, For, If, Program, While, regions, walk
from qir.core.table import GateTable
from qir.dialects.circuit.locations import InvalidIR


class _Access(NamedTuple):
    writes: bool
    line: int


_Order = dict[str, list[_Access]]
_ORDERS: WeakKeyDictionary[object, _Order] = WeakKeyDictionary()


def remember_bit_order(module: object, program: Program) -> None:
    _ORDERS[module] = _order(program)


def check_bit_order(module: object, program: Program) -> None:
    before, after = _ORDERS.get(module, {}), _order(program)
    for bit in (bit for bit in after if bit in before):
        old, new = ([access.writes for access in order[bit]] for order in (before, after))
        if sorted(old) == sorted(new):
            place = next((index for index, writes in enumerate(new) if writes != old[index]), None)
        else:
            place = 0 if old[0] and not new[0] and any(new) else None
        if place is not None:
            line = next((access.line for access in after[bit][place:] if not access.writes), 0)
            moved = "ahead of a condition that read the bit before it" if new[place] else "behind a condition on it"
            cause = f"the measurement into `{bit}` has moved {moved}; bits are not values, so keep the order of the ops"
            raise InvalidIR(cause, program.source_name, line)
    _ORDERS[module] = after


def _order(program: Program) -> _Order:
    if not any(isinstance(node, If | While) for node in walk(program.body)):
        return {}
    order, names = defaultdict(list), program.bit_names
    for bit, access in _accesses(program.body):
        if 0 <= bit < len(names):
            order[names[bit]].append(access)
    return dict(order)


def _accesses(body: Body) -> Iterator[tuple[int, _Access]]:
    for node in body:
        if isinstance(node, GateTable):
            yield from ((bit, _Access(True, 0)) for bit in node.arg[node.gate == Gate.MEASURE].tolist())
        elif not isinstance(node, For):
            yield from ((bit, _Access(False, node.line)) for bit in bits_read(node.condition))
        # A rewrite may exchange the two sides of a branch.
        sides = [list(_accesses(region)) for region in regions(node)]
        for side in sorted(sides, key=lambda side: [(bit, access.writes) for bit, access in side]):
            yield from side
