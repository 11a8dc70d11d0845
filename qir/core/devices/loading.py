"""Finds a device by name, family or file, and writes one back as JSON."""

from __future__ import annotations

import difflib
import os
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache

from qir.core.devices.chips import CHIPS, chip
from qir.core.devices.device import Device
from qir.core.devices.families import FAMILIES, generate, with_gate_set
from qir.core.devices.faults import exclude
from qir.core.devices.located_json import Json
from qir.core.devices.openql import read_platform
from qir.core.devices.reader import read_device
from qir.core.devices.writer import device_to_json
from qir.core.diagnostics import QirError
from qir.core.source import Source

__all__ = ["device_from_json", "device_names", "device_to_json", "exclude", "load_device", "named_device", "short_name"]


def load_device(device: str | os.PathLike[str] | Device) -> Device:
    """The device for a built-in name such as `surface17`, a family member such as `grid:4x5`, or a file's path."""
    if isinstance(device, Device):
        return device
    if not isinstance(device, str | os.PathLike):
        raise QirError(f"a device is a name, a path or a Device, not {type(device).__name__}")
    if isinstance(device, str) and (_is_name(device) or not _is_path(device)):
        return named_device(device)
    return device_from_json(Source.read(os.fspath(device)))


@lru_cache(maxsize=16)
def named_device(name: str) -> Device:
    """A built-in chip or a member of a family, with gates of its own after a colon: `grid:4x5:rz,sx,x,ecr`."""
    chip_name, _, gates = name.rpartition(":")
    if chip_name in CHIPS or (":" in chip_name and _is_name(chip_name)):
        return replace(with_gate_set(named_device(chip_name), gates), name=name)
    if name in CHIPS:
        return chip(name)
    if name.partition(":")[0] in FAMILIES:
        return generate(name)
    close = difflib.get_close_matches(name.lower(), device_names(), 1)
    hint = f"did you mean `{close[0]}`? Give" if close else "give"
    raise QirError(f"unknown device `{name}`; {hint} the path of a JSON file, or one of {', '.join(device_names())}")


def device_names() -> list[str]:
    """The built-in chips, and an example of each family."""
    return [*CHIPS, *(f"{name}:{family.example}" for name, family in FAMILIES.items())]


def short_name(device: Device) -> str | None:
    """The name for which `named_device` gives exactly this device, if there is one."""
    with suppress(QirError):
        if _is_name(device.name) and named_device(device.name) == device:
            return device.name
    return None


def device_from_json(source: str | Source) -> Device:
    """Reads and validates the text of a device file, or of an OpenQL platform."""
    source = Source.from_text(source, "<device>") if isinstance(source, str) else source
    root = Json.parse(source, lenient='"hardware_settings"' in source.text)
    return read_platform(root) if root.get("hardware_settings") else read_device(root)


def _is_name(text: str) -> bool:
    family, colon, _ = text.partition(":")
    return text in CHIPS or (bool(colon) and (family in FAMILIES or family in CHIPS) and not text.endswith(".json"))


def _is_path(text: str) -> bool:
    return "." in text or os.sep in text or os.path.lexists(text)
