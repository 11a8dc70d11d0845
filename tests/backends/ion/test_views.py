from itertools import pairwise

import pytest
from hypothesis import given
from ion_circuits import mappings

from qir import ion
from qir.backends.ion.timeline import chart_of
from qir.core.source import Source

ODD_NAME = "</script><b>&$x"
CIRCUIT = f"qubit a,0\nqubit {ODD_NAME},0,0,50,100,50\ngeophase a, {ODD_NAME}\nmeasz a\n"


@pytest.fixture(scope="module")
def mapping():
    return ion.map_circuit(Source.from_text(CIRCUIT, "<i>meeting"), ion.Options(2, effort=0))


def shown_wells(page):
    script = """dots => dots.filter(dot => !dot.style.display)
        .map(dot => [dot.textContent, dot.cx.baseVal.value, -dot.cy.baseVal.value])"""
    return {name: (x, y) for name, x, y in page.eval_on_selector_all("#ions circle", script)}


def test_the_player_shows_each_ion_where_the_trace_puts_it(show, mapping):
    page = show(mapping.player())
    for time_us, verb, name, well in map(str.split, mapping.trace().splitlines()):
        if verb == "move":
            page.fill("#time", str(int(time_us) + 10))
            assert shown_wells(page)[name] == pytest.approx(tuple(map(int, well.split(","))), abs=0.7)
    assert list(shown_wells(page)) == [ODD_NAME]


def test_the_player_steps_lists_and_plays_to_the_end(show, mapping):
    page = show(mapping.player())
    assert page.inner_text("h1") == "<i>meeting"
    for _ in range(10):
        page.keyboard.press("ArrowRight")
    assert page.inner_text("#clock") == "100 µs"
    assert page.inner_text("#running").startswith(f"geophase a, {ODD_NAME} at ")
    page.select_option("#speed", label="fast")
    page.click("#play")
    page.wait_for_selector(f"#clock:text-is('{mapping.report['latency_us']} µs')")
    assert page.inner_text("#play") == "Play"


def test_the_player_zooms_and_draws_a_route(show, mapping):
    page = show(mapping.player())
    page.click("#ions .data")
    assert page.get_attribute("#route", "points").endswith("20,-10")
    page.mouse.wheel(0, -300)
    page.wait_for_function("document.getElementById('fabric').viewBox.baseVal.width < 20")
    page.click("#fit")
    assert page.evaluate("document.getElementById('fabric').viewBox.baseVal.width") > 20


def test_the_player_gives_coordinates_and_its_slider_holds_the_time(show, mapping):
    page = show(mapping.player())
    page.hover("#ions .data")
    assert page.inner_text("#pointer") == "The pointer is at 0,10."
    assert page.locator("#coordinates text").all_text_contents() == ["0", "0", "10", "10", "20", "20"]
    page.click("#play")
    page.fill("#time", "73")
    assert (page.inner_text("#play"), page.input_value("#time"), page.inner_text("#clock")) == ("Play", "73", "73 µs")


def test_the_timeline_opens(show, mapping):
    assert show(mapping.timeline()).inner_text("h1") == "<i>meeting"


@given(mappings())
def test_each_event_waits_for_one_that_has_ended(mapping):
    chart = chart_of(mapping.program, mapping.source)
    assert sum(event.look.kind > 0 for event in chart.events) == mapping.report["instructions"]
    assert sum(event.look.duration for event in chart.events if not event.look.kind) == 10 * mapping.report["moves"]
    for before, after in pairwise(chart.events[index] for index in chart.critical):
        assert before.start + before.look.duration <= after.start
