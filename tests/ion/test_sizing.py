from xml.etree import ElementTree

import pytest
from qiskit import QuantumCircuit
from qiskit.quantum_info import Operator

from qir import ion
from qir.core.diagnostics import QirError

QUICK = ion.Options(effort=0)
HEADER = 'OPENQASM 2.0;\ninclude "qelib1.inc";\nqreg q[3];\n'
LATENCIES_US = {"CNOT": 4930, "H": 5440, "T": 10940, "S": 5240, "Z": 5240}
OPERATIONS = {
    "ONE": "qubit a,0\nx a\n",
    "<three>": "qubit a,0\nqubit b,0\nqubit c,0\nx a\nx b\nx c\n",
    "ACROSS": "qubit d,0,0,0,100,0\n",
}


def test_the_cost_is_the_papers_formula():
    toffoli = ion.Cost({"T": 2, "tdg": 2, "cnot": 6, "H": 1}, hops=13).critical_path(LATENCIES_US, 1000)
    assert toffoli.total_us(LATENCIES_US, hop_us=1000) == 91_780


def test_the_best_size_is_the_cheapest_that_fits_everything():
    result = ion.design(OPERATIONS, ion.Cost({"ONE": 2, "ACROSS": 1}, hops=3), [3, 1, 2], QUICK)
    assert [each.cost_us for each in result.candidates] == [None, 2 * 150 + 210 + 3 * 200, 2 * 150 + 310 + 3 * 300]
    assert result.report["best_size"] == 2
    assert "<three> does not fit: the circuit needs 3 creation wells" in result.table()
    picture = ElementTree.fromstring(result.plot())
    assert {"● <three>", "best: 2", "cost at size 3: 1,510 µs"} <= set(picture.itertext())


def test_a_larger_block_wins_where_wells_are_scarce():
    crowd = "".join(f"qubit q{n},0,0,{n * 20}\n" + f"x q{n}\n" * 40 for n in range(6))
    assert ion.design({"CROWD": crowd}, ion.Cost({"CROWD": 1}, hops=15), [1, 2, 8], QUICK).best.size == 2


def test_sizes_start_at_the_smallest_that_fits():
    assert [each.size for each in ion.design(OPERATIONS, options=QUICK).candidates] == [2, 4, 6, 8, 12, 16]


def test_no_size_fits():
    with pytest.raises(QirError, match="the smallest size that has enough is 2"):
        ion.design(OPERATIONS, sizes=[1])


def test_a_weight_needs_its_operation():
    with pytest.raises(QirError, match="no operation T among ONE, <three>, ACROSS"):
        ion.design(OPERATIONS, ion.Cost({"T": 1}))


def test_the_critical_path_of_a_toffoli_has_the_papers_operations():
    path = ion.Workload(HEADER + "ccx q[0], q[1], q[2];", mesh=(2, 2)).critical_path(LATENCIES_US, 1000)
    assert path.weights == {"CNOT": 6, "H": 1, "T": 4}


@pytest.mark.parametrize(
    ("mesh", "weights", "hops"), [((1, 1), {"CNOT": 1, "H": 3}, 0), ((3, 1), {"CNOT": 1, "H": 1}, 1)]
)
def test_the_mesh_decides_what_waits_and_what_travels(mesh, weights, hops):
    workload = ion.Workload(HEADER + "h q; cx q[0], q[2];", mesh)
    assert workload.critical_path(LATENCIES_US, 1000) == ion.Cost(weights, hops)


@pytest.mark.parametrize("gate", ["u1(3*pi/4)", "rz(-pi/2)", "rx(5*pi/4)", "ry(pi/4)", "u2(0,pi)", "u3(pi/4,pi/2,pi)"])
def test_rotations_by_eighths_of_a_turn_become_clifford_and_t(gate):
    spelt = QuantumCircuit(3)
    for step in ion.Workload(f"{HEADER}{gate} q[0];")._steps:
        getattr(spelt, step.name.lower())(*step.qubits)
    assert Operator(spelt).equiv(Operator(QuantumCircuit.from_qasm_str(f"{HEADER}{gate} q[0];")))


@pytest.mark.parametrize(("gate", "cause"), [("rz(0.1)", "in Clifford[+]T"), ("x", "no operation X")])
def test_a_workload_error_names_its_line(gate, cause):
    with pytest.raises(QirError, match=cause) as caught:
        ion.Workload(f"{HEADER}{gate} q[0];").critical_path(LATENCIES_US, 1000)
    assert caught.value.line == 4
