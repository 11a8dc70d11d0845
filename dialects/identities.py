"""The patterns that `canonicalize` applies to logical gates. Each holds up to a global phase.

The `cancel` pass applies the same rules and more to gate tables, and leaves these nothing to do.
"""

from __future__ import annotations

import math

from xdsl.pattern_rewriter import PatternRewriter, RewritePattern, op_type_rewrite_pattern

from qir.core.gates import ADJOINTS, SELF_INVERSE, SYMBOLIC, UNITARY, Gate
from qir.dialects.circuit.instructions import GateOp

ANGLE_TOLERANCE = 1e-12

INVERSES = {gate: gate for gate in SELF_INVERSE} | ADJOINTS
PERIODS = {gate: period for gate in UNITARY - SYMBOLIC if gate.angle_count == 1 and (period := gate.record.period)}
SYMMETRIC = frozenset(gate for gate in Gate if gate.record.symmetric == gate.qubit_count)


class RemoveIdentity(RewritePattern):
    """id = I, and R(0) = I"""

    @op_type_rewrite_pattern
    def match_and_rewrite(self, op: GateOp, rewriter: PatternRewriter) -> None:
        no_turn = op.gate in PERIODS and abs(math.remainder(op.angles[0], PERIODS[op.gate])) < ANGLE_TOLERANCE
        if op.gate is Gate.ID or no_turn:
            rewriter.replace(op, [], op.operands)


class CancelInverses(RewritePattern):
    """G · G† = I"""

    @op_type_rewrite_pattern
    def match_and_rewrite(self, op: GateOp, rewriter: PatternRewriter) -> None:
        first = _neighbour(op)
        if first is None or INVERSES.get(first.gate) is not op.gate:
            return
        rewriter.replace(op, [], op.operands)
        rewriter.replace(first, [], first.operands)


class MergeRotations(RewritePattern):
    """R(a) · R(b) = R(a + b)"""

    @op_type_rewrite_pattern
    def match_and_rewrite(self, op: GateOp, rewriter: PatternRewriter) -> None:
        first = _neighbour(op)
        if first is None or first.gate is not op.gate or op.gate not in PERIODS:
            return
        merged = type(op)(*first.operands, angles=[first.angles[0] + op.angles[0]])
        merged.location = first.location
        rewriter.replace(op, [], op.operands)
        rewriter.replace(first, merged)


def _neighbour(op: GateOp) -> GateOp | None:
    """The gate just before `op` on the same qubits, in any order if `op` does not tell them apart."""
    first = op.operands[0].owner if op.gate in SYMMETRIC else op.previous()
    return first if isinstance(first, GateOp) and set(first.results) == set(op.operands) else None


PATTERNS = (RemoveIdentity(), CancelInverses(), MergeRotations())
