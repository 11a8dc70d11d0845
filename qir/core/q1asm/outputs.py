"""The `control.qblox` key of a device file: which output of which module carries each line."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

from qir.core.devices.located_json import Json

SLOTS = 20
SEQUENCERS_PER_MODULE = 6
OUTPUTS = {"QCM": 4, "QCM_RF": 2, "QRM": 2, "QRM_RF": 1}
MODULES = {"drive": ("QCM_RF", "QCM"), "readout": ("QRM_RF", "QRM"), "flux": ("QCM",), "coupler": ("QCM",)}
"""For each role of a line, the modules that can serve it. The first is the default."""
LO_GHZ = (2.0, 18.0)

_LINE = re.compile(r"(drive|readout|flux)(0|[1-9][0-9]{0,5})|coupler(0|[1-9][0-9]{0,5})_(0|[1-9][0-9]{0,5})")


class Line(NamedTuple):
    """What one sequencer plays: a qubit's drive, readout or flux, or the flux of an edge's coupler."""

    role: str
    qubits: tuple[int, ...]

    @property
    def name(self) -> str:
        return self.role + "_".join(map(str, self.qubits))

    @property
    def is_modulated(self) -> bool:
        return self.role in ("drive", "readout")


class Output(NamedTuple):
    """On a baseband module a modulated line takes this output and the next, as I and Q for an outside mixer."""

    lines: tuple[Line, ...]
    module: str
    slot: int
    output: int = 0
    cluster: int = 1
    lo_ghz: float | None = None
    attenuation_db: int = 0

    @property
    def is_rf(self) -> bool:
        return self.module.endswith("_RF")

    @property
    def ports(self) -> range:
        return range(self.output, self.output + (2 if self.lines[0].is_modulated and not self.is_rf else 1))

    def as_data(self) -> dict[str, Any]:
        data = {key: value for key, value in self._asdict().items() if value != self._field_defaults.get(key)}
        return data | {"lines": [line.name for line in self.lines]}


def read_outputs(
    items: Iterable[Json], qubits: int, read_edge: Callable[[Json], tuple[int, int]]
) -> tuple[Output, ...]:
    outputs: list[Output] = []
    wired: set[Line] = set()
    modules: dict[tuple[int, int], list[Output]] = {}
    for item in items:
        output = _output(item, qubits, read_edge)
        for line in output.lines:
            if line in wired:
                raise item["lines"].error(f"`{line.name}` is wired twice")
            wired.add(line)
        others = modules.setdefault((output.cluster, output.slot), [])
        if others and others[0].module != output.module:
            raise item["slot"].error(f"slot {output.slot} holds a {others[0].module} already, not a {output.module}")
        if any(set(other.ports) & set(output.ports) for other in others):
            raise item["slot"].error("this output has an entry already; list all of its lines in one")
        others.append(output)
        if (count := sum(len(other.lines) for other in others)) > SEQUENCERS_PER_MODULE:
            raise item["lines"].error(
                f"slot {output.slot} has {count} lines, over the limit of {SEQUENCERS_PER_MODULE} sequencers in a "
                "module; move some to another module"
            )
        outputs.append(output)
    return tuple(outputs)


def _output(item: Json, qubits: int, read_edge: Callable[[Json], tuple[int, int]]) -> Output:
    item.members(Output._fields)
    lines = tuple(_line(name, qubits, read_edge) for name in item["lines"].items(meaning="a list of lines"))
    if len({MODULES[line.role] for line in lines}) != 1:
        raise item["lines"].expected("one or more lines of the same kind")
    fitting = MODULES[lines[0].role]
    if (module := item.get("module")) and module.value not in fitting:
        raise module.expected(f"{' or '.join(fitting)} for a {lines[0].role} line")
    output = Output(lines, module.value if module else fitting[0], item["slot"].integer(1, SLOTS, "a slot"))
    if port := item.get("output"):
        output = output._replace(output=port.integer(0, OUTPUTS[output.module] - len(output.ports), "an output"))
    if cluster := item.get("cluster"):
        output = output._replace(cluster=cluster.integer(1, 1000))
    if attenuation := item.get("attenuation_db"):
        if not output.is_rf or attenuation.integer(0, 60) % 2:
            raise attenuation.expected("an even number, on an RF module")
        output = output._replace(attenuation_db=int(attenuation.value))
    if not lines[0].is_modulated:
        if lo := item.get("lo_ghz"):
            raise lo.error("a flux line has no local oscillator", at_key=True)
    elif item.get("lo_ghz") or not output.is_rf:
        output = output._replace(lo_ghz=float(item["lo_ghz"].number(*(LO_GHZ if output.is_rf else (0, 1e6)))))
    return output


def _line(name: Json, qubits: int, read_edge: Callable[[Json], tuple[int, int]]) -> Line:
    if not (match := _LINE.fullmatch(name.text())):
        raise name.expected("a line such as drive0, readout0, flux0 or coupler0_1")
    ends = sorted(int(number) for number in match.groups()[1:] if number)
    if ends[-1] >= qubits:
        raise name.error(f"there is no qubit {ends[-1]}; the device has 0 to {qubits - 1}")
    if not match[1]:
        read_edge(Json(ends, name.source, name.parent, name.index))
    return Line(match[1] or "coupler", tuple(ends))
