"""One op for each gate as a program's tables, in the same order.

Hand-written IR may leave out what its ops imply: the registers, and that it is physical or timed.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

from xdsl.dialects.builtin import ModuleOp
from xdsl.ir import Block, Operation, Region, SSAValue

from qir.core import table as rows
from qir.core.limits import MAX_BITS, MAX_NESTING, MAX_QUBITS
from qir.core.program import Body, For, If, Node, Program, Register, While, join
from qir.core.table import GateTable
from qir.dialects.circuit.conditions import bits_named, to_numbers
from qir.dialects.circuit.header import read_header
from qir.dialects.circuit.instructions import Instruction
from qir.dialects.circuit.literals import split_bit
from qir.dialects.circuit.locations import error_at, file_of, line_of
from qir.dialects.circuit.operands import label
from qir.dialects.circuit.structure import Branch, Conditional, ControlFlow, ForLoop, Terminator, Wire, Yield

Live = dict[SSAValue, int]
"""The qubit of each value that is not consumed yet."""


def program_of(module: ModuleOp) -> Program:
    header = _completed(read_header(module), module)
    program = replace(header, body=_Reader(header).block(module.body.block, {}, 0))
    placed = {op.number.data for op in module.ops if isinstance(op, Wire) and not op.unused}
    return replace(program, idle_qubits=tuple(sorted(placed.difference(program.used_qubits()))))


def _completed(header: Program, module: ModuleOp) -> Program:
    ops = [op for op in module.walk() if isinstance(op, Wire | Instruction | ControlFlow)]
    wires = [op for op in ops if isinstance(op, Wire)]
    physical = header.physical or any(op.dialect_name() == "physical" for op in wires[:1])
    timed = header.timed or any(isinstance(op, Instruction) and op.start is not None for op in ops)
    qubit_registers = header.qubit_registers
    if not qubit_registers and wires and header.initial_layout is None:
        qubit_registers = (Register("q", min(max(wire.number.data for wire in wires) + 1, MAX_QUBITS)),)
    bit_registers = header.bit_registers or _implied_bit_registers(ops)
    return replace(header, qubit_registers=qubit_registers, bit_registers=bit_registers, physical=physical, timed=timed)


def _implied_bit_registers(ops: Iterable[Operation]) -> tuple[Register, ...]:
    sizes: dict[str, int | None] = {}
    total = 0
    for op in ops:
        written = [op.bit.data] if isinstance(op, Instruction) and op.bit is not None else []
        for bit in bits_named(op.condition.data) if isinstance(op, Conditional) else written:
            name, index = split_bit(bit)
            before = sizes.get(name) or 0
            sizes[name] = None if index is None else max(before, index + 1)
            total += (sizes[name] or 0) - before
            if total > MAX_BITS:
                raise error_at(op, f"`{bit}` lies beyond the limit of {MAX_BITS} bits")
    return tuple(Register(name, size) for name, size in sizes.items())


class _Reader:
    def __init__(self, header: Program) -> None:
        self.header = header
        self.dialect = "physical" if header.physical else "logical"
        self.width = header.width
        self.bits = {name: number for number, name in enumerate(header.bit_names)}
        self.declared: set[int] = set()

    def block(self, block: Block, live: Live, depth: int) -> Body:
        taken = list(live.values())
        nodes: list[Node] = []
        run: list[rows.Operation] = []
        started: dict[int, int] = {}
        for op in block.ops:
            if not isinstance(op, Wire | Instruction | ControlFlow | Terminator) or op.dialect_name() != self.dialect:
                raise error_at(op, f"expected a circuit in the `{self.dialect}` dialect, and found `{op.name}`")
            qubits = (self.declare(op),) if isinstance(op, Wire) else _consume(op, live)
            live.update(zip(op.results, qubits))
            if isinstance(op, Instruction):
                run.append(self.row(op, qubits, started))
            elif isinstance(op, ControlFlow):
                nodes += [*_table(run), self.control_flow(op, qubits, depth + 1)]
                run, started = [], {}
            elif isinstance(op, Yield) and list(qubits) != taken:
                raise error_at(op, f"`{op.name}` must give back qubits {taken} in that order, not {list(qubits)}")
        return join([*nodes, *_table(run)])

    def declare(self, op: Wire) -> int:
        number: int = op.number.data
        if not 0 <= number < self.width:
            owner = self.header.device.name if self.header.physical and self.header.device else "the circuit"
            raise error_at(op, f"there is no qubit {number}; {owner} has {self.width} qubits")
        if number in self.declared:
            raise error_at(op, f"qubit {number} is declared twice; use the latest value of the first")
        self.declared.add(number)
        return number

    def row(self, op: Instruction, qubits: tuple[int, ...], started: dict[int, int]) -> rows.Operation:
        if self.header.timed and op.start is None:
            raise error_at(op, f"`{op.name}` has no start cycle, but the program is timed; add `at` and a cycle")
        start = op.start.data if op.start else 0
        for qubit in qubits:
            if start < started.get(qubit, 0):
                cause = f"`{op.name}` starts at cycle {start}, but follows an op at cycle {started[qubit]}"
                raise error_at(op, f"{cause} on qubit {qubit}")
            started[qubit] = start
        number = op.cycles or op.expression
        arg = self.bit(op, op.bit.data) if op.bit is not None else number.data if number else 0
        return rows.Operation(op.head, qubits, op.angles, arg, start, self.line(op), op.active_on)

    def control_flow(self, op: ControlFlow, qubits: tuple[int, ...], depth: int) -> Node:
        if depth > MAX_NESTING:
            raise error_at(op, f"branches and loops nest deeper than the limit of {MAX_NESTING}")
        bodies = [self.region(region, qubits, depth) for region in op.regions]
        if isinstance(op, ForLoop):
            return For(op.count.data, bodies[0], self.line(op))
        assert isinstance(op, Conditional)
        condition = to_numbers(op.condition.data, lambda name: self.bit(op, name))
        if isinstance(op, Branch):
            return If(condition, bodies[0], bodies[1], self.line(op))
        return While(condition, bodies[0], self.line(op))

    def region(self, region: Region, qubits: tuple[int, ...], depth: int) -> Body:
        return self.block(region.block, dict(zip(region.block.args, qubits)), depth) if region.blocks else ()

    def bit(self, op: Operation, name: str) -> int:
        if name not in self.bits:
            raise error_at(op, f"the bit `{name}` is not declared in the module's `circuit.bits`")
        return self.bits[name]

    def line(self, op: Operation) -> int:
        return line_of(op) if file_of(op) == self.header.source_name else 0


def _consume(op: Operation, live: Live) -> tuple[int, ...]:
    qubits = []
    for value in op.operands:
        if value not in live:
            raise error_at(op, f"the qubit {label(value)} is consumed already, defined later, or outside this region")
        qubits.append(live.pop(value))
    return tuple(qubits)


def _table(run: list[rows.Operation]) -> list[GateTable]:
    """Ops on different qubits may stand in any order in the text, but a table is in order of start."""
    return [GateTable.of(sorted(run, key=lambda row: row.start))] if run else []
