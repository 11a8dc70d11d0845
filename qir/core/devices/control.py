"""A chip's control electronics: the `control` key of a device file."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterable
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any, Literal, TypeAlias

from qir.core.devices.located_json import Json
from qir.core.q1asm.outputs import Output, read_outputs
from qir.core.source import Source

Figures: TypeAlias = tuple[tuple[str, Any], ...]
"""Keys of `Control`, with the values that they have at one qubit or edge."""

RESONATORS_PER_BAND = 6
"""Without feedlines or frequencies in the file, each so many qubits get resonators that one line could carry."""

_POSITIVE, _SIGNED, _AMPLITUDE, _DELAY = (1e-6, 1e6), (-1e6, 1e6), (-1.0, 1.0), (0.0, 1e6)
_BY_QUBIT = {
    "drive_ghz": _POSITIVE, "drive_amplitude": _AMPLITUDE, "drive_sigma_ns": _POSITIVE, "drive_beta": _SIGNED,
    "park_amplitude": _AMPLITUDE, "reset_amplitude": _AMPLITUDE, "flux_sigma_ns": _POSITIVE,
    "readout_ghz": _POSITIVE, "readout_amplitude": _AMPLITUDE, "acquire_delay_ns": _DELAY, "integration_ns": _POSITIVE,
    "threshold": _AMPLITUDE, "threshold_degrees": (-360.0, 360.0),
    "drive_latency_ns": _DELAY, "flux_latency_ns": _DELAY, "readout_latency_ns": _DELAY,
}  # fmt: skip
_BY_EDGE = {
    "cz_amplitude": _AMPLITUDE, "flux_sigma_ns": _POSITIVE, "cz_samples": _AMPLITUDE, "cz_phases": _SIGNED,
    "coupler_latency_ns": _DELAY,
}  # fmt: skip
_RANGES = {**_BY_QUBIT, **_BY_EDGE, "words_per_cycle": _POSITIVE}
_FREQUENCIES = ("drive_ghz", "readout_ghz")
_OF_GENERATOR = ("drive_ghz", "drive_sigma_ns", "drive_beta", "drive_latency_ns")
_KEYS = (*(key for key in _RANGES if key != "cz_phases"), "cz_flux", "qubits", "edges", "qblox")


@dataclass(frozen=True)
class Control:
    """The figures that hold for the whole chip, with their exceptions. Amplitudes are fractions of full scale."""

    drive_ghz: tuple[float, ...] = ()  # by drive line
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
    cz_flux: Literal["qubit", "coupler"] | None = None
    cz_samples: tuple[float, ...] = ()  # one a nanosecond, in place of the amplitude and the edges
    cz_phases: tuple[float, ...] = (0.0, 0.0)  # Z rotations that complete the CZ, in the order of the edge's qubits
    acquire_delay_ns: float = 0.0  # from the start of the readout pulse
    integration_ns: float | None = None  # None for the length of the readout pulse
    threshold: float = 0.0  # on the mean of the rotated signal
    threshold_degrees: float = 0.0
    drive_latency_ns: float = 0.0
    flux_latency_ns: float = 0.0
    coupler_latency_ns: float = 0.0
    readout_latency_ns: float = 0.0
    qubits: tuple[tuple[int, Figures], ...] = ()
    edges: tuple[tuple[tuple[int, int], Figures], ...] = ()
    qblox: tuple[Output, ...] = ()
    confirmed: frozenset[str] = frozenset()  # keys that are given, though with the value of their placeholder

    def of_qubit(self, qubit: int) -> Control:
        """The figures that hold for one qubit, but for its frequencies."""
        return self._by_site.get((qubit,), self)

    def of_edge(self, first: int, second: int) -> Control:
        return self._by_site.get((first, second), self)

    @cached_property
    def _by_site(self) -> dict[tuple[int, ...], Control]:
        def local(figures: Figures) -> Control:
            plain = {key: value for key, value in figures if key not in _FREQUENCIES}
            return replace(self, **plain, confirmed=self.confirmed.union(dict(figures)))

        found: dict[tuple[int, ...], Control] = {(qubit,): local(figures) for qubit, figures in self.qubits}
        for edge, figures in self.edges:
            found[edge] = forward = local(figures)
            found[edge[::-1]] = replace(forward, cz_phases=forward.cz_phases[::-1])
        return found

    def states(self, key: str) -> bool:
        """Whether a figure comes from the device's file, and so is no placeholder."""
        return key in self.confirmed or getattr(self, key) != getattr(Control, key)

    def drive_frequency_ghz(self, generator: int, generator_count: int) -> float:
        """Without figures in the file, the lines are spread evenly from 6 GHz down to 4."""
        return self.drive_ghz[generator] if self.drive_ghz else 6 - 2 * generator / max(generator_count - 1, 1)

    def readout_frequency_ghz(self, qubit: int, place_on_feedline: int) -> float:
        """Without figures in the file, a feedline's resonators lie 50 MHz apart from 7 GHz."""
        return self.readout_ghz[qubit] if self.readout_ghz else 7 + 0.05 * place_on_feedline

    def own_figure(self, qubit: int, key: str) -> float | None:
        figure: float | None = dict(dict(self.qubits).get(qubit, ())).get(key)
        return figure

    def as_data(self) -> dict[str, Any]:
        """What a device file would say."""
        data = {key.name: getattr(self, key.name) for key in fields(self) if key.name in _KEYS}
        data["qubits"] = [{"qubit": qubit, **dict(figures)} for qubit, figures in self.qubits]
        data["edges"] = [{"edge": edge, **dict(figures)} for edge, figures in self.edges]
        data["qblox"] = [output.as_data() for output in self.qblox]
        return {key: list(v) if isinstance(v, tuple) else v for key, v in data.items() if self.states(key)}


def read_control(data: object, qubits: int, groups: int) -> Control:
    """The `control` object of the file of a device with so many qubits and frequency groups."""

    def edge(item: Json) -> tuple[int, int]:
        first, second = (end.integer(0, qubits - 1, "a qubit") for end in item.items(2, "a pair of qubits"))
        return first, second

    return control_of(Json.parse(Source("", json.dumps(data, default=str))), qubits, [()] * groups, edge)


def control_of(
    section: Json, qubits: int, groups: Iterable[tuple[int, ...]], read_edge: Callable[[Json], tuple[int, int]]
) -> Control:
    """A figure of a qubit may be one number, a list by qubit, or a key of that qubit's entry, which comes first."""
    groups = list(groups)
    values: dict[str, Any] = {}
    by_qubit: dict[int, dict[str, Json]] = {}
    for key, member in _known(section, _KEYS).items():
        if key in _FREQUENCIES:
            count, each = (len(groups), "frequency group") if key == "drive_ghz" and groups else (qubits, "qubit")
            values[key] = tuple(_figure(key, item) for item in _each(member, count, each))
        elif key in _BY_QUBIT and type(member.value) is list:
            for qubit, item in enumerate(_each(member, qubits, "qubit")):
                by_qubit.setdefault(qubit, {})[key] = item
        elif key in _RANGES:
            values[key] = _figure(key, member)
        elif key == "cz_flux":
            if member.value not in ("qubit", "coupler"):
                raise member.expected('"qubit" or "coupler"')
            values[key] = member.value
    for qubit, entry in _entries(section, "qubit", lambda item: item.integer(0, qubits - 1, "a qubit"), _BY_QUBIT):
        by_qubit.setdefault(qubit, {}).update(entry)
    control = Control(
        **values,
        qubits=tuple((qubit, _figures(entry)) for qubit, entry in sorted(by_qubit.items())),
        edges=tuple((edge, _figures(entry)) for edge, entry in _entries(section, "edge", read_edge, _BY_EDGE)),
        qblox=read_outputs(section.each("qblox"), qubits, read_edge),
        confirmed=frozenset(key for key, value in values.items() if value == getattr(Control, key)),
    )
    for group in groups:
        _check_shared(group, by_qubit)
    return control


def _known(section: Json, keys: Iterable[str]) -> dict[str, Json]:
    """A figure that is passed over would leave a placeholder to drive a chip, so an unknown key is an error."""
    keys = list(keys)
    for key, member in section.members().items():
        if key not in keys:
            raise member.error(
                f"`{section.path or 'control'}` has no key `{key}`; its keys are {', '.join(keys)}", True
            )
    return section.members()


def _each(member: Json, count: int, each: str) -> list[Json]:
    if type(member.value) is not list:
        return [member] * count
    return member.items(count, f"a number, or a list of {count} numbers, one for each {each}")


def _entries(
    section: Json, site: str, read_site: Callable[[Json], Any], keys: Iterable[str]
) -> Iterable[tuple[Any, dict[str, Json]]]:
    seen = set()
    for item in section.each(f"{site}s"):
        entry = {key: member for key, member in _known(item, (site, *keys)).items() if key != site}
        place = read_site(item[site])
        if (unordered := frozenset(place) if isinstance(place, tuple) else place) in seen:
            raise item[site].error(f"this {site} has an entry already")
        seen.add(unordered)
        yield place, entry


def _figures(entry: dict[str, Json]) -> Figures:
    return tuple((key, _figure(key, member)) for key, member in sorted(entry.items()))


def _figure(key: str, member: Json) -> float | tuple[float, ...]:
    if key == "cz_phases":
        return tuple(float(item.number(*_SIGNED)) for item in member.items(2, "a pair of angles, one for each qubit"))
    if key == "cz_samples":
        return tuple(float(item.number(*_AMPLITUDE)) for item in member.items(meaning="a list of samples"))
    return float(member.number(*_RANGES[key]))


def _check_shared(group: tuple[int, ...], by_qubit: dict[int, dict[str, Json]]) -> None:
    """A switch has a gain of its own, but passes on the generator's frequency and shape."""
    for key in _OF_GENERATOR:
        given = {qubit: by_qubit.get(qubit, {}).get(key) for qubit in group}
        for qubit, member in given.items():
            if member and (other := next((q for q, m in given.items() if not m or m.value != member.value), -1)) >= 0:
                raise member.error(f"qubits {qubit} and {other} share a generator, so give both the same `{key}`")
