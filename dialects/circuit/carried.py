"""What the packed form keeps for the IR alone: attributes, locations, and the ops of other dialects."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from xdsl.dialects.builtin import FloatAttr, IntegerAttr, LocationAttr, StringAttr, UnitAttr
from xdsl.ir import Attribute, Operation
from xdsl.traits import is_side_effect_free

from qir.core.diagnostics import warn
from qir.core.program import Program, walk
from qir.core.table import GateTable
from qir.core.tags import Tag
from qir.dialects.circuit.locations import file_of, line_of

Attributes = dict[str, Attribute]

START, CYCLES = "circuit.start", "circuit.cycles"
"""The attributes that time an op of another dialect."""
UNREGISTERED_NAME = "op_name__"


@dataclass(frozen=True)
class Carried:
    """Of a program, a branch or a loop."""

    ops: tuple[tuple[Operation, ...], ...] = ()
    """For each region, copies of its ops that touch no qubit."""
    attributes: Attributes = field(default_factory=dict)
    """Of the module, branch or loop itself."""
    ends: tuple[Attributes, ...] = ()
    """For each region, the attributes of its `yield` or `output`."""
    wires: Mapping[int, Attributes] = field(default_factory=dict)
    physical: bool = False
    """Whether the keys of `wires` are the device's qubits."""
    locations: Mapping[int, LocationAttr] = field(default_factory=dict)
    """By a row's line, the location that its op stated."""


@dataclass(frozen=True)
class Foreign:
    """An op of another dialect, as `Tag.op`."""

    key: tuple[Any, ...]
    """Equal for two ops that differ only in their qubits and attributes."""
    model: Operation = field(compare=False)
    """A copy on qubits of its own, whose other operands are results of carried ops."""
    numeric: bool = field(default=True, compare=False)
    """Whether `Tag.parameters` holds all of its properties and other operands."""


def warn_of_what_only_ir_holds(program: Program, format: str) -> None:
    """For a writer of another language."""
    for tag in program.tags:
        if isinstance(tag.op, Foreign) and not tag.op.numeric:
            _warn_at(tag.op.model, f"{format} keeps only the qubits and the constant numbers of `{tag.name}`")
    holders = [program, *(node for node in walk(program.body) if not isinstance(node, GateTable))]
    for holder in holders:
        carried = holder.carried or Carried()
        if names := [name for of in (carried.attributes, *carried.ends, *carried.wires.values()) for name in of]:
            cause = f"{format} leaves out the attribute `{names[0]}`; the format `mlir` keeps it"
            warn(cause, program.source_name, 0 if isinstance(holder, Program) else holder.line)
    for op in (op for holder in holders if holder.carried for ops in holder.carried.ops for op in ops):
        if op.name != "func.func" and not is_side_effect_free(op):
            _warn_at(op, f"{format} leaves out this op, which touches no qubit")


def _warn_at(op: Operation, cause: str) -> None:
    warn(cause, file_of(op), line_of(op))


def note_text_line(op: Operation, line: int) -> None:
    """For an op that states a location of its own: the line that errors from passes point at."""
    vars(op)["text_line"] = line


def text_line(op: Operation) -> int:
    return getattr(op, "text_line", 0)


def hold_tag(op: Operation, tag: Tag) -> None:
    """Keeps what has no text, such as `Tag.origin`, for as long as the op stays in memory."""
    vars(op)["held_tag"] = tag


def held_tag(op: Operation) -> Tag | None:
    return getattr(op, "held_tag", None)


def with_attributes(tag: Tag, attributes: Mapping[str, Attribute]) -> Tag:
    """`tag` with what an op's attributes say in place of what it said."""
    rest, verbatim, label = dict(attributes), 0, None
    match rest.get("verbatim"):
        case UnitAttr():
            verbatim = 1
        case IntegerAttr() as number:
            verbatim = abs(number.value.data)
    if verbatim:
        del rest["verbatim"]
    if isinstance(given := rest.get("label"), StringAttr):
        label = given.data
        del rest["label"]
    order_only, _ = (rest.get(name) == UnitAttr() and bool(rest.pop(name)) for name in ("order_only", "fence"))
    return replace(tag, verbatim=verbatim, label=label, order_only=order_only, attributes=tuple(rest.items()))


def attributes_of(tag: Tag, opaque: bool) -> Attributes:
    attributes: Attributes = dict(tag.attributes)
    if tag.label is not None:
        attributes["label"] = StringAttr(tag.label)
    if tag.verbatim:
        attributes["verbatim"] = UnitAttr() if tag.verbatim == 1 else IntegerAttr(tag.verbatim, 64)
    if tag.order_only:
        attributes["order_only"] = UnitAttr()
    return attributes if attributes or opaque else {"fence": UnitAttr()}


def number_in(attribute: Attribute | None) -> float | None:
    return float(attribute.value.data) if isinstance(attribute, FloatAttr | IntegerAttr) else None
