"""Runs the beam search on gate tables and on whole programs."""

from __future__ import annotations

import threading
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from qir.core.devices.device import Device
from qir.core.gates import Gate
from qir.core.gates.definitions import DEFINED, expand
from qir.core.program import Program, tables
from qir.core.table import GateTable
from qir.passes.mapping.kernels.chip import Chip, search_cycles
from qir.passes.mapping.kernels.gathering import gather
from qir.passes.mapping.kernels.links import share_cnots
from qir.passes.mapping.kernels.nodes import Nodes
from qir.passes.mapping.kernels.order import arrange, couplings
from qir.passes.mapping.kernels.search import Search
from qir.passes.mapping.kernels.words import Words
from qir.passes.mapping.kernels.writing import write
from qir.passes.mapping.strategy import FREEDOMS, Freedom, Objective, Tuning, chip_for, tuning_for
from qir.passes.routing.regions import ROUTABLE, Places, Routed, route_program

BLOCKS = frozenset({Gate.RZZ, Gate.PHASES, Gate.CAN})
ACCEPTED = ROUTABLE | DEFINED - {Gate.MOVE, Gate.BRIDGE}
NARROWEST, WIDEST = 4, 32
WORDS_PER_ENDING = 4
LINK_SWEEPS = 5


def coupling_rows(program: Program) -> int:
    return sum(int(np.count_nonzero(table.qubits[:, 1] >= 0)) for table in tables(program.body))


class _PerThread(threading.local):
    """Words take milliseconds to tabulate and depend on nothing, so each thread keeps its own for good."""

    def __init__(self) -> None:
        self.words = Words(WORDS_PER_ENDING)


_THREAD = _PerThread()


class Solution(NamedTuple):
    steps: NDArray[np.int32]
    places: Places
    score: float


@dataclass
class Router:
    """Keeps what all searches of one pass share. It is for one thread."""

    freedom: Freedom
    objective: Objective
    words: Words = field(default_factory=lambda: _THREAD.words)
    chips: dict[Device, Chip] = field(default_factory=dict)

    def tuning(self, program: Program, device: Device, effort: int) -> Tuning:
        """The beam is as wide as `effort` thousand states allow over the whole program."""
        width = min(max(1000 * effort // (coupling_rows(program) + 1), NARROWEST), max(WIDEST, min(effort // 4, 512)))
        return replace(tuning_for(device, self.objective, self.freedom), width=width)

    def route(self, program: Program, tuning: Tuning, seed: int, restore: bool = False) -> Program:
        def route_run(table: GateTable, places: Places, device: Device) -> Routed:
            wires = np.flatnonzero(places >= 0)
            nodes = self.nodes(table.relabel(np.cumsum(places >= 0) - 1), len(wires), seed, device)
            solution = self.search(nodes, places[wires], device, tuning)
            routed, absorbed = write(nodes, self.words, solution.steps, places[wires], device.qubits)
            places[wires] = solution.places
            return Routed(routed, places, {"absorbed_swaps": absorbed})

        return route_program(program, route_run, gates=ACCEPTED, restore=restore)

    def nodes(self, table: GateTable, wires: int, seed: int, device: Device | None = None) -> Nodes:
        rewrite = self.freedom == "rewrite"
        blocks = rewrite and not table.tag[table.qubits[:, 2] >= 0].any()
        nodes: Nodes = gather(expand(table, DEFINED - BLOCKS if blocks else DEFINED), wires, rewrite)
        share_cnots(nodes, self.words, LINK_SWEEPS, seed % (1 << 63))
        arrange(nodes, self.words, self.freedom != "none", search_cycles(device)[2] if device else 1)
        return nodes

    def search(self, nodes: Nodes, places: Places, device: Device, tuning: Tuning) -> Solution:
        if device not in self.chips:
            self.chips[device] = chip_for(device, self.objective)
        index, a, b = couplings(nodes).T
        if np.diff(index).all() and (device.distances[places[a], places[b]] == 1).all():
            # Every gate is on an edge already, and a SWAP that one absorbs would cost those after it.
            tuning = replace(tuning, freedom=FREEDOMS.index("still"), width=min(tuning.width, NARROWEST))
        search = Search(nodes, self.chips[device], self.words, {**vars(tuning), "lookahead": tuning.sight}, places)
        return Solution(search.run(), search.places(), search.score)
