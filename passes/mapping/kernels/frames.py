"""Predicts how many pulses lowering will need before a qubit's next CZ, with a small automaton.

A frame says how the axes of a wire lie on its qubit: 8 × the axis that is on Z, or 3 for none, plus the set of axes
that lie on any of X, Y and Z. An axis takes no pulse to reach Z if it is there, one if it is on X or Y, and else two.
A SWAP leaves a choice, which adds 32: the named axis is then on the equator, and either other axis may be on Z.

A carry is what one-qubit gates do to the axes: for each, in two bits, the axis that it becomes, or 3 for none.
"""

import cython
from cython.cimports.qir.core.kernels.geometry import Quaternion
from cython.cimports.qir.core.kernels.quaternions import along, axis_of, turned
from cython.cimports.qir.passes.mapping.kernels.records import FRAME_COUNT, Frames

NONE = 3
ALL = 7
CHOICE = 32

_frames = cython.declare(Frames)


def frames() -> cython.pointer[Frames]:
    return cython.address(_frames)


def carry_of(turn: Quaternion) -> cython.int:
    first: cython.int = axis_of(turned(turn, along(0)))
    return first | axis_of(turned(turn, along(1))) << 2 | axis_of(turned(turn, along(2))) << 4


def _carried(frame: int, carry: int) -> int:
    image = [carry & 3, carry >> 2 & 3, carry >> 4 & 3, NONE]
    named = image[frame >> 3 & 3]
    aligned = sum({1 << image[axis] for axis in range(3) if frame >> axis & 1}) & ALL
    if frame & CHOICE and aligned != ALL:
        return 8 * (aligned.bit_length() - 1 if aligned and named == NONE else NONE) + aligned
    return (frame & CHOICE) + 8 * named + aligned


def _pulses(frame: int, axis: int) -> int:
    if frame & CHOICE:
        return int(frame >> 3 & 3 == axis)
    return 0 if frame >> 3 == axis else 1 if frame >> axis & 1 else 2


def _used(frame: int, axis: int) -> int:
    """Pulses that undo a rotation about an aligned axis leave all three aligned."""
    others = frame & ALL & ~(1 << axis)
    return 8 * axis + (ALL if others else 1 << axis)


def _swapped(frame: int) -> int:
    return frame ^ CHOICE if frame & ALL == ALL else 8 * NONE + (frame & ALL)


def _tabulate() -> None:
    for frame in range(FRAME_COUNT):
        _frames.swapped[frame] = _swapped(frame)
        for axis in range(3):
            _frames.pulses[axis][frame] = _pulses(frame, axis)
            _frames.used[axis][frame] = _used(frame, axis)
        for carry in range(64):
            _frames.carried[carry][frame] = _carried(frame, carry)


_tabulate()
