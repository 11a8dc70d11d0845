"""The 24 one-qubit Clifford gates, each with a shortest word of quarter and half turns about X and Y."""

from __future__ import annotations

import math
from functools import cache

import numpy as np
from numpy.typing import NDArray

from qir.core.devices.resources import padded
from qir.core.gates import Gate
from qir.core.gates.matrices import matrix

LETTERS = tuple((gate, quarters * math.pi / 2) for gate in (Gate.RX, Gate.RY) for quarters in (-1, 1, 2))


@cache
def clifford_tables() -> tuple[NDArray[np.int32], NDArray[np.int32]]:
    """By element, the identity first: the element that each letter leads to, and its word, which ends in -1."""
    pulses = [matrix(gate, (radians,)) for gate, radians in LETTERS]
    elements = [matrix(Gate.ID)]
    words: list[list[int]] = [[]]
    products = []
    for element, word in zip(elements, words):
        for letter, pulse in enumerate(pulses):
            product = pulse @ element
            # Equal up to a phase means an overlap of 2, and any other pair of Cliffords has at most √2.
            known = [index for index, other in enumerate(elements) if abs(np.vdot(other, product)) > 1.7]
            products.append(known[0] if known else len(elements))
            if not known:
                elements.append(product)
                words.append([*word, letter])
    return np.array(products, np.int32).reshape(-1, len(LETTERS)), padded(words)
