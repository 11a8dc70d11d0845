"""The AND of many qubits, computed onto a few, for use between a circuit and its inverse.

The circuits here permute basis states but may add phases and leave garbage. Both go again when the inverse runs,
as long as what stands between is diagonal on their qubits.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Sequence

from qir.core.gates import Gate
from qir.core.gates.definitions import Circuit, on, within


def toggle(a: int, b: int, target: int) -> Circuit:
    """target ⊕= a·b up to phases, in three CNOTs (Margolus). Onto |0⟩ the only phase is an S on the target."""
    return within(_half_toggle(b, target), on(Gate.CX, a, target))


def toggle_by_all(controls: Sequence[int], dirty: Sequence[int]) -> Circuit:
    """The last of `dirty` ⊕= the AND of `controls`, which are one more than `dirty`, in four CNOTs a control.

    This is the ladder of Barenco et al. (lemma 7.2). The two Toffolis of each rung lose their inner halves (Maslov).
    """
    rungs: Circuit = []
    for level in reversed(range(1, len(dirty))):
        rungs += [*_half_toggle(controls[level + 1], dirty[level]), on(Gate.CX, dirty[level - 1], dirty[level])]
    return within(rungs, *toggle(controls[0], controls[1], dirty[0]))


def can_conjoin(wires: int, clean: int, keep: int) -> bool:
    return wires - keep <= clean or clean >= (2 if keep == 1 else 1)


def conjoin(wires: Sequence[int], clean: Sequence[int], keep: int) -> tuple[Circuit, list[int]]:
    """A circuit, and at most `keep` wires whose AND is afterwards that of `wires`; three CNOTs for each wire saved.

    With enough `clean` wires this is a balanced tree. With fewer, a tree joins one batch of wires. Its result
    matters to the rest only when it is 1, and then every wire under it is known to be 1, so these serve as clean
    wires for the next batch (the conditionally clean ancillas of Khattar and Gidney). The batches double.
    """
    circuit: Circuit = []
    kept: list[int] = []
    postponed: list[tuple[int, int]] = []  # a batch's result, and the wire for its AND with all that follows
    wires, free, known_ones = list(wires), list(clean), False
    while len(wires) - keep > len(free):
        spent = free if keep > 1 else free[1:]
        batch, wires = wires[: len(spent) + 1], wires[len(spent) + 1 :]
        circuit += _flips(free if known_ones else [])
        (result,) = _tree(batch, spent, 1, circuit)
        if keep > 1:
            kept.append(result)
            keep -= 1
        else:
            postponed.append((result, free[0]))
        free, known_ones = batch + spent[:-1], True
    circuit += _flips(free[: max(len(wires) - keep, 0)] if known_ones else [])
    results = _tree(wires, free, keep, circuit)
    for result, target in reversed(postponed):
        circuit += toggle(results[0], result, target)
        results = [target]
    return circuit, kept + results


def _tree(wires: list[int], clean: list[int], keep: int, circuit: Circuit) -> list[int]:
    queue = deque(wires)
    for target in clean[: max(len(wires) - keep, 0)]:
        circuit += toggle(queue.popleft(), queue.popleft(), target)
        queue.append(target)
    return list(queue)


def _flips(wires: list[int]) -> Circuit:
    return [on(Gate.X, wire) for wire in wires]


def _half_toggle(control: int, target: int) -> Circuit:
    return [on(Gate.H, target), on(Gate.T, target), on(Gate.CX, control, target), on(Gate.TDG, target)]
