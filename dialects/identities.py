"""The patterns that `canonicalize` applies to logical gates. Each holds up to a global phase.

All follow from the gate records. The `cancel` pass applies such rules, and more, to gate tables.
"""

from __future__ import annotations

import math

from xdsl.ir import Operation
from xdsl.pattern_rewriter import PatternRewriter, RewritePattern, op_type_rewrite_pattern

from qir.core.gates import ADJOINTS, SELF_INVERSE, SYMBOLIC, UNITARY, Gate
from qir.core.gates.operation import Operation as Row
from qir.core.gates.operation import inverse_gate
from qir.dialects.circuit.instructions import GateOp

ANGLE_TOLERANCE = 1e-12

INVERSES = {gate: gate for gate in SELF_INVERSE - {Gate.BRIDGE}} | ADJOINTS
PERIODS = {gate: period for gate in UNITARY - SYMBOLIC if (period := gate.record.period)}
SYMMETRIC = frozenset(gate for gate in Gate if gate.record.symmetric == gate.qubit_count)


class RemoveIdentity(RewritePattern):
    """id = I, and R(0) = I"""

    @op_type_rewrite_pattern
    def match_and_rewrite(self, op: GateOp, rewriter: PatternRewriter) -> None:
        period = PERIODS.get(op.gate)
        no_turn = period and all(abs(math.remainder(angle, period)) < ANGLE_TOLERANCE for angle in op.angles)
        if (op.gate is Gate.ID or no_turn) and not op.is_fence:
            rewriter.replace(op, [], op.operands)


class CancelInverses(RewritePattern):
    """G · G† = I"""

    @op_type_rewrite_pattern
    def match_and_rewrite(self, op: GateOp, rewriter: PatternRewriter) -> None:
        first = _neighbour(op)
        if first is None or first.gate not in UNITARY or (first.paulis, first.expression) != (op.paulis, op.expression):
            return
        inverse = inverse_gate(Row(first.gate, (), first.angles))
        if (inverse.gate, inverse.angles) != (op.gate, op.angles):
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
        merged = type(op)(*first.operands, angles=[a + b for a, b in zip(first.angles, op.angles)])
        merged.location = first.location
        rewriter.replace(op, [], op.operands)
        rewriter.replace(first, merged)


def _neighbour(op: GateOp) -> GateOp | None:
    """The gate just before `op` on the same qubits, in any order that its record allows, unless either is a fence."""
    first, free = op.previous_on(0), op.record.symmetric
    if not isinstance(first, GateOp) or first.is_fence or op.is_fence:
        return None
    same = {*first.results[:free]} == {*op.operands[:free]} and first.results[free:] == op.operands[free:]
    return first if same else None


class _FirstThatApplies(RewritePattern):
    """Tries the three only on a gate that has angles, is the identity, or may undo the one before it. Most do not."""

    def __init__(self) -> None:
        self.patterns = (RemoveIdentity(), CancelInverses(), MergeRotations())

    def match_and_rewrite(self, op: Operation, rewriter: PatternRewriter) -> None:
        assert isinstance(op, GateOp)
        if op.properties or op.gate is Gate.ID or getattr(op.previous_on(0), "gate", 0) is INVERSES.get(op.gate):
            for pattern in self.patterns:
                if not rewriter.has_done_action:
                    pattern.match_and_rewrite(op, rewriter)


PATTERNS = (_FirstThatApplies(),)
