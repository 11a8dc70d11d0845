"""One op for each gate as a program's tables, in the same order.

Hand-written IR may leave out what its ops imply: the registers, and that it is physical or timed.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from xdsl.dialects.builtin import FileLineColLoc, IntegerAttr, LocationAttr, ModuleOp, UnknownLoc
from xdsl.ir import Block, Operation, SSAValue

from qir.core import table as rows
from qir.core.collector import collector_paused
from qir.core.diagnostics import warn
from qir.core.gates import Gate
from qir.core.limits import MAX_BITS, MAX_GATES, MAX_NESTING, MAX_QUBITS, MAX_WAIT_CYCLES
from qir.core.program import Body, For, If, Node, Program, Register, While, join
from qir.core.table import GateTable
from qir.core.tags import Tag
from qir.dialects import DIALECTS
from qir.dialects.circuit.bit_order import check_bit_order
from qir.dialects.circuit.building import walk
from qir.dialects.circuit.carried import (
    CYCLES,
    START,
    UNREGISTERED_NAME,
    Attributes,
    Carried,
    held_tag,
    text_line,
    with_attributes,
)
from qir.dialects.circuit.conditions import bits_named, to_numbers
from qir.dialects.circuit.header import PREFIX, read_header
from qir.dialects.circuit.instructions import MAX_START_CYCLE, Instruction, Opaque
from qir.dialects.circuit.literals import split_bit
from qir.dialects.circuit.locations import error_at, file_of, line_of
from qir.dialects.circuit.operands import is_qubit, label
from qir.dialects.circuit.structure import Branch, Conditional, ControlFlow, ForLoop, Terminator, Wire, Yield
from qir.dialects.custom import CustomGate
from qir.dialects.foreign import Copier, name_of, touches_qubits
from qir.dialects.functions import Functions
from qir.dialects.packing import holds_circuit

Live = dict[SSAValue, int]
"""The qubit of each value that is not consumed yet."""

_MAX_LINE = 1 << 30


def program_of(module: ModuleOp) -> Program:
    with collector_paused():
        program = _Reader(_completed(read_header(module), module), module).program()
    check_bit_order(module, program)
    return program


def _completed(header: Program, module: ModuleOp) -> Program:
    ops = walk(module)
    wires = [op for op in ops if "number" in op.properties and isinstance(op, Wire)]
    physical = header.physical or any(op.dialect_name() == "physical" for op in wires[:1])
    timed = header.timed or any(
        START in op.attributes or ("start" in op.properties and isinstance(op, Instruction)) for op in ops
    )
    qubit_registers = header.qubit_registers
    if not qubit_registers and wires and header.initial_layout is None:
        qubit_registers = (Register("q", min(max(wire.number.data for wire in wires) + 1, MAX_QUBITS)),)
    bit_registers = header.bit_registers or _implied_bit_registers(ops)
    return replace(header, qubit_registers=qubit_registers, bit_registers=bit_registers, physical=physical, timed=timed)


def _implied_bit_registers(ops: Iterable[Operation]) -> tuple[Register, ...]:
    sizes: dict[str, int | None] = {}
    total = 0
    for op in (op for op in ops if op.properties):
        written = [op.bit.data] if isinstance(op, Instruction) and op.bit is not None else []
        for bit in bits_named(op.condition.data) if isinstance(op, Conditional) else written:
            name, index = split_bit(bit)
            before = sizes.get(name) or 0
            sizes[name] = None if index is None else max(before, index + 1)
            total += (sizes[name] or 0) - before
            if total > MAX_BITS:
                raise error_at(op, f"`{bit}` lies beyond the limit of {MAX_BITS} bits")
    return tuple(Register(name, size) for name, size in sizes.items())


@dataclass
class _Region:
    """What has been read of one region."""

    nodes: list[Node] = field(default_factory=list)
    run: list[rows.Operation] = field(default_factory=list)
    started: dict[int, int] = field(default_factory=dict)
    classical: dict[Operation, Operation] = field(default_factory=dict)
    """For the copy of each op that touches no qubit, that op."""
    end: Attributes = field(default_factory=dict)

    def close_run(self) -> None:
        """Ops on different qubits may stand in any order in the text, but a table is in order of start."""
        if self.run:
            self.nodes.append(GateTable.of(sorted(self.run, key=lambda row: row.start) if self.started else self.run))
        self.run, self.started = [], {}

    def body(self) -> Body:
        self.close_run()
        return join(self.nodes)


class _Reader:
    def __init__(self, header: Program, module: ModuleOp) -> None:
        self.header = header
        self.module = module
        self.dialect = "physical" if header.physical else "logical"
        self.width = header.width
        self.bits = {name: number for number, name in enumerate(header.bit_names)}
        self.declared: set[int] = set()
        self.wires: list[Wire] = []
        self.gate_kinds: dict[type[Operation], Gate] = {}
        """The classes of gate that have been checked, each with its latest gate."""
        self.tags: dict[tuple[Tag, int], int] = {}
        self.locations: dict[int, LocationAttr] = {}
        self.lines: dict[LocationAttr, int] = {}
        self.copier = Copier()
        self.functions = Functions(module)

    def program(self) -> Program:
        if not holds_circuit(self.module):
            raise self.stranger(next(iter(self.module.ops)))
        top = _Region()
        self.block(self.module.body.block, {}, top, 0, {})
        if not self.wires:
            for name, op in self.functions.by_name.items():
                warn(f"no circuit calls `@{name}`, so it does not run", file_of(op), line_of(op))
        spent = self.functions.spent()
        carried = Carried(
            ops=(tuple(copy for copy, op in top.classical.items() if op not in spent),),
            attributes={name: value for name, value in self.module.attributes.items() if not name.startswith(PREFIX)},
            ends=(top.end,),
            wires={op.number.data: dict(op.attributes) for op in self.wires if op.attributes},
            physical=self.header.physical,
            locations=self.locations,
        )
        program = replace(self.header, body=top.body(), tags=tuple(tag for tag, _ in self.tags), carried=carried)
        placed = {op.number.data for op in self.wires if not op.unused}
        return replace(program, idle_qubits=tuple(sorted(placed.difference(program.used_qubits()))))

    def block(self, block: Block, live: Live, region: _Region, depth: int, inherited: Attributes) -> None:
        """Each op on qubits takes the `inherited` attributes, from the call or the verbatim loop that holds it."""
        opaque = Gate.OPAQUE
        taken, plain = list(live.values()), not inherited and not self.header.timed
        for op in block.ops:
            gate = self.gate_kinds.get(type(op))
            if plain and gate is not None and gate is not opaque and not (op.properties or op.attributes):
                qubits = _consume(op, op._operands, live)
                live.update(zip(op.results, qubits))
                region.run.append(rows.Operation(gate, qubits, (), 0, 0, self.line(op)))
                continue
            if gate is None:
                if op.name.partition(".")[0] not in DIALECTS and not isinstance(op, CustomGate):
                    if op.name != "func.return":
                        self.foreign(op, live, region, depth, inherited)
                    continue
                ours = isinstance(op, Wire | Instruction | ControlFlow | Terminator)
                if not isinstance(op, CustomGate) and not (ours and op.dialect_name() == self.dialect):
                    raise self.stranger(op)
            qubits = (self.declare(op),) if isinstance(op, Wire) else _consume(op, op.operands, live)
            live.update(zip(op.results, qubits))
            if isinstance(op, Instruction):
                self.gate_kinds[type(op)] = op.head
                region.run.append(self.row(op, qubits, region, inherited))
            elif isinstance(op, ControlFlow):
                region.close_run()
                region.nodes.append(self.control_flow(op, qubits, depth + 1, inherited))
            elif isinstance(op, Yield) and list(qubits) != taken:
                raise error_at(op, f"`{op.name}` must give back qubits {taken} in that order, not {list(qubits)}")
            elif isinstance(op, Terminator):
                region.end = dict(op.attributes)

    def stranger(self, op: Operation) -> Exception:
        return error_at(op, f"expected a circuit in the `{self.dialect}` dialect, and found `{name_of(op)}`")

    def foreign(self, op: Operation, live: Live, region: _Region, depth: int, inherited: Attributes) -> None:
        if not touches_qubits(op):
            region.classical[self.copier.classical(op)] = op
            return
        qubits = _consume(op, filter(is_qubit, op.operands), live)
        if function := self.functions.callee(op):
            return self.call(op, self.functions.enter(function), qubits, live, region, depth + 1, inherited)
        tag = self.copier.tag(op)
        live.update(zip(filter(is_qubit, op.results), qubits))
        attributes = {name: value for name, value in op.attributes.items() if name != UNREGISTERED_NAME}
        start, cycles = _count(op, attributes, START, MAX_START_CYCLE), _count(op, attributes, CYCLES, MAX_WAIT_CYCLES)
        number = self.number(_tagged(op, tag, inherited | attributes))
        start = self.start(op, start, qubits, region)
        region.run.append(rows.Operation(Gate.OPAQUE, qubits, (), cycles or 0, start, self.line(op), tag=number))

    def call(
        self,
        op: Operation,
        body: Block,
        qubits: tuple[int, ...],
        live: Live,
        region: _Region,
        depth: int,
        given: Attributes,
    ) -> None:
        if depth > MAX_NESTING:
            raise error_at(op, f"calls, branches and loops nest deeper than the limit of {MAX_NESTING}")
        end = body.last_op
        if not end or (tuple(body.arg_types), end.operand_types) != (op.operand_types, op.result_types):
            raise error_at(op, "the call does not fit the types of its function")
        copier = self.copier
        inner: Live = dict(zip(filter(is_qubit, body.args), qubits))
        copier.copies |= {
            own: copier.value(op, value) for own, value in zip(body.args, op.operands) if own not in inner
        }
        self.block(body, inner, region, depth, given | op.attributes)
        live.update(zip(filter(is_qubit, op.results), _consume(end, filter(is_qubit, end.operands), inner)))
        copier.copies |= {
            own: copier.value(end, value) for own, value in zip(op.results, end.operands) if own not in live
        }

    def declare(self, op: Wire) -> int:
        number: int = op.number.data
        if not 0 <= number < self.width:
            owner = self.header.device.name if self.header.physical and self.header.device else "the circuit"
            raise error_at(op, f"there is no qubit {number}; {owner} has {self.width} qubits")
        if number in self.declared:
            raise error_at(op, f"qubit {number} is declared twice; use the latest value of the first")
        self.declared.add(number)
        self.wires.append(op)
        return number

    def row(self, op: Instruction, qubits: tuple[int, ...], region: _Region, inherited: Attributes) -> rows.Operation:
        gate, tag = op.head, 0
        if op.attributes or inherited or gate is Gate.OPAQUE:
            tag = self.number(_tagged(op, _identity(op), inherited | op.attributes))
        start = self.start(op, None if op.start is None else op.start.data, qubits, region)
        number = op.cycles or op.expression
        arg = self.bit(op, op.bit.data) if op.bit is not None else number.data if number else 0
        angles = () if gate is Gate.OPAQUE else op.angles
        return rows.Operation(gate, qubits, angles, arg, start, self.line(op), op.active_on, tag, op.paulis)

    def number(self, tag: Tag) -> int:
        return self.tags.setdefault((tag, id(tag.origin)), len(self.tags) + 1)

    def start(self, op: Operation, start: int | None, qubits: tuple[int, ...], region: _Region) -> int:
        if not self.header.timed:
            return 0
        if start is None:
            remedy = "add `at` and a cycle" if isinstance(op, Instruction) else f"add the attribute `{START}`"
            raise error_at(op, f"`{name_of(op)}` has no start cycle, but the program is timed; {remedy}")
        for qubit in qubits:
            if start < (latest := region.started.get(qubit, 0)):
                cause = f"`{name_of(op)}` starts at cycle {start}, but follows an op at cycle {latest}"
                raise error_at(op, f"{cause} on qubit {qubit}")
            region.started[qubit] = start
        return start

    def control_flow(self, op: ControlFlow, qubits: tuple[int, ...], depth: int, inherited: Attributes) -> Node:
        if depth > MAX_NESTING:
            raise error_at(op, f"branches and loops nest deeper than the limit of {MAX_NESTING}")
        own = dict(op.attributes)
        if "verbatim" in own:
            inherited = inherited | {"verbatim": own.pop("verbatim")}
        regions = [_Region() for _ in op.regions]
        for region, read in zip(op.regions, regions):
            if region.blocks:
                self.block(region.block, dict(zip(region.block.args, qubits)), read, depth, inherited)
        bodies = [region.body() for region in regions]
        carried = Carried(tuple(tuple(r.classical) for r in regions), own, tuple(r.end for r in regions))
        if isinstance(op, ForLoop):
            return For(op.count.data, bodies[0], self.line(op), carried)
        assert isinstance(op, Conditional)
        condition = to_numbers(op.condition.data, lambda name: self.bit(op, name))
        if isinstance(op, Branch):
            return If(condition, bodies[0], bodies[1], self.line(op), carried)
        return While(condition, bodies[0], self.line(op), carried)

    def bit(self, op: Operation, name: str) -> int:
        if name not in self.bits:
            raise error_at(op, f"the bit `{name}` is not declared in the module's `circuit.bits`")
        return self.bits[name]

    def line(self, op: Operation) -> int:
        """The line for its row. A location that is more than a line of the source is kept under that number."""
        place, line = op.location, text_line(op)
        if type(place) is FileLineColLoc and not line and place.filename.data == self.header.source_name:
            return min(place.line.data, _MAX_LINE)
        if isinstance(place, UnknownLoc):
            return 0
        line = line or self.lines.get(place) or min(line_of(op), _MAX_LINE)
        if not line or self.locations.get(line, place) != place:
            line = _MAX_LINE + len(self.locations) + 1
        self.locations[line], self.lines[place] = place, line
        return line


def _identity(op: Instruction) -> Tag:
    """Its tag, as far as the attributes do not give it."""
    tag = held_tag(op) or Tag()
    if isinstance(op, CustomGate):
        return replace(tag, name=op.name, parameters=op.angles, definition=op.definition(), op=type(op))
    return replace(tag, name=op.callee.data, parameters=op.angles) if isinstance(op, Opaque) else tag


def _tagged(op: Operation, tag: Tag, attributes: Attributes) -> Tag:
    for name in (name for name in (START, CYCLES) if name in attributes):
        raise error_at(op, f"`{name}` times an op of another dialect, and a gate or a call of a function takes none")
    if (tag := with_attributes(tag, attributes)).verbatim > MAX_GATES:
        raise error_at(op, f"the number of a `verbatim` region is at most {MAX_GATES:,}")
    return tag


def _count(op: Operation, attributes: Attributes, name: str, limit: int) -> int | None:
    if (given := attributes.pop(name, None)) is None:
        return None
    if not (isinstance(given, IntegerAttr) and 0 <= given.value.data <= limit):
        raise error_at(op, f"`{name}` is a whole number between 0 and {limit}")
    return int(given.value.data)


def _consume(op: Operation, values: Iterable[SSAValue], live: Live) -> tuple[int, ...]:
    try:
        return tuple([live.pop(value) for value in values])
    except KeyError as error:
        cause = f"the qubit {label(error.args[0])} is consumed already, defined later, or outside this region"
        raise error_at(op, cause) from None
