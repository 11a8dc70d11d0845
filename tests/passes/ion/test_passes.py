from collections import Counter
from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from ion_circuits import circuits, mappings

from qir import ion
from qir.core.diagnostics import QirError
from qir.core.ion.program import agendas
from qir.core.source import Source
from qir.dialects.ion import build_module, read_module
from qir.dialects.text import parse_module, print_module, verify
from qir.driver.inputs import new_context
from qir.frontends.ion import parse
from qir.passes.ion import levels
from qir.passes.ion.ion_place_anneal import IonPlaceAnneal
from qir.passes.ion.ion_place_quadratic import IonPlaceQuadratic
from qir.passes.ion.ion_place_soonest import IonPlaceSoonest
from qir.passes.ion.ion_route_dynamic import IonRouteDynamic
from qir.passes.ion.ion_route_static import IonRouteStatic
from qir.passes.ion.ion_schedule_forces import IonScheduleForces
from qir.passes.ion.ion_set_fabric import IonSetFabric

ONE_GATE = "qubit a,0\nx a\n"
OPENQASM = 'OPENQASM 3;\ninclude "stdgates.inc";\ninput float t;\nqubit[2] q;\nbit c;\n'


def on_fabric(text, size=2):
    return IonSetFabric(size).transform(parse(Source.from_text(text)))


def by_way_of_text(program):
    module = parse_module(new_context(), Source.from_text(print_module(build_module(program))))
    verify(module)
    return read_module(module)


@settings(max_examples=15)
@given(circuits(size=2))
def test_every_stage_survives_printing_and_parsing(text):
    program = parse(Source.from_text(text))
    for step in (IonSetFabric(2), IonScheduleForces(), IonPlaceQuadratic(), IonRouteStatic(), IonRouteDynamic()):
        assert by_way_of_text(program) == program
        program = step.transform(program)
    assert by_way_of_text(program) == program


@given(circuits(size=2), st.integers(1, 100))
def test_levels_keep_the_dependencies_and_the_cap(text, concurrency):
    program = IonScheduleForces(concurrency).transform(on_fabric(text))
    assert all(a.level < b.level for agenda in agendas(program) for a, b in pairwise(agenda))
    widest = max(Counter(each.level for each in program.instructions).values(), default=0)
    assert widest <= -(-len(program.fabric.interaction_wells) * concurrency // 100)


@given(circuits(size=2))
def test_no_two_instructions_of_a_level_share_a_well(text):
    program = IonPlaceQuadratic().transform(IonScheduleForces().transform(on_fabric(text)))
    assert len({(each.level, each.well) for each in program.instructions}) == len(program.instructions)


@settings(max_examples=10)
@given(mappings())
def test_annealing_a_routed_circuit_never_lengthens_it(mapping):
    def routed(program):
        return IonRouteDynamic().transform(IonRouteStatic().transform(program))

    assert routed(IonPlaceAnneal().transform(mapping.program)).latency_us <= routed(mapping.program).latency_us


@pytest.mark.parametrize(
    ("step", "advice"),
    [
        (IonPlaceAnneal(), "run `ion-place-soonest`"),
        (IonRouteStatic(), "run `ion-place-soonest`"),
        (IonRouteDynamic(), "run `ion-place-soonest`"),
        (IonPlaceQuadratic(), "run `ion-schedule-forces`"),
        (IonScheduleForces(0), "percent from 1 to 100"),
    ],
)
def test_a_pass_says_what_it_needs(step, advice):
    with pytest.raises(QirError, match=advice):
        step.transform(on_fabric(ONE_GATE))


def test_placement_needs_a_fabric():
    with pytest.raises(QirError, match="run `ion-set-fabric`"):
        IonPlaceSoonest().transform(parse(Source.from_text(ONE_GATE)))


def test_force_directed_scheduling_has_a_limit(monkeypatch):
    monkeypatch.setattr(levels, "MAX_LEVELLED", 1)
    with pytest.raises(QirError, match="use the default mapper"):
        IonScheduleForces().transform(on_fabric(ONE_GATE + "y a\n"))


@pytest.mark.parametrize(
    ("statement", "cause"),
    [
        ("if (c) x q[0];", "cannot branch"),
        ("delay[100ns] q[0];", "no instruction for a wait"),
        ("rz(t) q[0];", "no symbolic angles"),
        ("c = measure q[0]; c = measure q[1];", "give each its own bit"),
    ],
)
def test_lowering_refuses_what_a_trace_cannot_express(statement, cause):
    with pytest.raises(QirError, match=cause) as caught:
        ion.map_circuit(OPENQASM + statement)
    assert caught.value.line == 6


def test_a_long_loop_is_refused_before_it_is_unrolled():
    with pytest.raises(QirError, match="limit of 100,000 instructions"):
        ion.map_circuit(OPENQASM + "for int i in [1:10000000] { h q[0]; }")
