"""Statements of eQASM as data, and the fields of each instruction."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

Mask: TypeAlias = tuple[tuple[int, ...], ...]
"""Lone qubits for an S register, or pairs for a T register."""

Operand: TypeAlias = int | str | Mask
"""A string names a register, such as `r3`, a condition or a label."""


class Slot(NamedTuple):
    """One quantum operation of a bundle. Until masks are allocated, it holds its mask in place of a register."""

    gate: str
    targets: Mask | str | None
    conditional: bool = False  # `c,x s0` acts only on qubits whose last result was 1


class Bundle(NamedTuple):
    """Operations that start together, `interval` cycles after the previous timing point."""

    interval: int
    slots: tuple[Slot, ...]
    line: int = 0


class Instruction(NamedTuple):
    """One of `FORMATS`."""

    mnemonic: str
    operands: tuple[Operand, ...] = ()
    line: int = 0


class Label(NamedTuple):
    name: str
    repeats: int = 0  # at the head of a counted loop, its count
    line: int = 0


Statement: TypeAlias = Bundle | Instruction | Label
Code: TypeAlias = Sequence[Statement]


class Field(NamedTuple):
    """An operand's kind, the lowest bit that it fills and, for a number, its range."""

    kind: str  # a register file, "number", "condition", "target" or "mask"
    shift: int = 0
    low: int = 0
    high: int = 0


class Format(NamedTuple):
    opcode: int
    fields: tuple[Field, ...] = ()


REGISTER_COUNTS = {"r": 32, "s": 32, "t": 64, "q": 7}
"""The assembler has seven result registers whatever the chip, so `fmr` reaches qubits 0 to 6 alone."""

MAX_INTERVAL = 7
MAX_WAIT = (1 << 20) - 1
MAX_SHORT = (1 << 19) - 1
MAX_LONG = (1 << 31) - 1
PAIRS_PER_WORD = 16
PAIR_MASK_WORDS = 3
TARGET = Field("target", 4, -MAX_WAIT, MAX_WAIT)

_RD, _RS, _RT, _CONDITION = Field("r", 20), Field("r", 15), Field("r", 10), Field("condition")
_ARITHMETIC = {"or": 0x18, "xor": 0x19, "and": 0x1A, "addc": 0x1C, "subc": 0x1D, "add": 0x1E, "sub": 0x1F}

FORMATS = {
    "nop": Format(0x00),
    "br": Format(0x01, (_CONDITION, TARGET)),
    "stop": Format(0x08),
    "cmp": Format(0x0D, (_RS, _RT)),
    "fbr": Format(0x14, (_CONDITION, _RD)),
    "fmr": Format(0x15, (_RD, Field("q"))),
    "ldi": Format(0x16, (_RD, Field("number", 0, -MAX_SHORT, MAX_SHORT))),
    "mov": Format(0x16, (_RD, Field("number", 0, -MAX_LONG, MAX_LONG))),  # `ldi`, then `ldui` if it needs one
    "ldui": Format(0x17, (_RD, Field("number", 0, 0, (1 << 15) - 1))),
    "not": Format(0x1B, (_RD, _RT)),
    **{mnemonic: Format(opcode, (_RD, _RS, _RT)) for mnemonic, opcode in _ARITHMETIC.items()},
    "smis": Format(0x20, (Field("s", 20), Field("mask"))),
    "smit": Format(0x28, (Field("t", 19), Field("mask"))),
    "qwait": Format(0x30, (Field("number", 0, 0, MAX_WAIT),)),
    "qwaitr": Format(0x38, (_RS,)),
}

CONDITIONS = {
    "always": 0, "never": 1, "eq": 2, "ne": 3, "ltz": 6, "gez": 7, "ltu": 8, "geu": 9, "leu": 10, "gtu": 11,
    "lt": 12, "ge": 13, "le": 14, "gt": 15, "notcarry": 8, "carry": 9, "eqz": 10, "nez": 11,
}  # fmt: skip

_COMPARISONS = ("eq", "ne", "lt", "le", "gt", "ge", "ltu", "leu", "gtu", "geu")
ALIASES = {
    "copy": "or 0 1 1", "shl1": "add 0 1 1", "mult2": "add 0 1 1",
    "nand": "and 0 1 2; not 0 0", "nor": "or 0 1 2; not 0 0", "xnor": "xor 0 1 2; not 0 0",
    "bra": "br always 0", "goto": "br always 0", "brn": "br never 0",
    **{f"b{test}": f"cmp 0 1; br {test} 2" for test in _COMPARISONS},
}  # fmt: skip
"""What each alias stands for. A digit is the place of one of the alias's own operands."""

REGISTER = re.compile(r"([qrst])([0-9]+)")
NOP = Instruction("nop")


def is_free_name(name: str) -> bool:
    """Whether `name` can be given to a label, a symbol or a gate."""
    reserved = name in FORMATS or name in CONDITIONS or name in ALIASES or name == "bs" or REGISTER.fullmatch(name)
    return not reserved and re.fullmatch(r"[a-z][a-z0-9_]*", name) is not None


def register_file(mask: Mask) -> str:
    return "s" if len(mask[0]) == 1 else "t"


def spell_operand(operand: Operand) -> str:
    if not isinstance(operand, tuple):
        return str(operand)
    return "{" + ", ".join(str(target[0] if len(target) == 1 else target) for target in operand) + "}"


def spell_slot(slot: Slot) -> str:
    gate = f"c,{slot.gate}" if slot.conditional else slot.gate
    return gate if slot.targets is None else f"{gate} {spell_operand(slot.targets)}"


def word_count(statement: Statement) -> int:
    if isinstance(statement, Bundle):
        return (len(statement.slots) + 1) // 2
    if isinstance(statement, Label):
        return 0
    if statement.mnemonic == "smit":
        mask = statement.operands[1]
        return 1 if isinstance(mask, int) and not mask >> PAIRS_PER_WORD else PAIR_MASK_WORDS
    return 2 if statement.mnemonic == "mov" and abs(number(statement, 1)) > MAX_SHORT else 1


def number(instruction: Instruction, place: int = 0) -> int:
    """An operand that the instruction's format makes a number."""
    operand = instruction.operands[place]
    assert isinstance(operand, int)
    return operand


def is_instruction(statement: Statement, mnemonic: str) -> bool:
    return isinstance(statement, Instruction) and statement.mnemonic == mnemonic


def waits(cycles: int, line: int = 0) -> list[Instruction]:
    """As many `qwait`s as `cycles` takes."""
    full, rest = divmod(cycles, MAX_WAIT)
    return [Instruction("qwait", (MAX_WAIT,), line)] * full + ([Instruction("qwait", (rest,), line)] if rest else [])


def label_places(code: Code) -> dict[str, int]:
    return {statement.name: place for place, statement in enumerate(code) if isinstance(statement, Label)}


def branch_targets(code: Code) -> dict[int, int]:
    """For the place of each branch to a label, the label's place."""
    labels = label_places(code)
    return {
        place: labels[statement.operands[1]]
        for place, statement in enumerate(code)
        if isinstance(statement, Instruction) and statement.mnemonic == "br" and isinstance(statement.operands[1], str)
    }
