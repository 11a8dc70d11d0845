"""Writes a one-qubit gate as Z rotations with H gates between them, within Clifford+T where a short word allows."""

from __future__ import annotations

import math
from functools import cache, lru_cache
from itertools import product

from qir.core.gates import Gate
from qir.verification.steps import Turn, euler_angles, then, turn_of

_EIGHTH = math.pi / 4
_MOST_T_GATES = 5
_TILT_DIGITS = 7
_CLOSE = 1e-9


@lru_cache(maxsize=1 << 14)
def between_hadamards(turn: Turn) -> tuple[tuple[float, ...], float]:
    """The angles of the Z rotations in order of time, and the error."""
    tilt, total, difference = euler_angles(turn)
    if tilt < _CLOSE:
        return (total,), tilt
    if tilt > math.pi - _CLOSE:
        return (0.0, math.pi, difference), math.pi - tilt
    before, after = (total - difference) / 2, (total + difference) / 2
    words = [
        ((before - (own_total - own_difference) / 2, *inner, after - (own_total + own_difference) / 2), error)
        for inner, (own_tilt, own_total, own_difference) in _short_words().get(round(tilt, _TILT_DIGITS), ())
        if (error := abs(own_tilt - tilt)) < _CLOSE
    ]
    return min([*words, ((before, tilt, after), 0.0)], key=lambda word: sum(map(_is_free, word[0])))


def _is_free(angle: float) -> bool:
    return abs(math.remainder(angle, _EIGHTH)) > _CLOSE


@cache
def _short_words() -> dict[float, list[tuple[tuple[float, ...], tuple[float, float, float]]]]:
    """By their tilt, the words that start and end with H: the angles within, and the Euler angles of the whole."""
    hadamard = turn_of(Gate.H)
    words: dict[float, list[tuple[tuple[float, ...], tuple[float, float, float]]]] = {}
    for length in range(_MOST_T_GATES + 1):
        for inner in product((_EIGHTH, 3 * _EIGHTH), repeat=length):
            turn = hadamard
            for angle in inner:
                turn = then(then(turn, turn_of(Gate.RZ, (angle,))), hadamard)
            angles = euler_angles(turn)
            words.setdefault(round(angles[0], _TILT_DIGITS), []).append((inner, angles))
    return words
