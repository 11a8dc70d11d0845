"""A pure state as a product of clusters, so that only the qubits that are entangled now cost memory.

A qubit leaves its cluster as soon as it is no longer entangled. The spare qubits that a router passes through are
thus gone again after each SWAP, and a reversible circuit on a basis state stays small at any width.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from qir.core.gates.matrices import Matrix
from qir.verification.kernels.amplitudes import apply_pair, apply_single, unentangled_at
from qir.verification.verdict import OutOfReach

MAX_QUBITS = 25
OVERHEAD = 4000
"""The cost of one step apart from its amplitudes, in units of one amplitude."""
_CERTAIN = 1e-20


@dataclass
class Budget:
    """The work that is left, in amplitudes visited, and the widest cluster that may form."""

    work: int
    qubits: int = MAX_QUBITS

    def spend(self, amplitudes: int) -> None:
        self.work -= amplitudes + OVERHEAD
        if self.work < 0:
            raise OutOfReach("it is too long to simulate")

    def admit(self, qubits: int) -> None:
        if qubits > self.qubits:
            raise OutOfReach(f"more than {self.qubits} qubits are entangled, too many to simulate")


@dataclass(eq=False)
class Cluster:
    wires: list[int]  # from the least significant bit of the index
    amplitudes: Matrix

    @property
    def doubles(self) -> NDArray[np.float64]:
        return self.amplitudes.view(np.float64)

    def halves(self, wire: int) -> Matrix:
        """A view whose middle axis is `wire`."""
        return self.amplitudes.reshape(-1, 2, 1 << self.wires.index(wire))


class State:
    """A wire that no cluster holds is in |0⟩."""

    def __init__(self, clusters: Iterable[Cluster], budget: Budget) -> None:
        self.budget = budget
        self._cluster_of: dict[int, Cluster] = {}
        for cluster in clusters:
            budget.spend(len(cluster.amplitudes))
            self._put(list(cluster.wires), cluster.amplitudes.copy())

    @property
    def clusters(self) -> list[Cluster]:
        return list(dict.fromkeys(self._cluster_of.values()))

    def copy(self) -> State:
        return State(self.clusters, self.budget)

    def cluster(self, wire: int) -> Cluster:
        return self._cluster_of.get(wire) or self._put([wire], np.array([1, 0], complex))

    def fingerprint(self) -> float:
        """A number that equal states share, and different ones rarely do."""
        total = 0.0
        for cluster in self.clusters:
            self.budget.spend(len(cluster.amplitudes))
            for wire in cluster.wires[:: max(len(cluster.wires) - 1, 1)]:
                zero, one = np.moveaxis(cluster.halves(wire), 1, 0)
                coherence = np.vdot(zero, one)
                total += (wire + 1) ** 0.5 * (np.vdot(one, one).real + 0.3 * coherence.real + 0.7 * coherence.imag)
        return round(total, 6)

    def equals(self, other: State) -> bool:
        """Up to a phase. Equal states that are laid out differently count as different."""
        for wire in sorted(self._cluster_of.keys() | other._cluster_of.keys()):
            mine, theirs = self.cluster(wire), other.cluster(wire)
            if mine.wires != theirs.wires:
                return False
            if wire == mine.wires[0]:
                rest = theirs.amplitudes - np.vdot(mine.amplitudes, theirs.amplitudes) * mine.amplitudes
                if np.vdot(rest, rest).real > _CERTAIN:
                    return False
        return True

    def apply_pair(self, gate: NDArray[np.float64], high: int, low: int) -> None:
        cluster = self._joined((high, low))
        apply_pair(cluster.doubles, gate, cluster.wires.index(high), cluster.wires.index(low))
        self._release(cluster, (high, low))

    def apply_single(self, gate: Matrix, wire: int, controls: Sequence[tuple[int, bool]] = ()) -> None:
        uncertain: dict[int, bool] = {}
        for control, active in controls:
            cluster = self.cluster(control)
            if len(cluster.wires) == 1 and abs(cluster.amplitudes[int(active)]) ** 2 < _CERTAIN:
                return
            if len(cluster.wires) > 1 or abs(cluster.amplitudes[int(not active)]) ** 2 > _CERTAIN:
                uncertain[control] = active
        cluster = self._joined((wire, *uncertain))
        masks = {control: 1 << cluster.wires.index(control) for control in uncertain}
        wanted = sum(mask for control, mask in masks.items() if uncertain[control])
        entries = gate.ravel().view(np.float64)
        apply_single(cluster.doubles, entries, cluster.wires.index(wire), sum(masks.values()), wanted)
        if uncertain:
            self._release(cluster, (wire, *uncertain))

    def probabilities(self, wire: int) -> list[float]:
        halves = self._joined((wire,)).halves(wire)
        return [float(np.vdot(halves[:, value], halves[:, value]).real) for value in (0, 1)]

    def collapse(self, wire: int, found: int, left: int) -> None:
        """Keeps the part in which `wire` is `found`, and leaves the wire in the basis state `left`."""
        cluster = self.cluster(wire)
        self._split(cluster, wire, np.eye(2, dtype=complex)[left], cluster.halves(wire)[:, found])
        self._release(cluster, list(cluster.wires))

    def _put(self, wires: list[int], amplitudes: Matrix) -> Cluster:
        cluster = Cluster(wires, amplitudes)
        self._cluster_of |= dict.fromkeys(wires, cluster)
        return cluster

    def _joined(self, wires: Sequence[int]) -> Cluster:
        cluster = self.cluster(wires[0])
        for wire in wires[1:]:
            if (other := self.cluster(wire)) is not cluster:
                self.budget.admit(len(cluster.wires) + len(other.wires))
                small, large = sorted((cluster, other), key=lambda part: len(part.wires))
                cluster = self._put(large.wires + small.wires, np.outer(small.amplitudes, large.amplitudes).ravel())
        self.budget.spend(len(cluster.amplitudes))
        return cluster

    def _release(self, cluster: Cluster, wires: Iterable[int]) -> None:
        for wire in wires:
            if len(cluster.wires) > 1:
                place = cluster.wires.index(wire)
                if (index := unentangled_at(cluster.doubles, place)) >= 0:
                    own = cluster.amplitudes[[index, index + (1 << place)]]
                    larger = cluster.halves(wire)[:, int(abs(own[1]) > abs(own[0]))]
                    self._split(cluster, wire, _normalised(own), larger)

    def _split(self, cluster: Cluster, wire: int, own: Matrix, rest: Matrix) -> None:
        cluster.wires.remove(wire)
        cluster.amplitudes = _normalised(rest.flatten())
        self._put([wire], own)


def _normalised(amplitudes: Matrix) -> Matrix:
    doubles = amplitudes.view(np.float64)
    doubles *= float(np.einsum("i,i", doubles, doubles)) ** -0.5
    return amplitudes
