"""Q1ASM with its loops and conditions still as regions: the packed form of the `q1asm` dialect.

The figures are those of Qblox's documentation of the Q1 sequencer, for the instruction set of qblox-instruments 1.0.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple, TypeAlias

REGISTERS = 64
WORD = 1 << 32
MIN_NS = 4
"""The least time from one real-time instruction to the next."""
MAX_NS = (1 << 16) - MIN_NS
FULL_SCALE = 1 << 15
STEPS_PER_TURN = 10**9
TRIGGER_ADDRESSES = 15
MAX_WAVEFORMS = 1024
MAX_SAMPLES = 16_384
MAX_BINS = 131_072
CONDITIONS = ("or", "nor", "and", "nand", "xor", "xnor")
"""The operators of `set_cond`, by number."""

_RANGES = {
    "word": range(WORD), "level": range(-FULL_SCALE, FULL_SCALE), "phase": range(STEPS_PER_TURN),
    "frequency": range(-2 * 10**9, 2 * 10**9 + 1), "markers": range(16),
    "ns": range(1 << 63), "index": range(MAX_WAVEFORMS), "flag": range(2), "number": range(WORD),
}  # fmt: skip
_IMMEDIATE_ONLY = ("ns", "index", "flag", "number")
FORMATS = {
    "nop": (), "move": ("word", "target"), "add": ("register", "word", "target"), "asr": ("register", "word", "target"),
    "reset_ph": (), "set_ph": ("phase",), "set_ph_delta": ("phase",), "set_freq": ("frequency",),
    "set_mrk": ("markers",), "set_awg_gain": ("level", "level"), "set_awg_offs": ("level", "level"),
    "upd_param": ("ns",), "play": ("index", "index", "ns"), "acquire": ("index", "word", "ns"),
    "wait": ("ns",), "wait_sync": ("ns",), "set_latch_en": ("flag", "ns"), "latch_rst": ("ns",),
    "wait_for": ("register", "number", "number"), "add_phase": ("target", "number"),
}  # fmt: skip
"""The kinds of each instruction's operands. The last two stand for several of the sequencer's own."""

_REGISTER = re.compile(r"R(0|[1-9][0-9]{0,8})")

Operand: TypeAlias = int | str


class Instruction(NamedTuple):
    mnemonic: str
    operands: tuple[Operand, ...] = ()
    line: int = 0

    @property
    def ns(self) -> int | None:
        """Of a real-time instruction with a fixed length: the time until the next."""
        return int(self.operands[-1]) if self.mnemonic in _REAL_TIME else None

    def lasting(self, ns: int) -> Instruction:
        return Instruction(self.mnemonic, (*self.operands[:-1], ns), self.line)


_REAL_TIME = frozenset(mnemonic for mnemonic, kinds in FORMATS.items() if "ns" in kinds)


class Loop(NamedTuple):
    passes: int
    body: Code
    line: int = 0


class When(NamedTuple):
    """Plays its body if an operator holds of the trigger addresses in a mask, and else waits just as long."""

    mask: int
    operator: int
    body: Code
    line: int = 0


Statement: TypeAlias = Instruction | Loop | When
Code: TypeAlias = tuple[Statement, ...]


class Record(NamedTuple):
    """Where one measurement of the program leaves its bit."""

    bit: str
    bin: int  # in the first shot, point and pass
    strides: tuple[tuple[int, int], ...] = ()  # for each loop around it, outermost first: its passes, and bins in each


class Sequencer(NamedTuple):
    name: str
    code: Code
    waveforms: Mapping[str, tuple[float, ...]]  # in order of index
    settings: Mapping[str, Any]
    bins: int = 0
    records: tuple[Record, ...] = ()

    @property
    def max_instructions(self) -> int:
        return 12_288 if str(self.settings.get("type")).startswith("QRM") else 16_384


def statements(code: Code) -> Iterator[Statement]:
    for statement in code:
        yield statement
        if not isinstance(statement, Instruction):
            yield from statements(statement.body)


def operand_fault(instruction: Instruction) -> str | None:
    mnemonic, operands, _ = instruction
    if len(operands) != len(kinds := FORMATS[mnemonic]):
        return f"`{mnemonic}` takes {len(kinds)} operands, not {len(operands)}"
    for operand, kind in zip(operands, kinds):
        if isinstance(operand, str):
            if kind in _IMMEDIATE_ONLY or not _REGISTER.fullmatch(operand):
                return f"`{mnemonic}` cannot take `{operand}` as its {kind}"
        elif kind not in _RANGES:
            return f"`{mnemonic}` needs a register in place of {operand}"
        elif operand not in _RANGES[kind]:
            return f"the {kind} of `{mnemonic}` is {operand}; it must be from {_RANGES[kind][0]} to {_RANGES[kind][-1]}"
    if kinds == ("level", "level") and type(operands[0]) is not type(operands[1]):
        return f"`{mnemonic}` takes two registers or two numbers"
    return None
