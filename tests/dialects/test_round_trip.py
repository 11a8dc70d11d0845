"""Tables to ops to text and back lose nothing."""

import math
import weakref
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from xdsl.dialects.builtin import StringAttr
from xdsl.targets.mlir import MLIRTarget

from qir.core.collector import collector_paused
from qir.core.conditions import Combine, Compare
from qir.core.devices.loading import exclude, load_device
from qir.core.diagnostics import QirError
from qir.core.expressions import Apply
from qir.core.gates import PARAMETRIC, PREFIXES, UNITARY, VARIADIC, Gate
from qir.core.program import For, If, Program, Register, While, join, map_tables, tables
from qir.core.source import Source
from qir.core.table import GateTable, Operation
from qir.core.tags import Tag
from qir.dialects.circuit.literals import spell_angle
from qir.dialects.packing import build_module, pack, read_program, unpack, write_program
from qir.dialects.text import parse_module, print_module, verify
from qir.driver.inputs import new_context

QUBITS = 6
BITS = (Register("c", 2), Register("all", None), Register('é "\\[1]x', 1))
TAGS = (
    Tag("ms"),
    Tag('é "x', (0.5, -1e-9), label="two\nlines"),
    Tag(),
    Tag(verbatim=1, order_only=True),
    Tag(verbatim=7, label=""),
    Tag(attributes=(("my.note", StringAttr("%a at 3")),)),
)
CONTEXT = new_context()

finite = st.floats(allow_nan=False, allow_infinity=False)
angles = finite | st.builds(lambda k, d: k * math.pi / d, st.integers(-9, 9), st.sampled_from([1, 2, 3, 4, 5, 128]))
expressions = st.recursive(
    finite | st.sampled_from(["theta", "sin", "pi", "θ[0]"]),
    lambda inner: (
        st.builds(Apply, st.sampled_from(["neg", "sin"]), st.tuples(inner))
        | st.builds(Apply, st.sampled_from(["+", "-", "*", "/", "**"]), st.tuples(inner, inner))
    ),
    max_leaves=4,
)
conditions = st.recursive(
    st.builds(
        Compare,
        st.lists(st.integers(0, 3), max_size=3).map(tuple),
        st.sampled_from(["==", "!=", "<", "<=", ">", ">="]),
        st.integers(-1, 2**70),
    ),
    lambda inner: st.builds(
        Combine, st.sampled_from(["all", "any", "odd"]), st.lists(inner, min_size=1, max_size=2).map(tuple)
    ),
    max_leaves=3,
)


@st.composite
def operations(draw, physical):
    gate = draw(st.sampled_from(sorted(set(Gate) - PREFIXES - (set() if physical else {Gate.MOVE, Gate.BRIDGE}))))
    controls = draw(st.lists(st.booleans(), max_size=2)) if gate in UNITARY - VARIADIC else []
    width = draw(st.integers(1, QUBITS)) if gate in VARIADIC else gate.qubit_count + len(controls)
    qubits = draw(st.permutations(range(QUBITS)))[:width]
    values = [
        draw(angles.map(abs) if gate in (Gate.WAIT_NS, Gate.WAIT_SYM) else angles) for _ in range(gate.angle_count)
    ]
    arg = draw(st.integers(0, 3)) if gate in {Gate.MEASURE, Gate.WAIT, Gate.OPAQUE} | PARAMETRIC else 0
    paulis = draw(st.text("XYZ", min_size=width, max_size=width)) if gate is Gate.PAULI else ""
    tag = draw(st.sampled_from([1, 2] if gate is Gate.OPAQUE else [0, 0, 0, 3, 4, 5, 6]))
    return Operation(gate, tuple(qubits), tuple(values), arg, controls=tuple(controls), tag=tag, paulis=paulis)


def bodies(physical, depth=2):
    nodes = st.lists(operations(physical), max_size=5).map(GateTable.of)
    if depth:
        inner = bodies(physical, depth - 1)
        nodes |= st.builds(If, conditions, inner, inner) | st.builds(While, conditions, inner)
        nodes |= st.builds(For, st.integers(1, 10**12), inner)
    return st.lists(nodes, max_size=3).map(join)


@st.composite
def programs(draw):
    physical = draw(st.booleans())
    timed = physical and draw(st.booleans())
    body = draw(bodies(physical))
    return Program(
        (Register("q", QUBITS - 1), Register("ancilla", None)),
        BITS,
        map_tables(body, lambda table: replace(table, start=table.heads() // 2 * timed)),
        expressions=draw(st.tuples(*[expressions] * 4)),
        physical=physical,
        timed=timed,
        initial_layout=draw(st.sampled_from([None, (3, None, 0, 1, 2, 7)])),
        final_wires=draw(st.sampled_from([None, (1, 0, 2, 3, 4, 5)])),
        statistics=draw(st.sampled_from([{}, {"swaps": 3, "error": 1e-07}])),
        tags=TAGS,
        initially_zero=draw(st.booleans()),
    )


def reparsed(text):
    module = parse_module(CONTEXT, Source.from_text(text))
    verify(module)
    return module


def renumbered(program):
    """The same program with its tags numbered as in `TAGS`."""
    numbers = np.array([0, *(TAGS.index(tag) + 1 for tag in program.tags)])
    return replace(program, body=map_tables(program.body, lambda t: replace(t, tag=numbers[t.tag])), tags=TAGS)


def angle_bytes(program):
    return [table.angles.tobytes() for table in tables(program.body)]


@given(programs(), st.booleans())
def test_text_keeps_every_field_and_every_bit_of_every_angle(program, generic):
    text = print_module(build_module(program), MLIRTarget(print_generic_format=generic))
    again = read_program(reparsed(text))
    assert renumbered(again) == program
    assert angle_bytes(again) == angle_bytes(program)
    assert print_module(build_module(again), MLIRTarget(print_generic_format=generic)) == text


@given(programs())
def test_packing_undoes_unpacking(program):
    module = build_module(program)
    unpack(module)
    pack(module)
    assert len(list(module.walk())) == 2
    assert renumbered(read_program(module)) == program


@pytest.mark.parametrize(
    "device", [load_device("surface17"), load_device("grid:4x5"), exclude(load_device("surface17"), [4], [(0, 2)])]
)
def test_a_module_carries_its_device(device):
    program = Program((Register("q", 2),), (), (), device=device, scratch=1, idle_qubits=(1,))
    assert read_program(reparsed(print_module(build_module(program)))) == program


@pytest.mark.parametrize(
    ("radians", "text"),
    [
        (math.pi, "pi"),
        (-3 * math.pi / 4, "-3*pi/4"),
        (math.pi / 16, "pi/16"),
        (math.nextafter(math.pi / 2, 0), "1.5707963267948963"),
        (1e-05, "1.0e-05"),
        (-0.0, "-0.0"),
    ],
)
def test_an_angle_is_a_multiple_of_pi_only_if_that_is_exact(radians, text):
    assert spell_angle(radians) == text


@given(programs(), st.data())
def test_damaged_text_is_read_or_refused_with_its_place(program, data):
    words = print_module(build_module(program)).split(" ")
    index = data.draw(st.integers(0, len(words) - 1))
    words[index] = data.draw(st.sampled_from([*words, "", "9" * 400, "1.0e999", "-1", "}", '"\\FF"', "%0#9"]))
    try:
        read_program(reparsed(" ".join(words)))
    except QirError as error:
        assert error.line


@pytest.mark.parametrize("before", ["", "%a = logical.qubit 0\n", "%a = logical.qubit 0\nlogical.output %a {note = "])
@pytest.mark.parametrize("rest", ["x" * 200, "x" * 200 + '\\q"', "x" * 200 + '\n"'])
def test_a_string_that_is_not_closed_is_refused_where_it_opens(before, rest):
    with pytest.raises(QirError, match="not closed") as caught:
        reparsed(f'{before}"{rest}')
    assert (caught.value.line, caught.value.column) == (before.count("\n") + 1, len(before.split("\n")[-1]) + 1)


def test_a_branch_takes_only_the_qubits_that_it_touches():
    branch = If(Compare((0,), "==", 1), (GateTable.of([Operation(Gate.X, (7,))]),))
    barrier = GateTable.of([Operation(Gate.BARRIER, tuple(range(50)))])
    module = build_module(Program((Register("q", 100_000),), BITS, (barrier, branch)))
    unpack(module)
    assert [len(op.operands) for op in module.ops if op.name != "logical.qubit"] == [50, 1, 50]


def test_a_replaced_table_is_freed_at_once():
    module = build_module(Program((Register("q", 1),), (), (GateTable.of([Operation(Gate.X, (0,))]),)))
    table = weakref.ref(read_program(module).body[0])
    with collector_paused():
        write_program(module, Program((), (), ()))
        assert table() is None
