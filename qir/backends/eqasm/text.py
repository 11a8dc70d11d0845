"""The files that the reference assembler reads: the program, its opcode map and the chip's layout."""

from __future__ import annotations

import json
import math
from collections.abc import Sequence
from functools import cache

from qir.core.eqasm.addresses import Addresses
from qir.core.eqasm.instructions import Bundle, Code, Label, spell_operand, spell_slot
from qir.core.eqasm.opcodes import TABLE_NAMES, OpcodeMap
from qir.core.expressions import Expression, spell
from qir.core.rotations import named_rotation


def program_text(code: Code, device_name: str) -> str:
    slot, operand = cache(spell_slot), cache(spell_operand)
    lines = [f"# eQASM for {json.dumps(device_name)}"]
    for statement in code:
        if isinstance(statement, Bundle):
            lines.append(f"bs {statement.interval} {' | '.join(map(slot, statement.slots))}")
        elif isinstance(statement, Label):
            lines.append(f"{statement.name}:")
        else:
            lines.append(f"{statement.mnemonic} {', '.join(map(operand, statement.operands))}".rstrip())
    return "\n".join(lines) + "\n"


def opcode_map_text(opcodes: OpcodeMap, expressions: Sequence[Expression]) -> str:
    lines = ["# The control store must hold these operations under these opcodes."]
    for gate, (code, file) in opcodes.items():
        line = f"{TABLE_NAMES[file]}['{gate}'] = {code:#04x}"
        if meaning := gate_meaning(gate, expressions):
            axis, angle = meaning
            amount = (
                f"{math.degrees(angle):.12g} degrees" if isinstance(angle, float) else f"{json.dumps(angle)} radians"
            )
            line += f"  # about {axis.upper()} by {amount}"
        lines.append(line)
    return "\n".join(lines) + "\n"


def gate_meaning(gate: str, expressions: Sequence[Expression]) -> tuple[str, float | str] | None:
    """The axis of a rotation and its angle in radians, which is text if it has parameters."""
    rotation = named_rotation(gate)
    if rotation is None or rotation.expression not in (None, *range(len(expressions))):
        return None
    return rotation.axis, rotation.radians if rotation.expression is None else spell(rotation.angle(expressions))


def layout_text(addresses: Addresses) -> str:
    edges = [f"{bit} : {pair[0]} , {pair[1]}" for bit, pair in enumerate(addresses.pairs) if pair]
    sections = {
        "NumQubits": [str(len(addresses.qubits))],
        "NumDirEdge": [str(len(edges))],
        "EdgeList": edges,
    }
    return "\n".join("\n".join([f".{name}", *lines, f".End{name}", ""]) for name, lines in sections.items())
