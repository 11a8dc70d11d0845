"""Writes OpenQASM 2 that needs only the original `qelib1.inc`."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from qir.backends.qasm_text.gates import FIXED_WIDTH, OpaqueGates, gate_definition
from qir.backends.qasm_text.names import layout_comments, legal_names, qubit_registers
from qir.backends.qasm_text.runs import (
    call,
    parity_rotation,
    spell_angle,
    used_gates,
    without_pauli_rotations,
    write_run,
)
from qir.backends.tags import with_known_gates
from qir.core.conditions import Combine, Compare, Condition, bits_read, holds, negate
from qir.core.diagnostics import QirError
from qir.core.dropped_tags import warn_of_dropped_tags
from qir.core.gates import SYMBOLIC, Gate, spelled
from qir.core.gates.matrices import matrix, u_angles
from qir.core.limits import MAX_UNROLLED_OUTPUT
from qir.core.program import Body, For, If, Program, Register, While, tables
from qir.core.table import GateTable, Operation

_WIDEST_ENUMERATED_REGISTER = 6

_HEADER = spelled("qasm2")
_NAMES = {gate: gate.spelling("qasm2") for gate in (*FIXED_WIDTH, Gate.RESET)}
_RESERVED = (
    "include qreg creg gate opaque if measure barrier pi sin cos tan exp ln sqrt asin acos atan "
    "u0 u2 u p cp cu cu3 csx rccx rc3x c3x c3sqrtx c4x delay c2p c3p "
    "sx sxdg swap cswap crx cry rxx rzz"
)
_C2P = "gate c2p(t0) a, b, c { cu1(t0/2) b, c; cx a, b; cu1(-t0/2) b, c; cx a, b; cu1(t0/2) a, c; }"
_C3P = "gate c3p(t0) a, b, c, d { cu1(t0/2) c, d; ccx a, b, c; cu1(-t0/2) c, d; ccx a, b, c; c2p(t0/2) a, b, d; }"
_C3X = "gate c3x a, b, c, d { h d; c3p(pi) a, b, c, d; h d; }"
_C4X = (
    "gate c4x a, b, c, d, e { h e; cu1(pi/2) d, e; c3x a, b, c, d; cu1(-pi/2) d, e; c3x a, b, c, d; "
    "c3p(pi/2) a, b, c, e; h e; }"
)
_TOFFOLIS = {1: ("cx", ()), 2: ("ccx", ()), 3: ("c3x", (_C2P, _C3P, _C3X)), 4: ("c4x", (_C2P, _C3P, _C3X, _C4X))}


def emit(program: Program) -> str:
    program = with_known_gates(program)
    warn_of_dropped_tags(program, "OpenQASM 2")
    program = without_pauli_rotations(program)
    writer = _Writer(program)
    statements = writer.body(program.body)
    head = ["OPENQASM 2.0;", 'include "qelib1.inc";', *layout_comments(program), *writer.definitions]
    head += [f"qreg {name}[{size}];" for name, size in writer.qubit_registers]
    head += [f"creg {name}[{size}];" for name, size in writer.bit_registers]
    return "\n".join([*head, *statements, ""])


class _Writer:
    def __init__(self, program: Program) -> None:
        used = used_gates(program)
        reserved = [*_RESERVED.split(), *(_NAMES[gate] for gate in _NAMES if gate in used or gate in _HEADER), "reset"]
        self._opaque = OpaqueGates(program, reserved, _legalise)
        reserved += self._opaque.names.values()
        wanted = [*program.bit_registers, *qubit_registers(program)]
        names = legal_names([name for name, _ in wanted], reserved, _legalise)
        registers = [Register(name, 1 if size is None else size) for name, (_, size) in zip(names, wanted)]
        self.bit_registers = registers[: len(program.bit_registers)]
        self.qubit_registers = registers[len(program.bit_registers) :]
        self._qubits = np.array([name for register in self.qubit_registers for name in register.names], object)
        self._bits = [name for register in self.bit_registers for name in register.names]
        self._register_of_bit: list[tuple[str, range]] = []
        for name, size in self.bit_registers:
            first = len(self._register_of_bit)
            self._register_of_bit += [(name, range(first, first + (size or 0)))] * (size or 0)
        self.definitions = {gate_definition(g, _HEADER): None for g in FIXED_WIDTH if g in used and g not in _HEADER}
        self.definitions |= {f"opaque {signature};": None for signature in self._opaque.signatures()}

    def body(self, body: Body, condition: Condition | None = None, line: int = 0) -> list[str]:
        """The statements of `body`, each under the `condition` of the branches around it."""
        statements: list[str] = []
        for node in body:
            if isinstance(node, GateTable):
                statements += self._guarded(node, condition, line) if condition else self._run(node)
            elif isinstance(node, If):
                statements += self._branch(node, condition)
            elif isinstance(node, For):
                once = self.body(node.body, condition, line)
                if len(once) * node.count > MAX_UNROLLED_OUTPUT:
                    raise _cannot(f"a loop, and this one unrolls to over {MAX_UNROLLED_OUTPUT:,} statements", node.line)
                statements += once * (node.count if once else 0)
            elif isinstance(node, While):
                raise _cannot("a `while` loop", node.line)
        return statements

    def _branch(self, branch: If, outer: Condition | None) -> list[str]:
        """Each statement repeats the test, so only the very last may change its outcome."""
        statements: list[str] = []
        for arm, own in ((branch.then, branch.condition), (branch.otherwise, negate(branch.condition))):
            statements += self.body(arm, Combine("all", (outer, own)) if outer else own, branch.line)
        tested = bits_read(branch.condition)
        runs = tables(branch.then + branch.otherwise)
        written = {bit for run in runs for bit in run.arg[run.gate == Gate.MEASURE].tolist()}
        harmful = tuple(f"-> {self._bits[bit]};" for bit in written & tested)
        for statement, following in pairwise(statements):
            # The same measurement once more changes nothing.
            if statement.endswith(harmful) and statement.partition(" ")[2] != following.partition(" ")[2]:
                raise _cannot("a branch that goes on after measuring into the register that it tests", branch.line)
        return statements

    def _guarded(self, run: GateTable, condition: Condition, line: int) -> list[str]:
        name, values = self._equalities(condition, line)
        statements: list[str] = []
        for statement in self._run(run):
            # A barrier takes no condition, and changes no state without one.
            is_barrier = statement.startswith("barrier ")
            statements += [statement] if is_barrier else [f"if({name}=={value}) {statement}" for value in values]
        return statements

    def _equalities(self, condition: Condition, line: int) -> tuple[str, Sequence[int]]:
        """The one register that `condition` reads, and its values for which the condition holds."""
        tested = bits_read(condition)
        name, bits = self._register_of_bit[min(tested)]
        if isinstance(condition, Compare) and condition.relation == "==" and condition.bits == tuple(bits):
            return name, [condition.value] if condition.value >= 0 else []
        if max(tested) not in bits or len(bits) > _WIDEST_ENUMERATED_REGISTER:
            raise _cannot("this condition, since it can only compare one whole register with a number", line)
        values = range(1 << len(bits))
        return name, [n for n in values if holds(condition, [0] * bits.start + [n >> i & 1 for i in range(len(bits))])]

    def _run(self, run: GateTable) -> list[str]:
        return write_run(run, _NAMES, self._qubits, self._operation)

    def _operation(self, operation: Operation) -> list[str]:
        gate, qubits = operation.gate, [self._qubits[qubit] for qubit in operation.qubits]
        if operation.controls:
            flips = [call("x", (), [qubit]) for qubit, active in zip(qubits, operation.controls) if not active]
            return [*flips, *self._controlled(operation, qubits), *flips]
        if gate is Gate.MEASURE:
            return [f"measure {qubits[0]} -> {self._bits[operation.arg]};"]
        if gate is Gate.BARRIER:
            return [call("barrier", (), qubits)]
        if gate is Gate.OPAQUE:
            return [self._opaque.call(operation, qubits)]
        if gate is Gate.PARITY:
            return parity_rotation(spell_angle(operation.angles[0]), qubits)
        if gate is Gate.WAIT:
            self.definitions["opaque delay(cycles) a;"] = None
            together = [call("barrier", (), qubits)] if len(qubits) > 1 else []
            return [*together, *(call("delay", [str(operation.arg)], [qubit]) for qubit in qubits)]
        wait = "an `input` duration" if gate is Gate.WAIT_SYM else "a wait in seconds"
        raise _cannot("an `input` angle" if gate in SYMBOLIC else wait, operation.line)

    def _controlled(self, operation: Operation, qubits: list[str]) -> list[str]:
        if operation.gate is Gate.X and len(operation.controls) in _TOFFOLIS:
            name, definitions = _TOFFOLIS[len(operation.controls)]
            self.definitions |= dict.fromkeys(definitions)
            return [call(name, (), qubits)]
        if len(qubits) > 2 or operation.gate in SYMBOLIC:
            what = f"`{operation.gate.mnemonic}` under {len(operation.controls)} controls before `decompose` has run"
            raise _cannot(what, operation.line)
        *angles, phase = map(spell_angle, u_angles(matrix(operation.gate, operation.angles)))
        return [call("u1", [phase], qubits[:1]), call("cu3", angles, qubits)]


def _legalise(name: str) -> str:
    name = re.sub(r"\W", "_", name, flags=re.ASCII)
    return name if re.match("[a-z]", name) else f"r_{name}"


def _cannot(what: str, line: int) -> QirError:
    return QirError(f"OpenQASM 2 cannot express {what}; OpenQASM 3 can, with `--emit qasm3`", line=line)
