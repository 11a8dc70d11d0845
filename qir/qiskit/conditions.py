"""Conditions on measured bits in both directions."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import reduce
from typing import Any, Literal

from qiskit.circuit import ClassicalRegister, Clbit, QuantumCircuit
from qiskit.circuit.classical import expr, types

from qir.core.conditions import Combine, Compare, Condition, Relation, holds, negate
from qir.core.diagnostics import QirError

_RELATIONS: dict[str, Relation] = {
    "EQUAL": "==", "NOT_EQUAL": "!=", "LESS": "<", "LESS_EQUAL": "<=", "GREATER": ">", "GREATER_EQUAL": ">=",
}  # fmt: skip
_MIRRORED: dict[Relation, Relation] = {"==": "==", "!=": "!=", "<": ">", "<=": ">=", ">": "<", ">=": "<="}
_RULES: dict[str, Literal["all", "any", "odd"]] = {
    "LOGIC_AND": "all", "BIT_AND": "all", "LOGIC_OR": "any", "BIT_OR": "any", "BIT_XOR": "odd", "NOT_EQUAL": "odd",
}  # fmt: skip
_COMBINERS = {"all": expr.logic_and, "any": expr.logic_or, "odd": expr.bit_xor}
_COMPARERS: dict[str, Callable[..., expr.Expr]] = {
    sign: getattr(expr, name.lower()) for name, sign in _RELATIONS.items()
}


def read_condition(condition: Any, number: Mapping[Clbit, int]) -> Condition:
    """A pair of a bit or register and its value, or a Boolean expression."""
    if isinstance(condition, tuple):
        return Compare(read_bits(condition[0], number), "==", int(condition[1]))
    if isinstance(condition, expr.Cast):
        return read_condition(condition.operand, number)
    if isinstance(condition, expr.Unary) and (condition.type == types.Bool()):
        return negate(read_condition(condition.operand, number))
    if not isinstance(condition, expr.Binary):
        return Compare(read_bits(condition, number), "!=", 0)
    name, left, right = str(condition.op).rpartition(".")[2], _uncast(condition.left), _uncast(condition.right)
    if name in _RELATIONS and isinstance(left, expr.Value):
        return _comparison(right, _MIRRORED[_RELATIONS[name]], int(left.value), number)
    if name in _RELATIONS and isinstance(right, expr.Value):
        return _comparison(left, _RELATIONS[name], int(right.value), number)
    if left.type == right.type == types.Bool() and (name in _RULES or name == "EQUAL"):
        combined = Combine(_RULES.get(name, "odd"), (read_condition(left, number), read_condition(right, number)))
        return negate(combined) if name == "EQUAL" else combined
    raise _unsupported()


def read_bits(target: Any, number: Mapping[Clbit, int]) -> tuple[int, ...]:
    """The bits of a bit, a register or an expression that names either, the least significant first."""
    if isinstance(target, expr.Index) and isinstance(target.index, expr.Value):
        bits = read_bits(target.target, number)
        if target.index.value < len(bits):
            return (bits[target.index.value],)
    if isinstance(target, expr.Var):
        target = target.var
    if isinstance(target, Clbit | ClassicalRegister):
        return tuple(number[bit] for bit in ([target] if isinstance(target, Clbit) else target))
    raise _unsupported()


def _comparison(operand: expr.Expr, relation: Relation, value: int, number: Mapping[Clbit, int]) -> Condition:
    if operand.type == types.Bool() and relation in ("==", "!="):
        truth = read_condition(operand, number)
        return truth if (relation == "==") == bool(value) else negate(truth)
    return Compare(read_bits(operand, number), relation, value)


def _uncast(node: expr.Expr) -> expr.Expr:
    """Drops the casts that widen an integer, which keep its value."""
    while isinstance(node, expr.Cast) and types.is_supertype(node.type, node.operand.type):
        node = node.operand
    return node


def _unsupported() -> QirError:
    return QirError("a condition may only compare bits and registers with constants, and combine such tests")


def write_condition(condition: Condition, circuit: QuantumCircuit) -> Any:
    """A pair where one serves, since more simulators and devices take that, and else an expression."""
    if isinstance(condition, Compare):
        bits = [circuit.clbits[bit] for bit in condition.bits]
        register = _register_of(bits, circuit)
        if len(bits) == 1 and condition.relation in ("==", "!=") and condition.value in (0, 1):
            return bits[0], (condition.relation == "==") == bool(condition.value)
        if register and condition.relation == "==" and 0 <= condition.value < 1 << len(bits):
            return register, condition.value
    return _expression(condition, circuit)


def _expression(condition: Condition, circuit: QuantumCircuit) -> expr.Expr:
    if isinstance(condition, Combine):
        return reduce(_COMBINERS[condition.rule], (_expression(term, circuit) for term in condition.terms))
    bits, relation, value = [circuit.clbits[bit] for bit in condition.bits], condition.relation, condition.value
    if not (bits and 0 <= value < 1 << len(bits)):
        return expr.lift(holds(replace(condition, bits=()), ()))
    if register := _register_of(bits, circuit):
        return _COMPARERS[relation](register, value)
    # From the least significant bit up, a bit that differs from the constant's overrules those below it.
    result: bool | expr.Expr = relation in ("==", "<=", ">=")
    for place, bit in enumerate(bits):
        expected = value >> place & 1
        same, differs = (bit, expr.logic_not(bit)) if expected else (expr.logic_not(bit), bit)
        if relation == "!=" or relation[0] == "><"[expected]:
            result = expr.logic_or(differs, result) if not isinstance(result, bool) else result or expr.lift(differs)
        else:
            result = expr.logic_and(same, result) if not isinstance(result, bool) else result and expr.lift(same)
    return expr.lift(result)


def _register_of(bits: Sequence[Clbit], circuit: QuantumCircuit) -> ClassicalRegister | None:
    return next((register for register in circuit.cregs if list(register) == bits), None)
