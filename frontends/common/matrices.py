"""Gates that a text gives by their matrix."""

from __future__ import annotations

import numpy as np

from qir.core.gates.matrices import Matrix

UNITARY_TOLERANCE = 2e-3
"""Enough for entries that were typed with three digits."""


def nearest_unitary(entries: Matrix) -> Matrix | None:
    """None if the square matrix is not unitary within the tolerance."""
    left, stretch, right = np.linalg.svd(np.clip(entries.real, -2, 2) + 1j * np.clip(entries.imag, -2, 2))
    return None if np.abs(stretch - 1).max() > UNITARY_TOLERANCE else np.asarray(left @ right, np.complex128)
