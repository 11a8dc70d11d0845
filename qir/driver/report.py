"""The figures of a program.

A `for` loop counts as often as it runs and a `while` loop once. Both arms of a branch count toward the gates, and the
longer one toward depth and latency.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from qir.core.devices.calibration import success_probability
from qir.core.gates import UNITARY, Gate
from qir.core.kernels.depth import depth
from qir.core.program import Body, For, Program, regions, tables
from qir.core.table import GateTable
from qir.core.timing import latency_cycles

Report = dict[str, Any]


def figures(program: Program) -> Report:
    """The numbers that describe a program at any stage."""
    found: Report = {}
    if program.timed and program.device:
        found["latency_cycles"] = int(latency_cycles(program.body, program.device))
    found["gates"] = _total(program.body, lambda table: int(table.is_any(UNITARY).sum()), sum)
    found["two_qubit_gates"] = _total(program.body, _two_qubit_gates, sum)
    found["depth"] = _total(program.body, depth, max)
    if program.physical:
        found |= {"swaps": 0, "moves": 0, "bridges": 0}
    found |= {name: np.asarray(value).item() for name, value in program.statistics.items()}
    if (probability := success_probability(program)) is not None:
        found["success_probability"] = probability
    return found


def report(program: Program) -> Report:
    """The figures, and where each source qubit and bit is."""
    count = program.qubit_count
    places = {"initial_layout": program.initial_layout, "final_layout": program.final_layout}
    layouts = {
        name: [q if q is None else int(q) for q in (layout or [None] * count)[:count]]
        for name, layout in places.items()
    }
    device = program.device.name if program.device else None
    return {"device": device, **figures(program), "qubits": program.qubit_names, **layouts, "bits": _bits(program)}


def _total(body: Body, measure: Callable[[GateTable], int], of_arms: Callable[[list[int]], int]) -> int:
    return sum(
        measure(node)
        if isinstance(node, GateTable)
        else of_arms([_total(region, measure, of_arms) for region in regions(node)])
        * (node.count if isinstance(node, For) else 1)
        for node in body
    )


def _two_qubit_gates(table: GateTable) -> int:
    widths = np.bincount(table.heads(), (table.qubits >= 0).sum(axis=1), len(table))
    return int((table.is_any(UNITARY) & (widths == 2)).sum())


def _bits(program: Program) -> dict[str, int | None]:
    last: dict[int, int] = {}
    for table in tables(program.body):
        measures = table.gate == Gate.MEASURE
        last |= dict(zip(table.arg[measures].tolist(), table.qubits[measures, 0].tolist()))
    return {name: last.get(bit) for bit, name in enumerate(program.bit_names)}
