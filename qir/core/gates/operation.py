"""A gate applied to qubits, and small circuits of such operations."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, NamedTuple, Self

if TYPE_CHECKING:
    from qir.core.gates.catalog import Gate


class _Fields(NamedTuple):
    gate: Gate
    qubits: tuple[int, ...]  # the controls, then the gate's own
    angles: tuple[float, ...] = ()
    arg: int = 0
    start: int = 0
    line: int = 0
    controls: tuple[bool, ...] = ()  # for each control, the value on which it is active
    tag: int = 0
    paulis: str = ""  # of a Pauli rotation: X, Y or Z for each qubit


class Operation(_Fields):
    """One operation with its prefix rows folded in, for code that reads better than it needs to run.

    Like `os.stat_result`, it unpacks into its first seven fields, and has the others by name.
    """

    __slots__ = ()

    def __iter__(self) -> Iterator[Any]:
        return iter(self[:7])

    def __getnewargs__(self) -> tuple[Any, ...]:
        return self[:]

    def _replace(self, **changes: Any) -> Self:
        changed = tuple.__new__(type(self), map(changes.pop, self._fields, self[:]))
        if changes:
            raise ValueError(f"an operation has no field {next(iter(changes))!r}")
        return changed


Circuit = list[Operation]


def on(gate: Gate, *qubits: int, by: float | None = None) -> Operation:
    """`gate` on `qubits`, turning `by` an angle if it takes one."""
    return Operation(gate, qubits, () if by is None else (by,))


def inverse_gate(operation: Operation) -> Operation:
    """The operation that undoes a unitary one, phase included."""
    if rule := operation.gate.record.inverse:
        gate, *angles = rule(*operation.angles)
        return operation._replace(gate=gate, angles=tuple(angles))
    return operation._replace(angles=tuple(-angle for angle in operation.angles))


def inverse(circuit: Circuit) -> Circuit:
    """The circuit that undoes `circuit`, which holds only unitary gates."""
    return [inverse_gate(operation) for operation in reversed(circuit)]


def within(frame: Circuit, *inner: Operation) -> Circuit:
    """`frame`, then `inner`, then the inverse of `frame`."""
    return [*frame, *inner, *inverse(frame)]
