"""The verifier against the referee. tests/filecheck/ion/verifier.mlir shows each rule by example."""

from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from ion_circuits import mappings, replayed

from qir.backends.ion import trace
from qir.core.diagnostics import QirError
from qir.core.ion.fabric import Fabric
from qir.core.ion.program import Ion, IonProgram
from qir.core.ion.rules import check


def delayed(program, after_us, by_us, ions):
    """What `ions` do from `after_us` on comes later. Their partners do not wait for them."""

    def later(time_us):
        return time_us + by_us * (time_us >= after_us)

    def shifted(ion):
        moves = tuple(replace(move, start_us=later(move.start_us)) for move in ion.moves)
        return replace(ion, moves=moves, leaves_us=later(ion.leaves_us))

    return replace(
        program,
        ions=tuple(shifted(ion) if index in ions else ion for index, ion in enumerate(program.ions)),
        instructions=tuple(
            replace(each, start_us=later(each.start_us)) if ions.issuperset(each.ions) else each
            for each in program.instructions
        ),
    )


def accepts(judge, refusal):
    try:
        judge()
    except refusal:
        return False
    return True


@settings(max_examples=150)
@given(mappings(), st.data())
def test_the_verifier_and_the_referee_agree_on_a_disturbed_schedule(referee, mapping, data):
    program = mapping.program
    ions = data.draw(st.sets(st.integers(0, len(program.ions) - 1), min_size=1))
    after_us = data.draw(st.integers(0, program.latency_us))
    program = delayed(program, after_us, data.draw(st.sampled_from([10, 20, 50, 200])), ions)
    program = program.sorted_by([each.start_us for each in program.instructions])

    def replay():
        replayed(referee, mapping.source.text, trace.emit(program), program.fabric.size)

    assert accepts(lambda: check(program), QirError) == accepts(replay, referee.ions.Fault)


def test_a_port_must_fall_on_a_well():
    ions = (Ion("d", entry=(50, 50), line=7),)
    check(IonProgram(ions, (), Fabric(2)))
    with pytest.raises(QirError, match="the entry of `d` falls at 15,15 in a block of size 3") as caught:
        check(IonProgram(ions, (), Fabric(3)))
    assert caught.value.line == 7


@pytest.mark.parametrize("size", [1, 2, 5])
def test_the_counts_of_wells(size):
    fabric = Fabric(size, capacity=3)
    wells = [(x, y) for x in range(-1, 60) for y in range(-1, 60) if fabric.has_well((x, y))]
    assert sorted(fabric.creation_wells) == list(filter(fabric.is_creation_well, wells))
    assert fabric.interaction_wells == list(filter(fabric.is_interaction_well, wells))
    assert fabric.parking_places == 2 * (len(wells) - size * (size + 1))
