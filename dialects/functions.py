"""The functions on qubits that a module defines. Packing puts each one's body in place of its calls."""

from __future__ import annotations

from collections.abc import Iterator

from xdsl.dialects.builtin import ModuleOp, StringAttr, SymbolRefAttr
from xdsl.ir import Block, Operation

from qir.core.limits import MAX_GATES, MAX_NESTING
from qir.dialects.circuit.locations import error_at
from qir.dialects.circuit.operands import is_qubit


class Functions:
    def __init__(self, module: ModuleOp) -> None:
        self.by_name = {
            name.data: op
            for op in module.ops
            if op.name == "func.func" and isinstance(name := op.properties.get("sym_name"), StringAttr)
            if op.regions[0].blocks and any(map(is_qubit, op.regions[0].blocks[0].args))
        }
        self.inlined: set[Operation] = set()
        self._sizes: dict[Operation, int] = {}
        if self.by_name:
            total = 0
            for op in (inner for top in module.ops if top.name != "func.func" for inner in top.walk()):
                if (total := total + self._size(op, ())) > MAX_GATES:
                    raise error_at(op, f"the calls expand to more than {MAX_GATES:,} ops, which is the limit")

    def callee(self, op: Operation) -> Operation | None:
        name = op.properties.get("callee") if op.name == "func.call" else None
        return self.by_name.get(name.root_reference.data) if isinstance(name, SymbolRefAttr) else None

    def enter(self, function: Operation) -> Block:
        """The body to put in place of a call."""
        if len(function.regions[0].blocks) > 1:
            raise error_at(function, "a function on qubits is one block; branch with `logical.if`")
        self.inlined.add(function)
        return function.regions[0].block

    def spent(self) -> set[Operation]:
        """The functions that were inlined, and that no function which stays calls."""
        spent, staying = set(self.inlined), [op for op in self.by_name.values() if op not in self.inlined]
        while staying:
            needed = spent.intersection(self._callees(staying.pop()))
            spent -= needed
            staying += needed
        return spent

    def _callees(self, function: Operation) -> Iterator[Operation | None]:
        return map(self.callee, function.walk())

    def _size(self, op: Operation, callers: tuple[Operation, ...]) -> int:
        if (function := self.callee(op)) is None:
            return 1
        if function in callers:
            raise error_at(op, "a function on qubits may not call itself; repeat with `logical.for` or `logical.while`")
        if len(callers) >= MAX_NESTING:
            raise error_at(op, f"calls nest deeper than the limit of {MAX_NESTING}")
        if function not in self._sizes:
            self._sizes[function] = sum(self._size(inner, (*callers, function)) for inner in function.walk())
        return self._sizes[function]
