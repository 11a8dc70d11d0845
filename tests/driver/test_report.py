import qir
from qir.core.source import Source
from qir.driver.inputs import read_circuit
from qir.driver.report import figures

HEAD = 'OPENQASM 3.0; include "stdgates.inc"; qubit[4] q; bit[2] c;'


def figures_of(text):
    return figures(read_circuit(Source.from_text(HEAD + text)))


def test_a_barrier_joins_chains_and_adds_no_depth():
    assert figures_of("h q[0]; t q[0]; barrier q; h q[3];") == {"gates": 3, "two_qubit_gates": 0, "depth": 3}


def test_added_controls_count_toward_a_gates_width():
    found = figures_of("negctrl @ x q[0], q[1]; ctrl(3) @ x q[0], q[1], q[2], q[3]; h q[2];")
    assert found == {"gates": 3, "two_qubit_gates": 1, "depth": 3}


def test_a_loop_counts_as_often_as_it_runs_and_a_branch_as_deep_as_its_longer_arm():
    found = figures_of(
        "for int i in [1:1000] { cx q[0], q[1]; } c[0] = measure q[0]; if (c[0]) { x q[1]; h q[1]; } else { y q[1]; }"
    )
    assert found == {"gates": 1003, "two_qubit_gates": 1000, "depth": 1003}


def test_a_bit_names_the_qubit_last_measured_into_it():
    result = qir.compile(HEAD + "c[0] = measure q[0]; c[0] = measure q[2];", "line:5", initial_layout=[4, None, 1])
    assert result.report["bits"] == {"c[0]": 1, "c[1]": None}
    assert result.report["initial_layout"] == result.report["final_layout"] == [4, None, 1, None]
