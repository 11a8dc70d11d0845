"""A Toffoli costs the same however it is written."""

import re

import pytest
from mapper_cases import assert_right
from qasm_programs import HEAD3, parse

import qir

FORMS = {
    "ccx": "ccx a, b, c;",
    "modifier": "ctrl @ ctrl @ x a, b, c;",
    "ccz": "h c; ctrl(2) @ z c, a, b; h c;",
    # Nielsen and Chuang's, as in qelib1.inc
    "six cnots": "h c; cx b, c; tdg c; cx a, c; t c; cx b, c; tdg c; cx a, c; t b; t c; h c;"
    "cx a, b; t a; tdg b; cx a, b;",
    # That of Amy, Maslov, Mosca and Roetteler, in which the RevLib benchmarks are written
    "t-depth 3": "h c; t a; t b; t c; cx b, a; cx c, b; cx a, c; tdg b; cx a, b; tdg a; tdg b; t c;"
    "cx c, b; cx a, c; cx b, a; h c;",
    "gray code": "h c; t a; t b; t c; cx a, b; tdg b; cx a, b; cx a, c; tdg c; cx b, c; t c; cx a, c; tdg c;"
    "cx b, c; h c;",
    "controlled roots": "h c; cp(pi/2) b, c; cx a, b; cp(-pi/2) b, c; cx a, b; cp(pi/2) a, c; h c;",
}
NETWORK = [(0, 1, 2), (2, 3, 4), (0, 1, 2), (4, 0, 5), (1, 5, 3), (2, 3, 4), (5, 2, 0), (1, 4, 3)]


def cost(text, device):
    source = parse(HEAD3 + text)
    result = qir.compile(source, device)
    assert_right(source, result.program)
    return result.report["two_qubit_gates"]


def network(form):
    calls = "".join(f"toffoli q[{a}], q[{b}], q[{c}];" for a, b, c in NETWORK)
    return f"gate toffoli a, b, c {{ {FORMS[form]} }} qubit[6] q; {calls}"


@pytest.fixture(scope="module")
def network_of_ccx():
    return cost(network("ccx"), "surface7")


@pytest.mark.parametrize("form", FORMS)
def test_one_toffoli_on_a_line_needs_at_most_eight_cnots(form):
    assert cost("qubit a; qubit b; qubit c;" + FORMS[form], "line:3") <= 8


@pytest.mark.parametrize("form", FORMS)
def test_a_toffoli_cancels_against_any_other_form(form):
    assert cost("qubit a; qubit b; qubit c;" + FORMS[form] + FORMS["six cnots"], "line:3") == 0


@pytest.mark.parametrize("form", FORMS)
def test_a_network_costs_about_what_it_does_as_ccx(form, network_of_ccx):
    assert cost(network(form), "surface7") <= 1.2 * network_of_ccx


def test_interleaved_toffolis_cost_what_they_do_apart():
    first = FORMS["six cnots"].split(";")[:-1]
    second = [re.sub(r"\b([abc])\b", r"\g<1>2", gate) for gate in first]
    gates = "".join(f"{one}; {other};" for one, other in zip(first, second))
    assert cost("qubit a; qubit a2; qubit b; qubit b2; qubit c; qubit c2;" + gates, "line:6") <= 16
