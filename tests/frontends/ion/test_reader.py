import pytest
from hypothesis import given
from hypothesis import strategies as st
from ion_circuits import circuits

from qir.backends.ion import circuit
from qir.core.diagnostics import QirError
from qir.core.ion.program import Instruction, Ion
from qir.core.ion.rules import check
from qir.core.source import Source
from qir.frontends import detect
from qir.frontends.ion import parse, reader

TEXT = """\
# A comment
qubit a,0
QUBIT d,1,0,50,100,50   # another
qubit e 1 - - 0 25
qubit f
geophase a, d
  c-x  d e
u(0.1;-2e-05;3) f
"""


def read(text):
    return parse(Source.from_text(text))


def test_declarations_and_instructions():
    program = read(TEXT)
    assert program.ions == (Ion("a"), Ion("d", 1, (0, 50), (100, 50)), Ion("e", 1, None, (0, 25)), Ion("f"))
    assert program.instructions == (
        Instruction(0, "geophase", (0, 1)),
        Instruction(1, "c-x", (1, 2)),
        Instruction(2, "u(0.1;-2e-05;3)", (3,)),
    )
    assert [each.line for each in program.instructions] == [6, 7, 8]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "latin-1"])
def test_a_file_as_people_save_it(tmp_path, encoding):
    path = tmp_path / "saved.qasm"
    path.write_bytes(TEXT.replace("another", "déjà").replace(" ", "\t").replace("\n", "\r\n").encode(encoding))
    assert parse(Source.read(path)) == read(TEXT)


@pytest.mark.parametrize("name", ["a", "q[0]", "data0.1", "dé"])
def test_the_language_is_detected(name):
    assert detect(Source.from_text(f"# Title\nqubit {name},0\nmeasz {name}\n")) == "ion"


@pytest.mark.parametrize(
    ("text", "place", "cause"),
    [
        ("qubit a,0\nx b", (2, 3), "`b` is not declared"),
        ("qubit a,0\nqubit a,1", (2, 7), "already declared, on line 1"),
        ("qubit a,0\nc-x a, a", (2, 8), "both the target and the control"),
        ("qubit a\nqubit b\nqubit c\nccx a, b, c", (4, 11), "a well takes one ion or two"),
        ("qubit a,0,0,101", (1, 13), "from 0 to 100"),
        (f"qubit a,{'9' * 5000}", (1, 9), "from 0 to 3"),
        ("qubit a,0,-,50", (1, 11), "both coordinates"),
        ("qubit a,0,0", (1, 12), "syntax error"),
        ("qubit a,0,-5,0", (1, 11), "syntax error"),
        ("qubit a,0\nmeasz", (2, 6), "syntax error"),
        ("qubit a,0\nx a;", (2, 4), "syntax error"),
        ("# nothing\n", (0, 0), "declares no ion"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_errors_are_located(text, place, cause):
    with pytest.raises(QirError, match=cause) as caught:
        read(text)
    assert (caught.value.line, caught.value.column) == place


def test_reading_stops_at_the_limit(monkeypatch):
    monkeypatch.setattr(reader, "MAX_INSTRUCTIONS", 3)
    with pytest.raises(QirError, match="limit of 3 instructions") as caught:
        read("qubit a,0\n" + "x a\n" * 10)
    assert caught.value.line == 5


@given(circuits(size=2))
def test_round_trip(text):
    assert read(circuit.emit(read(text))) == read(text)


@given(st.integers(0, len(TEXT)), st.integers(0, 4), st.text("qubita,-01#;() \n\0\x0c\u2028é", max_size=4))
def test_damaged_text_is_refused_or_makes_sense(at, cut, patch):
    try:
        program = read(TEXT[:at] + patch + TEXT[at + cut :])
    except QirError as error:
        assert error.line
    else:
        check(program)
        assert read(circuit.emit(program)) == program
