"""Indices, slices and index sets of registers, bit strings and arrays."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

from qir.core.diagnostics import QirError, plural
from qir.frontends.qasm3.memory import Cells
from qir.frontends.qasm3.values import Qubits, Type, Value, Word, as_word, convert, describe, unsupported


class Span(NamedTuple):
    """A range that includes both its ends."""

    first: int | None
    step: int
    last: int | None


Index: TypeAlias = int | Span | list[int]


def select(base: Value | Cells, indices: Sequence[Index], name: str) -> Value | Cells:
    """`base[indices]`, with one index for each dimension."""
    index, *deeper = indices
    if isinstance(base, tuple):
        picked = [base[place] for place in _places(index, len(base), name, "element")]
        elements = tuple(_select_value(element, deeper, name) for element in picked)
        return elements[0] if isinstance(index, int) else elements
    if deeper:
        raise QirError(f"{name} is given more indices than it has dimensions")
    if isinstance(base, Cells):
        return Cells([base.cells[place] for place in _places(index, len(base.cells), name, "bit")])
    if isinstance(base, Word):
        return Word(tuple(base.bits[place] for place in _places(index, len(base.bits), name, "bit")))
    if isinstance(base, Qubits):
        if isinstance(base.operand, int):
            raise QirError(f"{name} is a single qubit, and takes no index")
        qubits = [base.operand[place] for place in _places(index, len(base.operand), name, "qubit")]
        return Qubits(qubits[0] if isinstance(index, int) else qubits)
    raise unsupported(
        f"an index into {'a `float`, or an `angle` without a size' if isinstance(base, float) else describe(base)}"
    )


def replaced(whole: Value, of: Type, indices: Sequence[Index], part: Value) -> Value:
    """`whole` after the assignment `whole[indices] = part`."""
    if not indices:
        return convert(part, of)
    index, *deeper = indices
    if isinstance(whole, tuple):
        places = _places(index, len(whole), "the array", "element")
        parts = (part,) if isinstance(index, int) else part
        if not isinstance(parts, tuple) or len(parts) != len(places):
            raise QirError(f"an array of {plural(len(places), 'element')} is needed here")
        elements = list(whole)
        for place, new in zip(places, parts):
            elements[place] = replaced(whole[place], of._replace(shape=of.shape[1:]), deeper, new)
        return tuple(elements)
    if of.kind not in ("bit", "int", "uint", "angle") or (of.kind == "angle" and not of.width) or deeper:
        raise unsupported(f"assignment to a part of a variable of type `{of.kind}`")
    bits = list(as_word(whole, of.width or (1 if of.kind == "bit" else 64)).bits)
    places = _places(index, len(bits), "the variable", "bit")
    for place, bit in zip(places, as_word(convert(part, Type("bit", len(places)))).bits):
        bits[place] = bit
    return convert(Word(tuple(bits)), of)


def _select_value(base: Value, indices: Sequence[Index], name: str) -> Value:
    selected = select(base, indices, name) if indices else base
    assert not isinstance(selected, Cells)
    return selected


def _places(index: Index, size: int, name: str, noun: str) -> Sequence[int]:
    def checked(place: int) -> int:
        if not -size <= place < size:
            raise QirError(f"index {place} is out of range: {name} has {plural(size, noun)}")
        return place % size

    if not isinstance(index, Span):
        places: Sequence[int] = [checked(place) for place in ([index] if isinstance(index, int) else index)]
    else:
        start, end = (0, -1) if index.step > 0 else (-1, 0)
        first = checked(start if index.first is None else index.first)
        last = checked(end if index.last is None else index.last)
        places = range(first, last + (1 if index.step > 0 else -1), index.step)
    if not places:
        raise QirError(f"the index selects nothing from {name}")
    return places
