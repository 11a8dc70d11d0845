"""The arithmetic of OpenQASM 2, in which every number is real, and its `gate` and `opaque` statements."""

from __future__ import annotations

import math
import operator
import re
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from lark import Token

from qir.core.diagnostics import QirError
from qir.core.gates import Gate
from qir.core.limits import MAX_WAIT_CYCLES
from qir.core.table import Operation
from qir.core.tags import Tag
from qir.frontends.common.arithmetic import real
from qir.frontends.common.modifiers import Unitary, product
from qir.frontends.common.parsing import Node, error_at, pointing_at
from qir.frontends.common.qasm.formulas import REAL_FUNCTIONS, RING_OPERATORS, Formula, Operators, formula
from qir.frontends.common.qasm.gates import Definition, call_parts, define, number_names, on_qubits
from qir.frontends.common.qasm.library import opaque
from qir.frontends.common.qasm.vendors import HEADERS

OPERATORS: Operators = {**RING_OPERATORS, "/": operator.truediv, "^": math.pow, **REAL_FUNCTIONS}


class _Step(NamedTuple):
    gate: Definition
    angles: Sequence[Formula]
    qubits: Sequence[int]


def angle(tree: Node | Token, parameters: Mapping[str, int]) -> Formula:
    def leaf(token: Token) -> Formula:
        if token in parameters:
            return operator.itemgetter(parameters[token])
        if token.type == "NAME" and token != "pi":
            raise error_at(token, f"unknown name `{token}`; an angle may use numbers, `pi` and its gate's parameters")
        with pointing_at(token):
            value = math.pi if token == "pi" else real(token)
        return lambda _: value

    return formula(tree, leaf, OPERATORS)


def gate_definition(statement: Node, find_gate: Callable[[Token, int], Definition]) -> Definition:
    _, parameters, names, *body = statement.children
    angles, qubits = number_names(parameters.children), number_names(names.children)
    steps = [_step(inner, angles, qubits, find_gate) for inner in body]

    def expand(values: tuple[float, ...]) -> Unitary:
        return product(
            [on_qubits(step.gate.expand(tuple([each(values) for each in step.angles])), step.qubits) for step in steps]
        )

    return define(len(angles), len(qubits), expand, [step.gate for step in steps])


def opaque_definition(statement: Node, tag_number: Callable[[Tag], int] | None = None) -> Definition:
    """A standard gate keeps its meaning, and Qiskit's `delay` and `delay_<number>` are waits in cycles."""
    name, parameters, names = statement.children
    shape = len(parameters.children), len(names.children)
    known = Definition(1, 1, _delay) if re.fullmatch(r"delay(_[0-9]+)*", name) else HEADERS["hqslib1.inc"].get(name)
    return known if known and known[:2] == shape else opaque(str(name), *shape, tag_number or _no_tags)


def _no_tags(tag: Tag) -> int:
    raise QirError(f"the `opaque` gate `{tag.name}` has no matrix; define it with `gate`")


def _delay(angles: tuple[float, ...]) -> Unitary:
    (cycles,) = angles
    if not 0 <= cycles <= MAX_WAIT_CYCLES or cycles != int(cycles):
        raise QirError(f"`delay` takes a whole number of cycles from 0 to {MAX_WAIT_CYCLES:,}, but is given {cycles:g}")
    return Unitary([Operation(Gate.WAIT, (0,), arg=int(cycles))])


def _step(
    statement: Node, angles: Mapping[str, int], qubits: Mapping[str, int], find_gate: Callable[[Token, int], Definition]
) -> _Step:
    if statement.data == "barrier":
        held = list(dict.fromkeys(_formal(operand, qubits) for operand in statement.children) or qubits.values())
        barrier = Unitary([Operation(Gate.BARRIER, tuple(range(len(held))))])
        return _Step(Definition(0, len(held), lambda _: barrier, size=len(held)), (), held)
    name, arguments, operands = call_parts(statement)
    gate = find_gate(name, len(operands))
    gate.check_call(name, len(arguments), len(operands))
    places = [_formal(operand, qubits) for operand in operands]
    if len(set(places)) < len(places):
        raise error_at(name, f"`{name}` is given a qubit twice; its operands must all differ")
    return _Step(gate, [angle(argument, angles) for argument in arguments], places)


def _formal(operand: Node | Token, qubits: Mapping[str, int]) -> int:
    if not isinstance(operand, Token) or operand not in qubits:
        raise error_at(operand, f"a gate's body may use only its own qubits, without an index: {', '.join(qubits)}")
    return qubits[operand]
