"""What a block's size costs: the operations on a critical path, and the blocks that it crosses."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from qir.core.diagnostics import QirError

_STAND_INS = {"TDG": "T", "SDG": "S", "CNOT": "CX"}


@dataclass(frozen=True)
class Cost:
    """How often each operation is on the critical path, and how many blocks its qubits cross on the way."""

    weights: Mapping[str, float]
    hops: float = 0

    def __post_init__(self) -> None:
        for name, value in (*self.weights.items(), ("the hops", self.hops)):
            if not 0 <= value <= 1e15:
                raise QirError(f"the weight of {name} is {value}, but must be from 0 to 1e15")

    def __str__(self) -> str:
        return " + ".join([*(f"{weight:g} {name}" for name, weight in self.weights.items()), f"{self.hops:g} hops"])

    def check(self, operations: list[str]) -> None:
        for name in self.weights:
            operation_for(name, operations)

    def critical_path(self, latencies_us: Mapping[str, int], hop_us: int) -> Cost:
        """With each weight under the name of its operation."""
        weights: dict[str, float] = {}
        for name, weight in self.weights.items():
            operation = operation_for(name, list(latencies_us))
            weights[operation] = weights.get(operation, 0) + weight
        return Cost(weights, self.hops)

    def total_us(self, latencies_us: Mapping[str, int], hop_us: int) -> float:
        return self.hops * hop_us + sum(weight * latencies_us[name] for name, weight in self.weights.items())


def operation_for(name: str, operations: list[str], line: int = 0) -> str:
    """Case does not matter, and an inverse that is not among the operations takes as long as what it inverts."""
    by_key = {operation.upper(): operation for operation in operations}
    for key in (name.upper(), _STAND_INS.get(name.upper())):
        if key in by_key:
            return by_key[key]
    given = ", ".join(operations)
    raise QirError(f"there is no operation {name} among {given}; an operation is named after its file", line=line)
