"""Matrix product states, for a fault that entangles many qubits but only weakly, as along an adder's carries.

Each site is right-canonical and keeps the Schmidt values to its left, so a gate touches only its own two sites.
Nothing is truncated but rounding noise, and a qubit that is not entangled leaves the chain.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from qir.core.gates import Gate
from qir.core.gates.matrices import Matrix, matrix
from qir.verification.simulation.running import Fused, Pair, matrices
from qir.verification.simulation.states import Budget
from qir.verification.steps import Collapse, Local
from qir.verification.verdict import OutOfReach

MAX_BOND = 32
_NOISE = 1e-11
_UPDATE_COST = 20_000
_SWAP = matrix(Gate.SWAP)


@dataclass(eq=False)
class _Site:
    wire: int
    tensor: Matrix  # left bond, qubit, right bond
    schmidt: NDArray[np.float64]

    @property
    def amplitudes(self) -> Matrix:
        """The whole state, with a row for each value of this qubit."""
        return (self.tensor * self.schmidt[:, None, None]).transpose(1, 0, 2).reshape(2, -1)


class Chain:
    def __init__(self, states: Mapping[int, Matrix], budget: Budget) -> None:
        self._sites: list[_Site] = []
        self._site_of = {wire: _lone(wire, state) for wire, state in states.items()}
        self._budget = budget

    def run(self, steps: Sequence[Fused]) -> None:
        """A measurement is left out, so it must be the last step on its wire."""
        measured: set[int] = set()
        for step in steps:
            wires = (step.high, step.low) if isinstance(step, Pair) else (step.wire,)
            is_measurement = isinstance(step, Collapse) and step.bit is not None
            if measured.intersection(wires) or not (is_measurement or isinstance(step, Pair | Local)):
                raise OutOfReach("a chain takes only gates on one or two qubits")
            if isinstance(step, Pair):
                self._apply(step.gate.view(np.complex128).reshape(4, 4), *map(self._site, wires))
            elif isinstance(step, Local | Collapse):
                site = self._site(step.wire)
                site.tensor = matrices(step.turn) @ site.tensor
                measured.update(wires if is_measurement else ())

    def density(self, wire: int) -> Matrix:
        """The qubit's own state."""
        weighted = self._site(wire).amplitudes
        return np.asarray(weighted @ weighted.conj().T)

    def _site(self, wire: int) -> _Site:
        return self._site_of.get(wire) or self._site_of.setdefault(wire, _lone(wire, np.array([1, 0], complex)))

    def _apply(self, gate: Matrix, high: _Site, low: _Site) -> None:
        wires = high.wire, low.wire
        for site, partner in ((high, low), (low, high)):
            if site not in self._sites:
                self._insert(site, self._sites.index(partner) if partner in self._sites else len(self._sites))
        left, right = sorted(map(self._sites.index, (high, low)))
        is_in_order = self._sites[left] is high
        for place in range(left, right - 1):
            self._update(place, _SWAP)
            first, second = self._sites[place : place + 2]
            first.wire, second.wire = second.wire, first.wire
            self._site_of[first.wire], self._site_of[second.wire] = first, second
        self._update(right - 1, gate if is_in_order else _SWAP @ gate @ _SWAP)
        for wire in wires:
            self._release(self._site_of[wire])

    def _update(self, place: int, gate: Matrix) -> None:
        first, second = self._sites[place : place + 2]
        left, right = len(first.tensor), second.tensor.shape[2]
        self._budget.spend(_UPDATE_COST + 40 * left * right * min(left, right))
        both = gate @ (first.tensor.reshape(2 * left, -1) @ second.tensor.reshape(-1, 2 * right)).reshape(
            left, 4, right
        )
        try:
            _, values, rows = np.linalg.svd((both * first.schmidt[:, None, None]).reshape(2 * left, -1), False)
        except np.linalg.LinAlgError:
            raise OutOfReach("a singular value decomposition did not converge") from None
        bond = int(np.count_nonzero(values > _NOISE))
        if bond > MAX_BOND:
            raise OutOfReach("the state is too entangled for a chain")
        first.tensor = (both.reshape(2 * left, -1) @ rows[:bond].conj().T).reshape(left, 2, bond)
        second.tensor, second.schmidt = rows[:bond].reshape(bond, 2, right), values[:bond]

    def _insert(self, site: _Site, place: int) -> None:
        site.schmidt = self._sites[place].schmidt if place < len(self._sites) else np.ones(1)
        site.tensor = np.eye(len(site.schmidt))[:, None, :] * site.tensor
        self._sites.insert(place, site)

    def _release(self, site: _Site) -> None:
        weighted = site.amplitudes
        own = weighted[:, np.abs(weighted).sum(axis=0).argmax()]
        own = own / np.linalg.norm(own)
        if np.abs(own[0] * weighted[1] - own[1] * weighted[0]).max() < _NOISE:
            place = self._sites.index(site)
            if place:
                self._sites[place - 1].tensor = self._sites[place - 1].tensor @ (own.conj() @ site.tensor)
            del self._sites[place]
            self._site_of[site.wire] = _lone(site.wire, own)


def _lone(wire: int, state: Matrix) -> _Site:
    return _Site(wire, state.reshape(1, 2, 1), np.ones(1))
