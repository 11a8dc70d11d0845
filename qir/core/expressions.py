"""Angles that depend on parameters whose values come after compilation."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TypeAlias

OPERATORS: dict[str, Callable[..., float]] = {
    "+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv, "**": math.pow,
    "neg": operator.neg, "sin": math.sin, "cos": math.cos, "tan": math.tan, "arcsin": math.asin,
    "arccos": math.acos, "arctan": math.atan, "exp": math.exp, "log": math.log, "sqrt": math.sqrt,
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


def evaluate(expression: Expression, values: Mapping[str, float]) -> float:
    if isinstance(expression, Apply):
        return OPERATORS[expression.operator](*(evaluate(operand, values) for operand in expression.operands))
    return values[expression] if isinstance(expression, str) else expression


def spell(expression: Expression) -> str:
    """The expression in the syntax of OpenQASM 3, with every number exact."""
    if not isinstance(expression, Apply):
        return expression if isinstance(expression, str) else repr(float(expression))
    texts = [spell(operand) for operand in expression.operands]
    if expression.operator.isalpha() and expression.operator != "neg":
        return f"{expression.operator}({texts[0]})"
    texts = [f"({text})" if " " in text or text.startswith("-") else text for text in texts]
    return f"-{texts[0]}" if expression.operator == "neg" else f" {expression.operator} ".join(texts)
