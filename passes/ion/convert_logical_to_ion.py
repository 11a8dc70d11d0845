"""The `convert-logical-to-ion` pass."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from xdsl.dialects.builtin import ModuleOp

from qir.core.diagnostics import QirError, warn
from qir.core.gates import SYMBOLIC, UNITARY, WAITS, Gate
from qir.core.ion.program import MAX_INSTRUCTIONS, Instruction, Ion, IonProgram
from qir.core.ion.rules import check
from qir.core.program import Body, For, Program, tables
from qir.core.table import GateTable, Operation
from qir.core.tags import Tag
from qir.dialects.ion import holds_block, write_module
from qir.dialects.packing import read_program
from qir.passes.table_pass import PackedPass

_NAMES = {Gate.CX: "c-x", Gate.CY: "c-y", Gate.CZ: "c-z", Gate.RESET: "setz"}
_ONE_ION_GATES = {gate for gate in UNITARY - SYMBOLIC - {Gate.PARITY} if gate.qubit_count == 1}


@dataclass(frozen=True)
class ConvertLogicalToIon(PackedPass):
    """Turns a decomposed circuit into instructions on ancillas, one ion for each qubit that it uses.

    CX, CY and CZ become `c-x`, `c-y` and `c-z` with the target first, a reset `setz`, and a measurement
    `measz(BIT)`. One-qubit gates, opaque ones too, keep their names and angles. Counted loops are unrolled.
    Barriers, labels, verbatim regions, pins and detectors are dropped with a warning. Branches, waits, symbolic angles
    and wider opaque gates are refused, since a trace cannot express them.
    """

    name = "convert-logical-to-ion"

    def apply_packed(self, module: ModuleOp) -> None:
        if not holds_block(module):
            write_module(module, self.convert(read_program(module)))

    def convert(self, program: Program) -> IonProgram:
        if program.physical:
            raise QirError(f"`{self.name}` takes a logical circuit, but this one is routed for a chip")
        if program.final_wires and any(qubit != wire for qubit, wire in enumerate(program.final_wires)):
            raise QirError(f"swaps have become relabellings, which a trace cannot record; run `{self.name}` earlier")
        names = program.qubit_names + [f"scratch.{wire}" for wire in range(program.scratch)]
        ion_of = {qubit: ion for ion, qubit in enumerate(program.used_qubits())}
        bits = program.bit_names
        instructions = tuple(
            Instruction(number, _name(op, bits, program.tags), tuple(ion_of[q] for q in reversed(op.qubits)), op.line)
            for number, op in enumerate(_instructions(program))
        )
        result = IonProgram(tuple(Ion(names[qubit]) for qubit in ion_of), instructions, None, program.source_name)
        check(result)
        _warn_of_losses(program)
        return result


def unrolled(program: Program) -> Iterator[Operation]:
    """The operations of a program without branches, in the order that they run."""
    if _rows(program.body) > MAX_INSTRUCTIONS:
        raise QirError(f"the circuit has more than the limit of {MAX_INSTRUCTIONS:,} instructions for an ion trap")
    return _unrolled(program.body)


def _rows(body: Body) -> int:
    return sum(
        len(node) if isinstance(node, GateTable) else node.count * _rows(node.body) if isinstance(node, For) else 1
        for node in body
    )


def _unrolled(body: Body) -> Iterator[Operation]:
    for node in body:
        if isinstance(node, GateTable):
            yield from node.operations()
        elif not isinstance(node, For):
            raise QirError("an ion-trap trace has fixed times, so it cannot branch on a measurement", line=node.line)
        elif once := list(_unrolled(node.body)):
            yield from once * node.count


def _instructions(program: Program) -> Iterator[Operation]:
    writer: dict[int, tuple[int, ...]] = {}
    for operation in unrolled(program):
        if operation.gate is Gate.MEASURE and writer.setdefault(operation.arg, operation.qubits) != operation.qubits:
            cause = f"`{program.bit_names[operation.arg]}` also takes another qubit's measurement"
            raise QirError(f"{cause}, and two ions keep no order; give each its own bit", line=operation.line)
        if operation.gate is not Gate.BARRIER:
            yield operation


def _warn_of_losses(program: Program) -> None:
    """Each kind of thing that an ion-trap circuit cannot hold gets one warning, at its first line."""
    rows = GateTable.concatenate(list(tables(program.body)))

    def tagged(holds: Callable[[Tag], object]) -> NDArray[np.bool_]:
        return np.array([False, *(bool(holds(tag)) for tag in program.tags)])[rows.tag]

    reordered = "and gates that share a control may change places"
    for lost, cause in (
        (rows.gate == Gate.BARRIER, "barriers are dropped: in an ion trap only shared ions order instructions"),
        (
            tagged(lambda tag: tag.label is not None or tag.attributes),
            f"labels and attributes are dropped, {reordered}",
        ),
        (tagged(lambda tag: tag.verbatim), f"verbatim regions are decomposed like the rest, {reordered}"),
    ):
        if lost.any():
            warn(cause, line=int(rows.line[lost][0]))
    if any(place is not None for place in program.initial_layout or ()):
        warn("pins to physical qubits are dropped: each qubit becomes an ion, and the mapper chooses its wells")
    if program.detectors and (program.detectors.checks_parities or program.detectors.coordinates):
        warn("detectors, observables and coordinates are dropped: an ion-trap circuit holds only the measurements")
    if program.carried:
        from qir.dialects.circuit.carried import warn_of_what_only_ir_holds

        warn_of_what_only_ir_holds(program, "an ion-trap circuit")


def _name(operation: Operation, bits: list[str], tags: tuple[Tag, ...]) -> str:
    gate = operation.gate
    if gate is Gate.MEASURE:
        return f"measz({bits[operation.arg]})"
    if gate in WAITS:
        raise QirError("an ion-trap circuit has no instruction for a wait; remove it", line=operation.line)
    if gate in SYMBOLIC:
        raise QirError("an ion-trap circuit has no symbolic angles; give this one a value", line=operation.line)
    if gate is Gate.OPAQUE:
        return _opaque_name(operation, tags[operation.tag - 1])
    if operation.controls or gate not in _ONE_ION_GATES | _NAMES.keys():
        what = f"{'a controlled ' if operation.controls else ''}`{gate.mnemonic}`"
        raise QirError(f"{what} is not an instruction of an ion trap; run `decompose` first", line=operation.line)
    return _NAMES.get(gate, _with_angles(gate.mnemonic, operation.angles))


def _opaque_name(operation: Operation, tag: Tag) -> str:
    if tag.definition is not None:
        cause = "is not an instruction of an ion trap; run `decompose` first"
    elif len(operation.qubits) > 1:
        cause = "is opaque, but an instruction on several ions must be a target and its control; define the gate"
    elif operation.arg:
        cause = "has a duration of its own, but in an ion trap all one-ion instructions take the same time"
    else:
        return _with_angles(tag.name, tag.parameters)
    raise QirError(f"`{tag.name}` {cause}", line=operation.line)


def _with_angles(name: str, angles: tuple[float, ...]) -> str:
    return f"{name}({';'.join(map(repr, angles))})" if angles else name
