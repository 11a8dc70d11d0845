from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice, pairwise
from random import Random
from typing import Literal

from qir.core.diagnostics import warn
from qir.core.gates import Gate
from qir.core.gates.operation import Circuit
from qir.core.program import For, Layout, Program, Register, tables, walk
from qir.core.table import GateTable
from qir.passes.decomposition.decompose import Decompose
from qir.passes.mapping.place import Place
from qir.passes.qec.orders import Cost, anneal, estimate
from qir.passes.qec.pin_coordinates import MOST_LAYOUTS, cycles, layouts
from qir.passes.qec.rounds import Coupling, Order, Round, Rules, split
from qir.passes.setup.keep_order import KeepOrder, reused_qubits
from qir.passes.table_pass import TablePass

Couplings = tuple[Coupling, ...]
STARTS = 8
"""Annealing runs on the estimate, shared among the layouts. The real schedule ranks their results."""
ESTIMATES, SCHEDULES = 72_000, 12_000
"""The budget of one run on the estimate, and of the last one on the real schedule, in gates."""


@dataclass(frozen=True)
class OrderChecks(TablePass):
    """Reorders the gates of an error-correction round for the shortest schedule, and pins the qubits for it.

    The circuit stays the same operation. It needs an observable, a placement without SWAPs, and Stim, which must find
    that the fault distance is kept.
    """

    name = "order-checks"

    mode: Literal["alap", "asap"] = "alap"
    """That of the `schedule` pass to follow."""
    seed: int = 0
    """The seed of the search."""

    def transform(self, program: Program) -> Program:
        if not program.detectors or program.physical or not program.require_device(self.name).timed:
            return program
        from qir.driver.fault_distance import can_measure, fault_distance, has_observables

        if not can_measure(program):
            if has_observables(program):
                warn("the checks keep their order, since Stim is not installed to show that another keeps the distance")
            return program
        ancillas = set(reused_qubits(program, in_pairs=True).nonzero()[0].tolist())
        stretches = {id(table): list(split(table, ancillas)) for table in tables(program.body)}
        loops = {id(t) for node in walk(program.body) if isinstance(node, For) for t in tables(node.body)}
        weights: Counter[Couplings] = Counter()
        samples: dict[Couplings, tuple[Round, Circuit, bool]] = {}
        for key, parts in stretches.items():
            for (_, found), (following, _) in pairwise(parts):
                if found:
                    weights[found.couplings] += 1 + len(stretches) * (key in loops)
                    samples[found.couplings] = found, following, key in loops
        if not weights or (distance := fault_distance(program)) is None:
            return program
        couplings = weights.most_common(1)[0][0]
        for layout, order in self._ranked(program, *samples[couplings], ancillas):
            changed = program.map_tables(lambda table: _written(stretches[id(table)], couplings, order))  # noqa: B023
            if (fault_distance(changed) or 0) >= distance:
                statistics = {**program.statistics, "reordered_checks": len(Rules(couplings).checks)}
                return replace(changed, initial_layout=layout, statistics=statistics)
        return program

    def _ranked(
        self, program: Program, sample: Round, readout: Circuit, looped: bool, ancillas: Collection[int]
    ) -> list[tuple[Layout, Order]]:
        """Layouts and orders that beat the written order, the best first."""
        device, couplings = program.require_device(self.name), sample.couplings
        rules, generator, written = Rules(couplings), Random(self.seed), range(len(couplings))
        places = list(islice(layouts(program, device), MOST_LAYOUTS)) or list(self._placed(program, couplings))
        readout = [op for op in readout if op.gate in (Gate.MEASURE, Gate.RESET) and op.qubits[0] in ancillas]
        costs = {
            layout: self._cycles(replace(program, initial_layout=layout), sample, readout, looped) for layout in places
        }
        by_basis = [sorted(written, key=lambda n: couplings[n].pauli, reverse=back) for back in (False, True)]
        starts = [written, *filter(rules.allow, by_basis)]
        found: list[tuple[float, Layout, Order]] = []
        for run in range(STARTS * bool(places)):
            layout, start = places[run % len(places)], starts[-1 - run // len(places) % len(starts)]
            _, order = anneal(
                start, rules, estimate(couplings, layout, device), ESTIMATES // len(written), 0.5, generator
            )
            found.append((costs[layout](order), layout, order))
        if not found:
            return []
        _, layout, order = min(found, key=lambda entry: entry[0])
        price, order = anneal(order, rules, costs[layout], SCHEDULES // len(written), 0.3, generator)
        ranked = sorted([(price, layout, order), *found], key=lambda entry: entry[0])
        as_written = min(cost(written) for cost in costs.values())
        return [(layout, order) for price, layout, order in ranked if price < as_written]

    def _placed(self, program: Program, couplings: Couplings) -> Iterator[Layout]:
        """The default placer's layout, if it needs no SWAP."""
        placed = Place(seed=self.seed).transform(Decompose(scratch=0).transform(KeepOrder().transform(program)))
        layout, distances = placed.initial_layout or (), program.require_device(self.name).distances
        if all(distances[layout[ancilla], layout[data]] == 1 for ancilla, data, _ in couplings):
            yield layout

    def _cycles(self, program: Program, sample: Round, readout: Circuit, looped: bool) -> Cost:
        """The real length of a round. Outside a loop, the rounds may overlap."""
        copies = 1 if looped else 3
        bare = replace(program, bit_registers=(Register("c", len(readout)),), idle_qubits=())
        readout = [op._replace(arg=bit * (op.gate is Gate.MEASURE)) for bit, op in enumerate(readout)]

        def cost(order: Order) -> float:
            run = GateTable.of([*sample.operations(order), *readout] * copies)
            return cycles(replace(bare, body=(run,)), self.mode) / copies

        return cost


def _written(parts: Sequence[tuple[Circuit, Round | None]], couplings: Couplings, order: Order) -> GateTable:
    """Any round on the same pairs of qubits takes the order, whatever its basis, if its own rules allow."""
    pairs, written = [coupling[:2] for coupling in couplings], []
    for operations, found in parts:
        fits = found and [coupling[:2] for coupling in found.couplings] == pairs and Rules(found.couplings).allow(order)
        written += found.operations(order) if found and fits else operations
    return GateTable.of(written)
