"""eQASM read back to a timed program."""

from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st
from timed_programs import executed, expected_events, lowered, outcomes, random_program

from qir.core.devices.loading import load_device
from qir.core.devices.rules import violations
from qir.core.diagnostics import QirError, QirWarning
from qir.core.program import For, If, While, tables
from qir.core.source import Source
from qir.driver import hardware
from qir.frontends.eqasm import execution, parse

MASKS = "smis s0, {0}\nsmis s1, {2}\nldi r1, 1\n"
FETCH = "measz s0\nqwait 30\nfmr r2, q0\ncmp r2, r1\n"


def read(text, device="surface17"):
    chip = load_device(device)
    return replace(parse(Source.from_text(text), chip), device=chip)


def events(program, results=(0,)):
    found, _ = expected_events(program, lambda qubit, count: results[min(count, len(results) - 1)], pad_arms=False)
    return [(cycle, gate) for cycle, gate, _ in found]


@pytest.mark.parametrize("name", ["bell_s7", "bundles_s17", "loop_s17", "reuse_s17"])
def test_samples_start_what_the_referee_starts(shared, referee, name):
    source = Source.read(shared / f"formats/eqasm/{name}.qisa")
    program = replace(parse(source), device=load_device("surface" + name.rpartition("_s")[2]))
    ours = [(cycle, qubits) for cycle, _, qubits in expected_events(program, outcomes(0))[0]]
    assert sorted(ours) == sorted((op.start, tuple(sorted(op.qubits))) for op in referee.eqasm.read(source.text))


def test_the_feedback_sample_keeps_its_cycles_on_both_arms(shared):
    program = read((shared / "formats/eqasm/feedback_s17.qisa").read_text())
    assert events(program, [1]) == [(0, "x90"), (1, "measz"), (101, "x"), (102, "measz")]
    assert events(program, [0]) == [(0, "x90"), (1, "measz"), (102, "measz")]


@given(st.integers(0, 10**6), st.sampled_from(["surface7", "surface17"]))
def test_what_is_written_reads_back_with_the_same_cycles(seed, device):
    module = lowered(random_program(seed, device))
    program = read(hardware.emit(module, "eqasm"), device)
    assert not any(fault for table in tables(program.body) for fault in violations(table, program.device, timed=True))
    for outcome in map(outcomes, range(3)):
        assert expected_events(program, outcome, pad_arms=False) == executed(module, program.device, outcome)


def test_shots_read_back_as_a_loop():
    program = read(hardware.emit(lowered(read(f"{MASKS}{FETCH}br ne, a\nx s1\na: qwait 5"), shots=10**6), "eqasm"))
    assert [(type(node), node.count) for node in program.body] == [(For, 10**6)]


@pytest.mark.parametrize(
    ("step", "branch", "count"),
    [
        ("add r3, r3, r1", "blt r3, r4", 2_000_000),
        ("add r3, r1, r3", "ble r3, r4", 2_000_001),
        ("sub r4, r4, r1", "bne r0, r4", 2_000_000),
    ],
)
def test_a_counted_loop_stays_a_loop(step, branch, count):
    (loop,) = read(f"{MASKS}mov r4, 2000000\nagain: x s0\n{step}\n{branch}, again").body
    assert isinstance(loop, For) and loop.count == count


def test_a_sweep_of_waits_is_listed_pass_by_pass():
    program = read(f"{MASKS}ldi r4, 4\nagain: x s0\nadd r3, r3, r1\nqwaitr r3\nbne r3, r4, again")
    assert events(program) == [(0, "x"), (2, "x"), (5, "x"), (9, "x")]


def test_passes_that_overlap_are_listed_so_that_the_rules_can_judge_them():
    (table,) = (program := read(f"{MASKS}ldi r4, 2\nagain: measz s0\nadd r3, r3, r1\nbne r3, r4, again")).body
    assert "one operation at a time" in next(violations(table, program.device, timed=True)).cause


def test_a_loop_that_tests_at_its_end():
    program = read(f"{MASKS}again: y90 s0\n{FETCH}br eq, again\nx s1")
    assert isinstance(program.body[1], While)
    assert events(program, [1, 0]) == [(0, "y90"), (1, "measz"), (32, "y90"), (33, "measz"), (64, "x")]


def test_a_counted_loop_with_a_break():
    program = read(f"{MASKS}ldi r4, 3\nagain: {FETCH}br eq, out\nsub r4, r4, r1\nbne r4, r0, again\nout: x s1")
    assert events(program, [0, 1]) == [(0, "measz"), (31, "measz"), (62, "x")]
    assert len(events(program, [0])) == 4


def test_one_register_fetches_two_qubits_in_turn():
    tests = "".join(f"fmr r2, q{q}\nbne r2, r1, past{q}\nx s0\npast{q}: qwait 20\n" for q in (0, 2))
    program = read(f"{MASKS}measz s0 | measz s1\nqwait 30\n{tests}")
    assert [program.bit_names[node.condition.bits[0]] for node in program.body if isinstance(node, If)] == [
        "r2",
        "r2_2",
    ]


def test_an_endless_loop_is_read_once():
    with pytest.warns(QirWarning, match="never ends"):
        assert events(read(f"{MASKS}start: mx90 s0\nbr always, start\nnop")) == [(0, "xm90")]


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("x s5", 4, "`s5` is not loaded"),
        ("h s0", 4, "what `h` does is not known"),
        ("c,x s0", 4, "use `fmr` and a branch"),
        ("smit t0, {(0, 2)}\nbr always, -2", 5, "no instruction starts -2 words"),
        ("measz s0\nqwait 20\nfmr r2, q0\nbeq r2, r0, a\nx s0\na: stop", 8, "starts 9 cycles too early"),
        ("measz s0\nqwait 30\nfmr r2, q0\nadd r2, r2, r2\nbeq r2, r0, a\na: stop", 8, "cannot be followed"),
        ("a: add r3, r3, r1\nadd r3, r3, r1\nbne r3, r1, a", 4, "still running"),
    ],
)
def test_what_has_no_timed_program_is_a_located_error(monkeypatch, text, line, cause):
    monkeypatch.setattr(execution, "SPARE_STEPS", 1000)
    with pytest.raises(QirError, match=cause) as error:
        read(MASKS + text)
    assert error.value.line == line or cause == "still running"
