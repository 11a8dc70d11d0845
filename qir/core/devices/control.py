"""A chip's control electronics: the `control` key of a device file. Every default is a placeholder."""

from __future__ import annotations

import math
from dataclasses import dataclass, fields
from typing import Any

from qir.core.diagnostics import QirError

_POSITIVE = (1e-6, 1e6)
_AMPLITUDE = (-1.0, 1.0)


@dataclass(frozen=True)
class Control:
    """Amplitudes are fractions of a channel's full scale."""

    drive_ghz: tuple[float, ...] = ()  # by frequency group
    readout_ghz: tuple[float, ...] = ()  # by qubit
    drive_amplitude: float = 0.5  # of a rotation by 180 degrees
    drive_sigma_ns: float = 5.0
    drive_beta: float = 0.1
    cz_amplitude: float = 0.4
    park_amplitude: float = 0.2
    flux_sigma_ns: float = 1.0  # of the edges of CZ and parking pulses
    readout_amplitude: float = 0.1
    reset_amplitude: float = 0.8
    words_per_cycle: float = 2.0  # the rate at which the processor issues instructions

    def drive_frequency_ghz(self, generator: int, generator_count: int) -> float:
        """Without figures in the file, the groups are spread evenly from 6 GHz down to 4."""
        return self.drive_ghz[generator] if self.drive_ghz else 6 - 2 * generator / max(generator_count - 1, 1)

    def readout_frequency_ghz(self, qubit: int, place_on_feedline: int) -> float:
        """Without figures in the file, a feedline's resonators lie 50 MHz apart from 7 GHz."""
        return self.readout_ghz[qubit] if self.readout_ghz else 7 + 0.05 * place_on_feedline

    def as_data(self) -> dict[str, Any]:
        """What a device file would say: the keys that differ from their defaults."""
        values = {key.name: getattr(self, key.name) for key in fields(self) if getattr(self, key.name) != key.default}
        return {name: list(value) if isinstance(value, tuple) else value for name, value in values.items()}


def read_control(data: object, qubits: int, groups: int) -> Control:
    """The `control` object of the file of a device with so many qubits and frequency groups."""
    known = [key.name for key in fields(Control)]
    if not isinstance(data, dict):
        raise QirError(f"`control` must be an object with any of the keys {', '.join(known)}")
    lists = {"drive_ghz": (groups, "frequency group"), "readout_ghz": (qubits, "qubit")}
    values: dict[str, Any] = {}
    for name, value in data.items():
        if name not in known:
            raise QirError(f"`control` has no key `{name}`; its keys are {', '.join(known)}")
        if name not in lists:
            values[name] = _number(name, value)
        elif isinstance(value, list) and len(value) == lists[name][0]:
            values[name] = tuple(_number(name, entry) for entry in value)
        else:
            raise QirError("`control.{}` must be a list of {} numbers, one for each {}".format(name, *lists[name]))
    return Control(**values)


def _number(name: str, value: object) -> float:
    low, high = _AMPLITUDE if name.endswith("amplitude") else (-1e6, 1e6) if name == "drive_beta" else _POSITIVE
    number = value if isinstance(value, int | float) and not isinstance(value, bool) else math.nan
    if not low <= number <= high:
        raise QirError(f"`control.{name}` is {str(value)[:40]}; it must be a number from {low:g} to {high:g}")
    return float(number)
