import re
from pathlib import Path

import pytest

from qir.core.devices.loading import device_from_json

DOCS = Path(__file__).resolve().parents[2] / "docs"


def blocks(page, language):
    found = re.findall(f"```{language}\n(.*?)```", (DOCS / page).read_text(encoding="utf-8"), re.DOTALL)
    assert found
    return found


@pytest.mark.parametrize("page", ["qiskit.md", "devices.md"])
def test_the_examples_run(page):
    exec("\n".join(blocks(page, "python")), {})


def test_the_device_file_reads_with_each_optional_section():
    whole, *sections = blocks("devices.md", "json")
    device = device_from_json(whole.rstrip()[:-1] + "".join(f",{section}" for section in sections) + "}")
    assert (device.name, device.timed, device.calibrated, len(device.cz_rules)) == ("trio", True, True, 1)
