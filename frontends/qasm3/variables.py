"""Declarations, assignments and measurements: what gives a variable its value."""

from __future__ import annotations

from collections.abc import Callable, Hashable

from lark import Token

from qir.core.diagnostics import QirError, warn
from qir.core.expressions import Apply
from qir.core.source import Source
from qir.frontends.common.builder import ProgramBuilder
from qir.frontends.common.parsing import Node, error_at, pointing_at
from qir.frontends.common.qasm.gates import measurements, members
from qir.frontends.qasm3 import operators
from qir.frontends.qasm3.evaluator import Evaluator, Tree
from qir.frontends.qasm3.indexing import Index, replaced
from qir.frontends.qasm3.memory import LOST, Cell, Cells, Memory, Store, Variable
from qir.frontends.qasm3.values import (
    Duration,
    Qubits,
    Symbolic,
    Type,
    Value,
    as_word,
    bits_in,
    convert,
    unsupported,
    zero,
)


class Variables:
    def __init__(
        self,
        builder: ProgramBuilder,
        memory: Memory,
        evaluator: Evaluator,
        call: Callable[[Node, Cells | None], Value | None],
    ) -> None:
        """`call` is as the evaluator's, and also takes the bits for which the result is destined."""
        self.line = 0  # of the current statement, or of the outermost call of a subroutine
        self.call_path: tuple[int, ...] = ()
        self.integer_registers = False  # whether a register is an unsigned integer that wraps, as for pytket
        self._builder = builder
        self._memory = memory
        self._evaluator = evaluator
        self._call = call

    def declare(self, name: Token, of: Type, initial: Tree | None, shared: Cells | None = None) -> None:
        """A `bit` variable takes the `shared` cells in place of its own, if they are given."""
        if of.kind != "bit" or of.shape:
            return self.bind(name, of, zero(of) if initial is None else self.produce(initial, None))
        is_global = self._memory.is_global
        store = Store(str(name), of.width, None if is_global else self._site(name))
        target = shared or Cells.of(store)
        if is_global:
            self._memory.allocate(store)
        else:
            for cell in target.cells:
                (self._memory.assign if shared else self._memory.create)(cell, False)
        if initial is not None:
            self._write(target, self.produce(initial, target))
        # The program's bits start as 0.
        for cell in target.cells if is_global and initial is not None and not self._memory.was_measured(store) else ():
            if self._memory.state.get(cell) is False:
                del self._memory.state[cell]
                self._memory.zeros.add(self._memory.allocate(store)[cell.place])
        self._memory.declare(name, target)

    def bind(self, name: Token, of: Type, value: Value) -> None:
        """Declares a local variable, or a global one that is not a `bit`."""
        value = convert(value, of)
        if of.kind == "bit" and not of.shape:
            target = Cells.of(Store(str(name), of.width, self._site(name)))
            for cell, bit in zip(target.cells, as_word(value).bits):
                self._memory.create(cell, bit)
            return self._memory.declare(name, target)
        variable = Variable(str(name), of)
        self._memory.declare(name, variable)
        self._memory.create(variable, value)

    def declare_constant(self, name: Token, of: Type, initial: Tree) -> None:
        value = convert(self._evaluator.value(initial), of)
        if bits_in(value):
            raise error_at(initial, "a `const` cannot depend on a measurement")
        self._memory.declare(name, Variable(str(name), of, value))

    def declare_port(self, direction: str, name: Token, of: Type) -> None:
        if direction == "output" and of.kind == "bit" and not of.shape:
            return self.declare(name, of, None)
        if direction == "input" and of.kind == "duration" and not of.shape:
            nanoseconds = Symbolic(1.0, Apply("ns", (str(name),)))
            return self._memory.declare(name, Variable(str(name), of, Duration(input_ns=nanoseconds)))
        if direction == "output" or of.kind not in ("angle", "float") or of.shape:
            kind = "array" if of.shape else of.kind
            raise unsupported(
                f"`{direction} {kind}`", "an input may be an `angle`, `float` or `duration`, and an output a `bit`"
            )
        self._memory.declare(name, Variable(str(name), of, Symbolic(1.0, str(name))))

    def alias(self, name: Token, tree: Tree) -> None:
        # Qiskit writes a set, `let c = {b0, b1};`, for registers that overlap.
        parts = tree.children if isinstance(tree, Node) and tree.data == "list" else None
        target = self._evaluator.join(parts) if parts else self._evaluator.reference(tree)
        if not isinstance(target, Qubits | Cells):
            raise error_at(tree, "`let` gives a name to qubits or bits, and these are neither")
        self._memory.declare(name, target)

    def assign(self, target: Tree, symbol: str, source: Tree) -> None:
        root = target
        while isinstance(root, Node) and root.data == "index":
            root = root.children[0]
        if not isinstance(root, Token) or root.type != "NAME":
            raise error_at(target, "only a variable, or a part of one, can be assigned to")
        with pointing_at(root):
            variable = self._memory.look_up(root)
        if isinstance(variable, Qubits) or (isinstance(variable, Variable) and variable.constant is not None):
            raise error_at(root, f"`{root}` cannot be assigned to, since it is not a variable")
        if isinstance(variable, Cells):
            cells = self._evaluator.reference(target)
            assert isinstance(cells, Cells)
            if not self.integer_registers:
                return self._write(cells, self._updated(target, symbol, source, cells))
            with self._evaluator.widening(width := len(cells.cells)):
                return self._write(cells, as_word(self._updated(target, symbol, source, cells), width))
        indices = self._indices(target)
        if symbol == "=" and not indices and _calls_without(source, root):
            # The old value may hold the bits that the call is about to use again.
            self._memory.state[variable] = LOST
        source_is_lost = self._needs_a_lost_value(source)
        if source_is_lost or (symbol != "=" and self._memory.state[variable] is LOST):
            # Such as a count of a loop's rounds. It does no harm unless something else reads it.
            if not source_is_lost:
                self.produce(source, None)
            self._memory.state[variable] = LOST
            return
        value = self._updated(target, symbol, source, None)
        whole = self._memory.load(variable) if indices else value
        self._memory.state[variable] = replaced(whole, variable.type, indices, value)

    def produce(self, source: Tree, destination: Cells | None) -> Value:
        """The value of an expression or a measurement, which goes straight into `destination` if it can."""
        if isinstance(source, Node) and source.data == "measure":
            qubits = members(self._evaluator.qubits(source.children[0]))
            if destination is None:
                size = len(qubits) if len(qubits) > 1 else None
                destination = Cells.of(Store("result", size, self._site(source)))
            self._builder.add(measurements(qubits, self._memory.measure_into(destination)), self.line)
            return self._memory.load(destination)
        if isinstance(source, Node) and source.data == "function":
            with pointing_at(source):
                returned = self._call(source, destination)
            if returned is not None:
                return returned
        return self._evaluator.value(source)

    def check_outputs(self, source: Source) -> None:
        """The compiled program's bits hold measurements alone. Says so where the source's hold something else."""
        for store in dict.fromkeys(key.store for key in self._memory.state if isinstance(key, Cell)):
            known = all(isinstance(self._memory.state.get(cell, False), bool) for cell in Cells.of(store).cells)
            if self.integer_registers:
                # In OpenQASM 2 a `creg` is the only kind of variable, so it need not be meant as an output.
                if not store.name.startswith("tk_SCRATCH"):
                    cause = f"what is assigned to `{store.name}` steers the branches, but the output holds only"
                    warn(f"{cause} measured values, and 0 in a bit without one", source.name, store.assigned_on_line)
                continue
            if not known or self._memory.was_measured(store):
                error = unsupported(f"leaving an assigned value in the output `{store.name}`", "measure into it last")
                raise source.error(error.cause, store.assigned_on_line)
            cause = f"the value of `{store.name}` is used while compiling, and is 0 in the output; make it `const`"
            warn(cause, source.name, store.assigned_on_line)

    def _needs_a_lost_value(self, tree: Tree) -> bool:
        """Whether the expression reads a lost variable, and calls nothing that would still have to run."""
        if isinstance(tree, Node) and any(node.data in ("function", "measure") for node in tree.iter_subtrees()):
            return False
        tokens = [tree] if isinstance(tree, Token) else tree.scan_values(lambda leaf: isinstance(leaf, Token))
        return any(self._memory.is_lost(token) for token in tokens if token.type == "NAME")

    def _updated(self, target: Tree, symbol: str, source: Tree, cells: Cells | None) -> Value:
        if symbol == "=":
            return self.produce(source, cells)
        return operators.binary(symbol[:-1], self._evaluator.value(target), self.produce(source, None))

    def _write(self, target: Cells, value: Value) -> None:
        for cell, bit in zip(target.cells, as_word(convert(value, Type("bit", len(target.cells)))).bits):
            self._memory.assign(cell, bit)
            if cell in self._memory.state:
                cell.store.assigned_on_line = self.line

    def _indices(self, target: Tree) -> list[Index]:
        if isinstance(target, Token):
            return []
        outer = self._indices(target.children[0])
        if not all(isinstance(index, int) for index in outer):
            raise QirError(
                "assignment to an index of a slice is not supported; put the indices in one pair of brackets"
            )
        return outer + [self._evaluator.index(index) for index in target.children[1:]]

    def _site(self, tree: Tree) -> Hashable:
        return *self.call_path, id(tree)


def _calls_without(source: Tree, name: str) -> bool:
    """Whether `source` is a measurement or a call, and does not mention `name`."""
    if isinstance(source, Token) or source.data not in ("measure", "function"):
        return False
    return not any(source.scan_values(lambda token: token == name))
