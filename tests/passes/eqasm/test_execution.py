"""Runs the binary on a model of the processor, and compares each operation's cycle with the schedule's."""

import json
import math
import random

import pytest
from hypothesis import given
from hypothesis import strategies as st
from timed_programs import (
    executed,
    expected_events,
    lowered,
    outcomes,
    random_condition,
    random_program,
    random_run,
    timed,
)

from qir.core.conditions import Compare
from qir.core.devices.loading import device_to_json, load_device
from qir.core.devices.rules import violations
from qir.core.diagnostics import QirError
from qir.core.gates import Gate
from qir.core.program import For, If, While, tables
from qir.core.table import GateTable, Operation
from qir.driver import hardware
from qir.passes.eqasm.await_readouts import AwaitReadouts

DEVICES = ["surface7", "surface17"]


def run(*operations):
    return GateTable.of(operations)


def measure(qubit, bit, start=0):
    return Operation(Gate.MEASURE, (qubit,), arg=bit, start=start, line=7)


def flip(qubit, start=0, gate=Gate.RX):
    return Operation(gate, (qubit,), (math.pi,), start=start)


def is_set(bit):
    return Compare((bit,), "==", 1)


def check(program, seeds=range(3)):
    spaced, module = AwaitReadouts().transform(program), lowered(program)
    assert not any(fault for table in tables(spaced.body) for fault in violations(table, program.device, timed=True))
    for seed in seeds:
        assert executed(module, program.device, outcomes(seed)) == expected_events(spaced, outcomes(seed))


@pytest.mark.parametrize("device", DEVICES)
def test_both_arms_start_after_the_feedback_latency_and_meet_on_one_cycle(device):
    branch = If(is_set(0), (run(flip(2), Operation(Gate.CZ, (0, 2), start=1)),), (run(flip(3, gate=Gate.RY)),))
    program = timed(device, run(measure(2, 0)), branch, run(measure(0, 1)))
    first, last = (0, "measz", (2,)), (33, "measz", (0,))
    on_one, on_zero = (executed(lowered(program), program.device, lambda *_, r=result: r) for result in (1, 0))
    assert on_one == ([first, (30, "x", (2,)), (31, "cz", (0, 2)), last], 48)
    assert on_zero == ([first, (30, "y", (3,)), last], 48)


@pytest.mark.parametrize("device", DEVICES)
def test_a_loop_repeats_until_its_result_changes(device):
    program = timed(device, run(measure(1, 0)), While(is_set(0), (run(flip(1), measure(1, 0, 1)),)), run(flip(4)))
    events, end = executed(lowered(program), program.device, lambda qubit, count: int(count < 2))
    assert [(cycle, gate) for cycle, gate, _ in events] == [
        (0, "measz"), (30, "x"), (31, "measz"), (61, "x"), (62, "measz"), (92, "x"),
    ]  # fmt: skip
    assert end == 93


def test_the_feedback_latency_comes_from_the_device(tmp_path):
    data = json.loads(device_to_json(load_device("surface7")))
    data["cycles"]["feedback"] = 85
    (tmp_path / "slow.json").write_text(json.dumps(data))
    program = timed(tmp_path / "slow.json", run(measure(2, 0)), If(is_set(0), (run(flip(2)),)))
    assert executed(lowered(program), program.device, lambda *_: 1)[0][1] == (100, "x", (2,))


def test_a_result_is_fetched_before_its_qubit_is_measured_again():
    both = Compare((0, 1), "==", 0b01)
    program = timed("surface7", run(measure(2, 0), measure(2, 1, 15)), If(both, (run(flip(0)),)))
    events, _ = executed(lowered(program), program.device, lambda qubit, count: int(count == 0))
    assert events == [(0, "measz", (2,)), (30, "measz", (2,)), (60, "x", (0,))]


@pytest.mark.parametrize("device", DEVICES)
def test_each_shot_resets_its_qubits_and_starts_with_clear_bits(device):
    late = If(is_set(0), (run(measure(3, 1)),))
    program = timed(device, run(measure(2, 0)), late, If(is_set(1), (run(flip(3)),)))
    events, end = executed(lowered(program, shots=3), program.device, lambda qubit, count: int(count == 0))
    period = end // 3
    assert period == 31 + 15 + (15 + 30) + (15 + 1)
    assert [cycle for cycle, gate, qubits in events if (gate, qubits) == ("prepz", (2,))] == [0, period, 2 * period]
    assert [cycle for cycle, gate, _ in events if gate == "x"] == [period - 1]


@given(st.integers(0, 10**6), st.sampled_from(DEVICES))
def test_random_programs_keep_their_schedule(seed, device):
    check(random_program(seed, device))


@given(st.integers(0, 10**6))
def test_every_condition_takes_the_right_arm(seed):
    results = run(*(measure(qubit, qubit) for qubit in range(4)))
    program = timed("surface7", results, If(random_condition(random.Random(seed), 3), (run(flip(0)),)))
    module = lowered(program)
    for number in range(16):
        outcome = lambda qubit, count, number=number: number >> qubit & 1  # noqa: E731
        assert executed(module, program.device, outcome) == expected_events(program, outcome)


def test_masks_survive_branches_and_loops_when_registers_run_out():
    rng, chip = random.Random(1), load_device("surface17")
    large, small = ([random_run(rng, chip, layers, 12) for _ in range(3)] for layers in (130, 4))
    branch = If(is_set(0), (large[1],), (For(2, (small[0],)),))
    program = timed(chip, large[0], For(2, (small[1], branch, large[2], For(2, (small[2],)))), small[1])
    text = hardware.emit(lowered(program), "eqasm")
    assert text.count("smis") > 64 and text.count("smit") > 128
    check(program)


def test_a_bit_gives_up_its_register_after_its_last_test():
    rounds = [node for bit in range(100) for node in (run(measure(0, bit)), If(is_set(bit), (run(flip(0)),)))]
    check(timed("surface7", *rounds, bits=100))


def test_a_wait_longer_than_one_instruction_holds():
    check(timed("surface7", run(flip(0), flip(0, 3_000_000))), [0])


def test_too_many_live_bits_is_an_error():
    results = run(*(measure(0, bit, 30 * bit) for bit in range(40)))
    program = timed("surface7", results, If(Compare(tuple(range(40)), "==", 5), (run(flip(0)),)), bits=40)
    with pytest.raises(QirError, match="more than the 32 general registers"):
        lowered(program)


def test_feedback_from_beyond_qubit_six_is_an_error_at_the_measurement():
    with pytest.raises(QirError, match="physical qubit 9, and `fmr` reads only qubits 0 to 6") as error:
        lowered(timed("surface17", run(measure(9, 0)), If(is_set(0), (run(flip(9)),))))
    assert error.value.line == 7


def test_a_result_that_no_test_reads_may_come_from_any_qubit():
    check(timed("surface17", run(measure(9, 0), measure(2, 0, 15)), If(is_set(0), (run(measure(9, 0)),))))
