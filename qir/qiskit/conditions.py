"""Conditions on measured bits in both directions."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import reduce
from typing import Any

from qiskit.circuit import ClassicalRegister, Clbit, QuantumCircuit
from qiskit.circuit.classical import expr

from qir.core.conditions import Combine, Compare, Condition, Relation, holds
from qir.core.diagnostics import QirError

RELATIONS: dict[str, Relation] = {
    "EQUAL": "==", "NOT_EQUAL": "!=", "LESS": "<", "LESS_EQUAL": "<=", "GREATER": ">", "GREATER_EQUAL": ">=",
}  # fmt: skip
_COMBINERS = {"all": expr.logic_and, "any": expr.logic_or, "odd": expr.bit_xor}
_COMPARERS: dict[str, Callable[..., expr.Expr]] = {
    sign: getattr(expr, name.lower()) for name, sign in RELATIONS.items()
}


def read_condition(condition: Any, number: Mapping[Clbit, int]) -> Condition:
    """A pair of a bit or register and its value, or a Boolean expression."""
    if isinstance(condition, tuple):
        return Compare(read_bits(condition[0], number), "==", int(condition[1]))
    from qir.qiskit.classical import truth

    found = truth(expr.lift(condition), number)
    return Compare((), "==" if found else "!=", 0) if isinstance(found, bool) else found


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
    raise QirError(f"`{target}` is neither a bit nor a register")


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
