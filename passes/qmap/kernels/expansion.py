"""Replaces each gate that has a rule with the rule's steps."""

import math
from collections.abc import Mapping

import cython
import numpy as np
from cython.cimports.qir.core.kernels.arrays import ConstDoubles, ConstIntRows, ConstInts
from cython.cimports.qir.core.kernels.gates import CZ, RX_SYM
from cython.cimports.qir.core.kernels.quaternions import tidy
from cython.cimports.qir.core.kernels.rows import Columns, Rows

from qir.core.diagnostics import QirError
from qir.core.gates import GATES, UNITARY, Gate
from qir.core.table import GateTable
from qir.passes.qmap.rules import ALL, Rule

EIGHTH = cython.declare(cython.double, math.pi / 4)

_UNKNOWN = UNITARY - set(ALL) | {Gate.CTRL, Gate.NEGCTRL}


def expand(table: GateTable, rules: Mapping[Gate, Rule] = ALL, split_135: cython.bint = False) -> GateTable:
    """All pulses come out within (-π, π]. With `split_135`, that angle is played as 90° and then 45°.

    Tagged rows stay as they are.
    """
    for unknown in np.flatnonzero(table.is_any(_UNKNOWN) & (table.tag == 0))[:1]:
        cause = f"`{GATES[table.gate[unknown]].mnemonic}` has no rule that turns it into pulses; run `decompose` first"
        raise QirError(cause, line=table.line[unknown])
    flat = [step for gate in GATES for step in rules.get(gate, ())]
    has_rule: ConstInts = np.array([gate in rules for gate in GATES], np.int32)
    first: ConstInts = np.cumsum([0] + [len(rules.get(gate, ())) for gate in GATES], dtype=np.int32)
    steps: ConstIntRows = np.array([(step.gate, step.a, step.b, step.takes) for step in flat], np.int32)
    constants: ConstDoubles = np.array([step.radians for step in flat])

    source: Columns = Columns(table)
    rows: Rows = Rows(len(table))
    row: cython.Py_ssize_t
    index: cython.int
    for row in range(source.count):
        if source.tag[row] or not has_rule[source.gate[row]]:
            rows.copy(source, row)
            continue
        for index in range(first[source.gate[row]], first[source.gate[row] + 1]):
            code: cython.int = steps[index, 0]
            qubit: cython.int = source.qubits[row, steps[index, 1]]
            radians: cython.double = constants[index] if steps[index, 3] < 0 else source.angles[row, steps[index, 3]]
            if code == CZ:
                rows.add(CZ, qubit, source.qubits[row, steps[index, 2]], -1, 0, source.line[row])
            elif code == RX_SYM:
                new: cython.Py_ssize_t = rows.add(RX_SYM, qubit, -1, -1, radians, source.line[row])
                rows.arg[new] = source.arg[row]
            else:
                _play(rows, code, qubit, tidy(radians), source.line[row], split_135)
    return rows.table()


@cython.cfunc
def _play(
    rows: Rows, gate: cython.int, qubit: cython.int, radians: cython.double, line: cython.int, split_135: cython.bint
) -> cython.void:
    if split_135 and abs(radians) == 3 * EIGHTH:
        radians = EIGHTH if radians > 0 else -EIGHTH
        rows.add(gate, qubit, -1, -1, 2 * radians, line)
    rows.add(gate, qubit, -1, -1, radians, line)
