"""Turns the tree of an arithmetic expression into a function, to evaluate it many times over."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeAlias

from lark import Token

from qir.frontends.common.arithmetic import calculate
from qir.frontends.common.parsing import Node, error_at

Formula: TypeAlias = Callable[[Sequence[Any]], float]
"""A number as a function of some values, such as a gate's angles."""
Operators: TypeAlias = Mapping[str, Callable[..., float]]

REAL_FUNCTIONS: Operators = {
    "sin": math.sin, "cos": math.cos, "tan": math.tan, "exp": math.exp, "sqrt": math.sqrt, "ln": math.log,
    "asin": math.asin, "acos": math.acos, "atan": math.atan,
}  # fmt: skip
RING_OPERATORS: Operators = {"+": operator.add, "-": operator.sub, "*": operator.mul}


def formula(tree: Node | Token, leaf: Callable[[Token], Formula], operators: Operators) -> Formula:
    """`leaf` gives the meaning of a name or a literal, and `operators` that of a function or a binary operator."""
    if isinstance(tree, Token):
        return leaf(tree)
    match tree.data, tree.children:
        case "unary", ["+", operand]:
            return formula(operand, leaf, operators)
        case "unary", ["-", operand]:
            inner = formula(operand, leaf, operators)
            return lambda values: -inner(values)
        case "binary", [left, symbol, right] if symbol in operators:
            apply, first, second = operators[symbol], formula(left, leaf, operators), formula(right, leaf, operators)
            return lambda values: calculate(apply, first(values), second(values))
        case "function", [name, argument] if name in operators:
            apply, inner = operators[name], formula(argument, leaf, operators)
            return lambda values: calculate(apply, inner(values))
    known = ", ".join(name for name in operators if name.isalpha())
    raise error_at(tree, f"unknown function, or not one argument; the functions are {known}")
