from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from qir.core.diagnostics import QirError
from qir.core.eqasm.instructions import (
    REGISTER_COUNTS,
    Bundle,
    Code,
    Instruction,
    Label,
    Mask,
    Slot,
    Statement,
    branch_targets,
    is_instruction,
    register_file,
)
from qir.passes.eqasm.code_pass import CodePass


@dataclass(frozen=True)
class AllocateMasks(CodePass):
    """Gives each mask one of the 32 S or 64 T registers, and loads it with `smis` or `smit`.

    The first masks are loaded before the timeline starts. After that, the mask whose next use is furthest away gives
    up its register (Belady's rule). A loop whose masks all fit loads them once, before its head.
    """

    name = "allocate-masks"

    def transform(self, code: Code) -> Code:
        files = {"s": _File("s", code), "t": _File("t", code)}
        if not any(file.next_use for file in files.values()):
            return code
        for statement in code:
            if is_instruction(statement, "smis") or is_instruction(statement, "smit"):
                raise QirError(
                    "`allocate-masks` needs all mask registers for itself; remove this load", line=statement.line
                )
        targets = branch_targets(code)
        loop_ends = {head: place for place, head in targets.items() if head < place}
        result: list[Statement] = [load for file in files.values() for load in file.preload(code)]
        for place, statement in enumerate(code):
            if isinstance(statement, Bundle):
                statement = _allocated(statement, files, result)
            elif isinstance(statement, Label):
                loop = code[place : loop_ends.get(place, place)]
                result += [load for file in files.values() for load in file.arrive(place, loop)]
            elif place in targets:
                result += [load for file in files.values() for load in file.leave(place, targets[place])]
            result.append(statement)
        return result


def _allocated(bundle: Bundle, files: dict[str, _File], loads: list[Statement]) -> Bundle:
    """The masks count as used only once all are loaded, so that none drives out another of the same bundle."""
    slots, used = [], []
    for slot in bundle.slots:
        if isinstance(mask := slot.targets, tuple):
            file = files[register_file(mask)]
            if mask not in file.held:
                loads.append(file.load(mask))
            used.append((file, mask))
            slot = Slot(slot.gate, file.held[mask], slot.conditional)
        slots.append(slot)
    for file, mask in used:
        file.next_use[mask] = file.later_uses[mask].pop()
    return Bundle(bundle.interval, tuple(slots), bundle.line)


class _File:
    """One kind of mask register. `held` is true on every way to the current statement."""

    def __init__(self, kind: str, code: Code) -> None:
        self.kind = kind
        self.registers = [f"{kind}{number}" for number in range(REGISTER_COUNTS[kind])]
        self.held: dict[Mask, str] = {}
        self.held_at_label: dict[int, dict[Mask, str]] = {}
        uses: dict[Mask, list[int]] = defaultdict(list)
        for place, mask in self._masks(code):
            uses[mask].append(place)
        self.later_uses = {mask: [len(code), *reversed(places)] for mask, places in uses.items()}
        self.next_use = {mask: places.pop() for mask, places in self.later_uses.items()}

    def load(self, mask: Mask) -> Instruction:
        if len(self.held) < len(self.registers):
            taken = set(self.held.values())
            self.held[mask] = next(register for register in self.registers if register not in taken)
        else:
            self.held[mask] = self.held.pop(max(self.held, key=self.next_use.__getitem__))
        return self._instruction(mask)

    def preload(self, ahead: Code) -> list[Instruction]:
        """Loads the first masks that the code just ahead uses, as many as fit."""
        wanted: dict[Mask, None] = {}
        for _, mask in self._masks(ahead):
            wanted[mask] = None
            if len(wanted) == len(self.registers):
                break
        return [self.load(mask) for mask in wanted if mask not in self.held]

    def arrive(self, label: int, loop: Code) -> list[Instruction]:
        """The loads before a label. If a jump from above passes them by, they cannot be counted on."""
        jumped_to = label in self.held_at_label
        loads = [] if jumped_to else self.preload(loop)
        self.held = dict(self._meet(label))
        return loads

    def leave(self, branch: int, label: int) -> list[Instruction]:
        """The loads before a branch, which on the way back restore what the head of the loop counts on."""
        if label > branch:
            self._meet(label)
            return []
        before, self.held = self.held, dict(self.held_at_label[label])
        return [self._instruction(mask) for mask, register in self.held.items() if before.get(mask) != register]

    def _meet(self, label: int) -> dict[Mask, str]:
        known = self.held_at_label.get(label, self.held)
        self.held_at_label[label] = {mask: name for mask, name in known.items() if self.held.get(mask) == name}
        return self.held_at_label[label]

    def _instruction(self, mask: Mask) -> Instruction:
        return Instruction(f"smi{self.kind}", (self.held[mask], mask))

    def _masks(self, code: Code) -> Iterator[tuple[int, Mask]]:
        width = 1 if self.kind == "s" else 2
        for place, bundle in enumerate(code):
            if isinstance(bundle, Bundle):
                for _, mask, _ in bundle.slots:
                    if isinstance(mask, tuple) and len(mask[0]) == width:
                        yield place, mask
