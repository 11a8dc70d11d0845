import pytest

from qir.backends.eqasm.issue import issue_figures
from qir.core.devices.loading import load_device
from qir.core.eqasm.addresses import addresses_of
from qir.core.eqasm.instructions import Label
from qir.core.source import Source
from qir.frontends.eqasm.assembly import read_assembly
from qir.frontends.eqasm.timeline import gate_file

LOAD = "smit t0, {(0, 2)}\n"


def figures(text, repeats=0):
    code = read_assembly(Source.from_text(text), addresses_of(load_device("surface7")), gate_file)
    found = issue_figures([s._replace(repeats=repeats) if isinstance(s, Label) else s for s in code], 2.0)
    return found["words"], found["peak_words_per_cycle"], tuple(found["worst_run"].values())


def test_loads_before_the_timeline_starts_are_free():
    assert figures(LOAD * 10 + "bs 1 cz t0\nbs 2 x s0\nstop") == (33, 1, (1, 1, 1, 0))


def test_the_worst_run_spans_bundles_until_the_processor_catches_up():
    burst = f"{LOAD}bs 1 x s0\nbs 1 x s0\n{LOAD * 2}bs 2 x s0 | y s1 | cz t0\n"
    assert figures(f"bs 1 x s0\n{burst}bs 7 x s0\n{LOAD}bs 1 x s0") == (19, 4, (13, 4, 3.25, 5))


def test_the_worse_arm_counts_and_not_both():
    arms = f"br eq, other\n{LOAD}br always, end\nother: {LOAD * 3}end: bs 1 x s0"
    assert figures(f"bs 1 x s0\n{arms}") == (16, 13, (13, 1, 13, 11))


def test_a_tight_loop_falls_behind_in_every_pass():
    _, peak, (words, cycles, _, behind) = figures(
        "qwait 1\na: bs 1 x s0\nsub r2, r2, r1\nbne r2, r0, a\nbs 1 x s0", 1000
    )
    assert peak == 6
    assert (words, cycles, behind) == pytest.approx((6000, 1000, 4000), abs=3)
