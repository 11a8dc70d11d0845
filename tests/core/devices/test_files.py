import json
import warnings

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from qir.core.devices.loading import device_from_json, device_to_json, exclude, load_device, short_name
from qir.core.devices.resources import resources_of
from qir.core.diagnostics import QirError, QirWarning

CHIP = """{
  "name": "trío",
  "qubits": 3,
  "edges": [[0, 1], [1, 2]],  // qubit 1 is the middle one
  "frequency_groups": [[1], [0, 2]],
  "feedlines": [[0, 1, 2]],
  "cycle_ns": 20,
  "cycles": {"rotation": 1, "cz": 2, "measure": 15, "reset": 31, "free_rotation": 3},
  "preset_degrees": [90, 180],
  "cz_rules": [{"edge": [1, 2], "parks": [], "excludes": [[0, 1]]}],
  "control": {"drive_ghz": [6.5, 5.5]},
  "calibration": {
    "qubits": [{"qubit": 0, "t1_us": 30, "measure_ns": 401, "measure_error": 0.02}],
    "edges": [{"edge": [1, 0], "error": 0.01, "duration_ns": 60}]
  },
  "source": "https://example.org/chip"
}"""
PLATFORM = """{
  "hardware_settings": {"qubit_number": 3, "cycle_time": 10},
  "topology": {"edges": [
    {"id": 0, "src": 0, "dst": 1}, {"id": 1, "src": 1, "dst": 2},
    {"id": 2, "src": 1, "dst": 0}, {"id": 3, "src": 2, "dst": 1}]},
  "resources": {
    "qwgs": {"connection_map": {"0": [0, 2]}},
    "edges": {"connection_map": {"2": [1]}},
    "detuned_qubits": {"connection_map": {"0": [2], "1": []}}},
  "instructions": {
    "x90": {"duration": 20}, "rx": {"duration": 35}, "cz": {"duration": 40}, "cz q2,q1": {"duration": 70},
    "measure": {"duration": 300}, "measure q1": {"duration": 200}, "prepz": {"duration_cycles": 50}}
}"""


def test_every_key_reaches_the_resource_model():
    device = device_from_json(CHIP)
    resources = resources_of(device)
    assert (device.name, device.source, device.control.drive_ghz) == ("trío", "https://example.org/chip", (6.5, 5.5))
    assert resources.measure_cycles.tolist() == [21, 15, 15]
    assert resources.cz_cycles.tolist() == [3, 2]
    assert resources.parked.tolist() == [[2, -1], [-1, -1]]
    assert resources.conflicts.tolist() == [[1, -1], [0, -1]]


def test_an_openql_platform_reaches_the_resource_model():
    device = device_from_json(PLATFORM)
    resources = resources_of(device)
    assert device.frequency_groups == ((1,), (0, 2))
    assert device.feedlines == ((0,), (1,), (2,))
    assert (resources.rotation_cycles.tolist(), resources.free_rotation_cycles) == ([2, 2, 2], 4)
    assert (resources.cz_cycles.tolist(), resources.measure_cycles.tolist()) == ([4, 7], [30, 20, 30])
    assert resources.reset_cycles.tolist() == [50, 50, 50]
    assert resources.parked.tolist() == [[2, -1], [-1, -1]]
    assert resources.conflicts.tolist() == [[1, -1], [0, -1]]


@pytest.mark.parametrize(("file", "name"), [("hwconf_s7", "surface7"), ("hwconf_s17", "surface17")])
def test_openqls_own_platforms(shared, file, name):
    device, chip = load_device(shared / "devices" / "openql" / f"{file}.json"), load_device(name)
    for fact in ("edges", "xy", "frequency_groups", "feedlines", "cycle_ns"):
        assert getattr(device, fact) == getattr(chip, fact)
    assert device.cycles == {**chip.cycles, "free_rotation": 3}
    assert resources_of(device).parked.tolist() == resources_of(chip).parked.tolist()


@pytest.mark.parametrize("text", [CHIP, PLATFORM])
def test_json_is_lossless(text):
    device = exclude(device_from_json(text), [0])
    assert device_from_json(device_to_json(device)) == device
    assert short_name(device) is None


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_as_windows_saves_it(tmp_path, encoding):
    (tmp_path / "chip.json").write_bytes(CHIP.replace("\n", "\r\n").encode(encoding))
    assert load_device(str(tmp_path / "chip.json")) == device_from_json(CHIP)


@pytest.mark.parametrize(
    ("text", "right", "wrong", "cause"),
    [
        (CHIP, '"qubits": 3', '"qubits": ^true', "a number of qubits from 1 to 4096, not true"),
        (CHIP, '"qubits": 3,', '"qubits": 3 ^3,', "not valid JSON"),
        (CHIP, '"qubits": 3,', '"qubits": 3, ^"qubits": 4,', "given twice"),
        (CHIP, "[90, 180]", "[90, 180^, ]", "comma"),
        (CHIP, '"feedlines"', '^"feedline"', "did you mean `feedlines`"),
        (CHIP, "[1, 2]],  //", "[1, ^3]],  //", "`edges[1][1]` must be a qubit from 0 to 2, not 3"),
        (CHIP, "[1, 2]],  //", "^[1, 1]],  //", "joins qubit 1 to itself"),
        (CHIP, "[1, 2]],  //", "^[0, 1]],  //", "listed twice"),
        (CHIP, "[[0, 1], [1, 2]],", '^[[0, 1], [1, 2]], "dead_edges": [[2, 1]],', "from qubit 0 to qubit 2"),
        (CHIP, "[[1], [0, 2]]", "^[[1], [0]]", "leaves out qubit 2"),
        (CHIP, "[[1], [0, 2]]", "[[1], [0, ^1, 2]]", "already in `frequency_groups[0]`"),
        (CHIP, '"cz": 2', '"cz": ^0', "from 1 to"),
        (CHIP, '"cz": 2', '"cz": ^1.5', "a whole number"),
        (CHIP, '"cycle_ns": 20', '"cycle_ns": ^NaN', "not NaN"),
        (CHIP, '{"rotation": 1,', "^{", "`cycles` lacks the key `rotation`"),
        (CHIP, '"parks": []', '"parks": ^[2]', "cannot park one of its own"),
        (CHIP, "[6.5, 5.5]", "^[6.5]", "one for each frequency group"),
        (CHIP, '"error": 0.01', '"error": ^1.5', "a probability from 0 to 1"),
        (CHIP, '"edge": [1, 0]', '"edge": ^[2, 0]', "not among `edges`"),
        (PLATFORM, '"2": [1]', '"2": [^9]', "an id that none of `topology.edges` has"),
        (PLATFORM, '"qwgs"', '^"lasers"', "`resources.lasers` is not supported"),
        (PLATFORM, '"duration": 40', '"duration": ^"40"', "must be nanoseconds"),
    ],
)
def test_an_error_points_at_the_fault(text, right, wrong, cause):
    marked = text.replace(right, wrong)
    before = marked[: marked.index("^")].split("\n")
    with pytest.raises(QirError) as caught:
        device_from_json(marked.replace("^", ""))
    assert cause in caught.value.cause
    assert (caught.value.line, caught.value.column) == (len(before), len(before[-1]) + 1)


@pytest.mark.parametrize("text", ["", "[]", "null", "{}", "[" * 100_000, '{"qubits": ' + "9" * 5000 + "}"], ids=len)
def test_text_that_is_no_device(text):
    with pytest.raises(QirError):
        device_from_json(text)


def test_a_dense_timed_device_is_refused_before_its_rules_are_worked_out():
    qubits = list(range(100))
    chip = {"qubits": 100, "edges": [[a, b] for a in qubits for b in range(a)], "cycle_ns": 20, "feedlines": [qubits]}
    chip |= {"frequency_groups": [qubits[:50], qubits[50:]], "cycles": dict(load_device("surface7").cycles)}
    with pytest.raises(QirError, match="too many conflicts"):
        device_from_json(json.dumps(chip))


def test_a_foreign_key_is_only_a_warning():
    with pytest.warns(QirWarning, match="`owner` is ignored"):
        assert device_from_json('{"qubits": 2, "edges": [[0, 1], [1, 0]], "owner": "lab"}').edges == ((0, 1),)


@pytest.mark.parametrize(
    ("qubits", "edges", "cause"),
    [([9], [], "qubits 0 to 3"), ([], [(0, 2)], "no such edge"), ([1], [], "disconnected"), (range(4), [], "every")],
)
def test_what_cannot_be_excluded(qubits, edges, cause):
    with pytest.raises(QirError, match=cause):
        exclude(load_device("line:4"), qubits, edges)


def places(value):
    for key in value if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else ():
        yield value, key
        yield from places(value[key])


SCALARS = st.none() | st.booleans() | st.integers(-2, 4) | st.integers() | st.floats() | st.text(max_size=3)
VALUES = st.recursive(SCALARS, lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=2), inner))


@pytest.mark.parametrize("text", [device_to_json(device_from_json(CHIP)), PLATFORM], ids=["ours", "openql"])
@settings(max_examples=400)
@given(data=st.data())
def test_a_damaged_file_gives_a_usable_device_or_a_located_error(text, data):
    document = json.loads(text)
    found = list(places(document))
    holder, key = found[data.draw(st.integers(0, len(found) - 1))]
    if data.draw(st.booleans()):
        holder[key] = data.draw(VALUES)
    else:
        del holder[key]
    with warnings.catch_warnings(action="ignore", category=QirWarning):
        try:
            device = device_from_json(json.dumps(document))
        except QirError as error:
            assert error.line == 1
            return
    assert device_from_json(device_to_json(device)) == device
    assert resources_of(device).cz_cycles.min(initial=1) >= 1
