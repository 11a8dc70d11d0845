"""A tree that is copied from a statement of the same shape is the one that the parser gives."""

import random
import re

import pytest

from qir.core.diagnostics import QirError
from qir.frontends.common.qasm.trees import Trees
from qir.frontends.qasm3.reader import GRAMMAR


def outcome(parse, text):
    try:
        tree = parse(text)
    except QirError as error:
        return error.cause
    return tree, [(token.type, token.start_pos) for token in tree.scan_values(lambda leaf: leaf is not None)]


@pytest.mark.parametrize(
    "statement",
    [
        "c#[#] = measure $#;",
        "if (c[#] == #) {\n rx(#.#e-#) q[#]; /* # */ delay[#_#dt] q; }",
        "int x = #b# + #o#;",
        'bit[2] c = "##";',
        "@note #\nu# q;",
    ],
)
def test_digits_are_filled_in(statement):
    trees, choose = Trees(GRAMMAR), random.Random(0)
    for _ in range(200):
        text = re.sub("#", lambda _: choose.choice("0018"), statement)
        assert outcome(trees.parse, text) == outcome(GRAMMAR.parse_statement, text)
