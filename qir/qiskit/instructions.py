"""What stands for a Qiskit instruction other than a standard gate."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

from qiskit import QuantumCircuit
from qiskit import circuit as qiskit
from qiskit.circuit.library import PauliEvolutionGate, UnitaryGate
from qiskit.exceptions import QiskitError
from qiskit.synthesis import ProductFormula
from qiskit.transpiler import Target
from qiskit.transpiler.passes import HighLevelSynthesis

from qir.core.diagnostics import QirError
from qir.core.gates import Gate
from qir.core.limits import MAX_WAIT_CYCLES
from qir.core.table import Operation
from qir.frontends.common.modifiers import named
from qir.qiskit.gates import STANDARD, UNITARY_BY_NAME, is_standard
from qir.qiskit.parameters import has_parameters

NANOSECONDS = {"s": 1e9, "ms": 1e6, "us": 1e3, "ns": 1.0, "ps": 1e-3}
_DEFAULT_LABELS = {
    "PauliEvolution": "exp(-it ", "pauli_product_rotation": "R_", "pauli_product_measurement": "PPM(", "pauli": "",
    "state_preparation": "State Preparation", "state_preparation_dg": "State Preparation",
}  # fmt: skip


def has_default_label(operation: Any) -> bool:
    """Some of Qiskit's gates label themselves, for the drawer."""
    return operation.name in _DEFAULT_LABELS and operation.label.startswith(_DEFAULT_LABELS[operation.name])


def is_single(operation: Any) -> bool:
    """Whether an instruction is one operation rather than a group, so that a label asks to keep it apart."""
    return is_standard(operation) or isinstance(operation, qiskit.Barrier | qiskit.ControlledGate | UnitaryGate)


def is_own(operation: Any, target: Target) -> bool:
    """Whether the target runs an instruction as it is. A simulator's takes whole classes of gates, which we compile."""
    if operation.name not in target or operation.name in STANDARD or isinstance(operation, qiskit.Barrier):
        return False
    return not isinstance(target.operation_from_name(operation.name), type) or not isinstance(operation, qiskit.Gate)


def opaque(operation: Any, qubits: tuple[int, ...], bits: list[int], target: Target | None) -> Operation:
    """The row for an instruction that its tag describes. One that writes a bit counts as a measurement."""
    if (len(qubits), len(bits)) == (1, 1):
        return Operation(Gate.MEASURE, qubits, arg=bits[0])
    if bits:
        raise QirError(f"`{operation.name}` writes bits, which only an instruction on one qubit and one bit may do")
    if getattr(operation, "_directive", False):  # such as a simulator's `save_statevector`
        return Operation(Gate.BARRIER, qubits)
    if target is None or not target.dt or operation.name not in target:
        return Operation(Gate.OPAQUE, qubits)
    seconds = max((known.duration or 0 for known in target[operation.name].values() if known), default=0)
    return Operation(Gate.OPAQUE, qubits, arg=round(seconds / target.dt))


def direct(operation: Any, qubits: tuple[int, ...], bits: list[int]) -> Operation | None:
    """The one operation that stands for an instruction, if there is one."""
    if isinstance(operation, qiskit.Measure):
        return Operation(Gate.MEASURE, qubits, arg=bits[0])
    if isinstance(operation, qiskit.Reset | qiskit.Barrier):
        return Operation(Gate.RESET if isinstance(operation, qiskit.Reset) else Gate.BARRIER, qubits)
    if isinstance(operation, qiskit.Delay):
        return _wait(operation, qubits)
    if isinstance(operation, qiskit.ControlledGate) and not has_parameters(operation.params):
        base, count = operation.base_gate, operation.num_ctrl_qubits
        gate = UNITARY_BY_NAME.get(base.name) if is_standard(base) else None
        # Some controlled gates have ancillas, or a phase of their own.
        if gate is not None and (len(qubits), len(operation.params)) == (count + gate.qubit_count, gate.angle_count):
            controls = tuple(bool(operation.ctrl_state >> place & 1) for place in range(count))
            return named(Operation(gate, qubits, tuple(map(finite, operation.params)), controls=controls))
    return None


def _wait(delay: qiskit.Delay, qubits: tuple[int, ...]) -> Operation:
    if delay.unit == "expr":
        raise QirError("a delay needs a number or a `Parameter` for its duration, not a stretch or another expression")
    if delay.unit != "dt":
        return Operation(Gate.WAIT_NS, qubits, (finite(delay.duration) * NANOSECONDS[delay.unit],))
    if int(delay.duration) > MAX_WAIT_CYCLES:
        raise QirError(f"a delay of {delay.duration} dt is longer than the limit of {MAX_WAIT_CYCLES}")
    return Operation(Gate.WAIT, qubits, arg=int(delay.duration))


def pauli_terms(operation: Any) -> list[tuple[str, Sequence[int], float]] | None:
    """The Paulis, qubits and angle of each rotation in turn, if the gate is a product of such by known angles."""
    if operation.name == "pauli_product_rotation" and hasattr(operation, "pauli"):
        letters = operation.pauli().to_label()[::-1]
        places = [place for place, letter in enumerate(letters) if letter != "I"]
        terms = [(letters.replace("I", ""), places, operation.params[0])]
    elif isinstance(operation, PauliEvolutionGate) and _is_plain_formula(operation.synthesis):
        try:
            terms = operation.synthesis.expand(operation)
        except ValueError as error:
            raise QirError(f"`{operation.name}` has no product formula: {error}") from None
    else:
        return None
    # The others are projectors.
    if not all(isinstance(angle, float) and not paulis.strip("XYZ") for paulis, _, angle in terms):
        return None
    return [(paulis, places, float(angle)) for paulis, places, angle in terms]


def _is_plain_formula(synthesis: Any) -> bool:
    if not isinstance(synthesis, ProductFormula) or type(synthesis).synthesize is not ProductFormula.synthesize:
        return False
    return not synthesis.insert_barriers and getattr(synthesis, "_atomic_evolution", None) is None


def definition(operation: Any) -> QuantumCircuit | None:
    if (defined := getattr(operation, "definition", None)) is not None:
        return defined
    alone = QuantumCircuit(operation.num_qubits, operation.num_clbits)
    alone.append(operation, alone.qubits, alone.clbits)
    try:
        synthesised = HighLevelSynthesis(basis_gates=list(STANDARD), qubits_initially_zero=False)(alone)
    except QiskitError:
        synthesised = alone
    return None if operation.name in synthesised.count_ops() else synthesised


def numbers(values: Sequence[Any]) -> tuple[float, ...]:
    """The values if all are plain numbers, and else none."""
    return tuple(map(float, values)) if all(isinstance(value, int | float) for value in values) else ()


def finite(value: Any) -> float:
    try:
        number = float(value)
    except (TypeError, OverflowError):
        number = math.nan
    if not math.isfinite(number):
        raise QirError(f"`{value}` is not a finite real number")
    return number
