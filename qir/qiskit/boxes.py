"""A box travels as a verbatim region between two tagged barriers, its fences."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from qiskit.circuit import BoxOp, CircuitInstruction, QuantumCircuit
from qiskit.circuit.classical import expr

from qir.core.diagnostics import warn
from qir.core.tags import Tag


class Fence(NamedTuple):
    number: int
    opens: bool
    settings: dict[str, Any]  # the keywords of `BoxOp`

    @property
    def is_plain(self) -> bool:
        """Whether barriers say all that the box does."""
        return not any(self.settings.get(key) for key in ("annotations", "duration"))


def fences(box: BoxOp, number: int, around: Tag) -> tuple[Tag, Tag]:
    settings = {"duration": box.duration, "unit": box.unit, "label": box.label}
    if annotations := getattr(box, "annotations", None):
        settings["annotations"] = list(annotations)
    opening = replace(around, name="box", parameters=(number,), label=box.label, origin=Fence(number, True, settings))
    return opening, replace(opening, name="end_box", origin=Fence(number, False, settings))


def enclose(instructions: Iterable[CircuitInstruction], fence_of: Mapping[int, Fence]) -> list[CircuitInstruction]:
    """Makes a box of all that has to run between two fences. `fence_of` knows their barriers by `id`."""
    todo, done = list(instructions)[::-1], []
    while todo:
        first = todo.pop()
        if (fence := fence_of.get(id(first))) is None or not fence.opens:
            done.append(first)
            continue
        closing = fence.number, False
        end = next((at for at in reversed(range(len(todo))) if fence_of.get(id(todo[at]), ())[:2] == closing), None)
        if end is None:
            warn("a box is replaced with barriers, since it holds a branch or a loop, or routing ties it to another")
            done.append(first)
            continue
        last, between = todo[end], todo[:end:-1]
        following, before = _reached(first, between)
        inside, after = _reached(last, following[::-1])
        box = _box(enclose(inside[::-1], fence_of), first, fence)
        todo[end:] = [*after, box, *before[::-1]]
    return done


def _reached(start: CircuitInstruction, others: Sequence[CircuitInstruction]) -> tuple[list[Any], list[Any]]:
    """Those that a chain of shared wires ties to `start`, and the rest."""
    wires, reached, rest = set(start.qubits), [], []
    for other in others:
        if wires.isdisjoint(own := (*other.qubits, *other.clbits)):
            rest.append(other)
        else:
            wires.update(own)
            reached.append(other)
    return reached, rest


def _box(inside: Sequence[CircuitInstruction], opening: CircuitInstruction, fence: Fence) -> CircuitInstruction:
    qubits = list(dict.fromkeys(qubit for instruction in (opening, *inside) for qubit in instruction.qubits))
    bits = list(dict.fromkeys(bit for instruction in inside for bit in instruction.clbits))
    body = QuantumCircuit(qubits, bits)
    for stretch in _stretches(fence.settings["duration"], *(_duration(instruction) for instruction in inside)):
        body.add_capture(stretch)
    body._data.extend(inside)
    return CircuitInstruction(BoxOp(body, **fence.settings), qubits, bits)


def _duration(instruction: CircuitInstruction) -> Any:
    return instruction.operation.duration if instruction.name in ("delay", "box") else None


def _stretches(*durations: Any) -> list[Any]:
    found = (
        name for duration in durations if isinstance(duration, expr.Expr) for name in expr.iter_identifiers(duration)
    )
    return list(dict.fromkeys(found))
