"""Tells a text's language from its content, since three languages share the suffix `.qasm`."""

from __future__ import annotations

import re

from qir.core.source import Source

_SAMPLE_CHARACTERS = 1 << 16
_PREAMBLE = re.compile(r"(?:\s+|//.*|#(?!pragma).*|/\*(?s:.*?)\*/)*+")
_COMMENT = re.compile(r"//.*|#.*|/\*(?s:.*?)(?:\*/|\Z)")
_QUANTINUUM = re.compile(r'OPENQASM 2\.0;\s*+include "hqslib1(_dev)?\.inc"')
_ASSIGNMENT = re.compile(r"(?<![=!<>])=(?!=)")
_HEX_WORDS = re.compile(r"(?:[0-9A-Fa-f]{8}\b\s*+)++")

_BY_FIRST_STATEMENT = (
    ("qasm2", r"OPENQASM\s*[012]"),
    ("qasm3", r"OPENQASM\b"),
    ("cqasm3", r"(?i:version)\s+[3-9]"),
    ("cqasm1", r"(?i:version|qubits|cqasm)\b"),
    ("revlib", r"(?i)\.(version|numvars|variables|mode)\b"),
    ("mlir", r'%|"\w+\.|(builtin\.)?module\b|(func|logical|physical|pulse|eqasm|ion)\.'),
    ("ion", r"(?i:qubit)[ \t]+[^\s,;#]+[ \t]*(,|(#.*)?(\n|\Z)|[ \t][0-9])"),
)
_BY_ANY_STATEMENT = (
    ("eqasm", r"(?im)^[ \t]*(\w+: *)?(smi[st]\s|ldi\s|bs\s+\d|\.(def_sym|register)\s|(stop|nop|qwait \d+) *$)"),
    ("qasm3", r'"stdgates\.inc"|\b(qubit|bit|def|let|const|input|for|while|gphase|defcal|cal)\b|[$@]|=\s*measure'),
    ("qasm2", r'"qelib1\.inc"|\b(qreg|creg|opaque)\b'),
    ("stim", r"(?im)^[ \t]*(REPEAT[ \t]+\d|MPP |TICK[ \t]*$|[A-Z]\w*(\([^()\n]*\))?([ \t]++!?\d++)++[ \t]*$)"),
    ("qasm3", r";|\bgate\s|\bpragma\s"),
)


def has_classical_extensions(text: str) -> bool:
    """Whether this is Quantinuum's OpenQASM 2 with assignments, which the reader of version 3 evaluates."""
    return bool(_QUANTINUUM.search(text, 0, _SAMPLE_CHARACTERS) and _ASSIGNMENT.search(_COMMENT.sub("", text)))


def detect(source: Source) -> str:
    """One of `LANGUAGES`, or "mlir" for textual IR."""
    if source.text.startswith("# eQASM") or source.name.endswith(".qisa"):
        return "eqasm"
    if source.name.lower().endswith(".stim"):
        return "stim"
    preamble = _PREAMBLE.match(source.text)
    start = preamble.end() if preamble else 0
    sample = source.text[start : start + _SAMPLE_CHARACTERS]
    if not sample:
        raise source.error("the input holds no program")
    for language, pattern in _BY_FIRST_STATEMENT:
        if re.match(pattern, sample):
            return "qasm3" if language == "qasm2" and has_classical_extensions(source.text) else language
    if "\0" in sample or _HEX_WORDS.fullmatch(source.text):
        raise source.error("this is binary data, not a program's text; for eQASM, give the `.qisa` file")
    sample = _COMMENT.sub("", sample)
    if re.match(r'include\s*"qelib1\.inc"', sample):
        return "qasm2"
    for language, pattern in _BY_ANY_STATEMENT:
        if re.search(pattern, sample):
            return language
    raise source.error_at(
        "cannot tell the language; start with a version line such as `OPENQASM 2.0;`, `OPENQASM 3.0;` or "
        "`version 1.0`, or name the language with `--language`",
        start,
    )
