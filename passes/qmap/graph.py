"""The Qmap paper's quantum operation dependency graph."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from qir.core.dependencies import Dependencies, dependencies
from qir.core.gates import UNITARY, Gate
from qir.core.table import GateTable


def operation_graph(table: GateTable) -> Dependencies:
    """Only CNOTs and CZs commute in the paper, so every other gate is passed off as an H, which commutes with none."""
    opaque = np.where(table.is_any(UNITARY - {Gate.CX, Gate.CZ}), Gate.H, table.gate)
    return dependencies(replace(table, gate=opaque), commute=True)
