"""eQASM has no bits, so each measurement is given one that is named after the register which fetches its result."""

from __future__ import annotations

from collections import Counter

from qir.core.eqasm.addresses import Addresses
from qir.core.eqasm.instructions import Bundle, Instruction
from qir.frontends.eqasm.jumps import Jumps


class Bits:
    """Bits 0 to `qubit_count` - 1 are for results that nothing fetches, and `names` numbers the rest.

    The choice need not be right for the reading to be, because a register whose bit is overwritten becomes unknown.
    So masks are taken in the order of the text, whatever the jumps.
    """

    def __init__(self, jumps: Jumps, addresses: Addresses, qubit_count: int) -> None:
        self.names: dict[str, int] = {}
        self._jumps = jumps
        self._measured: dict[int, int] = {}  # by place, the qubits as a mask
        self._fetches: dict[int, dict[int, int]] = {}  # by qubit and place, the bit
        masks: dict[object, int] = {}
        versions: Counter[object] = Counter()
        holding: set[object] = set()  # the registers that have fetched since the last measurement
        for place, statement in enumerate(jumps.code):
            if isinstance(statement, Bundle):
                for slot in (slot for slot in statement.slots if slot.gate == "measz"):
                    self._measured[place] = self._measured.get(place, 0) | masks.get(slot.targets, 0)
                    holding.clear()
            elif isinstance(statement, Instruction) and statement.mnemonic in ("smis", "ldi", "fmr"):
                register, source = statement.operands
                if statement.mnemonic == "smis":
                    masks[register] = addresses.bits(source) if isinstance(source, tuple) else int(source)
                    continue
                # A register that is cleared, or that takes a second result of the same readout, starts a new bit.
                if (statement.mnemonic == "ldi" and versions[register]) or register in holding:
                    versions[register] += 1
                if statement.mnemonic == "fmr":
                    versions[register] = versions[register] or 1
                    name = f"{register}_{versions[register]}".removesuffix("_1")
                    bit = self.names.setdefault(name, qubit_count + len(self.names))
                    self._fetches.setdefault(int(str(source)[1:]), {})[place] = bit
                    holding.add(register)

    def written(self, qubit: int, place: int) -> int:
        """The bit of the nearest `fmr` that the measurement at `place` reaches before the qubit's next one."""
        fetches = self._fetches.get(qubit, {})
        queue, seen = self._jumps.successors(place) if fetches else [], set()
        for reached in queue:
            if reached in fetches:
                return fetches[reached]
            if (
                reached not in seen
                and reached < len(self._jumps.code)
                and not self._measured.get(reached, 0) >> qubit & 1
            ):
                seen.add(reached)
                queue += self._jumps.successors(reached)
        return qubit
