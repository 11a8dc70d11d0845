"""Reads a report, and checks what it says against the program."""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, cast, get_args

from qir.core.devices.device import Device
from qir.core.diagnostics import QirError
from qir.core.program import Layout, Program
from qir.core.source import Source
from qir.core.table import GateTable
from qir.driver.report import figures
from qir.verification.pairing import active_rows, measured_last, measurements, placement
from qir.verification.rules.order import Order
from qir.verification.verdict import Fault


def read_report(report: Source) -> dict[str, Any]:
    try:
        found = json.loads(report.text)
    except json.JSONDecodeError as error:
        raise report.error(f"the report is not JSON: {error.msg}", error.lineno, error.colno) from None
    except (ValueError, RecursionError):
        raise report.error("the report holds a number too long, or lists nested too deeply, to read") from None
    if not isinstance(found, dict):
        raise report.error("the report must be a JSON object with `initial_layout` and `final_layout`", 1, 1)
    return found


def read_order(report: Mapping[str, Any]) -> Order:
    if (order := report.get("order", "reused")) not in get_args(Order):
        raise QirError(f"`order` must be one of {', '.join(get_args(Order))}")
    return cast(Order, order)


def read_switch(report: Mapping[str, Any], name: str, default: bool) -> bool:
    if not isinstance(value := report.get(name, default), bool):
        raise QirError(f"the report's `{name}` must be true or false")
    return value


def read_layout(report: Mapping[str, Any], name: str, source: Program, device: Device) -> Layout:
    layout = report.get(name)
    if not isinstance(layout, list | tuple) or not all(place is None or type(place) is int for place in layout):
        raise QirError(f"the report needs `{name}`: for each source qubit, the number of its physical qubit or null")
    if len(layout) != source.qubit_count:
        raise Fault(f"the report's `{name}` has {len(layout)} entries, but the source has {source.qubit_count} qubits")
    for qubit, place in zip(source.qubit_names, layout):
        if place is not None and not 0 <= place < device.qubits:
            raise Fault(f"the report's `{name}` puts {qubit} on qubit {place}, which {device.name} does not have")
    return tuple(layout)


def read_parameters(report: Mapping[str, Any]) -> Mapping[str, float]:
    values = report.get("parameters") or {}
    if not isinstance(values, dict):
        raise QirError("the report's `parameters` must map each of the source's parameters to its value")
    return values


def read_shots(report: Mapping[str, Any]) -> int | None:
    shots = report.get("shots")
    if shots is not None and (type(shots) is not int or shots < 1):
        raise QirError("the report's `shots` must be a whole number of at least 1")
    return shots


def read_rounding(report: Mapping[str, Any]) -> float:
    """How far the angles were moved in all, in radians."""
    bound = report.get("rounding_error_bound")
    return 2 * bound if isinstance(bound, float) else 0.0


def check_figures(report: Mapping[str, Any], compiled: Program, device: Device, names: Sequence[str]) -> None:
    if not names:
        return
    compiled = replace(compiled, device=device, physical=True, statistics={})
    found = figures(compiled)
    for name in names:
        if name in found and name in report and report[name] != found[name]:
            # A closing `skip` may or may not be meant as a wait.
            if name == "latency_cycles" and report[name] == _without_last_wait(compiled)[name]:
                continue
            raise Fault(f"the report gives `{name}` as {str(report[name])[:40]}, but the program has {found[name]}")


def _without_last_wait(program: Program) -> Mapping[str, Any]:
    last = [active_rows(node) if isinstance(node, GateTable) else node for node in program.body[-1:]]
    return figures(replace(program, body=(*program.body[:-1], *filter(None, last))))


def read_bits(report: Mapping[str, Any], source: Program, final: Layout) -> dict[int, int]:
    """For each bit that the source writes, the physical qubit last measured into it, as far as that is known."""
    claimed = report.get("bits") or {}
    if not isinstance(claimed, dict) or not all(place is None or type(place) is int for place in claimed.values()):
        raise QirError("the report's `bits` must map each bit, such as `c[0]`, to a physical qubit or null")
    numbers = {name: bit for bit, name in enumerate(source.bit_names)}
    written = {bit for _, bit, _ in measurements(source.body)}
    places = {}
    for name, place in claimed.items():
        if place is not None and numbers.get(name) not in written:
            raise Fault(f"the report has qubit {place} measured into {name[:40]}, which the source never writes")
        if place is not None:
            places[numbers[name]] = place
    for bit, qubit in closing_bits(source).items():
        place = final[qubit]
        if place is None or places.setdefault(bit, place) != place:
            raise Fault(
                f"the report has qubit {places.get(bit)} measured into {source.bit_names[bit]}, but its final layout "
                f"puts {source.qubit_names[qubit]} on {place}"
            )
    return places


def closing_bits(source: Program) -> dict[int, int]:
    """The bits that hold a source qubit's closing measurement, each with that qubit."""
    last_wire = {bit: wire for wire, bit, _ in measurements(source.body)}
    in_regions = {bit for node in source.body if not isinstance(node, GateTable) for _, bit, _ in measurements((node,))}
    qubit_on = {wire: qubit for qubit, wire in enumerate(placement(source)[1][: source.qubit_count])}
    closing = measured_last(source.body).items()
    return {
        bit: qubit_on[wire]
        for wire, bit in closing
        if last_wire[bit] == wire and bit not in in_regions and wire in qubit_on
    }


def check_closing_measurements(source: Program, compiled: Program, places: Mapping[int, int]) -> None:
    """A measurement that is last on its qubit in the source is last on its physical qubit."""
    closed = measured_last(compiled.body)
    for bit, qubit in closing_bits(source).items():
        if places[bit] not in closed:
            raise Fault(
                f"the measurement of {source.qubit_names[qubit]} must be the last operation on qubit {places[bit]}"
            )
