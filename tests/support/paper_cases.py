"""Random circuits for the timing-aware mappers, and a check that a compiled one does what its source does."""

import numpy as np
from hypothesis import strategies as st
from state_vectors import evolved, operations_of, program_of, random_state

from qir.core.devices.loading import load_device
from qir.core.devices.rules import violations
from qir.core.gates import UNITARY, Gate
from qir.core.table import Operation
from qir.passes.qmap.rules import ONE_QUBIT

DEVICES = ("surface7", "qx2", "grid2x3", "line:7")
_GATES = [*(gate for gate in ONE_QUBIT if not gate.name.endswith("SYM")), *[Gate.CX, Gate.CZ] * 8]
_ANGLES = st.sampled_from([0, np.pi / 4, -np.pi / 2, np.pi / 2, np.pi, -np.pi, 0.3, 7.5])


@st.composite
def circuits(draw, devices=DEVICES):
    """Gates, barriers and waits, and then a measurement of some qubits."""
    device = load_device(draw(st.sampled_from(devices)))
    width = draw(st.integers(2, min(device.qubits, 7)))
    operations = []
    for gate in draw(st.lists(st.sampled_from([*_GATES, Gate.BARRIER, Gate.WAIT]), min_size=5, max_size=60)):
        count = gate.qubit_count if gate in UNITARY else draw(st.integers(1, width))
        qubits = tuple(draw(st.permutations(range(width)))[:count])
        angles = tuple(draw(_ANGLES) for _ in range(gate.angle_count))
        operations.append(Operation(gate, qubits, angles, arg=5 * (gate is Gate.WAIT), line=len(operations) + 1))
    operations += [Operation(Gate.MEASURE, (q,), arg=q) for q in sorted(draw(st.sets(st.integers(0, width - 1))))]
    return program_of(width, operations, device=device)


def transformed(program, *passes):
    for a_pass in passes:
        program = a_pass.transform(program)
    return program


def assert_compiled(source, compiled):
    """Simulates both from a random state of the used qubits, with the chip's other qubits in |0⟩."""
    device, used = compiled.device, source.used_qubits()
    for table in compiled.body:
        assert not list(violations(table, device, compiled.timed, direction=False))

    def laid_out(state, layout):
        return np.moveaxis(state, range(len(used)), [layout[qubit] for qubit in used])

    def gates(program):
        return [operation for operation in operations_of(program) if operation.gate in UNITARY]

    start = random_state(len(used), device.qubits - len(used))
    expected = evolved(start, [op._replace(qubits=tuple(map(used.index, op.qubits))) for op in gates(source)])
    actual = evolved(laid_out(start, compiled.initial_layout), gates(compiled))
    assert abs(np.vdot(laid_out(expected, compiled.final_layout), actual)) > 1 - 1e-9

    measured = {op.arg: op.qubits[0] for op in operations_of(compiled) if op.gate is Gate.MEASURE}
    wanted = {op.arg: compiled.final_layout[op.qubits[0]] for op in operations_of(source) if op.gate is Gate.MEASURE}
    assert measured == wanted
    waits = [sum(op.gate is Gate.WAIT for op in operations_of(program)) for program in (source, compiled)]
    assert waits[0] == waits[1]
