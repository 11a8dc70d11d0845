"""Shortcuts for the lines of IR that hold one gate, which are nearly all. Anything unusual is left to xDSL."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import cache
from typing import Any, cast

from xdsl.dialects.builtin import UNKNOWN_LOC, IntAttr
from xdsl.ir import ErasedSSAValue, Operation, SSAValue
from xdsl.parser import Parser
from xdsl.printer import Printer
from xdsl.utils.lexer import Span
from xdsl.utils.mlir_lexer import MLIRToken, MLIRTokenKind

from qir.core.limits import MAX_WAIT_CYCLES
from qir.dialects.circuit.building import gate_op
from qir.dialects.circuit.instructions import Instruction
from qir.dialects.circuit.literals import AnglesAttr
from qir.dialects.circuit.locations import int_attr

_NAME = r"(?:[A-Za-z_]\w*+|\d++)"
_VALUES = rf"%({_NAME}(?:, %{_NAME})*+)"
_FLOAT = r"-?\d++\.\d++(?:e[-+]\d++)?"
# The next line must start with a value, so that nothing on it belongs to this op.
_LINE = re.compile(
    rf"{_VALUES} = ((?:logical|physical)\.\w++)(?:\(({_FLOAT}(?:, {_FLOAT})*+)\)|(\([^%\n)]*+\)))? {_VALUES}"
    r"( -> \w++(?:\[\d++\])?)?(?: at (\d{1,18}+))?((?: [^%\n]*+)?)"
    rf"\n\s*+(?=(%{_NAME})[ ,])",
    re.ASCII,
)


@cache
def _is_ours(kind: type[Operation]) -> bool:
    return issubclass(kind, Instruction) and kind.__module__ in ("qir.dialects.logical", "qir.dialects.physical")


class GateLines:
    """Has the real parser read the first line of each form, and copies that op for the others.

    Lines have one form if they differ only in their values, their start, and angles that are plain numbers.
    """

    def __init__(self, parser: Parser, parse_operation: Callable[[], Operation]) -> None:
        self.parser = parser
        self.parse_operation = parse_operation
        self.text = parser.lexer.input.content
        self.models: dict[tuple[Any, ...], Operation] = {}

    def parse(self) -> Operation:
        parser = self.parser
        line = _LINE.match(self.text, parser.pos)
        if line is None or parser.forward_ssa_references:
            return self.parse_operation()
        results, name, numbers, parameters, operands, bit, start, rest, following = line.groups()
        names, known = results.split(", %"), parser.ssa_values
        qubits = [value for operand in operands.split(", %") for value in known.get(operand, ())[:1]]
        if not len(qubits) == len({*names}) == len(names) == operands.count("%") + 1:
            return self.parse_operation()
        form = (name, numbers is None, parameters, len(qubits), bit, start is None, rest)
        model = self.models.get(form)
        if model is None:
            op = self.parse_operation()
            whole = parser.pos == line.end() and ("start" in op.properties) == (start is not None)
            if whole and _is_ours(type(op)) and "loc" not in rest:
                self.models[form] = op
            return op
        for qubit, other, result in zip(qubits, model.results, names):
            if result in known or (qubit.type is not other.type and qubit.type != other.type):
                return self.parse_operation()
        properties = model.properties.copy()
        if numbers:
            properties["angles"] = AnglesAttr(tuple(map(float, numbers.split(", "))))
        if start:
            properties["start"] = int_attr(int(start))
        op = gate_op(type(model), qubits, list(map(_hint, names)), properties, model.attributes.copy(), UNKNOWN_LOC)
        for result, value in zip(names, op.results):
            known[result] = (value,)
        end, lexer = line.end(), parser.lexer
        lexer.pos = end + len(following)
        parser._parser_state.current_token = MLIRToken(MLIRTokenKind.PERCENT_IDENT, Span(end, lexer.pos, lexer.input))
        return op


def _hint(name: str) -> str | None:
    """The name without the number that the printer adds."""
    stem, underscore, suffix = name.rpartition("_")
    return None if name.isdigit() else stem if underscore and suffix.isdigit() else name


class GateShapes:
    """Spares the verifier every gate that has the shape of one before it, and is sound in all else."""

    def __init__(self) -> None:
        self.seen: set[tuple[Any, ...]] = set()

    def passes(self, op: Operation) -> bool:
        """If not, the caller must verify `op` before it asks again."""
        kind = type(op)
        if not _is_ours(kind) or op.regions or op._successors or op._next_op is None:
            return False
        qubits, results = op._operands, op.results
        shape: list[Any] = [kind, len(qubits), len(results)]
        for qubit, result in zip(qubits, results):
            if qubit._type is not result._type or type(qubit) is ErasedSSAValue or not result.has_one_use():
                return False
            shape.append(type(qubit._type))
        for name, value in op.properties.items():
            if type(value) is AnglesAttr:
                shape += name, AnglesAttr, len(value.data)
            elif type(value) is IntAttr and 0 <= value.data <= MAX_WAIT_CYCLES:
                shape += name, IntAttr
            else:
                shape += name, value
        count = len(self.seen)
        self.seen.add(tuple(shape))
        return len(self.seen) == count


class GatePrinter(Printer):
    """Writes a gate's line in one piece."""

    def print_op(self, op: Operation) -> None:
        if type(op).print is not Instruction.print or op.attributes or not (op._operands and op.results):
            return super().print_op(op)
        results, qubits = ", %".join(map(self._name, op.results)), ", %".join(map(self._name, op._operands))
        before, after = cast(Instruction, op).spelling()
        if op._operands[0].type.name == "physical.qubit":
            after += " : " + ", ".join([self._type(qubit) for qubit in op._operands])
        self._write(f"%{results} = {op.name}{before} %{qubits}{after}")

    def _name(self, value: SSAValue) -> str:
        """The name that `print_ssa_value` would print."""
        name = self._ssa_values.get(value)
        if name is None:
            if hint := value._name:
                counts = self.ssa_names
                counts[hint] = (count := counts.get(hint, 0)) + 1
                name = f"{hint}_{count}" if count else hint
            else:
                name = self._get_new_valid_name_id()
            self._ssa_values[value] = name
        return name

    @staticmethod
    def _type(qubit: SSAValue[Any]) -> str:
        return f"!physical.qubit<{qubit.type.number.data}>" if qubit.type.name == "physical.qubit" else str(qubit.type)
