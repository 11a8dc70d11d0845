"""The opcode map, which ties each gate's name to an entry of the control store."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple, TypeAlias

from qir.core.diagnostics import QirError
from qir.core.eqasm.instructions import Bundle, Code
from qir.core.rotations import FIXED_ROTATIONS


class Opcode(NamedTuple):
    code: int
    file: str | None  # the kind of mask register that the gate takes


OpcodeMap: TypeAlias = Mapping[str, Opcode]

FIXED_OPCODES: OpcodeMap = {
    "qnop": Opcode(0x00, None),
    "prepz": Opcode(0x02, "s"),
    "measz": Opcode(0x04, "s"),
    "i": Opcode(0x08, "s"),
    **{name: Opcode(code, "s") for code, name in enumerate(FIXED_ROTATIONS, 0x09)},
    "cz": Opcode(0x81, "t"),
}

FREE_OPCODES = range(0x13, 0x80)
"""For further gates on single qubits. Some lower codes are kept for readout, and all higher ones for pairs."""

TABLE_NAMES = {None: "def_q_arg_none", "s": "def_q_arg_st", "t": "def_q_arg_tt"}


def opcode_map(code: Code) -> OpcodeMap:
    """The fixed opcodes, and a free one for each further gate, in order of appearance."""
    gates = dict.fromkeys(slot.gate for bundle in code if isinstance(bundle, Bundle) for slot in bundle.slots)
    further = [gate for gate in gates if gate not in FIXED_OPCODES]
    if len(further) > len(FREE_OPCODES):
        raise QirError(f"the program has {len(further)} gates of its own, and {len(FREE_OPCODES)} opcodes are free")
    return {**FIXED_OPCODES, **{gate: Opcode(free, "s") for gate, free in zip(further, FREE_OPCODES)}}
