import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from state_vectors import evolved, operations_of

from qir.core.diagnostics import QirError
from qir.core.source import Source
from qir.frontends import read

HEADER = "# comment\n.version 2.0\n.numvars 4\n.variables a b c d\n.constants --0-\n.begin\n"


def parse(gates):
    return read(Source.from_text(f"{HEADER}{gates}\n.end# done"))


@pytest.mark.parametrize(
    ("gates", "function"),
    [
        ("t1 c", lambda a, b, c, d: (a, b, 1 - c, d)),
        ("T4 a -b c d", lambda a, b, c, d: (a, b, c, d ^ (a & ~b & c))),
        ("f2 a d", lambda a, b, c, d: (d, b, c, a)),
        ("f4 -a b c d", lambda a, b, c, d: (a, b, d, c) if b and not a else (a, b, c, d)),
        ("p3 a b c", lambda a, b, c, d: (a, a ^ b, a & b ^ c, d)),
        ("p a b c\npi a b c", lambda *bits: bits),
        ("v b c\nt2 a b\nv+ b c\nt2 a b\nv2 a c", lambda a, b, c, d: (a, b, a & b ^ c, d)),
    ],
)
def test_truth_tables(gates, function):
    operations = operations_of(parse(gates))
    for bits in itertools.product((0, 1), repeat=4):
        state = np.zeros((2,) * 4, complex)
        state[bits] = 1
        assert evolved(state, operations)[function(*bits)] == pytest.approx(1)


def test_repeated_lines_keep_their_own_numbers():
    assert [op.line for op in operations_of(parse("t4 a b c d\nt1 a\n\nt4 a b c d"))] == [7, 8, 10]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (HEADER + "t3 a b\n.end", "7:1: error: `t3` takes 3"),
        (HEADER + "t2 a e\n.end", "7:6: error: `e` is not one of"),
        (HEADER + "t2 a a\n.end", "7:6: error: .* twice"),
        (HEADER + "t2 a -b\n.end", "7:1: error: .* only a control"),
        (HEADER + "h1 a\n.end", "7:1: error: unknown gate"),
        (HEADER + "t1 a\n", "7:1: error: the file ends before `.end`"),
        (HEADER + ".end\nt1 a", "8:1: error: nothing may follow"),
        (HEADER.replace("4", "5") + ".end", "3:10: error: `.numvars` must be 4"),
        (".version 2.0\n.module half\n", "2:1: error: `.module` is not supported"),
    ],
)
def test_errors(text, message):
    with pytest.raises(QirError, match=message):
        read(Source.from_text(text))


def test_the_benchmarks_read_as_the_referee_reads_them(shared, referee):
    for path in sorted((shared / "circuits" / "real").glob("*.real"))[::8]:
        theirs = referee.equivalence.load(path)
        expected = [tuple(theirs.find_bit(qubit).index for qubit in gate.qubits) for gate in theirs.data]
        assert [op.qubits for op in operations_of(read(Source.read(path)))] == expected


WORDS = [
    ".begin",
    ".end",
    ".define",
    ".variables",
    ".numvars",
    "t2",
    "t0",
    "f",
    "p3",
    "v+",
    "a",
    "-b",
    "-",
    '"',
    "\n",
    "é",
]


@given(st.integers(0, len(HEADER)), st.lists(st.sampled_from(WORDS), max_size=8))
def test_damage_gives_only_located_errors(kept, words):
    try:
        read(Source.from_text(HEADER[:kept] + " ".join(words) + "\n.end"), "revlib")
    except QirError as error:
        assert error.line
