"""Encodes checked statements as 32-bit words."""

from __future__ import annotations

import struct
from collections.abc import Sequence
from functools import cache
from itertools import accumulate

from qir.core.diagnostics import QirError, warn
from qir.core.eqasm.addresses import Addresses
from qir.core.eqasm.instructions import (
    CONDITIONS,
    FORMATS,
    PAIRS_PER_WORD,
    TARGET,
    Bundle,
    Code,
    Field,
    Instruction,
    Operand,
    Slot,
    branch_targets,
    number,
    word_count,
)
from qir.core.eqasm.opcodes import OpcodeMap

CC_LIGHT_WORDS = 1 << 15
"""CC-Light's program counter has 17 bits and counts bytes, and `br` uses only 15 bits of its signed offset."""

_BUNDLE = 1 << 31
_SLOT_SHIFTS = (3, 17)
_OPCODE_SHIFT = 25
_UPPER_SHIFT = 17  # where `ldui` puts its number, and where `smit` says which third of the mask it carries


def encode(code: Code, opcodes: OpcodeMap, addresses: Addresses) -> list[int]:
    offsets = branch_offsets(code)
    slot_bits = cache(lambda slot: _slot(slot, opcodes))
    words: list[int] = []
    for place, statement in enumerate(code):
        if isinstance(statement, Bundle):
            for first in range(0, len(statement.slots), 2):
                pair = sum(slot_bits(slot) << shift for slot, shift in zip(statement.slots[first:], _SLOT_SHIFTS))
                words.append(_BUNDLE | pair | (0 if first else statement.interval))
        elif isinstance(statement, Instruction):
            resolved = Instruction("br", (statement.operands[0], offsets[place])) if place in offsets else statement
            words += _instruction(resolved, addresses)
    return words


def branch_offsets(code: Code) -> dict[int, int]:
    """For the place of each branch to a label, the words from one to the other. Raises if `br` cannot go so far."""
    targets = branch_targets(code)
    addresses = [0, *accumulate(map(word_count, code))] if targets else []
    offsets = {place: addresses[target] - addresses[place] for place, target in targets.items()}
    for place, offset in offsets.items():
        if not TARGET.low <= offset <= TARGET.high:
            cause = f"this needs a jump over {abs(offset):,} words, and `br` reaches {TARGET.high:,}"
            raise QirError(cause, line=code[place].line)
    return offsets


def warn_of_size(code: Code) -> None:
    """The assembler takes longer programs and jumps than CC-Light can run, and other processors may differ."""
    addresses = list(accumulate(map(word_count, code)))
    if addresses and addresses[-1] > CC_LIGHT_WORDS:
        line = next((s.line for s, end in zip(code, addresses) if end > CC_LIGHT_WORDS and s.line), 0)
        reach = f"CC-Light's 17-bit program counter reaches {CC_LIGHT_WORDS:,}"
        warn(f"the program may not fit: it has {addresses[-1]:,} words, and {reach}", line=line)
    offsets = {
        place: s.operands[1] for place, s in enumerate(code) if isinstance(s, Instruction) and s.mnemonic == "br"
    }
    for place, offset in (offsets | branch_offsets(code)).items():
        if isinstance(offset, int) and not -CC_LIGHT_WORDS <= 2 * offset < CC_LIGHT_WORDS:
            reach = f"CC-Light's 15-bit branch offsets reach {CC_LIGHT_WORDS // 2 - 1:,}"
            return warn(f"this jump may not fit: it is over {abs(offset):,} words, and {reach}", line=code[place].line)


def as_bytes(words: Sequence[int]) -> bytes:
    """Little-endian, as the reference assembler saves them."""
    return struct.pack(f"<{len(words)}I", *words)


def as_hex(words: Sequence[int]) -> str:
    return "".join(f"{word:08x}\n" for word in words)


def _slot(slot: Slot, opcodes: OpcodeMap) -> int:
    register = int(slot.targets[1:]) if isinstance(slot.targets, str) else 0
    return opcodes[slot.gate].code << 6 | slot.conditional << 5 | register


def _instruction(instruction: Instruction, addresses: Addresses) -> list[int]:
    mnemonic, operands, _ = instruction
    if mnemonic == "mov":
        value = number(instruction, 1)
        if word_count(instruction) == 1:
            return _instruction(Instruction("ldi", operands), addresses)
        upper, lower = divmod(value % (1 << 32), 1 << _UPPER_SHIFT)
        halves = Instruction("ldi", (operands[0], lower)), Instruction("ldui", (operands[0], upper))
        return [word for half in halves for word in _instruction(half, addresses)]
    opcode, fields = FORMATS[mnemonic]
    values = [_value(field, operand, addresses) for field, operand in zip(fields, operands)]
    if mnemonic == "smit":
        head = opcode << _OPCODE_SHIFT | values[0] << fields[0].shift
        thirds = [
            values[1] >> PAIRS_PER_WORD * place & (1 << PAIRS_PER_WORD) - 1 for place in range(word_count(instruction))
        ]
        return [head | place << _UPPER_SHIFT | third for place, third in enumerate(thirds)]
    word = opcode << _OPCODE_SHIFT | sum(value << field.shift for value, field in zip(values, fields))
    # `ldui` keeps the lower bits of its register, so it names that register as its source too.
    return [word | values[0] << 15 if mnemonic == "ldui" else word]


def _value(field: Field, operand: Operand, addresses: Addresses) -> int:
    if isinstance(operand, tuple):
        return addresses.bits(operand)
    if isinstance(operand, str):
        return CONDITIONS[operand] if field.kind == "condition" else int(operand[1:])
    return operand % (2 * (field.high + 1)) if field.low < 0 else operand
