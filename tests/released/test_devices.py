"""Device files that the release printed still open, whole."""

import json
from pathlib import Path

import pytest

from qir.core.devices.loading import device_to_json, load_device
from qir.core.devices.resources import resources_of

FOLDER = Path(__file__).with_name("devices")


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", ["every_key", "surface7", "qx5"])
def test_a_released_file_is_printed_back_with_all_that_it_held(name):
    path = FOLDER / f"{name}.json"
    assert json.loads(device_to_json(load_device(path))) == json.loads(path.read_text())


def test_a_released_file_keeps_its_gates_durations_and_rules():
    device = load_device(FOLDER / "every_key.json")
    resources = resources_of(device)
    assert device.runs_xy_pulses
    assert (resources.cz_cycles.tolist(), resources.measure_cycles.tolist()) == ([3, 2], [20, 15, 15, 15])
    assert resources.parked[resources.edge[1, 2]].tolist() == [0, -1]
