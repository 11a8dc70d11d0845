from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from qir.core.devices.calibration import Floats, Load, load_of, prices_of
from qir.core.devices.device import Device
from qir.core.devices.resources import padded, resources_of
from qir.core.diagnostics import QirError
from qir.core.gates import Gate
from qir.core.program import Layout, Program, map_tables, tables
from qir.core.table import GateTable
from qir.passes.lowering.lower import Lower
from qir.passes.scheduling.schedule import Schedule
from qir.passes.table_pass import TablePass

WORK = 20_000_000
"""The entries of partial embeddings that the search may look at, which sets the width of its beam."""
WIDEST_BEAM = 4000
FINALIST_ROWS = 60_000
"""The rows that may be lowered in all, to grade the best embeddings by their true cost."""
MOST_FINALISTS = 12

Places = NDArray[np.int32]


@dataclass(frozen=True)
class Relocate(TablePass):
    """Moves a routed program, as a whole, to the part of the chip where it is likeliest to succeed.

    Only now is it known how many gates, readouts and idle nanoseconds each qubit and edge must bear. A beam search
    looks for the cheapest embedding of the edges in use, by the device's calibration. A program that `place` found
    to have pinned qubits stays where it is.
    """

    name = "relocate"

    def transform(self, program: Program) -> Program:
        device = program.require_device(self.name)
        if not program.physical or program.timed:
            raise QirError("`relocate` needs a routed program without a schedule; run it right after `route`")
        if not device.calibrated:
            raise QirError(f"`relocate` needs error rates, and {device.name} has no `calibration`")
        if program.statistics.get("pinned_qubits") or not any(tables(program.body)):
            return program
        whole, load = GateTable.concatenate(list(tables(program.body))), _final_load(program)
        pattern = _Pattern(program, whole, load, device)
        best, least = program, load.cost(device)
        for places in pattern.embeddings(min(max(FINALIST_ROWS // len(whole), 1), MOST_FINALISTS)):
            moved = _moved(program, dict(zip(pattern.order, places.tolist())))
            if (cost := _final_load(moved).cost(device)) < least:
                best, least = moved, cost
        return best


def _final_load(program: Program) -> Load:
    return load_of(Schedule().transform(Lower().transform(program)))


def _moved(program: Program, places: dict[int, int]) -> Program:
    def moved(layout: Layout | None) -> Layout | None:
        return layout and tuple(None if qubit is None else places[qubit] for qubit in layout)

    new_qubit = [places.get(qubit, -1) for qubit in range(program.width)]
    return replace(
        program,
        body=map_tables(program.body, lambda table: table.relabel(new_qubit)),
        idle_qubits=tuple(sorted(places[qubit] for qubit in program.idle_qubits)),
        initial_layout=moved(program.initial_layout),
        final_layout=moved(program.final_layout),
    )


class _Pattern:
    """The qubits in use, each after one of its partners where it can be, and the edges between them."""

    def __init__(self, program: Program, whole: GateTable, load: Load, device: Device) -> None:
        self.load, self.prices, self.device = load, prices_of(device), device
        self.edge = resources_of(device).edge
        self.neighbours = padded(device.neighbours)
        named = (*(program.initial_layout or ()), *(program.final_layout or ()), *program.idle_qubits)
        used = {qubit for qubit in (*np.unique(whole.qubits).tolist(), *named) if qubit is not None and qubit >= 0}
        self.partners: dict[int, list[int]] = {qubit: [] for qubit in sorted(used)}
        pairs = np.concatenate([whole.qubits[:, :2], whole.qubits[whole.gate == Gate.BRIDGE, 1:]])
        for a, b in np.unique(np.sort(pairs[pairs[:, 1] >= 0]), axis=0).tolist():
            self.partners[a].append(b)
            self.partners[b].append(a)
        self.order = self._order()

    def _order(self) -> list[int]:
        """The busiest first, since their places matter most to what the beam keeps."""
        gates = self.load.two_qubit_gates
        traffic = {
            q: sum(gates[self.edge[q, partner]] for partner in partners) for q, partners in self.partners.items()
        }
        order: list[int] = []
        frontier: set[int] = set()
        while traffic:
            order.append(max(sorted(frontier) or traffic, key=traffic.__getitem__))
            del traffic[order[-1]]
            frontier = frontier.union(self.partners[order[-1]]).intersection(traffic)
        return order

    def embeddings(self, count: int) -> Places:
        """The cheapest that the beam finds, as rows with a place for each qubit of `order`."""
        column = {qubit: index for index, qubit in enumerate(self.order)}
        beam, costs = np.zeros((1, 0), np.int32), np.zeros(1)
        for index, qubit in enumerate(self.order):
            earlier = [partner for partner in self.partners[qubit] if column[partner] < index]
            choices = self.neighbours.shape[1] if earlier else self.device.qubits
            width = min(max(WORK // (len(self.order) * choices * (index + 1)), 1), WIDEST_BEAM)
            beam, costs = self._extended(beam[:width], costs[:width], qubit, {column[p]: p for p in earlier})
        return beam[:count]

    def _extended(self, beam: Places, costs: Floats, qubit: int, partners: dict[int, int]) -> tuple[Places, Floats]:
        """The best ways to add a place for `qubit`, whose placed `partners` are given by column."""
        anywhere = np.tile(np.array(self.device.live_qubits, np.int32), (0 if partners else len(beam), 1))
        choices = self.neighbours[beam[:, min(partners)]] if partners else anywhere
        parent, choice = np.nonzero((choices >= 0) & (choices[:, :, None] != beam[:, None, :]).all(axis=2))
        place = choices[parent, choice]
        load, prices = self.load, self.prices
        total = costs[parent] + load.idle_ns[qubit] * prices.idle_ns[place]
        for amount, price in zip(load[:3], prices[:3]):
            total += amount[qubit] * price[place]
        for column, partner in partners.items():
            edge = self.edge[beam[parent, column], place]
            gates = load.two_qubit_gates[self.edge[qubit, partner]]
            total += np.where(edge >= 0, gates * prices.two_qubit_gates[edge], np.inf)
        kept = np.argsort(total, kind="stable")[: min(np.isfinite(total).sum(), WIDEST_BEAM)]
        return np.column_stack([beam[parent[kept]], place[kept]]), total[kept]
