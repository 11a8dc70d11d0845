"""Reads a `.qmap` file."""

from __future__ import annotations

from pathlib import Path

from qir.core.diagnostics import QirError
from qir.core.eqasm.opcodes import TABLE_NAMES, Opcode, OpcodeMap
from qir.core.source import Source
from qir.frontends.common.arithmetic import integer
from qir.frontends.common.parsing import Grammar, locating, pointing_at

_GRAMMAR = Grammar(Path(__file__).with_name("qmap.lark"))
_FILES = {table: file for file, table in TABLE_NAMES.items()}
_MAX_OPCODE = 255
_MAX_CHARACTERS = 1 << 20


def read_opcode_map(source: Source) -> OpcodeMap:
    """The quantum opcodes. Lines for classical instructions, whose opcodes are fixed, are passed over."""
    opcodes: dict[str, Opcode] = {}
    with locating(source):
        if len(source.text) > _MAX_CHARACTERS:
            raise QirError(f"the opcode map is longer than the limit of {_MAX_CHARACTERS:,} characters")
        for entry in _GRAMMAR.parse(source.text).children:
            table, quoted, digits = (token.lower() for token in entry.children)
            if table == "def_opcode":
                continue
            with pointing_at(entry):
                gate, code = quoted[1:-1], integer(digits, 16 if digits.startswith("0x") else 10)
                if not 0 <= code <= _MAX_OPCODE:
                    raise QirError(f"`{gate}` is given the opcode {code}; opcodes are 0 to {_MAX_OPCODE}")
                for other, opcode in opcodes.items():
                    if other == gate or opcode.code == code:
                        raise QirError(f"`{other}` has the opcode {opcode.code:#04x} already")
            opcodes[gate] = Opcode(code, _FILES[table])
        if Opcode(0, None) not in opcodes.values():
            raise QirError("opcode 0 fills a word's empty slot; add `def_q_arg_none['qnop'] = 0x00`")
    return opcodes
