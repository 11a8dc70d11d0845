"""⟨0|C|0⟩ for a circuit C that entangles only a few qubits at a time, with a state vector for each such cluster."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from qir.qiskit.phase.steps import IDENTITY, Matrix, Step, TooHard, times

_MOST_QUBITS = 20
_PURE = 1e-13  # the determinant of a qubit's density matrix below which it counts as unentangled


@dataclass(eq=False)
class _Cluster:
    qubits: list[int]  # the most significant first
    amplitudes: NDArray[np.complex128]

    def around(self, qubit: int) -> NDArray[np.complex128]:
        """A view with the qubit as the middle of three axes."""
        return self.amplitudes.reshape(1 << self.qubits.index(qubit), 2, -1)


def amplitude(circuit: Iterable[Step], budget: int) -> complex:
    """`budget` is the number of amplitudes that all the CZs together may touch."""
    clusters: dict[int, _Cluster] = {}
    pending: dict[int, Matrix] = defaultdict(lambda: IDENTITY)

    def settled(qubit: int) -> _Cluster:
        cluster = clusters.get(qubit) or _Cluster([qubit], np.array([1, 0], complex))
        if (gate := pending.pop(qubit, None)) is not None:
            view = cluster.around(qubit)
            zero, one = view[:, 0].copy(), view[:, 1]
            view[:, 0] = gate[0] * zero + gate[1] * one
            view[:, 1] = gate[2] * zero + gate[3] * one
        clusters[qubit] = cluster
        return cluster

    for qubit, other in circuit:
        if not isinstance(other, int):
            pending[qubit] = times(other, pending[qubit])
            continue
        cluster, second = settled(qubit), settled(other)
        if second is not cluster:
            if len(cluster.qubits) + len(second.qubits) > _MOST_QUBITS:
                raise TooHard
            cluster.qubits += second.qubits
            cluster.amplitudes = np.outer(cluster.amplitudes, second.amplitudes).ravel()
            clusters |= dict.fromkeys(second.qubits, cluster)
        if (budget := budget - len(cluster.amplitudes)) < 0:
            raise TooHard
        high, low = sorted((cluster.qubits.index(qubit), cluster.qubits.index(other)))
        cluster.amplitudes.reshape(1 << high, 2, 1 << low - high - 1, 2, -1)[:, 1, :, 1] *= -1
        for end in (qubit, other):
            clusters[end] = _split_off(cluster, end) or cluster
    for qubit in list(pending):
        settled(qubit)
    return complex(math.prod(cluster.amplitudes[0] for cluster in dict.fromkeys(clusters.values())))


def _split_off(cluster: _Cluster, qubit: int) -> _Cluster | None:
    """Takes an unentangled qubit out, such as one that a SWAP has passed through."""
    if len(cluster.qubits) == 1:
        return None
    view = cluster.around(qubit)
    zero, one = view[:, 0].ravel(), view[:, 1].ravel()
    low, high, overlap = np.vdot(zero, zero).real, np.vdot(one, one).real, np.vdot(zero, one)
    if low * high - abs(overlap) ** 2 > _PURE:
        return None
    rest, weight, own = (zero, low, (low, overlap)) if low > high else (one, high, (overlap.conjugate(), high))
    cluster.qubits.remove(qubit)
    cluster.amplitudes = rest / math.sqrt(weight)
    return _Cluster([qubit], np.array(own, complex) / math.sqrt(weight))
