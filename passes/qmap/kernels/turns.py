"""Sums of pulse angles."""

import math

import cython
from cython.cimports.libc.math import fabs, remainder, rint

PI = cython.declare(cython.double, math.pi)
TOLERANCE = cython.declare(cython.double, 1e-12)


def reduced(radians: cython.double) -> cython.double:
    """The same pulse within (-π, π]. Multiples of 45° come out exact, so that equal pulses compare equal."""
    radians = remainder(radians, 2 * PI)
    eighths: cython.double = rint(radians / (PI / 4))
    if fabs(radians - eighths * (PI / 4)) > TOLERANCE:
        return radians
    if eighths == 0:
        return 0
    return PI if eighths == -4 else eighths * (PI / 4)
