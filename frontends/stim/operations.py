"""What Stim's gates, measurements and resets do, as our operations."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import pairwise

from qir.core.diagnostics import QirError
from qir.core.gates import Gate
from qir.core.gates.operation import Circuit, Operation, inverse, on, within
from qir.core.stim_gates import UNITARIES, WIDTHS, to_z
from qir.frontends.stim.syntax import Instruction, Target

Group = Sequence[Target]
"""The targets of one application of an instruction."""

MEASUREMENTS = {"M": "Z", "MX": "X", "MY": "Y", "MR": "Z", "MRX": "X", "MRY": "Y", "MXX": "X", "MYY": "Y", "MZZ": "Z"}
RESETS = {"R": "Z", "RX": "X", "RY": "Y"}
PRODUCTS = ("MPP", "SPP", "SPP_DAG")
NOISE = {
    "DEPOLARIZE1", "DEPOLARIZE2", "E", "ELSE_CORRELATED_ERROR", "HERALDED_ERASE", "HERALDED_PAULI_CHANNEL_1",
    "I_ERROR", "II_ERROR", "PAULI_CHANNEL_1", "PAULI_CHANNEL_2", "X_ERROR", "Y_ERROR", "Z_ERROR",
}  # fmt: skip
CONSTANT_RESULTS = {"MPAD", "HERALDED_ERASE", "HERALDED_PAULI_CHANNEL_1"}
OPERATIONS = {*UNITARIES, *MEASUREMENTS, *RESETS, *PRODUCTS}
_WIDTHS = WIDTHS | {"MXX": 2, "MYY": 2, "MZZ": 2}


def error(instruction: Instruction, target: Target, cause: str) -> QirError:
    return QirError(f"`{instruction.name}` {cause}", line=instruction.line, column=target.column)


def measures(name: str) -> bool:
    return name in MEASUREMENTS or name == "MPP"


def groups(instruction: Instruction) -> list[Group]:
    targets = instruction.targets
    if instruction.name in PRODUCTS:
        return list(_products(instruction))
    width = _WIDTHS.get(instruction.name, 1)
    if len(targets) % width:
        raise error(instruction, targets[-1], f"takes pairs of targets, and is given {len(targets)}")
    return [targets[first : first + width] for first in range(0, len(targets), width)]


def _products(instruction: Instruction) -> Iterator[Group]:
    product: list[Target] = []
    for target, following in pairwise([*instruction.targets, None]):
        assert target is not None
        if target.kind in ("X", "Y", "Z"):
            product.append(target)
            if following is None or following.kind != "*":
                yield _reduced(instruction, product)
                product = []
        elif target.kind != "*" or not product or following is None or following.kind == "*":
            raise error(instruction, target, "takes products of Paulis, such as `X0*Z1`")


def _reduced(instruction: Instruction, product: Group) -> Group:
    """The same product with each qubit once."""
    factors: dict[int, Target] = {}
    quarters = 2 * sum(target.inverted for target in product)  # the power of i
    for target in product:
        if (earlier := factors.pop(target.number, None)) is None:
            factors[target.number] = target._replace(inverted=False)
        elif earlier.kind != target.kind:
            quarters += 1 if earlier.kind + target.kind in "XYZX" else -1
            factors[target.number] = earlier._replace(kind="XYZ".replace(earlier.kind, "").replace(target.kind, ""))
    if quarters % 2 or not factors:
        cause = "is not Hermitian" if quarters % 2 else "is the identity"
        raise error(instruction, product[-1], f"is given a product that {cause}")
    first, *others = factors.values()
    return [first._replace(inverted=quarters % 4 == 2), *others]


def circuit(instruction: Instruction, group: Group, bit: int) -> Circuit:
    """One application of an instruction in `OPERATIONS`. A measurement writes `bit`."""
    name, qubits = instruction.name, [target.number for target in group]
    for place, target in enumerate(group):
        if name not in PRODUCTS and target.kind != "qubit":
            raise error(instruction, target, "takes the number of a qubit here")
        if target.inverted and not (measures(name) or name in PRODUCTS):
            raise error(instruction, target, "has no result to invert")
        if len(set(qubits)) < len(qubits) and target.number in qubits[:place]:
            raise error(instruction, target, f"is given qubit {target.number} twice")
    if name in UNITARIES:
        return [step._replace(qubits=tuple(qubits[q] for q in step.qubits)) for step in UNITARIES[name]]
    last = qubits[-1]
    if name in RESETS:
        return [on(Gate.RESET, last), *inverse(to_z(RESETS[name], last))]
    # The frame turns the product into a Z on its last qubit.
    frame = [step for target in group for step in to_z(MEASUREMENTS.get(name, target.kind), target.number)]
    frame += [on(Gate.CX, a, b) for a, b in pairwise(qubits)]
    flip = [on(Gate.X, last)] * (sum(target.inverted for target in group) % 2)
    measurement = Operation(Gate.MEASURE, (last,), arg=bit)
    if name.startswith("MR"):
        return [*frame, *flip, measurement, on(Gate.RESET, last), *inverse(frame)]
    return within([*frame, *flip], measurement if measures(name) else on(Gate.S if name == "SPP" else Gate.SDG, last))
