import qir
from qir.driver.tracing import traced


def test_a_swap_that_opens_a_branch_as_a_relabelling_is_followed():
    source = """OPENQASM 3; include "stdgates.inc"; qubit[2] q; bit c; h q[0]; c = measure q[0];
    if (c) { swap q[0], q[1]; }
    x q[1];"""
    result = qir.compile(source, "surface17")
    program = traced(result.original, result.passes, result.program)
    last = program.body[-1]
    origin = program.origins[last.line[-1] - 1]
    assert (origin.line, origin.holders) == (3, {result.report["final_layout"][1]: 1})
