"""A rewrite of pulses, for `--after pulse='set-drag{beta=0.3}'`."""

from dataclasses import dataclass

from xdsl.dialects.builtin import FloatAttr, f64
from xdsl.passes import ModulePass
from xdsl.pattern_rewriter import PatternRewriter, PatternRewriteWalker, RewritePattern, op_type_rewrite_pattern

from qir.dialects import pulse


@dataclass
class SetBeta(RewritePattern):
    beta: float

    @op_type_rewrite_pattern
    def match_and_rewrite(self, op: pulse.DragOp, rewriter: PatternRewriter):
        if op.beta.value.data != self.beta:
            op.beta = FloatAttr(self.beta, f64)
            rewriter.notify_op_modified(op)


@dataclass(frozen=True)
class SetDrag(ModulePass):
    """Gives every drive waveform the same DRAG coefficient."""

    name = "set-drag"

    beta: float = 0.0

    def apply(self, ctx, op):
        PatternRewriteWalker(SetBeta(self.beta)).rewrite_module(op)
