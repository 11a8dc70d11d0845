"""libqasm's own test files, as they are and damaged."""

import csv
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from qir.core.diagnostics import QirError
from qir.core.source import Source
from qir.frontends import read

pytestmark = pytest.mark.filterwarnings("ignore::qir.core.diagnostics.QirWarning")

UNSUPPORTED = r"(`goto`|`load_state`|`asm`|`u` with a matrix that is not unitary) is not supported"
PIECES = [
    *"{}[]()|;,:@.-!?\n\"#%", "/*", "'''", "{|", "..", "**", "<<", ">>>", "//", "&&", "==", "c-", "0", "-1",
    "1.0e308", "9" * 30, "im", "b[0]", "q", "true", "i", "not b[0]\n", "skip 2\n", "set i = ", "var i: int\n",
    "if (b[0]) {", "else", "while (b[1]) {", "repeat {", "} until (", "foreach (i = 0..2) {", "for (;;", "break",
    "map ", ".a(2)\n", "cond (b) ", "ctrl.", "pow(0.5).", "= measure", "sqrt(", "[1, 0; 0, im]",
]  # fmt: skip


@pytest.fixture(scope="module")
def samples(shared):
    folder = shared / "formats" / "public"
    rows = csv.reader((folder / "verdicts.csv").read_text().splitlines())
    return [(Source.read(folder / name), verdict) for name, _, verdict in rows if name.startswith("cqasm")]


def error_of(source, language=None):
    try:
        read(source, language)
    except QirError as error:
        assert error.line or not source.text.strip(), error
        return error
    return None


def test_verdicts_agree_with_libqasm(samples):
    assert len(samples) > 100
    for source, verdict in samples:
        error = error_of(source)
        if verdict == "no":
            assert error, source.name
        elif verdict == "yes":
            assert not error or re.match(UNSUPPORTED, error.cause), error


@given(st.data())
def test_damage_gives_only_diagnostics(samples, data):
    source = samples[data.draw(st.integers(0, len(samples) - 1))][0]
    text = source.text.replace("version 1.0", "version 1.2")
    for _ in range(data.draw(st.integers(1, 4))):
        start = data.draw(st.integers(0, len(text)))
        text = text[:start] + data.draw(st.sampled_from(PIECES)) + text[start + data.draw(st.integers(0, 5)) :]
    error = error_of(Source.from_text(text), source.path.parent.name)
    assert error is None or ": error: " in str(error)
