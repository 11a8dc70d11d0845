"""The names of gates in OpenQASM, and declarations of those that a header lacks. All follow from the records."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from string import ascii_lowercase

import numpy as np

from qir.backends.qasm_text.names import legal_names
from qir.backends.qasm_text.runs import call, spell_angle
from qir.core.gates import Gate
from qir.core.gates.definitions import definition
from qir.core.gates.matrices import matrix, u_angles
from qir.core.program import Program, tables
from qir.core.table import Operation

FIXED_WIDTH = tuple(gate for gate in Gate if gate.record.matrix)
"""The gates that are written by name."""


def gate_definition(gate: Gate, header: Mapping[Gate, str], name: str = "") -> str:
    """A `gate` statement in terms of the gates of `header`."""
    parameters, qubits = [f"t{n}" for n in range(gate.angle_count)], ascii_lowercase[: gate.qubit_count]
    # A reader cannot know that one qubit of a MOVE holds |0⟩.
    meant = Gate.SWAP if gate is Gate.MOVE else gate
    # The angles of a definition are linear in the gate's, so a unit of each shows its weights.
    fixed, *probes = (
        list(_steps(Operation(meant, tuple(range(len(qubits))), tuple(angles)), header))
        for angles in np.eye(gate.angle_count + 1)[:, 1:].tolist()
    )
    body = []
    for step, *probed in zip(fixed, *probes):
        angles = [
            _linear(offset, [other.angles[place] - offset for other in probed], parameters)
            for place, offset in enumerate(step.angles)
        ]
        body.append(call(header[step.gate], angles, [qubits[qubit] for qubit in step.qubits]))
    return f"gate {call(name or gate.mnemonic, parameters, qubits)[:-1]} {{ {' '.join(body)} }}"


def _steps(operation: Operation, header: Collection[Gate]) -> Iterator[Operation]:
    if operation.gate in header:
        yield operation
    elif operation.gate.record.definition:
        yield from (leaf for step in definition(operation) for leaf in _steps(step, header))
    else:
        yield Operation(Gate.U, operation.qubits, u_angles(matrix(operation.gate))[:3])


def _linear(offset: float, weights: Sequence[float], parameters: Sequence[str]) -> str:
    scales = {1.0: "", -1.0: "-"}
    terms = [scales.get(weight, f"{weight!r}*") + name for weight, name in zip(weights, parameters) if weight]
    return " + ".join([*terms, spell_angle(offset)] if offset or not terms else terms)


class OpaqueGates:
    """A program's opaque operations as gates. One name with two shapes gives two gates."""

    def __init__(self, program: Program, reserved: Collection[str], legalise: Callable[[str], str]) -> None:
        self._tags = program.tags
        runs = [run for run in tables(program.body) if (run.gate == Gate.OPAQUE).any()] if program.tags else []
        found = (operation for run in runs for operation in run.take(run.gate[run.heads()] == Gate.OPAQUE).operations())
        shapes = list(dict.fromkeys(map(self._shape, found)))
        self.names = dict(zip(shapes, legal_names([name for name, _, _ in shapes], reserved, legalise)))

    def signatures(self) -> list[str]:
        """As in `name(t0) a0, a1`."""
        return [
            call(name, [f"t{n}" for n in range(angle_count)], [f"a{n}" for n in range(qubit_count)])[:-1]
            for (_, angle_count, qubit_count), name in self.names.items()
        ]

    def call(self, operation: Operation, qubits: Sequence[str]) -> str:
        angles = (spell_angle(float(value)) for value in self._tags[operation.tag - 1].parameters)
        return call(self.names[self._shape(operation)], angles, qubits)

    def _shape(self, operation: Operation) -> tuple[str, int, int]:
        tag = self._tags[operation.tag - 1]
        return tag.name, len(tag.parameters), len(operation.qubits)
