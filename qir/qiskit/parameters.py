"""Symbolic angles in both directions."""

from __future__ import annotations

import ast
import operator
import re
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from qiskit.circuit import Parameter, ParameterExpression

from qir.core.diagnostics import QirError
from qir.core.expressions import OPERATORS, Apply, Expression

_MULTIPLE = re.compile(r"(?P<factor>\d+(\.\d+)?|\(-\d+(\.\d+)?\))\*(?P<name>.+)")
_SYMBOLS: dict[type, str] = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.Pow: "**"}
_FUNCTIONS = {"asin": "arcsin", "acos": "arccos", "atan": "arctan"}
_ARITHMETIC: dict[str, Callable[..., Any]] = {
    "+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv, "**": operator.pow,
    "neg": operator.neg, "sqrt": lambda operand: operand**0.5, "ns": lambda operand: operand,
}  # fmt: skip


def has_parameters(values: Iterable[Any]) -> bool:
    return any(isinstance(value, ParameterExpression) and value.parameters for value in values)


def read_expression(angle: ParameterExpression) -> tuple[float, Expression]:
    """The angle as a factor times an expression, so that multiples of one expression can merge."""
    if isinstance(angle, Parameter):
        return 1.0, angle.name
    if len(angle.parameters) == 1 and (multiple := _MULTIPLE.fullmatch(str(angle))):
        (parameter,) = angle.parameters
        if multiple["name"] == parameter.name and parameter.name[:1].isalpha():
            return float(multiple["factor"].strip("()")), parameter.name
    # Qiskit offers an expression's tree only as text, and a parameter's name may be any text at all.
    names = {f"p{number}": parameter for number, parameter in enumerate(sorted(angle.parameters, key=str))}
    neutral = angle.subs({parameter: Parameter(f"_{id(names)}_{name}") for name, parameter in names.items()})
    try:
        tree = ast.parse(str(neutral).replace(f"_{id(names)}_", ""), mode="eval").body
        expression = _read(tree, {name: parameter.name for name, parameter in names.items()})
    except (SyntaxError, KeyError, RecursionError):
        known = ", ".join(name for name in OPERATORS if name not in ("neg", "ns"))
        raise QirError(f"the angle `{angle}` is not a real expression made of {known}") from None
    match expression:
        case Apply("*", (float(factor), rest)):
            return factor, rest
        case Apply("neg", (rest,)):
            return -1.0, rest
    return 1.0, expression


def _read(node: ast.expr, names: Mapping[str, str]) -> Expression:
    match node:
        case ast.Name(name):
            return names[name]
        case ast.Constant(int(value) | float(value)):
            return float(value)
        case ast.UnaryOp(ast.USub(), operand):
            inner = _read(operand, names)
            return -inner if isinstance(inner, float) else Apply("neg", (inner,))
        case ast.BinOp(left, symbol, right):
            return Apply(_SYMBOLS[type(symbol)], (_read(left, names), _read(right, names)))
        case ast.Call(ast.Name("abs"), [operand]):
            return Apply("sqrt", (Apply("**", (_read(operand, names), 2.0)),))
        case ast.Call(ast.Name(name), [operand]) if _FUNCTIONS.get(name, name) in OPERATORS:
            return Apply(_FUNCTIONS.get(name, name), (_read(operand, names),))
    raise KeyError(node)


def write_expression(expression: Expression, parameters: dict[str, Parameter]) -> ParameterExpression | float:
    """The expression over `parameters`, to which any that are missing are added."""
    if isinstance(expression, str):
        if expression not in parameters:
            parameters[expression] = Parameter(expression)
        return parameters[expression]
    if not isinstance(expression, Apply):
        return expression
    operands = [write_expression(operand, parameters) for operand in expression.operands]
    if not any(isinstance(operand, ParameterExpression) for operand in operands):
        return OPERATORS[expression.operator](*operands)
    if expression.operator in _ARITHMETIC:
        return _ARITHMETIC[expression.operator](*operands)
    return getattr(operands[0], expression.operator)()
