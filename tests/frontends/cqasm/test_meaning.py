"""Gates and arithmetic mean what they mean to libqasm and QX, on the way in and on the way out."""

import random

import numpy as np
import pytest
from cqasm_oracles import consult
from state_vectors import evolved, operations_of, program_of

from qir.backends import cqasm, cqasm3
from qir.core.diagnostics import QirError
from qir.core.gates import SYMBOLIC, UNITARY, Gate
from qir.core.source import Source
from qir.core.table import Operation
from qir.frontends import read
from qir.frontends.cqasm3.gates import GATES

HEADERS = {1: "version 1.0\nqubits 3\n", 3: "version 3\nqubit[3] q\n"}
GENERIC_STATES = {
    1: "ry q[0], 0.7\nry q[1], 1.9\nry q[2], 2.3\nrz q[0], 0.4\nrz q[1], 1.1\ncnot q[0], q[2]\nrx q[2], 0.5\n",
    3: "U(0.7, 0.4, 0) q[0]\nU(1.9, 1.1, 0) q[1]\nRy(2.3) q[2]\nCNOT q[0], q[2]\nRx(0.5) q[2]\n",
}


def overlap(program, answer):
    theirs = np.zeros((2, 2, 2), complex)
    for label, parts in answer["state"].items():
        theirs[tuple(map(int, reversed(label)))] = complex(*parts)
    zeros = np.zeros((2, 2, 2), complex)
    zeros[0, 0, 0] = 1
    return abs(np.vdot(theirs, evolved(zeros, operations_of(program))))


def assert_same_meaning(version, statements):
    texts = [HEADERS[version] + GENERIC_STATES[version] + statement + "\n" for statement in statements]
    for statement, text, answer in zip(statements, texts, consult(version, texts)):
        assert "errors" not in answer, statement
        assert overlap(read(Source.from_text(text)), answer) == pytest.approx(1, abs=1e-5), statement


def test_every_gate_of_cqasm_1():
    single = ["i", "h", "x", "y", "z", "s", "sdag", "t", "tdag", "x90", "y90", "mx90", "my90"]
    statements = [f"{name} q[1]" for name in single] + [f"r{axis} q[0,2], -0.8" for axis in "xyz"]
    statements += [f"{name} q[2], q[0]" for name in ("cnot", "cz", "swap")]
    assert_same_meaning(1, [*statements, "cr q[2], q[0], 0.9", "crk q[2], q[0], 3", "toffoli q[2], q[0], q[1]"])


def test_every_gate_of_cqasm_3_with_its_modifiers():
    statements = []
    for name, (width, parameters, _) in GATES.items():
        values = {"CRk": "3", "Rn": "0.6, 0, -0.8, 1.3, 0.4"}.get(
            name, ", ".join(["0.9", "-2", "4"][: len(parameters)])
        )
        gate = f"{name}({values})" if parameters else name
        statements.append(f"{gate} {', '.join(['q[2]', 'q[0]', 'q[1]'][:width])}")
        if width == 1:
            statements += [f"ctrl.{extra}{gate} q[2], q[0]" for extra in ("", "inv.", "pow(3).", "inv.pow(0.3).")]
    assert_same_meaning(3, statements)


def expression(draw, symbols, depth):
    if depth == 0:
        return draw.choice(["1", "2", "3", "7", "0.5", "pi", "-2", "true"])
    left, right = (expression(draw, symbols, draw.randrange(depth)) for _ in "lr")
    forms = [f"{left} {draw.choice(symbols)} {right}"] * 6 + [f"({left})", f"-{left}", f"cos({left})", f"abs({left})"]
    return draw.choice([*forms, f"({left} < {right} ? {left} : {right})"])


@pytest.mark.parametrize(("version", "form", "extra"), [(1, "rx q[1], {}", ["//"]), (3, "Rx({}) q[1]", [])])
def test_arithmetic(version, form, extra):
    draw = random.Random(version)
    symbols = ["+", "-", "*", "/", "/", "**", "&", "^", *extra]
    texts = [HEADERS[version] + form.format(expression(draw, symbols, 4)) + "\n" for _ in range(300)]
    ours = {}
    for text in texts:
        try:
            program = read(Source.from_text(text))
        except QirError:
            continue
        if abs(operations_of(program)[0].angles[0]) < 1e3:
            ours[text] = program
    compared = [(text, answer) for text, answer in zip(ours, consult(version, ours)) if "errors" not in answer]
    assert len(compared) > 100
    for text, answer in compared:
        assert overlap(ours[text], answer) == pytest.approx(1, abs=1e-5), text


@pytest.mark.parametrize(("version", "backend"), [(1, cqasm), (3, cqasm3)])
def test_every_gate_that_we_write(version, backend):
    start = operations_of(read(Source.from_text(HEADERS[1] + GENERIC_STATES[1])))
    operations = [Operation(Gate.PARITY, (2, 0, 1), (0.7,)), Operation(Gate.RX, (0,), (1e-5,))]
    for gate in sorted(UNITARY - SYMBOLIC - {Gate.MOVE, Gate.PAULI}):
        operations.append(Operation(gate, (2, 0, 1)[: gate.qubit_count], (0.9, -2, 4, 0.3)[: gate.angle_count]))
    programs = [program_of(3, [*start, operation]) for operation in operations]
    for operation, program, answer in zip(operations, programs, consult(version, map(backend.emit, programs))):
        assert "errors" not in answer, operation
        assert overlap(program, answer) == pytest.approx(1, abs=1e-5), operation
