"""The samples of OpenQASM's own repository and of QASMBench, against what their reference parsers say."""

import csv
import warnings

import openqasm3
import pytest
import qiskit_qasm3_import
from qasm_programs import parse, same_up_to_phase, unitary
from qiskit import qasm2
from qiskit.quantum_info import Operator

from qir.backends import qasm2 as qasm2_backend
from qir.backends import qasm3 as qasm3_backend
from qir.core.diagnostics import QirError
from qir.core.gates import UNITARY, Gate
from qir.core.source import Source
from qir.frontends import read
from qir.frontends.common.qasm.statements import statements
from qir.frontends.qasm3.reader import GRAMMAR

READ_THOUGH_QISKIT_CANNOT = ["adder", "inverseqft1", "inverseqft2", "ipe", "qec", "rus", "teleport"]


def samples(shared, folder, verdict):
    public = shared / "formats" / "public"
    with open(public / "verdicts.csv", newline="") as stream:
        rows = [row for row in csv.DictReader(stream) if row["file"].startswith(folder) and row["accepted"] == verdict]
    assert rows
    return [public / row["file"] for row in rows]


def test_valid_openqasm2_has_qiskits_meaning(shared, referee):
    for path in samples(shared, "qasm2/", "yes"):
        program = read(Source.read(path))
        written = qasm2.loads(qasm2_backend.emit(program), strict=True)
        circuit = referee.equivalence.load(path)
        assert (written.num_qubits, written.cregs) == (circuit.num_qubits, circuit.cregs), path.name
        circuit.remove_final_measurements()
        if circuit.num_qubits <= 6 and not {"measure", "reset", "if_else"} & set(circuit.count_ops()):
            gates = program.map_tables(lambda table: table.take(table.is_any(UNITARY | {Gate.CTRL})))
            assert same_up_to_phase(unitary(gates), Operator(circuit).data), path.name


def test_openqasm3_that_qiskit_reads_keeps_its_outcomes(shared, referee):
    for path in samples(shared, "qasm3/", "yes"):
        written = qiskit_qasm3_import.parse(qasm3_backend.emit(read(Source.read(path))))
        assert referee.outcomes.simulate(written) == pytest.approx(referee.outcomes.distribution(path)), path.name


@pytest.mark.parametrize("name", READ_THOUGH_QISKIT_CANNOT)
def test_the_specifications_examples_are_read(shared, name):
    program = read(Source.read(shared / "formats" / "public" / "qasm3" / f"example_{name}.qasm"))
    assert openqasm3.parse(qasm3_backend.emit(program)).statements


def test_the_specifications_adder_adds(shared, referee):
    program = read(Source.read(shared / "formats" / "public" / "qasm3" / "example_adder.qasm"))
    assert referee.outcomes.simulate(qiskit_qasm3_import.parse(qasm3_backend.emit(program))) == {
        "00001": pytest.approx(1)
    }


def test_valid_syntax_is_never_a_syntax_error(shared):
    """Most of these use names that they never declare, so only the grammar can be held to them."""

    for path in samples(shared, "qasm3/", "syntax only"):
        source = Source.read(path)
        for text, _, _ in statements(source.text):
            GRAMMAR.parse(text)
        try:
            with warnings.catch_warnings(action="ignore"):
                read(source)
        except QirError as error:
            assert error.line and "syntax error" not in error.cause, path.name


def test_invalid_files_are_refused_with_a_place(shared):
    for path in samples(shared, "qasm", "no"):
        with pytest.raises(QirError) as caught:
            read(Source.read(path))
        assert caught.value.line and caught.value.column, path.name


def test_each_line_of_the_invalid_grammar_files_is_refused(shared):
    for path in (shared / "formats" / "public" / "qasm3").glob("invalid_*"):
        for line in path.read_text().splitlines():
            if line.strip() and not line.startswith("//"):
                with pytest.raises(QirError):
                    parse(f'OPENQASM 3; include "stdgates.inc"; {line}' if "OPENQASM" not in line else line)
