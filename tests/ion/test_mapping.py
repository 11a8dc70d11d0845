import csv
import doctest
from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from ion_circuits import mappings, replayed
from qiskit import QuantumCircuit
from qiskit.quantum_info import Operator

from qir import ion
from qir.core.diagnostics import QirError
from qir.ion.options import MAPPERS


@pytest.fixture(scope="module")
def latency_us(shared, referee):
    @cache
    def refereed(operation, mapper, size=10):
        mapping = ion.map_circuit(shared / f"circuits/ions/{operation}.qasm", ion.Options(size, mapper))
        assert replayed(referee, mapping.source.text, mapping.trace(), size) == mapping.report["latency_us"]
        return mapping.report["latency_us"]

    return refereed


@pytest.mark.parametrize("operation", ["CNOT", "H", "X", "T"])
def test_against_the_published_latencies(shared, latency_us, operation):
    with open(shared / "tables/qufd.csv") as table:
        published = next(int(row["qufd_latency_us"]) for row in csv.DictReader(table) if row["operation"] == operation)
    default, qufd, qspr = (latency_us(operation, mapper) for mapper in MAPPERS)
    assert default < qufd < qspr
    assert default <= 0.6 * published
    assert qufd <= 1.1 * published


def test_the_toffoli_formula(latency_us):
    latencies_us = {name: latency_us(name, "default") for name in ("T", "CNOT", "H")}
    assert ion.Cost({"T": 4, "CNOT": 6, "H": 1}, hops=13).total_us(latencies_us, hop_us=1000) <= 0.75 * 91_780


def test_a_larger_block_does_not_draw_the_work_away_from_the_port(latency_us):
    assert latency_us("H", "default", 24) <= 1.1 * latency_us("H", "default")


def test_t_does_not_fit_a_block_of_size_8(shared):
    with pytest.raises(QirError, match=r"needs 107 creation wells.*size 8 has 72.*enough is 10"):
        ion.map_circuit(shared / "circuits/ions/T.qasm", ion.Options(8))


@pytest.mark.parametrize("mapper", MAPPERS)
@settings(max_examples=25)
@given(data=st.data())
def test_the_referee_accepts_any_circuit(referee, mapper, data):
    mapping = data.draw(mappings(mapper=mapper))
    assert replayed(referee, mapping.source.text, mapping.trace(), mapping.options.size) == mapping.program.latency_us


@pytest.mark.parametrize("mapper", MAPPERS)
@pytest.mark.parametrize(
    ("delays", "latency_us"), [((10, 50, 100), 300), ((1, 7, 1_000_000), 1_000_024), ((30, 50, 100), 540)]
)
def test_delays_are_parameters_and_commands_start_on_ticks(mapper, delays, latency_us):
    """Ten moves to the well, the pair's instruction, and two more on one of them."""
    text = "qubit a,0\nqubit b,0\ng a, b\nx a\ny a\n"
    assert ion.map_circuit(text, ion.Options(1, mapper, *delays)).report["latency_us"] == latency_us


def test_the_seed_decides_the_trace():
    text = ion.example("PREPZ", "bacon-shor").text()
    first, again, other = (ion.map_circuit(text, ion.Options(seed=seed)).trace() for seed in (1, 1, -2))
    assert first == again != other


def test_a_trace_of_openqasm_runs_the_same_unitary(referee):
    text = """OPENQASM 2.0; include "qelib1.inc"; qreg q[3];
        h q[0]; cx q[0], q[1]; cx q[0], q[2]; u3(0.1, 0.2, 0.3) q[2]; ccx q[2], q[0], q[1]; cu1(0.7) q[1], q[0];"""
    mapping = ion.map_circuit(text, ion.Options(2))
    replayed(referee, mapping.circuit(), mapping.trace(), 2)
    instructions = mapping.circuit().replace(",", "").splitlines()[3:]
    run = QuantumCircuit(3)
    for _, verb, subject, _ in map(str.split, mapping.trace().splitlines()):
        if verb == "op":
            label, *ions = instructions[int(subject)].split()
            name, _, angles = label.replace("c-", "c").rstrip(")").partition("(")
            getattr(run, name)(*np.array(angles.replace(";", " ").split(), float), *(int(q[2]) for q in ions[::-1]))
    assert Operator(run).equiv(Operator(QuantumCircuit.from_qasm_str(text)))


def test_the_example_in_the_docstring():
    assert doctest.testmod(ion) == (0, 3)
