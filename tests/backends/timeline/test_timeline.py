import math
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import pytest

import qir
from qir.backends.timeline import embedded, emit
from qir.backends.timeline.circuit import chart_of
from qir.backends.timeline.picture import MAX_EVENTS
from qir.core.conditions import Compare
from qir.core.devices.loading import load_device
from qir.core.gates import Gate
from qir.core.program import For, If, Program, Register, While
from qir.core.source import Source
from qir.core.table import GateTable, Operation
from qir.driver.tracing import traced

MARKUP = "</script><img src=x onerror=console.log(1)>&amp;\"'<!--$title"
SOURCE = Source("bell.qasm", "h q[0];\ncx q[0], q[1];")


def at(start, gate, *qubits, line=1, arg=0):
    return Operation(gate, qubits, (math.pi / 2,) * gate.angle_count, arg, start, line)


def timed(*body, **fields):
    nodes = tuple(GateTable.of(node) if isinstance(node, list) else node for node in body)
    program = Program((Register("q", 2),), (Register("c", 2),), nodes, device=load_device("surface17"))
    return replace(program, physical=True, timed=True, initial_layout=(0, 2), **fields)


def long_program(count):
    return timed([at(cycle, Gate.RX, qubit) for cycle in range(count) for qubit in (0, 2, 7)])


PARKING = timed([at(0, Gate.RY, 0), at(1, Gate.CZ, 0, 2, line=2), at(3, Gate.RX, 5, line=0), at(3, Gate.MEASURE, 13)])


@pytest.mark.parametrize(
    ("operations", "reason", "cause"),
    [
        ([at(0, Gate.RX, 0)], "It starts with the program", -1),
        ([at(0, Gate.RX, 2), at(1, Gate.CZ, 0, 2)], "Dependency: it follows the operation on qubit 2", 0),
        ([at(0, Gate.MEASURE, 0), at(15, Gate.MEASURE, 13)], "writes the same bit", 0),
        ([at(0, Gate.RX, 1), at(1, Gate.RY, 2)], "Resource: generator 0 is busy", 0),
        ([at(0, Gate.CZ, 0, 2), at(2, Gate.RX, 5)], "Resource: qubit 5 is parked", 0),
        ([at(0, Gate.RX, 5), at(1, Gate.CZ, 0, 2)], "Resource: it has to park qubit 5", 0),
        ([at(0, Gate.CZ, 0, 2), at(2, Gate.CZ, 8, 10)], "must keep its frequency", 0),
        ([at(0, Gate.MEASURE, 16), at(15, Gate.MEASURE, 13, arg=1)], "Resource: feedline 0 is busy", 0),
        ([at(0, Gate.RX, 16), at(1, Gate.MEASURE, 16), at(1, Gate.MEASURE, 13, arg=1)], "must start together", 1),
        ([at(0, Gate.RX, 1), at(1, Gate.RX, 2)], "Slack: it has been ready for 1 cycle,", -1),
        ([at(0, Gate.WAIT, 0, 1, arg=4), at(9, Gate.RX, 0)], "Slack: it has been ready for 5 cycles", 0),
    ],
)
def test_why_the_last_operation_starts_no_earlier(operations, reason, cause):
    event = chart_of(timed(operations)).events[-1]
    assert reason in event.reason
    assert event.cause == cause


def test_the_critical_path_avoids_an_operation_that_only_starts_late():
    operations = [at(0, Gate.RX, 2), at(1, Gate.RX, 0), at(1, Gate.RY, 2), at(2, Gate.CZ, 0, 2)]
    assert chart_of(timed(operations)).critical == [0, 2, 3]


def test_rows_parking_and_routing():
    chart = chart_of(PARKING)
    labels = ["0 ← q[0]", "2 ← q[1]", "5", "6", "13", "generator 1", "feedline 0"]
    assert [row.label for row in chart.rows] == labels
    echoes = [(labels[row], chart.kinds[kind].name) for row, kind in chart.events[1].look.echoes]
    assert echoes == [("5", "parked"), ("6", "parked")]
    assert [chart.kinds[event.look.kind].name == "routing" for event in chart.events] == [False, False, True, False]


def test_the_critical_path_takes_the_longer_arm():
    long, short = GateTable.of([at(0, Gate.CZ, 0, 2)]), GateTable.of([at(0, Gate.RX, 0)])
    chart = chart_of(timed(If(Compare((1,), "==", 1), (For(3, (short,)),), (long,)), [at(0, Gate.MEASURE, 0)]))
    path = [(chart.events[index].look.title, chart.events[index].start) for index in chart.critical]
    assert path == [("the test of c[1]", 0), ("rx(90°) on qubit 0", 15), ("measure into c[0] on qubit 0", 18)]
    assert "33 cycles" in chart.summary


def test_an_untimed_program_is_drawn_in_steps():
    table = GateTable.of([at(0, Gate.H, 0), at(0, Gate.CX, 0, 1), at(0, Gate.X, 2)])
    chart = chart_of(Program((Register("q", 3),), (), (table,)))
    assert (chart.unit, [event.start for event in chart.events], chart.sites) == ("steps", [0, 1, 0], ())


def test_a_device_without_positions_gets_a_map():
    ring = replace(load_device("line:6"), edges=(*load_device("line:6").edges, (0, 5)), xy=())
    sites = chart_of(replace(timed(), timed=False, device=ring)).sites
    lengths = [math.dist(sites[a][:2], sites[b][:2]) for a, b in ring.edges]
    assert min(lengths) == pytest.approx(max(lengths), rel=0.01)
    assert min(lengths) > 0


def test_the_picture_is_xml_in_which_markup_stays_text():
    program = replace(PARKING, bit_registers=(Register(MARKUP, 2),))
    root = ElementTree.fromstring(emit(program, Source("<b>\x01\udcff.qasm", f"h\n{MARKUP}"), svg=True))
    text = "\n".join(root.itertext())
    assert f"line 2: {MARKUP}" in text
    assert f"measure into {MARKUP}[0]" in text
    assert "<b>\ufffd\ufffd.qasm on surface17" in text


def test_a_long_picture_says_where_it_is_cut():
    assert f"Only the first {MAX_EVENTS // 3:,} cycles" in emit(long_program(MAX_EVENTS), svg=True)


def position(page, row, cycle):
    x, y = page.evaluate(f"[xOf({cycle}), yOf({row}) + view.rowHeight / 2]")
    box = page.locator("#chart").bounding_box()
    return box["x"] + x, box["y"] + y


def note_at(page, row, cycle):
    page.mouse.move(*position(page, row, cycle))
    return page.locator("#note").inner_text()


def colour_at(page, row, cycle):
    script = f"""() => new Promise((done) => requestAnimationFrame(() => done(
        [...canvas.getContext("2d").getImageData(xOf({cycle}), yOf({row}) + 7, 1, 1).data])))"""
    return "#{:02x}{:02x}{:02x}".format(*page.evaluate(script))


def test_pointing_shows_the_line_and_the_cause_and_clicking_follows_it(show):
    page = show(emit(PARKING, SOURCE))
    note = note_at(page, 1, 2)
    for part in ("cz on qubits 0, 2, parking 5 and 6", "line 2: cx q[0], q[1];", "After ry(90°) on qubit 0"):
        assert part in note
    assert page.locator("#map circle.pointed").count() == 2
    assert "qubit 5 is parked" in note_at(page, 2, 3.5)
    page.mouse.down()
    page.mouse.up()
    assert page.locator("#note b").inner_text().startswith("cz on qubits 0, 2")
    page.mouse.click(*position(page, 3, 10))
    assert page.locator("#note").is_hidden()


def title(page):
    return page.locator("#note b").inner_text()


def test_a_selection_stays_through_moves_and_zooming_and_the_chain_goes_on(show):
    page = show(emit(PARKING, SOURCE))
    x, y = position(page, 2, 3.5)
    page.mouse.click(x, y)
    page.mouse.move(x + 1, y)
    page.mouse.wheel(0, -300)
    page.keyboard.press("+")
    assert title(page).startswith("cz on")
    assert "(2 cycles, 40 ns)" in page.inner_text("#note")
    page.mouse.click(x + 1, y)
    assert title(page) == "ry(90°) on qubit 0"


def test_the_keyboard_selects_and_steps_to_the_cause(show):
    page, seen = show(emit(timed([at(0, Gate.RY, 0), at(0, Gate.RX, 2), at(1, Gate.CZ, 0, 2), at(3, Gate.RX, 0)]))), []
    for key in ("Enter", "Enter", "Backspace", "ArrowLeft", "ArrowLeft", "ArrowDown"):
        page.keyboard.press(key)
        seen.append(title(page).split(",")[0])
    last, cz = "rx(90°) on qubit 0", "cz on qubits 0"
    assert seen == [last, cz, last, cz, "ry(90°) on qubit 0", "rx(90°) on qubit 2"]
    page.keyboard.press("Escape")
    assert page.locator("#note").is_hidden()


def test_a_wide_program_has_a_scrollbar_a_legible_map_and_a_note_clear_of_it(show):
    ghz = "OPENQASM 2.0; qreg q[49];" + "".join(f"CX q[{n}], q[{n + 1}];" for n in range(48))
    page = show(qir.compile(ghz, "eagle127").timeline())
    page.get_by_text("of 49, steps 0 to").wait_for()
    assert page.locator("#map text").last.bounding_box()["height"] >= 11
    bar = page.locator("#rows").bounding_box()
    page.mouse.click(bar["x"] + 6, bar["y"] + bar["height"] - 2)
    page.get_by_text("to 49 of 49").wait_for()
    page.set_viewport_size({"width": 800, "height": 720})
    page.keyboard.press("Enter")
    page.wait_for_function("note.getBoundingClientRect().right < map.getBoundingClientRect().left")
    assert (
        page.evaluate("labels.filter((label) => label.style.fill).map((label) => label.style.fill)")
        == ["rgb(255, 255, 255)"] * 2
    )
    page.click("#map-in")
    assert page.evaluate("map.viewBox.baseVal.width") < 200


def chart_for(source, device, **options):
    result = qir.compile(source, device, **options)
    return result, chart_of(traced(result.original, result.passes, result.program), result.source, result.original)


@pytest.mark.parametrize("level", range(4))
def test_a_gate_is_blamed_only_on_lines_that_can_have_produced_it(level):
    result, chart = chart_for(Path(__file__).resolve().parents[3] / "examples/adder.qasm", "surface17", level=level)
    names, written = result.original.qubit_names, list(result.original.body[0].operations())
    for event in (event for event in chart.events if event.line):
        sources = [op for op in written if event.line <= op.line <= (event.last_line or event.line)]
        assert max(len(op.qubits) for op in sources) >= len(event.look.rows)
        if len(sources) == len(sources[0].qubits) == 1 and event.detail:
            assert event.detail == f"It acts on {names[sources[0].qubits[0]]}."


def test_a_merged_swap_is_marked_and_later_gates_name_their_source_qubits():
    source = "OPENQASM 2.0; qreg q[3]; creg c[3];\nCX q[0], q[1];\nCX q[1], q[2];\nCX q[2], q[0];\nmeasure q -> c;"
    result, chart = chart_for(source, "line:3", level=1)
    marked = [event for event in chart.events if "completes a SWAP" in event.detail]
    assert len(marked) == result.report["absorbed_swaps"] + result.report["swaps"] > 0
    assert all(event.look.label.endswith("⇅") for event in marked)
    reads = {event.look.title.split()[2]: event.detail for event in chart.events if event.look.label == "measure"}
    assert reads == {f"c[{n}]": f"It acts on q[{n}]." for n in range(3)}


def test_a_while_loop_is_said_to_count_once():
    loop = While(Compare((0,), "==", 1), (GateTable.of([at(0, Gate.MEASURE, 0)]),))
    assert "while loop counts once" in chart_of(timed(loop)).summary


def test_crosstalk_is_given_as_a_cause():
    device = replace(load_device("line:4:prx=1,cz=2,measure=9"), crosstalk=(((0, 1), (2, 3)),))
    chart = chart_of(timed([at(0, Gate.CZ, 0, 1), at(2, Gate.CZ, 2, 3)], device=device))
    assert "crosstalk" in chart.events[1].reason


def test_parking_and_routing_are_painted(show):
    page, fills = show(emit(PARKING)), {kind.name: kind.fill for kind in chart_of(PARKING).kinds}
    assert (colour_at(page, 3, 1.2), colour_at(page, 2, 3.2)) == (fills["parked"], fills["routing"])


def test_zoom_and_pan(show):
    page = show(emit(long_program(5000)))
    x, y = position(page, 0, 10)
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x - 200, y)
    page.mouse.up()
    assert position(page, 0, 10)[0] == pytest.approx(x - 200)
    width = position(page, 0, 11)[0] - (x - 200)
    page.mouse.wheel(0, -200)
    page.wait_for_function(f"() => view.scale > {1.2 * width}")
    assert position(page, 0, 10)[0] == pytest.approx(x - 200, abs=1)
    page.keyboard.press("End")
    assert "cycles 4,999 to 5,000" in note_at(page, 0, 4999.5)
    page.click("#fit")
    page.get_by_text("cycles 0 to 5,000 of 5,000").wait_for()
    assert page.evaluate("() => { let bars = 0; eachVisible(lanes[0], () => bars++); return bars; }") < 1280


def test_markup_stays_text_in_the_page(show):
    name = "<img src=x onerror=console.log(1)>.qasm"
    program = replace(PARKING, qubit_registers=(Register(MARKUP, 2),), bit_registers=(Register(MARKUP, 2),))
    page = show(emit(replace(program, device=replace(program.device, name=MARKUP)), Source(name, MARKUP)))
    assert page.title() == page.locator("h1").inner_text() == f"{name} on {MARKUP}"
    note = note_at(page, 4, 9)
    assert f"measure into {MARKUP}[0]" in note
    assert f"line 1: {MARKUP}" in note
    assert page.locator("img").count() == 0


def test_the_page_works_inside_another_that_shows_it_late(show):
    page = show(f"<!DOCTYPE html><meta charset=utf-8><div hidden>{embedded(emit(PARKING))}</div>")
    page.evaluate("document.querySelector('div').hidden = false")
    assert page.frame_locator("iframe").get_by_text("cycles 0 to 18 of 18").inner_text()


def test_an_empty_program(show):
    assert "0 operations, 0 cycles" in emit(timed(), svg=True)
    show(emit(timed())).get_by_text("cycles 0 to").wait_for()
