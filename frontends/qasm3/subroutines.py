"""`def`: a subroutine is read again at each call, with its arguments in place."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, cast

from lark import Token

from qir.core.diagnostics import QirError, plural
from qir.core.limits import MAX_BITS, MAX_NESTING, MAX_QUBITS
from qir.core.source import Source
from qir.frontends.common.parsing import Node, error_at, locating, pointing_at
from qir.frontends.common.qasm.gates import members
from qir.frontends.qasm3.budget import Budget
from qir.frontends.qasm3.evaluator import Evaluator, Tree
from qir.frontends.qasm3.flow import Flow
from qir.frontends.qasm3.memory import LOST, LOST_VALUE, Cells, Leaving, Memory, State, Variable
from qir.frontends.qasm3.values import Qubits, Type, Value, convert, unsupported
from qir.frontends.qasm3.variables import Variables


@dataclass(frozen=True)
class _Subroutine:
    statement: Node
    source: Source
    offset: int
    size: int  # in statements, with those of the subroutines that it calls
    returned_name: str | None  # set if every `return` gives this one variable


@dataclass(frozen=True)
class _Frame:
    subroutine: _Subroutine
    result_type: Type | None
    destination: Cells | None  # the caller's bits, so that a returned measurement is made straight into them


class Subroutines:
    def __init__(self, memory: Memory, evaluator: Evaluator, variables: Variables, flow: Flow, budget: Budget) -> None:
        self.defined: dict[str, _Subroutine] = {}
        self._frames: list[_Frame] = []
        self._memory = memory
        self._evaluator = evaluator
        self._variables = variables
        self._flow = flow
        self._budget = budget

    def define(self, statement: Node, source: Source, offset: int) -> None:
        name, _, result, body = statement.children
        if name in self.defined:
            raise error_at(name, f"the subroutine `{name}` is already defined")
        called = [call.children[0] for call in body.find_data("function")]
        size = len(body.children) + sum(self.defined[callee].size for callee in called if callee in self.defined)
        returns = list(body.find_data("return"))
        for node in returns:
            if (node.children[0] is None) != (result is None):
                raise error_at(node, "`return` gives a value if, and only if, its subroutine declares one with `->`")
        returned = [node.children[0] for node in returns]
        same = returned and all(isinstance(tree, Token) and tree == returned[0] for tree in returned)
        self.defined[name] = _Subroutine(statement, source, offset, size, returned[0] if same else None)

    def call(self, call: Node, destination: Cells | None = None) -> Value | None:
        """The result, which is an empty array if there is none. None if the name is not a subroutine's."""
        name, *arguments = call.children
        subroutine = self.defined.get(name)
        if subroutine is None:
            return None
        _, formals, result, body = subroutine.statement.children
        if len(arguments) != len(formals.children):
            raise QirError(f"`{name}` takes {plural(len(formals.children), 'argument')}, but is given {len(arguments)}")
        if any(frame.subroutine is subroutine for frame in self._frames):
            raise unsupported(f"recursion, as in this call of `{name}`,")
        if len(self._frames) >= MAX_NESTING:
            raise QirError(f"subroutines are nested deeper than the limit of {MAX_NESTING}")
        self._budget.reserve(subroutine.size)
        given = [self._argument(formal, argument) for formal, argument in zip(formals.children, arguments)]
        passed = [qubit for value in given if isinstance(value, Qubits) for qubit in members(value.operand)]
        if len(set(passed)) < len(passed):
            raise QirError(f"`{name}` is given a qubit twice; its qubit arguments must all differ")
        self._memory.clock += 1
        outer = self._variables.call_path, self._flow.loop_depth
        pending: State = {key: self._memory.state.pop(key) for key in Leaving if key in self._memory.state}
        self._variables.call_path, self._flow.loop_depth = (*outer[0], id(call)), 0
        try:
            with locating(subroutine.source, subroutine.offset), self._memory.scope(isolated=True):
                result_type = self._evaluator.type(result) if result else None
                fits = destination and result_type and len(destination.cells) == (result_type.width or 1)
                self._frames.append(_Frame(subroutine, result_type, destination if fits else None))
                return self._run(formals, given, body)
        finally:
            del self._frames[len(outer[0]) :]
            self._variables.call_path, self._flow.loop_depth = outer
            self._memory.state = pending | self._memory.state

    def give(self, tree: Tree | None) -> None:
        """Carries out `return`."""
        if not self._frames:
            raise QirError("`return` is allowed only in a subroutine")
        frame = self._frames[-1]
        if tree is not None and frame.result_type:
            self._memory.state[Leaving.RESULT] = convert(
                self._variables.produce(tree, frame.destination), frame.result_type
            )
        self._memory.state[Leaving.RETURN] = True

    def shared_bits(self, name: str, of: Type) -> Cells | None:
        """The caller's bits, if this declares the variable that the subroutine returns."""
        frame = self._frames[-1] if self._frames and len(self._memory.scopes) == 1 else None
        return (
            frame.destination if frame and (name, of) == (frame.subroutine.returned_name, frame.result_type) else None
        )

    def _run(self, formals: Node, given: list[Any], body: Node) -> Value:
        for formal, argument in zip(formals.children, given):
            with pointing_at(formal):
                self._bind(formal, argument)
        self._flow.sequence(body.children, self._variables.line)
        self._memory.state.pop(Leaving.RETURN, None)
        value: Any = self._memory.state.pop(Leaving.RESULT, None if self._frames[-1].result_type else ())
        if value is None or value is LOST:
            raise QirError("the subroutine ends without `return`" if value is None else f"this result {LOST_VALUE}")
        return cast(Value, value)

    def _argument(self, formal: Node, argument: Tree) -> Value | Variable:
        if formal.data in ("qubits", "qreg"):
            return Qubits(self._evaluator.qubits(argument))
        if formal.data != "array_formal":
            return self._evaluator.value(argument)
        array = self._memory.look_up(argument) if isinstance(argument, Token) else None
        if isinstance(array, Variable) and array.type.shape:
            return array
        if formal.children[0] == "mutable" or not isinstance(value := self._evaluator.value(argument), tuple):
            raise error_at(argument, "an array is needed here; a part of one is not supported for `mutable`")
        return Variable("", Type("array"), value)

    def _bind(self, formal: Node, argument: Any) -> None:
        if formal.data == "array_formal":
            self._memory.declare(formal.children[2], argument)
        elif formal.data == "formal":
            self._variables.bind(formal.children[1], self._evaluator.type(formal.children[0]), argument)
        elif formal.data == "creg":
            name, size = formal.children
            self._variables.bind(name, Type("bit", size and self._evaluator.size(size, MAX_BITS)), argument)
        else:
            size, name = formal.children if formal.data == "qubits" else reversed(formal.children)
            qubits, wanted = members(argument.operand), 1 if size is None else self._evaluator.size(size, MAX_QUBITS)
            if len(qubits) != wanted:
                raise QirError(f"`{name}` stands for {plural(wanted, 'qubit')}, but a call gives it {len(qubits)}")
            self._memory.declare(name, Qubits(qubits[0] if size is None else qubits))
