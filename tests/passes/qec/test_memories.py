"""Surface-code memories keep their fault distance, by the referee."""

import subprocess
import sys
from pathlib import Path
from random import Random

import pytest
import stim
from hypothesis import given
from hypothesis import strategies as st

import qir
from qir import frontends
from qir.backends.stim import emit
from qir.core.program import Program, Register
from qir.core.source import Source
from qir.core.table import GateTable
from qir.passes.qec.orders import anneal
from qir.passes.qec.rounds import Rules, split

EXAMPLES = Path(__file__).resolve().parents[3] / "examples"
SQUARE = "grid:7x7:prx=2,cz=4,measure=30,reset=40"


@pytest.mark.parametrize("as_stim", [True, False])
@pytest.mark.parametrize(
    ("device", "distance", "level", "basis", "reset"),
    [
        *(("surface17", 3, level, "xz"[level % 2], level < 2) for level in range(4)),
        ("surface:5", 5, 1, "z", False),
        ("surface:5", 5, 2, "x", True),
        (SQUARE, 3, 0, "z", False),
        (SQUARE, 3, 2, "x", True),
    ],
)
def test_the_fault_distance_is_kept(referee, device, distance, level, basis, reset, as_stim):
    source = referee.qec.memory(distance, 3, basis, reset)
    result = qir.compile(str(source) if as_stim else referee.qec.as_openqasm(source), device, level=level)
    assert referee.qec.fault_distance(referee.qec.noisy(result.emit("qasm3"), source)) == distance
    assert result.verify().ok


@pytest.mark.parametrize(("level", "cycles"), [(2, 48), (3, 40)])
def test_a_round_is_short(referee, level, cycles):
    short, long = (qir.compile(str(referee.qec.memory(3, n, "x", False)), "surface17", level=level) for n in (4, 10))
    assert long.report["latency_cycles"] - short.report["latency_cycles"] <= 6 * cycles


def tableau(operations):
    return stim.Circuit(emit(Program((Register("q", 17),), (), (GateTable.of(operations),)))).to_tableau()


@given(st.integers(0, 2**32))
def test_every_order_that_the_rules_allow_is_the_same_operation(seed):
    table = frontends.read(Source.read(EXAMPLES / "memory.stim")).body[1].body[0]
    operations, found = next(split(table, range(9, 17)))
    generator = Random(seed)
    _, order = anneal(range(24), Rules(found.couplings), lambda _: generator.random(), 40, 100, generator)
    assert tableau(found.operations(order)) == tableau(operations)


def test_the_example_plots_two_schedules(tmp_path):
    command = [sys.executable, EXAMPLES / "logical_errors.py", tmp_path / "errors.svg", "2000"]
    printed = subprocess.check_output(command, text=True)
    plain, searched = (int(line.split(": ")[1].split()[0]) for line in printed.splitlines())
    assert searched < plain
    assert "searched order" in (tmp_path / "errors.svg").read_text()
