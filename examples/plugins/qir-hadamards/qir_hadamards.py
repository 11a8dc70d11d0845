from xdsl.passes import ModulePass
from xdsl.pattern_rewriter import PatternRewriter, PatternRewriteWalker, RewritePattern, op_type_rewrite_pattern
from xdsl.universe import Universe

from qir.dialects import logical


class HXHIsZ(RewritePattern):
    """H · X · H = Z"""

    @op_type_rewrite_pattern
    def match_and_rewrite(self, last: logical.HOp, rewriter: PatternRewriter):
        if not isinstance(middle := last.previous(), logical.XOp):
            return
        if not isinstance(first := middle.previous(), logical.HOp):
            return
        if first.attributes or middle.attributes or last.attributes:  # such as `verbatim`
            return
        rewriter.replace(last, logical.ZOp(first.operands[0]))
        rewriter.erase(middle)
        rewriter.erase(first)


class FoldHadamards(ModulePass):
    """Replaces an X between two Hadamards with a Z."""

    name = "fold-hadamards"

    def apply(self, ctx, op):
        PatternRewriteWalker(HXHIsZ()).rewrite_module(op)


UNIVERSE = Universe(all_passes={"fold-hadamards": lambda: FoldHadamards})
