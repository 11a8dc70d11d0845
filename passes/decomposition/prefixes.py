"""Removes the control prefixes from one run."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache, lru_cache

import numpy as np

from qir.core.diagnostics import QirError
from qir.core.gates import Gate
from qir.core.gates.definitions import inverse, on, within
from qir.core.table import GateTable, Operation
from qir.passes.decomposition.conjunction import toggle
from qir.passes.decomposition.controlled import normalised, without_prefixes
from qir.passes.decomposition.diagonal import Ancillas
from qir.passes.decomposition.sharing import Product, Step, Term, literals_of, plan
from qir.passes.decomposition.spare import Lender
from qir.passes.decomposition.splicing import Insertion, splice

CONTROLS = (Gate.CTRL, Gate.NEGCTRL)


def remove_prefixes(table: GateTable, scratch: range, lender: Lender, share: bool) -> GateTable:
    """With `share`, gates with two or more controls keep common products on all of `scratch` but one wire.

    A run with tags shares nothing, since a product would cross them.
    """
    lender.enter(table)
    is_prefix = table.is_any(CONTROLS)
    if not is_prefix.any():
        return table
    share = share and not table.tag.any()
    chosen = is_prefix | np.roll(is_prefix, 1) | table.is_any((Gate.CCX, Gate.CCZ) if share else ())
    operations = [normalised(operation) for operation in table.take(chosen).operations()]
    operands = iter(literals_of(table)[chosen][table.qubits[chosen] >= 0].tolist())
    gates = [_control_literals(operation, operands) for operation in operations]
    steps = plan(gates, len(scratch) - 1) if share else [Step(list(literals)) for literals in gates]

    writer = _Writer(scratch, lender)
    for row, operation, literals, step in zip(np.flatnonzero(chosen & ~is_prefix).tolist(), operations, gates, steps):
        try:
            writer.write(row, operation, literals, step)
        except QirError as error:
            raise QirError(error.cause, line=operation.line) from None
    return splice(table, ~chosen, writer.insertions)


def _control_literals(operation: Operation, operands: Iterator[int]) -> list[int]:
    literals = [next(operands) for _ in operation.qubits]
    return [literal ^ (not active) for literal, active in zip(literals, operation.controls)]


class _Writer:
    """Gives products their wires, and turns steps into insertions."""

    def __init__(self, scratch: range, lender: Lender) -> None:
        self.insertions: list[Insertion] = []
        self._free = list(scratch)
        self._lender = lender
        self._wires: dict[Product, int] = {}

    def write(self, row: int, operation: Operation, literals: list[int], step: Step) -> None:
        own = dict(zip(literals, zip(operation.qubits, operation.controls)))

        def controls(*terms: Term) -> tuple[tuple[int, ...], tuple[bool, ...]]:
            found = [own[term] if isinstance(term, int) else (self._wires[term], True) for term in terms]
            return tuple(wire for wire, _ in found), tuple(active for _, active in found)

        def insert(template: GateTable, *wires: int) -> None:
            self.insertions.append(Insertion(row, template, wires, operation.line, operation.tag))

        for product in step.computed:
            wires, active = controls(*product.terms)
            if product.parent is None:
                self._wires[product] = self._free.pop(0)
                insert(_and(active, undo=False), *wires, self._wires[product])
            else:
                self._wires[product] = self._wires.pop(product.parent)
                insert(_template(Operation(Gate.X, (0, 1), controls=active[:1]), 0, 0), wires[0], self._wires[product])

        wires, active = controls(*step.controls)
        wires += operation.qubits[len(literals) :]
        clean = self._free[: len(wires)]
        dirty = [] if clean else self._lender.lend(row, set(wires), len(wires))
        shape = operation._replace(qubits=tuple(range(len(wires))), controls=active, line=0, tag=0)
        insert(_template(shape, len(clean), len(dirty)), *wires, *clean, *dirty)

        for product in step.undone:
            wires, active = controls(*product.terms)
            insert(_and(active, undo=True), *wires, self._wires[product])
            self._free = sorted([*self._free, self._wires.pop(product)])


@lru_cache(maxsize=1024)
def _template(shape: Operation, clean: int, dirty: int) -> GateTable:
    spare = range(len(shape.qubits), len(shape.qubits) + clean + dirty)
    return GateTable.of(without_prefixes(shape, Ancillas(spare[:clean], spare[clean:])))


@cache
def _and(active: tuple[bool, ...], undo: bool) -> GateTable:
    """The AND of qubits 0 and 1 onto qubit 2, which holds |0⟩. It leaves no phase, so the result may be altered."""
    negations = [on(Gate.X, wire) for wire in (0, 1) if not active[wire]]
    circuit = within(negations, *toggle(0, 1, 2), on(Gate.SDG, 2))
    return GateTable.of(inverse(circuit) if undo else circuit)
