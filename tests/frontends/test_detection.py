import pytest

from qir.core.diagnostics import QirError
from qir.core.source import Source
from qir.frontends import detect, read

TEXTS = [
    ("qasm2", "// version 3\nOPENQASM 2.0;"),
    ("qasm2", 'include "qelib1.inc";\nqreg q[1];'),
    ("qasm2", "qreg q[1]; U(0, 0, 1/2) q;"),
    ("qasm3", "/* OPENQASM 2.0; */ OPENQASM 3;"),
    ("qasm3", 'include "stdgates.inc";\nqreg q[1];'),
    ("qasm3", "qubit q;"),
    ("cqasm1", "# a comment\nversion 1.0\nqubits 2"),
    ("cqasm1", "qubits 2\nh q0\nqwait 3"),
    ("cqasm3", "version 3\nqubit q"),
    ("revlib", "# a comment\n.version 1.0\n.numvars 2"),
    ("eqasm", "smis s0, {0}\nbs 1 x s0"),
    ("ion", "# a comment\nqubit a,0\nh a"),
    ("ion", "qubit q[0],0"),
    ("qasm3", "qubit [2] q;"),
    ("mlir", "// RUN: qir-opt\nbuiltin.module {\n}"),
    ("mlir", '"builtin.module"() ({}) : () -> ()'),
]
CLEAN = 'OPENQASM {}.0;\ninclude "qelib1.inc";\nqreg q[2]; // Schrödinger\nh q[0];\nrz(0.5) q[1];\n'
SAVED = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "tabs": lambda text: text.replace(" ", "\t").encode(),
    "latin-1": lambda text: text.encode("latin-1"),
    "utf-16": lambda text: text.encode("utf-16"),
    "no final newline": lambda text: text.rstrip().encode(),
}


@pytest.mark.parametrize(("language", "text"), TEXTS)
def test_the_content_tells_the_language(language, text):
    assert detect(Source.from_text(text, "any.qasm")) == language


@pytest.mark.parametrize(
    ("text", "cause"), [("// nothing\n", "holds no program"), ("hello", "cannot tell the language")]
)
def test_text_in_no_language(text, cause):
    with pytest.raises(QirError, match=cause):
        detect(Source.from_text(text))


def test_a_language_can_be_named():
    source = Source.from_text("qreg q[1]; U(1/2, 0, 0) q;")
    assert [read(source, language).body[0].angles[0, 0] for language in ("qasm2", "qasm3")] == [0.5, 0]


@pytest.mark.parametrize("version", [2, 3])
@pytest.mark.parametrize("way", SAVED)
def test_a_file_reads_the_same_however_it_was_saved(tmp_path, version, way):
    path = tmp_path / "my circuit.qasm"
    path.write_bytes(SAVED[way](CLEAN.format(version)))
    assert read(Source.read(path)) == read(Source.from_text(CLEAN.format(version)))
