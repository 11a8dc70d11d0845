"""Scheduling levels for the instructions of a netlist."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from qir.core.diagnostics import QirError
from qir.passes.ion.kernels.forces import ForceScheduler
from qir.passes.ion.netlist import Netlist

MAX_LEVELLED = 10_000
"""The most instructions for force-directed scheduling, whose time grows with their square."""


class Levels(NamedTuple):
    level: NDArray[np.int32]
    mobility: NDArray[np.int32]  # the ALAP level less the ASAP level


def schedule(netlist: Netlist, nodes: NDArray[np.intp], floor: NDArray[np.int32], cap: int) -> Levels:
    """Levels for `nodes`, each no lower than its `floor`. Whatever depends on one of them must be among them."""
    scheduler = _scheduler(netlist, nodes, floor, cap)
    asap, alap = scheduler.frames()
    return Levels(scheduler.run(), alap - asap)


def frames(netlist: Netlist, cap: int) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
    """The ASAP and ALAP level of every instruction."""
    count = len(netlist.ticks)
    return _scheduler(netlist, np.arange(count), np.zeros(count, np.int32), cap).frames()


def _scheduler(netlist: Netlist, nodes: NDArray[np.intp], floor: NDArray[np.int32], cap: int) -> ForceScheduler:
    if len(nodes) > MAX_LEVELLED:
        limit = f"force-directed scheduling takes at most {MAX_LEVELLED:,}"
        raise QirError(f"the circuit has {len(nodes):,} instructions, but {limit}; use the default mapper")
    number = np.full(len(netlist.place) + 1, -1, np.int32)
    number[nodes] = np.arange(len(nodes))
    return ForceScheduler(number[netlist.before[nodes]], number[netlist.after[nodes]], floor, cap)
