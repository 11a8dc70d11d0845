"""Random timed programs with feedback, and what each of them should do on which cycle."""

import math
import random
from collections import Counter

from eqasm_processor import Processor

from qir.core.conditions import Combine, Compare, holds
from qir.core.devices.loading import load_device
from qir.core.devices.rules import violations
from qir.core.gates import Gate
from qir.core.program import For, If, Program, Register, While, join, walk
from qir.core.table import GateTable, Operation
from qir.core.timing import latency_cycles
from qir.dialects.packing import build_module
from qir.driver import hardware

BITS = 4
NAMES = {180: "", 90: "90", -90: "m90", 45: "45", -45: "m45", 22.5: "22p5", -100: "m100"}


def timed(device, *nodes, bits=BITS):
    chip = load_device(device)
    registers = (Register("q", chip.qubits),), (Register("c", bits),)
    return Program(*registers, join(nodes), device=chip, physical=True, timed=True)


def random_program(seed, device, depth=2, width=3):
    chip = load_device(device)
    return timed(device, *_body(random.Random(seed), chip, depth, width))


def _body(rng, chip, depth, width):
    nodes = []
    for _ in range(rng.randint(1, 3)):
        if not nodes or not isinstance(nodes[-1], GateTable):
            nodes += [random_run(rng, chip, rng.randint(0, 4), width)] if rng.random() < 0.8 else []
        kind = rng.choice(["if", "else", "for", "while", None]) if depth else None
        if kind == "for":
            nodes.append(For(rng.randint(1, 3), _body(rng, chip, depth - 1, width)))
        elif kind == "while":
            bit = rng.randrange(BITS)
            again = For(1, (GateTable.of([Operation(Gate.MEASURE, (rng.randrange(7),), arg=bit)]),))
            test = Compare((bit,), "==", rng.randint(0, 1))
            nodes.append(While(test, (*_body(rng, chip, depth - 1, width), again)))
        elif kind:
            otherwise = _body(rng, chip, depth - 1, width) if kind == "else" else ()
            nodes.append(If(random_condition(rng), _body(rng, chip, depth - 1, width), otherwise))
    return join(nodes)


def random_condition(rng, depth=2):
    if depth and rng.random() < 0.3:
        terms = tuple(random_condition(rng, depth - 1) for _ in range(rng.randint(1, 3)))
        return Combine(rng.choice(["all", "any", "odd"]), terms)
    bits = tuple(rng.sample(range(BITS), rng.randint(1, 3)))
    return Compare(bits, rng.choice(["==", "!=", "<", "<=", ">", ">="]), rng.randint(-1, 1 << len(bits)))


def random_run(rng, chip, layers, width):
    """Each layer draws operations for one cycle, and keeps those that the control rules allow."""
    operations, cycle = [], 0
    for _ in range(layers):
        gate, angle = rng.choice([Gate.RX, Gate.RY]), math.radians(rng.choice(list(NAMES)))
        for _ in range(width):
            qubit = rng.randrange(chip.qubits)
            drawn = rng.choices(
                [
                    Operation(gate, (qubit,), (angle,)),
                    Operation(Gate.CZ, rng.choice(chip.edges)),
                    Operation(Gate.MEASURE, (qubit % 7,), arg=rng.randrange(BITS)),
                    Operation(Gate.RESET, (qubit,)),
                ],
                [width, width, 3, 0.3],
            )[0]._replace(start=cycle)
            recent = [operation for operation in operations if operation.start > cycle - 31]
            rewrites = drawn.gate is Gate.MEASURE and any(o.gate is Gate.MEASURE and o.arg == drawn.arg for o in recent)
            if not rewrites and not any(violations(GateTable.of([*recent, drawn]), chip, timed=True)):
                operations.append(drawn)
        cycle += rng.choice([1, 1, 2, 8, 15, 40])
    return GateTable.of(operations)


def outcomes(seed):
    return lambda qubit, count: random.Random(f"{seed} {qubit} {count}").randint(0, 1)


def expected_events(program, outcome, pad_arms=True):
    """The sorted (cycle, gate, qubits) of one way through a timed program, and the cycle on which it ends."""
    chip, values, measured, events = program.device, Counter(), Counter(), []
    feedback = chip.cycles["feedback"]

    def run(body, cycle):
        for node in body:
            if isinstance(node, GateTable):
                for operation in node.operations():
                    start(operation, cycle)
                cycle += latency_cycles(node, chip)
            elif isinstance(node, For):
                for _ in range(node.count):
                    cycle = run(node.body, cycle)
            elif isinstance(node, If):
                end = run(node.then if holds(node.condition, values) else node.otherwise, cycle + feedback)
                padded = pad_arms and not any(isinstance(inner, While) for inner in walk((node,)))
                cycle = cycle + latency_cycles(node, chip) if padded else end
            else:
                cycle += feedback
                while holds(node.condition, values):
                    cycle = run(node.body, cycle) + feedback
        return cycle

    def start(operation, origin):
        gate, qubits = operation.gate, operation.qubits
        name = {Gate.CZ: "cz", Gate.MEASURE: "measz", Gate.RESET: "prepz"}.get(gate)
        if gate in (Gate.RX, Gate.RY):
            name = gate.mnemonic[1] + NAMES[round(math.degrees(operation.angles[0]), 6)]
        if name:
            events.append((origin + operation.start, name, tuple(sorted(qubits))))
        if gate is Gate.MEASURE:
            values[operation.arg] = outcome(qubits[0], measured[qubits])
            measured[qubits] += 1

    end = run(program.body, 0)
    return sorted(events), end


def executed(module, chip, outcome):
    """The events of a module's binary on the processor, and the cycle on which it stops."""
    files = hardware.side_files(module, "eqasm")
    processor = Processor(files[".qmap"], files[".layout"], outcome, chip.cycles["measure"] + chip.cycles["feedback"])
    return processor.run([int(word, 16) for word in hardware.emit(module, "eqasm-hex").split()]), processor.cycle


def lowered(program, format="eqasm", shots=None):
    return hardware.lower(build_module(program), format, shots)
