"""Runs that are alike are transformed once, and each result keeps its own lines and bits."""

from hypothesis import given
from hypothesis import strategies as st

from qir.core.gates import Gate
from qir.core.gates.definitions import DEFINED, expand
from qir.core.program import For, Program, Register, tables
from qir.core.runs import map_runs
from qir.core.table import GateTable, Operation


def loop(gate, qubit, line, bit):
    steps = [Operation(gate, (qubit, 3), line=line), Operation(Gate.MEASURE, (0,), arg=bit, line=line + 1)]
    return For(2, (GateTable.of([*steps, Operation(Gate.X, (0,))]),))


def transform(table):
    return expand(table.take(table.gate != Gate.CZ), DEFINED)


@given(st.lists(st.tuples(st.sampled_from([Gate.SWAP, Gate.CX, Gate.CZ]), *[st.integers(1, 2)] * 3), max_size=12))
def test_sharing_changes_nothing_but_the_work(loops):
    program = Program((Register("q", 4),), (Register("c", 3),), tuple(loop(*each) for each in loops))
    seen = []
    shared, plain = (
        map_runs(program, lambda table: seen.append(table) or transform(table)),
        program.map_tables(transform),
    )
    assert shared == plain
    assert [table.line.tolist() for table in tables(shared.body)] == [t.line.tolist() for t in tables(plain.body)]
    assert len(seen) == len({each[:2] for each in loops})
