"""The fast ways to build, read, verify and print gates do what xDSL's general ones do."""

from dataclasses import fields
from io import StringIO

import pytest
from hypothesis import given
from hypothesis import strategies as st
from xdsl.dialects.builtin import FileLineColLoc, IntAttr, StringAttr
from xdsl.ir import Block
from xdsl.parser import Parser
from xdsl.printer import Printer

from qir.core.diagnostics import QirError
from qir.core.source import Source
from qir.dialects import logical
from qir.dialects.circuit.building import gate_op
from qir.dialects.circuit.locations import location
from qir.dialects.text import parse_module, print_module, verify
from qir.driver.inputs import new_context

CONTEXT = new_context()
FORMS = [
    "%{1} = D.h %{0}",
    "%{1} = D.h %{0} // at 3",
    "%{1} = D.h %{0} {{note = 1 : i8}}",
    "%{1} = D.h %{0}\n  {{note}}",
    '%{1} = D.h %{0} loc("a":1:2)',
    "%{1} = D.rz(0.5) %{0}",
    "%{1} = D.rz(-0.0) %{0}",
    "%{1} = D.rz(1.5e-07) %{0}",
    "%{1} = D.rz(-pi/4) %{0}",
    "%{1} = D.wait(4) %{0}",
    "%{1} = D.measure %{0} -> c[1]",
    "%{1} = D.measure %{0} -> flag",
]


def test_a_built_op_has_the_fields_of_a_constructed_one():
    quick, plain = (Block(arg_types=[logical.QUBIT] * 2).args for _ in range(2))
    place = location("a", 1, 2)
    assert place == FileLineColLoc(StringAttr("a"), IntAttr(1), IntAttr(2))
    built = gate_op(logical.CXOp, quick, [None, None], {}, {}, place)
    made = logical.CXOp.create(operands=plain, result_types=[logical.QUBIT] * 2, location=place)
    for a, b in ((built, made), (built.results[1], made.results[1]), (quick[1].first_use, plain[1].first_use)):
        for field in fields(a):
            assert type(getattr(a, field.name)) is type(getattr(b, field.name)), field.name
    assert str(built) == str(made)


@given(st.lists(st.sampled_from(FORMS), max_size=20), st.sampled_from(["v", "v_", "", "v_1_"]), st.booleans())
def test_reading_and_printing(forms, stem, timed):
    lines = [f"%{stem}0 = D.qubit 0"]
    for number, form in enumerate(forms):
        line = form.format(f"{stem}{number}", f"{stem}{number + 1}")
        lines.append(f"{line} at {number}" if timed and line[-1].isdigit() and "//" not in line else line)
    text = "\n".join([*lines, f"D.output %{stem}{len(forms)}"]).replace("D.", "physical." if timed else "logical.")
    quick, plain, printed = (
        parse_module(CONTEXT, Source.from_text(text)),
        Parser(CONTEXT, text).parse_module(),
        StringIO(),
    )
    Printer(printed).print_op(plain)
    assert print_module(quick) == printed.getvalue() + "\n"


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("%d = logical.rz(0.5, 0.5) %c", "takes 1 angle"),
        ("%d = logical.rz(1.0e+999) %c", "not finite"),
        ("%d = logical.rz(0.5) %c at 3", "only physical ops"),
        ("%d = logical.rz(0.5) %b", "used twice"),
        ("%d = logical.rz(0.5) %z", "not defined"),
        ("%b = logical.rz(0.5) %c", "already defined"),
        ("%d, %z = logical.rz(0.5) %c", "1 results"),
    ],
)
def test_a_fault_is_found_after_sound_gates_of_its_kind(line, cause):
    start = "%a = logical.qubit 0\n%b = logical.rz(0.5) %a\n%c = logical.rz(0.5) %b\n"
    with pytest.raises(QirError, match=cause) as caught:
        verify(parse_module(CONTEXT, Source.from_text(f"{start}{line}\n%e = logical.h %d\nlogical.output %e")))
    assert caught.value.line == 4
