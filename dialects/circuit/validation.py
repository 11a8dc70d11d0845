"""What must hold of a whole program, in either form. Kernels rely on it, and check no bounds."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike
from xdsl.dialects.builtin import ModuleOp

from qir.core.devices.rules import violations
from qir.core.gates import GATES, PARAMETRIC, PREFIXES, QUBIT_COUNTS, Gate
from qir.core.gates.axes import Axis
from qir.core.program import Program, tables
from qir.core.runs import distinct_runs
from qir.core.table import QUBIT_COLUMNS, GateTable
from qir.dialects.circuit.header import UNORIENTED
from qir.dialects.circuit.locations import InvalidIR, error_at


def validate(program: Program, module: ModuleOp, native: bool = False) -> None:
    """Raises the first fault, at the line of its row or else at `module`. `native` demands the device's own gates."""
    for cause in _header_faults(program):
        raise error_at(module, cause)
    rows = GateTable.concatenate(list(tables(program.body)))
    for faulty, fault in _row_faults(rows, program):
        for row in np.flatnonzero(faulty):
            raise InvalidIR(f"`{GATES[rows.gate[row]].mnemonic}` {fault}", program.source_name, rows.line[row])
    if program.physical and program.device:
        direction = UNORIENTED not in module.attributes
        for table in distinct_runs(program.body) if program.timed else [rows]:
            for index, cause in violations(
                table, program.device, program.timed, native=native, direction=direction or native
            ):
                raise InvalidIR(cause, program.source_name, table.line[index])


def _header_faults(program: Program) -> Iterator[str]:
    for registers in (program.qubit_registers, program.bit_registers):
        repeated = (name for name, count in Counter(name for name, _ in registers).items() if count > 1)
        yield from (f"the register `{name}` is declared twice" for name in repeated)
    if program.timed and not program.physical:
        yield "a logical program cannot be timed"
    if program.final_layout is not None and not program.physical:
        yield "a logical program has no final layout"
    count = program.qubit_count
    lengths = range(count, count + program.scratch + 1)
    wires = program.final_wires
    if wires is not None and (len(wires) not in lengths or set(wires) != set(range(len(wires)))):
        yield f"the final wires must name each of the {count} wires once"
    for name, layout in (("initial", program.initial_layout), ("final", program.final_layout)):
        if layout is None:
            continue
        places = [place for place in layout if place is not None]
        if len(layout) not in lengths:
            yield f"the {name} layout has {len(layout)} entries for {count} source qubits"
        if len(set(places)) < len(places):
            yield f"the {name} layout puts two qubits on physical qubit {Counter(places).most_common(1)[0][0]}"
        if (device := program.device) and (highest := max(places, default=0)) >= device.qubits:
            yield f"the {name} layout names qubit {highest}, but {device.name} has 0 to {device.qubits - 1}"


def _row_faults(rows: GateTable, program: Program) -> Iterator[tuple[ArrayLike, str]]:
    named = rows.qubits >= 0
    wanted = np.arange(QUBIT_COLUMNS) < QUBIT_COUNTS[rows.gate, np.newaxis]
    yield (named != wanted).any(axis=1), "has the wrong number of qubits"
    yield (rows.qubits >= program.width).any(axis=1), f"names a qubit beyond the {program.width} that there are"
    yield (named & (rows.qubits == np.roll(rows.qubits, 1, axis=1))).any(axis=1), "names a qubit twice"
    yield ~np.isfinite(rows.angles).all(axis=1), "has an angle that is not finite"
    yield (rows.arg < 0) | ((rows.gate == Gate.WAIT_NS) & (rows.angles[:, 0] < 0)), "takes no negative number"
    yield (rows.gate == Gate.MEASURE) & (rows.arg >= program.bit_count), "writes a bit that is not declared"
    yield rows.is_any(PARAMETRIC) & (rows.arg >= len(program.expressions)), "names an expression that is not declared"
    yield (rows.tag < 0) | (rows.tag > len(program.tags)), "names a tag that the program does not have"
    yield (rows.gate == Gate.OPAQUE) & (rows.tag == 0), "has no tag to say what it is"
    yield (rows.gate == Gate.PAULI) & (rows.arg > Axis.Z), "has an axis other than X, Y and Z"
    if len(rows) and rows.gate[-1] in PREFIXES:
        yield np.arange(len(rows)) == len(rows) - 1, "is a prefix, but no gate follows it"
    if not program.physical:
        yield rows.is_any([Gate.MOVE, Gate.BRIDGE]), "exists only in a physical program"
