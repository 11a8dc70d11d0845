"""Short ways to read OpenQASM in a test, and to see what a program does."""

import numpy as np
import pytest
from state_vectors import evolved, operations_of

from qir.core.conditions import holds
from qir.core.diagnostics import QirError
from qir.core.gates import Gate
from qir.core.program import For, If, While
from qir.core.source import Source
from qir.frontends import read

HEAD2 = 'OPENQASM 2.0;\ninclude "qelib1.inc";\n'
HEAD3 = 'OPENQASM 3.0;\ninclude "stdgates.inc";\n'


def parse(text):
    return read(Source.from_text(text, "in.qasm"))


def refusal(text):
    with pytest.raises(QirError) as caught:
        parse(text)
    return caught.value


def unitary(program):
    """The matrix of a straight-line program, with Qiskit's order of qubits."""
    width = program.width
    identity = np.eye(2**width, dtype=complex).reshape((2,) * width + (-1,))
    gates = [operation for operation in operations_of(program) if operation.gate is not Gate.BARRIER]
    mirrored = [gate._replace(qubits=tuple(width - 1 - qubit for qubit in gate.qubits)) for gate in gates]
    return evolved(identity, mirrored).reshape(2**width, -1)


def same_up_to_phase(first, second):
    return np.isclose(abs(np.vdot(first, second)), len(first), rtol=0, atol=1e-9)


def trace(program, outcomes):
    """The operations that run when measurements give `outcomes` in turn, and the final value of each bit."""
    bits, operations = [0] * program.bit_count, []

    def run(body):
        for node in body:
            if isinstance(node, If):
                run(node.then if holds(node.condition, bits) else node.otherwise)
            elif isinstance(node, For):
                for _ in range(node.count):
                    run(node.body)
            elif isinstance(node, While):
                while holds(node.condition, bits):
                    run(node.body)
            else:
                for operation in node.operations():
                    operations.append(operation._replace(line=0))
                    if operation.gate is Gate.MEASURE:
                        bits[operation.arg] = next(outcomes)

    run(program.body)
    return operations, dict(zip(program.bit_names, bits))
