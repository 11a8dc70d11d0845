"""Routes gate tables and whole programs: with a beam where few nodes are ready at a time, and otherwise by layers."""

from __future__ import annotations

import threading
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from qir.core.devices.device import Device, per_device
from qir.core.devices.prices import block_prices
from qir.core.gates import Gate
from qir.core.gates.definitions import DEFINED, expand
from qir.core.program import Program, tables
from qir.core.table import GateTable
from qir.passes.mapping.kernels.chip import CNOT_COUNTS, GATE_CYCLES, Chip, search_cycles
from qir.passes.mapping.kernels.front import Front
from qir.passes.mapping.kernels.gathering import gather
from qir.passes.mapping.kernels.links import share_cnots
from qir.passes.mapping.kernels.nodes import Nodes
from qir.passes.mapping.kernels.order import arrange, couplings, extent
from qir.passes.mapping.kernels.rollouts import Rollouts
from qir.passes.mapping.kernels.search import Search
from qir.passes.mapping.kernels.words import Words
from qir.passes.mapping.kernels.writing import write
from qir.passes.mapping.strategy import (
    DEPTH_EXPONENT,
    LAYER_TUNINGS,
    Freedom,
    Objective,
    Tuning,
    chip_for,
    state_cost,
    tuning_for,
)
from qir.passes.routing.embedding import is_complete, on_edges
from qir.passes.routing.regions import ROUTABLE, Places, Routed, route_program

BLOCKS = frozenset({Gate.RZZ, Gate.PHASES, Gate.CAN})
ACCEPTED = ROUTABLE | DEFINED - {Gate.MOVE, Gate.BRIDGE}
NARROWEST, WIDEST = 4, 32
WORDS_PER_ENDING = 4
LINK_SWEEPS = 5
PARALLEL, VERY_PARALLEL = 2.5, 9
"""From these many gates for each gate of its depth, a run may go by layers, and has to."""
LAYERED_WIRES = 18
"""With fewer, the beam has all the ready nodes in view."""
ROLLOUT_NODES, ROLLOUT_STRIDE, WIDTH_PER_ROLLOUT = 32, 8, 4
GATES_FOR_DEPTH = 1.04
"""No saving of depth is worth a kind of search that takes more than this many times the gates of another."""
TYPICAL_GATES = 1000
NEARLY_PLACED = 0.85
"""If this share of a run's gates is on edges, it may be best to leave the wires where they are."""


def coupling_rows(program: Program) -> int:
    seconds = [table.qubits[:, 1] for table in tables(program.body)]
    return int(np.count_nonzero(np.concatenate(seconds) >= 0)) if seconds else 0


@per_device
def _costs(device: Device) -> tuple[int, NDArray[np.int32]]:
    """The cycles of a measurement, and the gates of each kind of block, where they are typical."""
    gates = block_prices(device).gates
    return search_cycles(device)[2], np.median(gates, axis=0).astype(np.int32) if len(gates) else CNOT_COUNTS


class _PerThread(threading.local):
    """Words take milliseconds to tabulate and depend on nothing, so each thread keeps its own for good."""

    def __init__(self) -> None:
        self.words = Words(WORDS_PER_ENDING)


_THREAD = _PerThread()


class Solution(NamedTuple):
    steps: NDArray[np.int32]
    places: Places
    score: float
    """Lower is better. Those of the same aim compare, however they were found."""
    gates: float = 0


@dataclass
class Router:
    """Keeps what all searches of one pass share. It is for one thread."""

    freedom: Freedom
    objective: Objective
    words: Words = field(default_factory=lambda: _THREAD.words)
    chips: dict[Device, Chip] = field(default_factory=dict)
    """Models to use in place of those that the devices imply."""

    def states(self, program: Program, device: Device, effort: float) -> int:
        """The states that an effort pays for. Without resynthesis or pulses to fit, a wide search gains little."""
        cost = state_cost(program.width, device)
        return int(1000 * effort / cost / (1 if self.freedom == "rewrite" or cost == 1 else 4))

    def tuning(self, program: Program, device: Device, effort: int) -> Tuning:
        """The beam is as wide as `effort` thousand states allow over the whole program."""
        narrowest = NARROWEST if device.runs_xy_pulses or self.freedom == "rewrite" else NARROWEST // 2
        width = self.states(program, device, effort) // (coupling_rows(program) + 1)
        width = min(max(width, narrowest), max(WIDEST, min(effort // 4, 512)))
        return replace(tuning_for(device, self.objective, self.freedom), width=width)

    def route(self, program: Program, tuning: Tuning, seed: int, restore: bool = False) -> Program:
        def route_run(table: GateTable, places: Places, device: Device) -> Routed:
            if is_routed(table, places, device):
                return Routed(table.relabel(places), places, {"absorbed_swaps": 0})
            wires = np.flatnonzero(places >= 0)
            nodes = self.nodes(table.relabel(np.cumsum(places >= 0) - 1), len(wires), seed, device)
            suited, solution = self.suited(nodes, places[wires], device, tuning)
            if solution is None or tuning.width > 1 + WIDTH_PER_ROLLOUT * bool(suited.layers):
                if solution and tuning.width > NARROWEST:
                    suited = replace(suited, width=int(tuning.width * max(effort_factor(solution.gates), 1)))
                thorough = self.search(nodes, places[wires], device, suited, seed)
                solution = thorough if solution is None or thorough.score < solution.score else solution
            routed, absorbed, arrivals = write(nodes, self.words, solution.steps, places[wires], device.qubits)
            places[wires] = solution.places
            return Routed(routed, places, {"absorbed_swaps": absorbed}, arrivals)

        return route_program(program, route_run, gates=ACCEPTED, restore=restore)

    def nodes(self, table: GateTable, wires: int, seed: int, device: Device | None = None) -> Nodes:
        kept = {"none": set(), "absorb": BLOCKS - {Gate.PHASES}, "rewrite": BLOCKS}[self.freedom]
        kept = kept - {Gate.PHASES} if table.tag[table.qubits[:, 2] >= 0].any() else kept
        nodes: Nodes = gather(expand(table, DEFINED - kept), wires, self.freedom != "none")
        share_cnots(nodes, self.words, LINK_SWEEPS, seed % (1 << 63))
        arrange(nodes, self.words, self.freedom != "none", *(_costs(device) if device else (1, CNOT_COUNTS)))
        return nodes

    def suited(self, nodes: Nodes, places: Places, device: Device, tuning: Tuning) -> tuple[Tuning, Solution | None]:
        """The kind of search for a run. Where several may suit it, a quick one of each decides, and is returned too."""
        if nodes.wires < LAYERED_WIRES:
            return tuning, None
        if is_complete(device):
            return replace(tuning.still(), width=1, choices=1, sight=0), None
        share = share_on_edges(nodes, places, device)
        parallelism = _parallelism(nodes)
        choices = [tuning] if parallelism < VERY_PARALLEL else []
        choices += [tuning.far_sighted() for _ in choices if tuning.width > NARROWEST and tuning.depth_weight]
        # Only the beam knows of shared control, so its forecast would not compare.
        if parallelism >= (VERY_PARALLEL if device.runs_xy_pulses else PARALLEL) and share < 1:
            choices += [replace(tuning, layers=layers) for layers in LAYER_TUNINGS[: tuning.width]]
        if share >= NEARLY_PLACED:
            choices.append(tuning.still())
        if len(choices) == 1 or share == 1:
            return choices[0], None
        quick = [replace(choice, width=min(tuning.width, NARROWEST)) for choice in choices]
        solutions = [self.search(nodes, places, device, choice) for choice in quick]
        most_gates = GATES_FOR_DEPTH * min(solution.gates for solution in solutions) if tuning.depth_weight else np.inf
        return min(zip(choices, solutions), key=lambda entry: (entry[1].gates > most_gates, entry[1].score))

    def search(self, nodes: Nodes, places: Places, device: Device, tuning: Tuning, seed: int = 0) -> Solution:
        chip = self.chips[device] if self.chips and device in self.chips else chip_for(device, self.objective)
        if share_on_edges(nodes, places, device) == 1:
            # A SWAP that one gate absorbs would cost those after it.
            tuning = replace(tuning.still(), width=min(tuning.width, NARROWEST))
        if tuning.layers:
            fields = {"freedom": tuning.freedom, "time_weight": tuning.layers.depth_weight * _parallelism(nodes)}
            rollouts = Rollouts(Front(nodes, chip, vars(tuning.layers) | fields, places), self.words, seed)
            tries = max(tuning.width // WIDTH_PER_ROLLOUT, 1)
            steps = rollouts.run(tries, *((ROLLOUT_NODES, ROLLOUT_STRIDE) if tries > 1 else (nodes.count,) * 2))
            (price, cycles), end = rollouts.forecast(), rollouts.places()
            score = price + tuning.time_weight * cycles
        else:
            time_weight = tuning.depth_weight * _parallelism(nodes) if tuning.depth_weight else tuning.time_weight
            fields = {"lookahead": tuning.sight, "time_weight": time_weight}
            beam = Search(nodes, chip, self.words, vars(tuning) | fields, places)
            steps = beam.run()
            (price, cycles), end, score = beam.forecast(), beam.places(), beam.score
        gates = extent(nodes)[0] + price
        return Solution(steps, end, gates * cycles**DEPTH_EXPONENT if tuning.depth_weight else score, gates)


def effort_factor(gates: float) -> float:
    """A wide circuit that routes to many gates has more to gain by a search, and takes longer in any case."""
    return min(max(gates / TYPICAL_GATES, 0.6), 2)


def is_routed(table: GateTable, places: Places, device: Device) -> bool:
    """Whether a run can stay as it is: its gates are on edges, and leave the search nothing to choose."""
    rows = np.flatnonzero(table.qubits[:, 1] >= 0)
    gates = table.gate[rows]
    plain = (table.tag[rows] > 0) | ((gates == Gate.CX) | (gates == Gate.CZ)) & (not device.runs_xy_pulses)
    return bool((plain & (table.qubits[rows, 2] < 0)).all()) and on_edges(table.qubits[rows], places, device)


def _parallelism(nodes: Nodes) -> float:
    gates, cycles = extent(nodes)
    return float(GATE_CYCLES * gates / max(cycles, 1))


def share_on_edges(nodes: Nodes, places: Places, device: Device) -> float:
    """A block of three wires does not count, since it may do better for being moved."""
    index, a, b = couplings(nodes).T
    if not np.diff(index).all():
        return 0
    return float((device.distances[places[a], places[b]] == 1).mean()) if len(index) else 1
