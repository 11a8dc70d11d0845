"""The `ion-place-anneal` pass."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from qir.core.diagnostics import QirError
from qir.core.ion.fabric import Fabric
from qir.core.ion.program import IonProgram
from qir.passes.ion.ion_pass import IonPass, random_source
from qir.passes.ion.ion_route_dynamic import IonRouteDynamic
from qir.passes.ion.ion_route_static import IonRouteStatic
from qir.passes.ion.kernels.annealer import Annealer
from qir.passes.ion.netlist import Netlist

MAX_EFFORT = 1000

# At an effort of 1: visits to tasks in all, shared among runs of so many rounds.
_VISITS = 8_000_000
_RUNS = 4
_ROUNDS = 400
_FEWEST_ROUNDS = 10
_SWEEPS_A_ROUND = 10

# In ticks, at the start and the end of a run.
_SOFTNESS = 10, 3
_TEMPERATURE = 3.0, 0.1


@dataclass(frozen=True)
class IonPlaceAnneal(IonPass):
    """Shortens the critical path of a placed circuit, by simulated annealing of every well and creation well.

    Annealing ignores traffic in the channels, so the results of several runs are routed to find the best.
    """

    name = "ion-place-anneal"

    effort: int = 1
    """Scales the work. 0 leaves the placement alone."""
    seed: int = 0

    def transform(self, program: IonProgram) -> IonProgram:
        program.require_wells(self.name)
        check_effort(self.effort)
        if not self.effort or not program.instructions:
            return program.unrouted()
        fabric = program.require_fabric(self.name)
        netlist = Netlist.of(program, fabric, join_runs=True)
        affordable = _VISITS // (_SWEEPS_A_ROUND * len(netlist.ticks))
        rounds = min(max(affordable, _FEWEST_ROUNDS), _RUNS * _ROUNDS) * self.effort
        runs = min(-(-rounds // _ROUNDS), _RUNS)
        random = random_source(self.seed)
        results = [_anneal(program, fabric, netlist, rounds // runs, random) for _ in range(runs)]
        return results[0] if runs == 1 else min([program.unrouted(), *results], key=_routed_latency)


def check_effort(effort: int) -> None:
    if not 0 <= effort <= MAX_EFFORT:
        raise QirError(f"the effort is {effort}, but must be from 0 to {MAX_EFFORT}")


def _anneal(
    program: IonProgram, fabric: Fabric, netlist: Netlist, rounds: int, random: np.random.Generator
) -> IonProgram:
    annealer = Annealer(netlist, fabric.size, int(random.integers(1 << 62)))
    latency, places, starts = annealer.latency, annealer.places(), annealer.latest_starts()
    hot, cold = _TEMPERATURE
    hot = max(cold, hot * min(rounds / _ROUNDS, 1))  # a short run cannot recover from melting
    for softness, temperature in zip(np.geomspace(*_SOFTNESS, rounds), np.geomspace(hot, cold, rounds)):
        annealer.sweep(_SWEEPS_A_ROUND, softness, temperature)
        if annealer.latency <= latency:
            latency, places, starts = annealer.latency, annealer.places(), annealer.latest_starts()
        annealer.reorder(random.random())
    wells = [(x, y) for x, y in places.tolist()]
    creation_wells = {ion: wells[node] for ion, node in zip(program.ancillas, netlist.ancillas)}
    placed = program.placed((wells[task] for task in netlist.task_of), creation_wells)
    return placed.sorted_by(starts[netlist.task_of].tolist())


def _routed_latency(program: IonProgram) -> int:
    return IonRouteDynamic().transform(IonRouteStatic().transform(program)).latency_us
