"""An output format and an input language in one file: a schedule as CSV, and a circuit as a list of pairs.

qir-compile examples/adder.qasm --device surface17 --load examples/schedule_table.py -o adder.csv
"""

import csv
import io

from xdsl.dialects.builtin import ModuleOp

import qir
from qir.core.gates import Gate
from qir.core.program import Program, Register, join
from qir.core.source import Source
from qir.core.table import GateTable, Operation
from qir.dialects.packing import read_program


def write_table(module: ModuleOp, name: str) -> str:
    text = io.StringIO()
    table = csv.writer(text, lineterminator="\n")
    table.writerow(["cycle", "gate", "qubits", "angles"])
    for node in read_program(module).body:
        if not isinstance(node, GateTable):
            raise qir.QirError(f"`{name}` has no branches or loops", line=node.line)
        for op in node.operations():
            table.writerow([op.start, op.gate.mnemonic, " ".join(map(str, op.qubits)), " ".join(map(str, op.angles))])
    return text.getvalue()


def read_pairs(source: Source) -> Program:
    """Each line names the two qubits of a CZ."""
    gates = []
    for line, text in enumerate(source.text.splitlines(), 1):
        if not (words := text.split()):
            continue
        if len(words) != 2 or not all(word.isdecimal() and len(word) < 5 for word in words):
            raise source.error("expected the numbers of two qubits", line)
        gates.append(Operation(Gate.CZ, (int(words[0]), int(words[1])), line=line))
    width = 1 + max((max(gate.qubits) for gate in gates), default=0)
    return Program((Register("q", width),), (), join([GateTable.of(gates)]))


TABLE = qir.Format(write_table, suffix=".csv", name="table")
PAIRS = qir.Frontend(read_pairs, suffix=".pairs", name="pairs")
