import json
import pickle

import pytest

from qir.core.devices.chips import CHIPS
from qir.core.devices.loading import device_from_json, device_names, device_to_json, load_device, short_name
from qir.core.diagnostics import QirError


@pytest.mark.parametrize("name", CHIPS)
def test_a_built_in_chip_has_the_published_facts(name, shared):
    path = shared / "devices" / f"{name}.json"
    published, ours = json.loads(path.read_text()), json.loads(device_to_json(load_device(name)))
    ours.get("cycles", {}).pop("feedback", None)
    del published["source"]
    assert {key: ours[key] for key in published} == published
    assert load_device(path).edges == load_device(name).edges


@pytest.mark.parametrize("name", [*device_names(), "line:1", "surface:4", "hex:1x3"])
def test_a_named_device_is_valid_and_survives_json_and_pickle(name):
    device = load_device(name)
    copies = [device_from_json(device_to_json(device, compact)) for compact in (False, True)]
    for copy in (*copies, pickle.loads(pickle.dumps(device))):
        assert (copy, hash(copy), short_name(copy)) == (device, hash(device), name)


@pytest.mark.parametrize(
    ("spec", "qubits", "edges"),
    [("line:8", 8, 7), ("grid:4x5", 20, 31), ("hex:8x8", 64, 161), ("heavyhex:7", 127, 144), ("surface:5", 49, 80)],
)
def test_family_sizes(spec, qubits, edges):
    device = load_device(spec)
    assert (device.qubits, len(device.edges)) == (qubits, edges)


@pytest.mark.parametrize("distance", range(2, 8))
def test_every_edge_of_a_surface_code_joins_adjacent_frequencies(distance):
    device = load_device(f"surface:{distance}")
    group = {qubit: index for index, qubits in enumerate(device.frequency_groups) for qubit in qubits}
    assert device.qubits == 2 * distance**2 - 1
    assert {abs(group[a] - group[b]) for a, b in device.edges} == {1}


@pytest.mark.parametrize(
    ("spec", "cause"),
    [
        ("surface71", "did you mean `surface7`"),
        ("", "unknown device"),
        ("grid", "grid:WIDTHxHEIGHT"),
        ("grid:4", "grid:WIDTHxHEIGHT"),
        ("line:0", "sizes from 1 up"),
        ("line:²", "sizes from 1 up"),
        ("heavyhex:4", "odd number of rows"),
        ("surface:1", "at least 2"),
        ("grid:4000x4000", "limit of 4096"),
        ("surface:99999999999", "limit of 4096"),
        ("absent.json", "cannot read the file"),
    ],
)
def test_a_bad_name_is_explained(spec, cause):
    with pytest.raises(QirError, match=cause):
        load_device(spec)
