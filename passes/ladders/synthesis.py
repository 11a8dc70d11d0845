"""Cuts a program into stretches, has synthesisers write them along the chip, and keeps the result if it is better."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import ClassVar, Literal, NamedTuple

import numpy as np

from qir.core.gates import SYMBOLIC, UNITARY, Gate
from qir.core.kernels.depth import depth
from qir.core.program import Program, join, map_tables, tables
from qir.core.table import GateTable
from qir.core.tags import Tag
from qir.passes.ladders.judging import best_by_estimate, best_by_routing
from qir.passes.ladders.ladders import SMALL_CNOTS, write_between
from qir.passes.ladders.networks import Network, Plan, Synthesiser, Task, cnot_count, coupling, opening_rows
from qir.passes.ladders.patches import patch_around
from qir.passes.optimize.drop_rotations import MOST_IN_ALL, with_dropped
from qir.passes.optimize.stage import require_logical
from qir.passes.routing.measurements import split_readout
from qir.passes.routing.pins import pinned_places, placed
from qir.passes.table_pass import TablePass

MOST_STRETCHES = 64
MOST_WIRES = 2048
"""Tableaux and distances take the square of this."""
NARROW_WIRES = 20
FINALISTS = 2
ANY_CLIFFORD = 1.5
"""Times the square of the wires, the gates with which ladders may end. They cannot beat a network of fewer."""
_SYNTHESISED = UNITARY - {Gate.MOVE, Gate.BRIDGE} - {gate for gate in SYMBOLIC if gate.qubit_count > 1} | {Gate.WITH}


class Stretch(NamedTuple):
    before: GateTable  # one-qubit gates, resets, barriers and waits
    gates: GateTable


@dataclass(frozen=True)
class Synthesis(TablePass):
    """The base of the passes that synthesise along the chip."""

    objective: Literal["latency", "fidelity"] = "latency"
    """What decides which circuit is better."""
    effort: int = 40
    """How widely to search. The time grows about in proportion."""
    seed: int = 0
    """The seed of every random choice."""
    scope: Literal["all", "narrow", "wide"] = "all"
    """Narrow programs have at most 20 qubits, and are small or meet control rules or error rates. Others are wide."""
    drop: bool = False
    """Whether a long Fourier transform may lose its smallest rotations, as in `drop-rotations`."""
    fixed_angles: bool = False
    """Whether to make no new angles, as `lower{fixed-angles=true}` needs. That rules out twine."""

    synthesisers: ClassVar[Sequence[Synthesiser]]

    def __post_init__(self) -> None:
        self.require_count("effort", 10_000)

    def transform(self, program: Program) -> Program:
        """A narrow result is judged by routing it, and left to `place`. A wide one is pinned, and tagged to stay so."""
        pinned = pinned_places(program, self.name)
        wires = sorted({*program.used_qubits(), *pinned})
        if not 2 < len(wires) <= MOST_WIRES or not isinstance(
            run := program.body[0] if program.body else None, GateTable
        ):
            return program
        device = program.require_device(self.name)
        is_narrow = len(wires) <= NARROW_WIRES and (
            device.shares_control or self.objective == "fidelity" or cnot_count(run) <= SMALL_CNOTS
        )
        if self.scope == ("wide" if is_narrow else "narrow") or any(tag.verbatim for tag in program.tags):
            return program
        require_logical(program, self.name)
        droppable = self.drop * (MOST_IN_ALL - program.statistics.get("dropped_angle", 0))
        task = Task(
            device, len(wires), self.effort, self.seed, int(device.runs_xy_pulses), droppable, self.fixed_angles
        )
        gates, readout = split_readout(
            run.with_small_angles().relabel(np.searchsorted(wires, np.arange(program.width)))
        )
        stretches, rest = _stretches(gates, task.wires)
        pins = [pinned.get(wire) for wire in wires]
        found = sorted(self._networks(stretches, task, pins), key=_cost)[: FINALISTS if is_narrow else 1]
        results = [
            _rebuilt(program, wires, network, GateTable.concatenate([left, rest, readout]), not is_narrow)
            for network, left in found
        ]
        if not results:
            return program
        if not is_narrow:
            is_routed = not any(map(cnot_count, [found[0][1], rest, *tables(program.body[1:])]))
            return best_by_estimate(program, results[0], is_routed, self.seed)
        best = best_by_routing(program, results, self.objective, self.effort, self.seed)
        return replace(best, initial_layout=program.initial_layout)

    def _networks(
        self, stretches: list[Stretch], task: Task, pins: list[int | None]
    ) -> Iterator[tuple[Network, GateTable]]:
        """Each network with the gates that it leaves. The largest stretch chooses the synthesiser and the layout."""
        if not stretches:
            return
        largest = max(stretches, key=lambda stretch: cnot_count(stretch.gates))
        for synthesiser in self.synthesisers:
            if (chief := synthesiser(largest.gates, task)) is None:
                continue
            plans = [chief if stretch is largest else synthesiser(stretch.gates, task) for stretch in stretches]
            is_settled = False
            for network in chief.starts() if pins.count(None) == len(pins) else _pinned_start(task, pins):
                if (left := _written(stretches, plans, task, network)) is not None:
                    yield network, left
                    is_short = sum(map(cnot_count, network.tables)) <= ANY_CLIFFORD * task.wires**2
                    is_settled |= is_short and not coupling(left).any()
            if is_settled and task.wires > NARROW_WIRES:
                return


def _stretches(run: GateTable, wires: int) -> tuple[list[Stretch], GateTable]:
    """The stretches up to the first measurement or tagged gate on each wire, and the rest."""
    stretches: list[Stretch] = []
    while len(stretches) < MOST_STRETCHES and coupling(run).any():
        fences = run.is_any((Gate.RESET, Gate.BARRIER, Gate.WAIT))[run.heads()]
        lone = run.is_any(UNITARY) & ~coupling(run)
        before = opening_rows(run, (fences | lone) & (run.tag == 0), wires)
        later = run.take(~before)
        taken = opening_rows(later, later.is_any(_SYNTHESISED) & (later.tag == 0), wires)
        rows = np.flatnonzero(taken & coupling(later))
        if not len(rows):
            break
        last = np.full(wires + 1, -1)
        np.maximum.at(last, later.qubits[rows], rows[:, None])
        taken &= np.arange(len(later)) <= last[later.qubits[:, 0]]
        stretches.append(Stretch(run.take(before), later.take(taken)))
        run = later.take(~taken)
    return stretches, run


def _pinned_start(task: Task, pins: list[int | None]) -> Iterator[Network]:
    if patch := patch_around(task.device, [place for place in pins if place is not None], task.wires):
        order = np.argsort([place is None for place in pins], kind="stable")
        yield Network(patch, np.argsort(order).astype(np.int32), task.seed)


def _written(stretches: list[Stretch], plans: list[Plan | None], task: Task, network: Network) -> GateTable | None:
    """Writes up to the last stretch that has a plan, and returns the gates that are left. Ladders fill in between."""
    count = max(index + 1 for index, plan in enumerate(plans) if plan)
    rest = GateTable.of()
    for (before, gates), plan in zip(stretches[:count], plans):
        if not (write_between(rest, task, network) and write_between(before, task, network)):
            return None
        if plan and not plan.write(network):
            return None
        rest = plan.rest if plan else gates
    return GateTable.concatenate([rest, *(table for stretch in stretches[count:] for table in stretch)])


def _cost(found: tuple[Network, GateTable]) -> float:
    """What is left for the router counts double, and the depth half."""
    table = GateTable.concatenate(found[0].tables)
    return float(cnot_count(table) + 2 * cnot_count(found[1]) + depth(table.take(table.qubits[:, 1] >= 0)) / 2)


def _rebuilt(program: Program, wires: list[int], network: Network, rest: GateTable, tagged: bool) -> Program:
    """A site takes the name of the wire that starts on it. What follows the network is relabelled, as after a SWAP."""
    names = np.array(wires)[np.argsort(network.start)]
    moved = np.arange(program.width)
    moved[wires] = names[network.site]
    table, tags = GateTable.concatenate(network.tables).relabel(names), program.tags
    if tagged:
        tags += (Tag(order_only=True),)
        table = replace(table, tag=table.is_any(UNITARY)[table.heads()] * np.int32(len(tags)))
    later = map_tables(program.body[1:], lambda each: each.relabel(moved))
    rebuilt = program.with_body(join([table, rest.relabel(names[network.site]), *later]))
    rebuilt = replace(rebuilt, final_wires=tuple(moved[program.ending_wires()].tolist()), tags=tags)
    return placed(with_dropped(rebuilt, network.dropped), dict(zip(names.tolist(), network.patch.places.tolist())))
