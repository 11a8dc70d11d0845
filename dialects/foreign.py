"""Copies the ops of other dialects out of a module, so that the packed form can hold them."""

from __future__ import annotations

from xdsl.dialects.builtin import SymbolRefAttr, UnregisteredOp
from xdsl.ir import Attribute, Block, Operation, OpResult, SSAValue
from xdsl.traits import ConstantLike

from qir.core.tags import Tag
from qir.dialects.circuit.carried import UNREGISTERED_NAME, Foreign, number_in
from qir.dialects.circuit.locations import error_at
from qir.dialects.circuit.operands import is_qubit


def name_of(op: Operation) -> str:
    return op.op_name.data if isinstance(op, UnregisteredOp) else op.name


def touches_qubits(op: Operation) -> bool:
    return any(map(is_qubit, (*op.operands, *op.results)))


class Copier:
    def __init__(self) -> None:
        self.copies: dict[SSAValue, SSAValue] = {}
        """For each classical value that is defined so far, its copy."""
        self.serials: dict[SSAValue, int] = {}

    def value(self, user: Operation, value: SSAValue) -> SSAValue:
        if value not in self.copies:
            cause = "a value that is defined later, or by an op on qubits; pass results on by measuring into a bit"
            raise error_at(user, f"`{name_of(user)}` takes {cause}")
        return self.copies[value]

    def classical(self, op: Operation) -> Operation:
        """A copy of an op that takes and yields no qubit."""
        self._check_operands(op)
        return op.clone(self.copies)

    def tag(self, op: Operation) -> Tag:
        """The tag of the row for an op on qubits, without its attributes."""
        taken, given = ([value for value in values if is_qubit(value)] for values in (op.operands, op.results))
        if [value.type for value in taken] != [value.type for value in given]:
            raise error_at(op, f"`{name_of(op)}` must yield one qubit for each that it takes, of the same type")
        self._check_operands(op)
        inputs = [self.copies[value] for value in op.operands if not is_qubit(value)]
        mapper = {
            value: self.copies[value] for inner in op.walk() for value in inner.operands if value in self.copies
        } | dict(zip(taken, Block(arg_types=[value.type for value in taken]).args))
        model = op.clone(mapper)
        model.attributes = {name: value for name, value in op.attributes.items() if name == UNREGISTERED_NAME}
        serials = tuple(self.serials.setdefault(value, len(self.serials)) for value in inputs)
        shape = tuple(is_qubit(value) or value.type for value in (*op.operands, *op.results))
        key = (name_of(op), tuple(op.properties.items()), serials, shape, str(model) if op.regions else "")
        properties, name = dict(op.properties), name_of(op)
        if op.name == "func.call" and isinstance(callee := properties.pop("callee", None), SymbolRefAttr):
            name = callee.root_reference.data
        numbers = [number_in(given) for given in (*properties.values(), *map(_constant, inputs))]
        foreign = Foreign(key, model, None not in numbers and not op.regions)
        return Tag(name, tuple(number for number in numbers if number is not None), op=foreign)

    def _check_operands(self, op: Operation) -> None:
        for inner in op.walk():
            if inner is not op and op.name != "func.func" and touches_qubits(inner):
                cause = "has qubits in a region; use `for`, `while` or `if` of `logical`, or a `func.call`"
                raise error_at(op, f"`{name_of(op)}` {cause}")
            for value in inner.operands:
                if not is_qubit(value) and (inner is op or not op.is_ancestor(value.owner)):
                    self.value(inner, value)


def _constant(value: SSAValue) -> Attribute | None:
    is_constant = isinstance(value, OpResult) and value.op.has_trait(ConstantLike, value_if_unregistered=False)
    return value.op.properties.get("value") if isinstance(value, OpResult) and is_constant else None
