"""What a two-qubit block costs in an edge's own gates. `lower` builds blocks at these prices.

A block's class follows from its KAK coordinates: the angles of the RXX, RYY and RZZ that remain once one-qubit gates
are taken off. An iSWAP is a CZ and a SWAP in one, so it can stand for any CZ, after which the qubits change places.
"""

from __future__ import annotations

import math
from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from qir.core.devices.device import Device, per_device
from qir.core.devices.resources import distinct_rows, resources_of
from qir.core.gates import Gate

_TOLERANCE = 1e-9
_ABSENT = 1 << 30


class Block(IntEnum):
    """The classes, with their coordinates in quarter turns."""

    LOCAL = 0  # 0, 0, 0
    CNOT = 1  # 1, 0, 0
    ZZ = 2  # a, 0, 0
    CNOT_SWAP = 3  # 1, 1, 0: also two opposed CNOTs, and so a MOVE
    TWO_AXES = 4  # a, b, 0
    SWAP = 5  # 1, 1, 1
    ZZ_SWAP = 6  # 1, 1, c
    GENERAL = 7


class Prices(NamedTuple):
    """By edge, as `Resources` numbers them, and by `Block`."""

    gates: NDArray[np.int32]
    cycles: NDArray[np.int32]  # of the two-qubit gates alone


def block_of(xx: float, yy: float, zz: float) -> Block:
    """The class of RXX · RYY · RZZ with these angles."""
    sizes = [abs(math.remainder(angle, math.pi)) for angle in (xx, yy, zz)]
    turning, full = sum(size > _TOLERANCE for size in sizes), sum(size > math.pi / 2 - _TOLERANCE for size in sizes)
    if turning == full:
        return (Block.LOCAL, Block.CNOT, Block.CNOT_SWAP, Block.SWAP)[full]
    return (Block.ZZ, Block.TWO_AXES, Block.ZZ_SWAP if full == 2 else Block.GENERAL)[turning - 1]


@per_device
def block_prices(device: Device) -> Prices:
    resources = resources_of(device)
    kinds = ([Gate.CZ, Gate.CX, Gate.ECR, Gate.RZZ, Gate.RXX], [Gate.RZZ, Gate.RXX], [Gate.ISWAP])
    native, cycles = resources.native[device.qubits :], resources.gate_cycles[device.qubits :]
    by_site = np.array([np.where(native[:, gates], cycles[:, gates], _ABSENT).min(axis=1) for gates in kinds])
    alike, kind = distinct_rows(np.minimum(by_site[:, ::2], by_site[:, 1::2]).T)
    prices = np.array([_cheapest(*edge) for edge in alike], np.int32).reshape(-1, len(Block), 2)[kind]
    return Prices(prices[:, :, 0].copy(), prices[:, :, 1].copy())


def _cheapest(cnot: int, zz: int, iswap: int) -> list[tuple[int, int]]:
    """From the cycles of the quickest gate of each kind."""
    two: list[tuple[int, ...]] = [(cnot, cnot), (iswap, iswap)]
    three: list[tuple[int, ...]] = [(cnot, cnot, cnot), (cnot, iswap, iswap), (iswap, iswap, iswap)]
    ways: list[list[tuple[int, ...]]] = [
        [()],
        [(cnot,), *two],
        [(zz,), *two],
        [(iswap,), *two],
        two,
        [(cnot, iswap), *three],
    ]
    ways += [[(cnot, iswap), *three], three]
    return [min(((len(way), sum(way)) for way in block if _ABSENT not in way), default=(3, 0)) for block in ways]
