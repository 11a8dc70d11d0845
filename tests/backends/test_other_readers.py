"""Braket's simulator and OpenSquirrel read what we write for them."""

import numpy as np
import pytest
from isolated import ask
from qasm_programs import HEAD3, parse, same_up_to_phase, unitary
from state_vectors import operations_of, program_of

import qir
from qir.backends import braket, cqasm3
from qir.core.devices.loading import load_device
from qir.core.gates import Gate
from qir.core.table import Operation

BRAKET = """
import json, os, sys
os.environ["NUMBA_DISABLE_JIT"] = "1"
from braket.default_simulator import StateVectorSimulator
from braket.ir.openqasm import Program

def run(text):
    if "measure" not in text:
        program = Program(source=text + "#pragma braket result state_vector", inputs={"w": 0.7})
        return [[z.real, z.imag] for z in StateVectorSimulator().run(program, shots=0).resultTypes[0].value]
    shots = StateVectorSimulator().run(Program(source=text), shots=8).measurements
    return sorted({"".join(map(str, shot)) for shot in shots})

print(json.dumps([run(text) for text in json.load(sys.stdin)]))
"""
OPENSQUIRREL = """
import json, sys
from opensquirrel import Circuit
from opensquirrel.circuit_matrix_calculator import get_circuit_matrix

circuits = map(Circuit.from_string, json.load(sys.stdin))
print(json.dumps([get_circuit_matrix(circuit).astype(complex).view(float).tolist() for circuit in circuits]))
"""
GATES = [
    Operation(gate, (2, 0, 1)[: gate.qubit_count], angles[: gate.angle_count])
    for gate in Gate
    if gate.record.matrix and gate is not Gate.MOVE
    for angles in [(0.3, -1.1, 2.9, 0.7), (4.5, 0.0, -7.0, 1.0)][: 1 + bool(gate.angle_count)]
]
EDGE_CASES = [Operation(Gate.U, (0,), (0.0, 0.0, 0.0)), *(Operation(Gate.CP, (0, 1), (a,)) for a in (np.pi, -np.pi))]
PREPARATION = [Operation(Gate.U, (qubit,), (0.5 + qubit, 0.4, 0.0)) for qubit in range(3)]
DYNAMIC = {
    "x q[0]; c[1] = measure q[0]; c[0] = measure q[1]; d = measure q[0];": "011",
    "x q[0]; c = measure q; if (c == 1) x q[1]; else x q[0]; d = measure q[1];": "101",
    "c = measure q; if (!c[0] ^ c[1]) { x q[0]; delay[5dt] q[0]; } d = measure q[0];": "001",
    "c = measure q; while (c[0] == c[1]) { h q[0]; c[0] = measure q[0]; } reset q[0]; d = measure q[0];": "100",
    "for int i in [1:3] rx(pi) q[1]; barrier q; c = measure q; d = measure q[0];": "010",
}


def test_brakets_simulator_runs_each_gate_and_dynamic_programs():
    controlled = [
        Operation(gate, (1, 0, 2), (0.3, -1.1, 2.9)[: gate.angle_count], controls=(False, True))
        for gate in (Gate.U, Gate.SXDG, Gate.P)
    ]
    programs = [program_of(3, [*PREPARATION, *GATES, *controlled])]
    symbolic = HEAD3 + "{}; qubit[3] q; h q; crz(w / 2) q[0], q[1]; ry(-w) q[2];"
    texts = [braket.emit(programs[0]), braket.emit(parse(symbolic.format("input float w")))]
    programs.append(parse(symbolic.format("const float w = 0.7")))
    sources = [f"{HEAD3}qubit[2] q; bit[2] c; bit d; {body}" for body in DYNAMIC]
    texts += [qir.compile(source, "line:5:prx=5,cz=10,measure=50,reset=50", emit="braket").emit() for source in sources]
    answers = ask(["amazon-braket-default-simulator==1.41.2"], BRAKET, texts)
    for program, state in zip(programs, answers):
        wanted = unitary(program)[:, 0].reshape(2, 2, 2).T.ravel()
        assert abs(np.vdot(np.array(state).view(complex).ravel(), wanted)) == pytest.approx(1)
    assert answers[2:] == [[bits] for bits in DYNAMIC.values()]


def test_a_verbatim_box_for_braket_holds_native_gates_on_physical_qubits():
    source = (
        "OPENQASM 3.0;\nbit[1] b;\n#pragma braket verbatim\nbox{\nprx(pi, 0) $1;\nprx(pi, 0) $1;\n}\nb[0] = measure $1;"
    )
    text = qir.compile(source, "line:3:prx,cz").emit("braket")
    assert text.endswith("#pragma braket verbatim\nbox {\n  prx(pi, 0) $1;\n  prx(pi, 0) $1;\n}\nb[0] = measure $1;\n")
    assert parse(text) == parse(source)
    assert "box {" in qir.compile(source, "line:3:prx,cz").emit("qasm3")
    assert "box" not in qir.compile(source.replace("#pragma braket verbatim", ""), "line:3:prx,cz", verbatim=True).emit(
        "qasm3"
    )


def test_a_lone_bit_becomes_a_register_for_braket():
    assert 'bit[1] c = "0";' in braket.emit(parse(HEAD3 + "qubit q; bit c = measure q; if (c) x q;"))


def test_opensquirrel_reads_each_gate_with_our_matrix():
    programs = [program_of(3, [operation]) for operation in [*GATES, *EDGE_CASES]]
    matrices = ask(["opensquirrel==0.9.1", "typing-extensions"], OPENSQUIRREL, map(cqasm3.emit, programs))
    wrong = [
        p for p, found in zip(programs, matrices) if not same_up_to_phase(np.array(found).view(complex), unitary(p))
    ]
    assert not [operations_of(program) for program in wrong]


def test_barriers_of_different_cycles_do_not_link_in_a_schedule():
    rows = [Operation(Gate.X, (0,)), Operation(Gate.BARRIER, (1,)), Operation(Gate.BARRIER, (0,), start=1)]
    program = program_of(2, rows, device=load_device("surface7"), physical=True, timed=True)
    assert cqasm3.emit(program).splitlines()[-2:] == ["X q[0]", "barrier q[1]"]
