from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from qir.core.q1asm.instructions import Code, Instruction, Loop, Operand, Sequencer, Statement
from qir.passes.q1asm.sequencer_pass import SequencerPass

_SETTINGS = ("set_awg_gain", "set_awg_offs", "set_ph")
_WRITERS = ("move", "add", "asr", "add_phase")


@dataclass(frozen=True)
class DropRepeatedSettings(SequencerPass):
    """Drops each instruction that sets a gain, an offset or a phase to the value that it has already."""

    name = "drop-repeated-settings"

    def transform(self, sequencer: Sequencer) -> Code:
        return without_repeats(sequencer.code)


def without_repeats(code: Code) -> Code:
    return tuple(_needed(code, {}))


def _needed(code: Code, known: dict[str, tuple[Operand, ...]]) -> Iterator[Statement]:
    """`known` holds the settings before `code`, and is left with those after it."""
    follows_write = False
    for statement in code:
        if not isinstance(statement, Instruction):
            # A loop's next pass starts from its end, and a condition may not hold.
            inner = {} if isinstance(statement, Loop) else dict(known)
            yield statement._replace(body=tuple(_needed(statement.body, inner)))
            settled = inner if isinstance(statement, Loop) else dict(inner.items() & known.items())
            known.clear()
            known.update(settled)
            continue
        mnemonic, operands, _ = statement
        if mnemonic in _SETTINGS:
            # An instruction after a write may be what keeps it apart from a read.
            if known.get(mnemonic) == operands and not follows_write:
                continue
            known[mnemonic] = operands
        elif mnemonic == "reset_ph":
            known.pop("set_ph", None)
        elif mnemonic in _WRITERS:
            written = operands[0 if mnemonic == "add_phase" else -1]
            for setting in [setting for setting, values in known.items() if written in values]:
                del known[setting]
        follows_write = mnemonic in _WRITERS
        yield statement
