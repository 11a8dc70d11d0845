"""Angles and delays that depend on parameters whose values come after compilation."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import TypeAlias

OPERATORS: dict[str, Callable[..., float]] = {
    "+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv, "**": math.pow,
    "neg": operator.neg, "sin": math.sin, "cos": math.cos, "tan": math.tan, "arcsin": math.asin,
    "arccos": math.acos, "arctan": math.atan, "exp": math.exp, "log": math.log, "sqrt": math.sqrt,
    "ns": float,  # the nanoseconds in a parameter that is a duration, which is also how its value is given
}  # fmt: skip


@dataclass(frozen=True)
class Apply:
    """One of `OPERATORS`, applied to one or two operands."""

    operator: str
    operands: tuple[Expression, ...]


Expression: TypeAlias = float | str | Apply
"""A number, the name of a parameter, or an operator's result."""


def parameters(expression: Expression) -> list[str]:
    """The names in an expression, each once, in order of appearance."""
    if isinstance(expression, Apply):
        return list(dict.fromkeys(name for operand in expression.operands for name in parameters(operand)))
    return [expression] if isinstance(expression, str) else []


def durations(expression: Expression) -> set[str]:
    """The parameters of an expression that are durations."""
    if not isinstance(expression, Apply):
        return set()
    return (
        set(parameters(expression))
        if expression.operator == "ns"
        else set().union(*map(durations, expression.operands))
    )


def evaluate(expression: Expression, values: Mapping[str, float]) -> float:
    if isinstance(expression, Apply):
        return OPERATORS[expression.operator](*(evaluate(operand, values) for operand in expression.operands))
    return values[expression] if isinstance(expression, str) else expression


def spell(expression: Expression) -> str:
    """The expression in the syntax of OpenQASM 3, with every number exact."""
    if not isinstance(expression, Apply):
        return expression if isinstance(expression, str) else repr(float(expression))
    texts = [spell(operand) for operand in expression.operands]
    if expression.operator == "ns":
        return f"{texts[0]} / 1ns"
    if expression.operator.isalpha() and expression.operator != "neg":
        return f"{expression.operator}({texts[0]})"
    texts = [f"({text})" if " " in text or text.startswith("-") else text for text in texts]
    return f"-{texts[0]}" if expression.operator == "neg" else f" {expression.operator} ".join(texts)


def spell_delay(expression: Expression, ns: float, cycles: float) -> str:
    """`expression` × (`ns` nanoseconds + `cycles` cycles), as a duration of OpenQASM 3."""
    if isinstance(expression, Apply) and expression.operator == "ns" and not cycles:
        return spell(expression.operands[0] if ns == 1 else Apply("*", (ns, *expression.operands)))
    unit = " + ".join(f"{amount!r}{name}" for amount, name in ((ns, "ns"), (cycles, "dt")) if amount) or "0ns"
    return spell(Apply("*", (expression, unit)))


def input_declarations(expressions: Iterable[Expression]) -> list[str]:
    """The `input` statements of OpenQASM 3 for the parameters, in order of appearance."""
    every = Apply("+", tuple(expressions))
    timed = durations(every)
    return [f"input {'duration' if name in timed else 'float[64]'} {name};" for name in parameters(every)]
