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
    """For each of the two kinds of mask register, the target that each bit selects."""

    qubits: Mask
    pairs: Mask

    def targets(self, file: str) -> Mask:
        return self.qubits if file == "s" else self.pairs

    @cached_property
    def _bit_of(self) -> dict[tuple[int, ...], int]:
        return {target: bit for targets in (self.qubits, self.pairs) for bit, target in enumerate(targets)}

    def bits(self, mask: Mask) -> int:
        return sum(1 << self._bit_of[target] for target in mask)

    def mask(self, file: str, bits: int) -> Mask:
        return tuple(target for bit, target in enumerate(self.targets(file)) if bits >> bit & 1)


@lru_cache(maxsize=8)
def addresses_of(device: Device) -> Addresses:
    """Edges are numbered in rising order from left to right, then again from right to left, as QuTech's are."""
    if not device.timed:
        raise QirError(f"eQASM needs a device with durations, such as surface17; `{device.name}` has none")
    edges = sorted({(min(edge), max(edge)) for edge in (*device.edges, *device.dead_edges)})
    if device.qubits > MAX_QUBITS or 2 * len(edges) > MAX_PAIRS:
        raise QirError(
            f"`{device.name}` has {device.qubits} qubits and {len(edges)} edges, and the masks of eQASM hold "
            f"{MAX_QUBITS} and {MAX_PAIRS // 2}; OpenPulse and cQASM have no such limit"
        )
    forward = [(b, a) if device.xy and device.xy[b][0] < device.xy[a][0] else (a, b) for a, b in edges]
    return Addresses(tuple((qubit,) for qubit in range(device.qubits)), (*forward, *((b, a) for a, b in forward)))


def readable_qubits(device: Device) -> list[int]:
    """The working qubits whose results `fmr` can fetch."""
    return [qubit for qubit in device.live_qubits if qubit < REGISTER_COUNTS["q"]]
