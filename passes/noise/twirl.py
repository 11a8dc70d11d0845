"""The `twirl` pass."""

from __future__ import annotations

import random
from dataclasses import dataclass, field
from itertools import product

import numpy as np
from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp, UnitAttr
from xdsl.ir import Operation, SSAValue
from xdsl.passes import ModulePass
from xdsl.pattern_rewriter import PatternRewriter, PatternRewriteWalker, RewritePattern, op_type_rewrite_pattern

from qir.core.gates import Gate
from qir.core.gates.matrices import Matrix, pauli
from qir.dialects import logical, physical
from qir.dialects.circuit.instructions import Instruction
from qir.dialects.circuit.locations import error_at

PAIRS = {a + b: pauli(a + b) for a, b in product("IXYZ", repeat=2)}


def conjugates(gate: Matrix) -> list[tuple[str, str]]:
    """Each pair of Paulis P for which G · P · G† is one too, with that one. For a Clifford gate these are all 16."""
    names, paulis = list(PAIRS), np.array(list(PAIRS.values()))
    weights = np.abs(np.einsum("aij,bji->ab", gate @ paulis @ gate.conj().T, paulis)) / 4
    # The largest weight is too flat to tell a small rotation from none, so the others must vanish.
    return [(before, names[row.argmax()]) for before, row in zip(names, weights) if row.sum() - row.max() < 1e-12]


@dataclass
class TwirlGate(RewritePattern):
    """G = (G · P · G†) · G · P"""

    chance: random.Random
    known: dict[tuple[object, ...], list[tuple[str, str]]] = field(default_factory=dict)

    @op_type_rewrite_pattern
    def match_and_rewrite(self, op: Instruction, rewriter: PatternRewriter) -> None:
        # A MOVE needs its second qubit in |0⟩, which a Pauli would undo.
        if len(op.operands) != 2 or op.head is Gate.MOVE or "verbatim" in op.attributes:
            return
        if (kind := (op.name, *op.properties.items())) not in self.known:
            self.known[kind] = [] if (matrix := op.matrix()) is None else conjugates(matrix)
        if len(self.known[kind]) < 2:
            return
        before, after = self.chance.choice(self.known[kind])
        ops: list[Operation] = []
        ops.append(gate := op.clone({q: _apply(letter, q, ops) for letter, q in zip(before, op.operands)}))
        if not op.is_fence:
            gate.attributes["fence"] = UnitAttr()  # Or a later pass would move the Paulis through it, and cancel them.
        results = [_apply(letter, qubit, ops) for letter, qubit in zip(after, gate.results)]
        for new in ops:
            new.location = op.location
        rewriter.replace(op, ops, results)


def _apply(letter: str, qubit: SSAValue, ops: list[Operation]) -> SSAValue:
    if letter == "I":
        return qubit
    dialect = logical if qubit.type == logical.QUBIT else physical
    ops.append(dialect.GATE_OPS[Gate[letter]](qubit))
    return ops[-1].results[0]


@dataclass(frozen=True)
class Twirl(ModulePass):
    """Puts random Paulis before each two-qubit gate, and their inverse image after it: `--after lower=twirl,lower`.

    A gate that is not Clifford gets those that it maps to Paulis. Verbatim gates stay as they are.
    """

    name = "twirl"

    seed: int = 0
    """Each seed gives one instance. A loop has the same Paulis in every round."""

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        for gate in (gate for gate in op.walk() if isinstance(gate, Instruction) and gate.start is not None):
            raise error_at(gate, "`twirl` adds gates, so it must run before `schedule`")
        PatternRewriteWalker(TwirlGate(random.Random(self.seed)), apply_recursively=False).rewrite_module(op)
