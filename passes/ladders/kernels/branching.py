"""Writes a fan along a tree."""

import cython
from cython.cimports.qir.passes.ladders.kernels.frame import Frame
from cython.cimports.qir.passes.ladders.kernels.letters import LETTER_X, LETTER_Y, LETTER_Z, Coupling


def write_fan(frame: Frame, hub: cython.int, tree: list[tuple[int, int]]) -> None:
    """Takes the fan out of a frame without rotations. `tree` has each wire with its parent, the lowest first.

    A wire of the tree that is no member adds itself to its parent twice, and so drops out of the parity.
    """
    wire: cython.int
    parent: cython.int
    gaps = []
    for wire, parent in tree:
        axis: cython.int = _axis(frame, hub, wire)
        frame.turn(wire, axis ^ LETTER_Z, axis in (LETTER_X, LETTER_Y))
        if axis:
            member = wire
        else:
            gaps.append((wire, parent))
    axis = _axis(frame, member, hub)
    frame.turn(hub, axis ^ LETTER_Z, axis != LETTER_Z)
    steps = gaps[::-1] + tree
    for wire, parent in steps + [step for step in reversed(steps) if step[1] != hub]:
        frame.couple(Coupling(wire, parent, LETTER_Z, LETTER_Z if parent == hub else LETTER_X))
        frame.turn(parent, LETTER_Y, 3 * (parent != hub))


@cython.cfunc
def _axis(frame: Frame, source: cython.int, wire: cython.int) -> cython.int:
    """The letter that a source wire's images have on another wire, if any."""
    return frame.letter(3 * source, wire) or frame.letter(3 * source + 1, wire)
