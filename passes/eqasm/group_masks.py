from __future__ import annotations

from dataclasses import dataclass

from qir.core.eqasm.instructions import Bundle, Code, Slot, Statement
from qir.passes.eqasm.code_pass import CodePass


@dataclass(frozen=True)
class GroupMasks(CodePass):
    """Joins equal gates that start together into one operation on the union of their masks.

    `bs 0 x {0}` and `bs 0 x {2}` become `bs 0 x {0, 2}`, whichever generators play them.
    """

    name = "group-masks"

    def transform(self, code: Code) -> Code:
        result: list[Statement] = []
        together: dict[tuple[str, bool], int] = {}  # where each gate of this timing point is in `result`
        for statement in code:
            if not isinstance(statement, Bundle) or statement.interval:
                together.clear()
            if isinstance(statement, Bundle) and len(statement.slots) == 1:
                slot = statement.slots[0]
                place = together.setdefault((slot.gate, slot.conditional), len(result))
                if place < len(result) and (joined := _joined(result[place], slot)):
                    result[place] = joined
                    continue
            result.append(statement)
        return result


def _joined(bundle: Statement, slot: Slot) -> Bundle | None:
    assert isinstance(bundle, Bundle)
    first, second = bundle.slots[0].targets, slot.targets
    if not (isinstance(first, tuple) and isinstance(second, tuple)):
        return None
    return Bundle(bundle.interval, (Slot(slot.gate, tuple(sorted(first + second)), slot.conditional),), bundle.line)
