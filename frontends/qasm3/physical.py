"""Physical qubits such as `$3`, which become wires that are pinned to their places."""

from __future__ import annotations

from qir.core.diagnostics import QirError
from qir.core.limits import MAX_DEVICE_QUBITS
from qir.core.program import Layout
from qir.frontends.common.builder import ProgramBuilder
from qir.frontends.qasm3.values import unsupported


class PhysicalQubits:
    """`$n` is wire n of one register, which is declared when the highest n is known."""

    def __init__(self, builder: ProgramBuilder) -> None:
        self.named: set[int] = set()
        self._builder = builder

    def name(self, number: int) -> int:
        if number >= MAX_DEVICE_QUBITS:
            raise QirError(f"there is no qubit ${number}; the limit for a device is {MAX_DEVICE_QUBITS:,} qubits")
        self.named.add(number)
        self.check_unmixed()
        return number

    def check_unmixed(self) -> None:
        if self.named and self._builder.qubit_registers:
            raise unsupported("mixing physical qubits such as `$0` with declared ones", "use one kind")

    def declare(self) -> Layout | None:
        if not self.named:
            return None
        name = "q"
        while any(register.name == name for register in self._builder.bit_registers):
            name += "_"
        wires = self._builder.declare_qubits(name, max(self.named) + 1)
        return tuple(wire if wire in self.named else None for wire in wires)
