"""The passes within the dialect change no instruction's time or settings, and the dialect's text reads back."""

from hypothesis import given, settings
from hypothesis import strategies as st
from xdsl.dialects.builtin import ModuleOp

from qir.core.q1asm.instructions import MAX_NS, MIN_NS, Instruction, Loop, Sequencer, When, statements
from qir.core.source import Source
from qir.dialects.packing import unpack
from qir.dialects.q1asm import read_sequencers, write_sequencers
from qir.dialects.text import parse_module, print_module
from qir.driver.inputs import new_context
from qir.passes.q1asm.drop_repeated_settings import DropRepeatedSettings
from qir.passes.q1asm.roll_loops import RollLoops
from qir.passes.q1asm.split_waits import SplitWaits
from qir.passes.q1asm.unroll_short_loops import UnrollShortLoops

LENGTHS = st.sampled_from([4, 8, 20, 100, MAX_NS + 1, 2 * MAX_NS, 9 * MAX_NS + 3])
INSTRUCTIONS = st.one_of(
    st.builds(lambda ns: Instruction("play", (0, 0, ns)), LENGTHS),
    st.builds(lambda ns: Instruction("wait", (ns,)), LENGTHS),
    st.builds(lambda steps: Instruction("set_ph", (steps,)), st.integers(0, 1)),
    st.builds(lambda gain: Instruction("set_awg_gain", (gain, gain)), st.integers(-1, 0)),
)


def bodies(items):
    return st.builds(lambda body, copies: tuple(body) * copies, st.lists(items, max_size=5), st.integers(1, 4))


def regions(items):
    return st.builds(Loop, st.integers(1, 5), bodies(items)) | st.builds(
        When, st.just(1), st.just(0), bodies(INSTRUCTIONS)
    )


CODE = bodies(st.recursive(INSTRUCTIONS, regions, max_leaves=6))


def played(code, holds):
    """The time and settings of each play, and the time at the end. A skipped instruction's settings are lost."""
    found, settings, now = [], {}, 0

    def run(body, skipped):
        nonlocal now
        for statement in body:
            if isinstance(statement, Loop):
                for _ in range(statement.passes):
                    run(statement.body, skipped)
            elif isinstance(statement, When):
                run(statement.body, not holds)
            else:
                if not skipped and statement.ns is None:
                    settings[statement.mnemonic] = statement.operands
                found.extend([(now, dict(settings))] * (statement.mnemonic == "play" and not skipped))
                now += statement.ns or 0

    run(code, False)
    return found, now


@given(CODE, st.booleans())
def test_each_pass_keeps_what_is_played(code, holds):
    sequencer, wanted = Sequencer("drive0", code, {}, {}), played(code, holds)
    for a_pass in (UnrollShortLoops(), DropRepeatedSettings(), SplitWaits(), RollLoops(always=True)):
        sequencer = sequencer._replace(code=a_pass.transform(sequencer))
        assert played(sequencer.code, holds) == wanted, a_pass.name
    lengths = [s.ns for s in statements(sequencer.code) if isinstance(s, Instruction) and s.ns is not None]
    assert all(MIN_NS <= ns <= MAX_NS for ns in lengths)


@settings(max_examples=10)
@given(CODE, st.text(max_size=5))
def test_the_text_reads_back(code, name):
    module, sequencer = ModuleOp([]), Sequencer(name, code, {name: (0.1, -1.0)}, {name: [name]})
    write_sequencers(module, [sequencer])
    unpack(module)
    text = print_module(module)
    again = parse_module(new_context(), Source.from_text(text))
    (found,) = read_sequencers(again, "test")
    assert found._replace(code=()) == sequencer._replace(code=())
    assert played(found.code, True) == played(code, True)
