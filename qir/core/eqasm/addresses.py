"""How masks number a chip's qubits and edges."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property, lru_cache

from qir.core.devices.device import Device
from qir.core.diagnostics import QirError
from qir.core.eqasm.instructions import PAIR_MASK_WORDS, PAIRS_PER_WORD, REGISTER_COUNTS, Mask

MAX_QUBITS = 17
MAX_PAIRS = PAIR_MASK_WORDS * PAIRS_PER_WORD


@dataclass(frozen=True)
class Addresses:
    """For each of the two kinds of mask register, the target that each bit selects, or () if it selects none."""

    qubits: Mask
    pairs: Mask

    def targets(self, file: str) -> Mask:
        return self.qubits if file == "s" else self.pairs

    @cached_property
    def _bit_of(self) -> dict[tuple[int, ...], int]:
        return {target: bit for targets in (self.qubits, self.pairs) for bit, target in enumerate(targets) if target}

    def numbered(self, edge: tuple[int, ...]) -> tuple[int, ...] | None:
        """The edge, or its reverse if only that has a bit."""
        return next((pair for pair in (edge, edge[::-1]) if pair in self._bit_of), None)

    def bits(self, mask: Mask) -> int:
        return sum(1 << self._bit_of[target] for target in mask)

    def mask(self, file: str, bits: int) -> Mask:
        return tuple(target for bit, target in enumerate(self.targets(file)) if bits >> bit & 1)


@lru_cache(maxsize=8)
def addresses_of(device: Device) -> Addresses:
    """Unless the device numbers its edges, they rise from left to right, then from right to left, as QuTech's do."""
    if not device.timed:
        raise QirError(f"eQASM needs a device with durations, such as surface17; `{device.name}` has none")
    edges = sorted({(min(edge), max(edge)) for edge in (*device.edges, *device.dead_edges)})
    if device.qubits > MAX_QUBITS or (2 * len(edges) > MAX_PAIRS and not device.edge_numbers):
        raise QirError(
            f"`{device.name}` has {device.qubits} qubits and {len(edges)} edges, and the masks of eQASM hold "
            f"{MAX_QUBITS} and {MAX_PAIRS // 2}; Q1ASM, OpenPulse and cQASM have no such limit"
        )
    qubits = tuple((qubit,) for qubit in range(device.qubits))
    if stated := {number: (source, target) for number, source, target in device.edge_numbers}:
        if max(stated) >= MAX_PAIRS:
            raise QirError(
                f"`{device.name}` has an edge number {max(stated)}, and the masks of eQASM hold 0 to {MAX_PAIRS - 1}"
            )
        return Addresses(qubits, tuple(stated.get(number, ()) for number in range(max(stated) + 1)))
    forward = [(b, a) if device.xy and device.xy[b][0] < device.xy[a][0] else (a, b) for a, b in edges]
    return Addresses(qubits, (*forward, *((b, a) for a, b in forward)))


def readable_qubits(device: Device) -> list[int]:
    """The working qubits whose results `fmr` can fetch."""
    return [qubit for qubit in device.live_qubits if qubit < REGISTER_COUNTS["q"]]
