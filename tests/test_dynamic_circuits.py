"""Measurement in mid-circuit, branches and loops, through the whole pipeline. The referee gives the distributions."""

import math
from dataclasses import replace

import pytest
import qiskit_qasm3_import
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from qasm_programs import HEAD2, HEAD3
from state_vectors import operations_of

import qir
from qir.backends import qasm3
from qir.core.devices.rules import violations
from qir.core.diagnostics import QirError, QirWarning
from qir.core.gates import Gate
from qir.core.program import For, If, While, join, map_regions, tables, walk
from qir.core.table import GateTable
from qir.core.timing import end_cycles

LEVELS = pytest.mark.parametrize("level", [0, 1, 2, 3])
DEVICES = pytest.mark.parametrize("device", ["surface17", "qx5"])

TELEPORTATION = """qubit[3] q; bit[2] sent; bit received;
U(1.1, 0.4, 0.2) q[0];
h q[1]; cx q[1], q[2];
cx q[0], q[1]; h q[0];
sent = measure q[0:1];
if (sent[1]) x q[2];
if (sent[0]) z q[2];
inv @ U(1.1, 0.4, 0.2) q[2];
received = measure q[2];"""

REPETITION_CODE = """qubit[3] data; qubit[2] check; bit[2] syndrome; bit[3] read;
ry(0.9) data[0]; cx data[0], data[1]; cx data[0], data[2];
for int round in [1:2] {
  rx(0.7) data[1];
  reset check;
  cx data[0], check[0]; cx data[1], check[0]; cx data[1], check[1]; cx data[2], check[1];
  syndrome = measure check;
  if (syndrome == 1) x data[0];
  if (syndrome == 2) x data[2];
  if (syndrome == 3) x data[1];
}
read = measure data;"""

PHASE_ESTIMATION = """qubit probe; qubit target; bit[3] digits;
x target;
h probe; pow(4) @ cp(2 * pi * 5 / 8) probe, target; h probe;
digits[0] = measure probe; reset probe;
h probe; pow(2) @ cp(2 * pi * 5 / 8) probe, target;
if (digits[0]) p(-pi / 2) probe;
h probe; digits[1] = measure probe; reset probe;
h probe; cp(2 * pi * 5 / 8) probe, target;
if (digits[0]) p(-pi / 4) probe;
if (digits[1]) p(-pi / 2) probe;
h probe; digits[2] = measure probe;"""

# Each program, the bits of interest, and the distribution that theory gives them.
TEXTBOOK = {
    "teleportation": (TELEPORTATION, slice(2, 3), {"0": 1}),
    "repetition code": (REPETITION_CODE, slice(2, 5), {"000": math.cos(0.45) ** 2, "111": math.sin(0.45) ** 2}),
    "phase estimation": (PHASE_ESTIMATION, slice(0, 3), {"101": 1}),
}


def cut_short(body):
    """The referee has no `while`, so each runs at most twice."""
    nodes = []
    for node in body:
        node = node if isinstance(node, GateTable) else map_regions(node, cut_short)
        if isinstance(node, While):
            node = If(node.condition, (*node.body, If(node.condition, node.body)))
        nodes.append(node)
    return join(nodes)


def outcomes(referee, text):
    return referee.outcomes.simulate(qiskit_qasm3_import.parse(text))


def check(referee, result, source):
    """The result obeys its device, and has the distribution of the text `source`."""
    program = result.program
    for table in tables(program.body):
        assert list(violations(table, program.device, program.timed, native=True)) == []
    found = outcomes(referee, qasm3.emit(replace(program, body=cut_short(program.body))))
    assert referee.outcomes.total_variation(found, outcomes(referee, source)) < 1e-7
    return found


@LEVELS
@DEVICES
@pytest.mark.parametrize("name", TEXTBOOK)
def test_textbook_circuits_keep_their_distribution(referee, name, device, level):
    text, bits, expected = TEXTBOOK[name]
    found = check(referee, qir.compile(HEAD3 + text, device, level=level), HEAD3 + text)
    marginal = {key: sum(chance for bitstring, chance in found.items() if bitstring[bits] == key) for key in expected}
    assert marginal == pytest.approx(expected)


@LEVELS
def test_openqasm2_conditions_come_out_as_openqasm2(referee, tmp_path, level):
    source, compiled = tmp_path / "source.qasm", tmp_path / "compiled.qasm"
    source.write_text(
        f"{HEAD2}qreg q[4]; creg c[1]; creg d[3]; h q; t q[1]; measure q[0] -> c[0];"
        "if (c == 1) ccx q[1], q[0], q[3]; if (c == 0) cx q[2], q[1]; if (c == 1) measure q[2] -> c[0];"
        "reset q[0]; cx q[3], q[0]; h q[1]; measure q[0] -> d[0]; measure q[1] -> d[1]; measure q[3] -> d[2];"
    )
    compiled.write_text(qir.compile(source, "line:5", level=level).emit("qasm2"))
    assert referee.outcomes.total_variation(*map(referee.outcomes.distribution, (source, compiled))) < 1e-7


def on_qubits(template, count):
    return st.permutations(range(4)).map(lambda order: template.format(*(f"q[{n}]" for n in order[:count])))


GATES = {
    1: ["h", "x", "t", "s", "ry(0.7)", "rz(1.3)", "sx", "reset", "delay[3dt]"],
    2: ["cx", "cz", "swap", "cp(0.9)", "barrier"],
    3: ["ccx", "cswap"],
}
MEASUREMENT = st.builds("c[{}] = measure q[{}];".format, st.integers(0, 2), st.integers(0, 3))
OPERATION = st.one_of(
    MEASUREMENT,
    *(
        st.sampled_from(names).flatmap(lambda name, n=count: on_qubits(f"{name} {', '.join(['{}'] * n)};", n))
        for count, names in GATES.items()
    ),
).map(lambda text: (text, text))
TEST = st.sampled_from(["c[0]", "!c[1]", "c[2]", "c == 0", "c == 5"])


def statements(depth):
    """Each as we read it, and as the referee does."""
    if not depth:
        return OPERATION
    block = st.lists(statements(depth - 1), max_size=3).map(
        lambda pairs: [" ".join(p[i] for p in pairs) for i in (0, 1)]
    )

    def branch(test, then, otherwise):
        return [f"if ({test}) {{ {a} }} else {{ {b} }}" for a, b in zip(then, otherwise)]

    def repeat(body):
        return [f"for int i{depth} in [1:2] {{ {text} }}" for text in body]

    def loop(test, body):
        return f"while ({test}) {{ {body[0]} }}", f"if ({test}) {{ {body[1]} if ({test}) {{ {body[1]} }} }}"

    compound = st.builds(branch, TEST, block, block) | st.builds(repeat, block) | st.builds(loop, TEST, block)
    return st.one_of(OPERATION, OPERATION.map(list), compound)


@settings(max_examples=settings.default.max_examples * 3 // 5)
@given(
    st.lists(statements(2), min_size=2, max_size=7),
    st.booleans(),
    st.sampled_from(["surface17", "line:4", "line:6", "qx5"]),
    st.integers(0, 3),
    st.booleans(),
)
def test_random_programs_keep_their_distribution(referee, pairs, read_out, device, level, restore):
    start = HEAD3 + "qubit[4] q; bit[3] c; bit[2] d; ry(1.1) q; cx q[0], q[3]; c[0] = measure q[3];\n"
    end = "ry(0.5) q[1:2]; d = measure q[1:2];" if read_out else ""
    ours, referees = (start + "\n".join(texts) + end for texts in zip(*pairs))
    # The referee's work doubles with each of these.
    assume((referees.count("measure") + referees.count("reset")) << min(referees.count("for "), 2) <= 10)
    try:
        result = qir.compile(ours, device, level=level, restore_layout=restore)
    except QirError as error:
        # A qubit that is read for the last time cannot both stay at home and make way.
        assume(not (restore and "the only way between others" in error.cause))
        raise
    check(referee, result, referees)
    assert not restore or result.report["final_layout"] == result.report["initial_layout"]


@LEVELS
@DEVICES
def test_a_million_rounds_compile_to_one(device, level):
    def compiled(rounds):
        text = REPETITION_CODE.replace("[1:2]", f"[1:{rounds}]")
        return qir.compile(HEAD3 + text, device, level=level)

    short, long = compiled(1000), compiled(1_000_000)
    assert [node.count for node in walk(long.program.body) if isinstance(node, For)] == [1_000_000]
    assert long.emit("qasm3") == short.emit("qasm3").replace("[1:1000]", "[1:1000000]")


@LEVELS
@DEVICES
def test_nothing_cancels_across_a_barrier(device, level):
    text = HEAD3 + "qubit[2] q; x q[0]; cx q[0], q[1]; barrier q; cx q[0], q[1]; x q[0];"
    program = qir.compile(text, device, level=level).program
    (run,) = program.body
    before, barrier, after = (op for op in run.operations() if len(op.qubits) == 2)
    assert (barrier.gate, before.gate) == (Gate.BARRIER, after.gate)
    if program.timed:
        row = run.gate.tolist().index(Gate.BARRIER)
        assert end_cycles(run, program.device)[:row].max() <= run.start[row:].min()


@LEVELS
@pytest.mark.parametrize(("length", "cycles"), [("7dt", 7), ("0.1us", 5), ("1ms", 50_000)])
def test_a_wait_keeps_its_length(level, length, cycles):
    text = f"{HEAD3}qubit[2] q; x q[0]; delay[{length}] q[0]; x q[0]; for int i in [1:1] {{ h q[1]; h q[1]; }}"
    program = qir.compile(text, "surface17", level=level).program
    first, wait, second = (op for op in operations_of(program) if op.qubits == program.initial_layout[:1])
    assert (wait.gate, wait.arg, second.start - first.start - 1) == (Gate.WAIT, cycles, cycles)


@LEVELS
def test_other_qubits_do_not_stretch_a_wait(level):
    busy = "".join(f"rx({n / 7}) q[1:5]; cz q[1], q[2]; cz q[3], q[4];" for n in range(1, 9))
    text = f"{HEAD3}qubit[6] q; bit[6] c; sx q[0]; delay[4dt] q[0]; sx q[0]; {busy} c = measure q;"
    for schedule in ("asap", "alap"):
        program = qir.compile(text, "surface17", level=level, schedule=schedule).program
        first, _, second, _ = (op for op in operations_of(program) if op.qubits == program.initial_layout[:1])
        assert second.start - first.start - 1 == 4


def test_a_wait_between_cycles_is_rounded_up_with_a_warning():
    with pytest.warns(QirWarning, match="rounded up to 60 ns"):
        result = qir.compile(HEAD3 + "qubit q; delay[50ns] q;", "surface17")
    assert "delay[3dt]" in result.emit("qasm3")


def test_a_format_without_loops_names_one_that_has_them():
    result = qir.compile(HEAD3 + "qubit q; bit c; while (!c) { h q; c = measure q; }", "line:2")
    with pytest.raises(QirError, match="--emit qasm3"):
        result.emit("qasm2")
    assert "while (!c)" in result.emit("qasm3")
