from __future__ import annotations

from dataclasses import dataclass

from qir.core.eqasm.instructions import (
    MAX_INTERVAL,
    Bundle,
    Code,
    Instruction,
    Statement,
    is_instruction,
    number,
    waits,
)
from qir.passes.eqasm.code_pass import CodePass


@dataclass(frozen=True)
class FormBundles(CodePass):
    """Puts operations that start together in one bundle, and folds waits of up to 7 cycles into its interval.

    The wait before an `fmr` stays as two instructions. The first closes the timing point of the measurement, which
    would otherwise never start, and the second gives the processor time to mark the old result as stale.
    """

    name = "form-bundles"

    def transform(self, code: Code) -> Code:
        result: list[Statement] = []
        cycles = 0
        for statement in code:
            if isinstance(statement, Bundle):
                _add_bundle(result, statement, cycles + statement.interval)
            elif isinstance(statement, Instruction) and statement.mnemonic == "qwait":
                cycles += number(statement)
                continue
            elif cycles and is_instruction(statement, "fmr"):
                result += [*waits(1), *(waits(cycles - 1) or [Instruction("qwait", (0,))]), statement]
            else:
                result += [*waits(cycles), statement]
            cycles = 0
        return result + waits(cycles)


def _add_bundle(result: list[Statement], bundle: Bundle, interval: int) -> None:
    if not interval and result and isinstance(last := result[-1], Bundle):
        result[-1] = Bundle(last.interval, last.slots + bundle.slots, last.line)
    elif interval <= MAX_INTERVAL:
        result.append(Bundle(interval, bundle.slots, bundle.line))
    else:
        result += [*waits(interval - 1), Bundle(1, bundle.slots, bundle.line)]
