"""Reads a report, and checks what it says against the program."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from qir.core.device import Device
from qir.core.diagnostics import QirError
from qir.core.program import If, Layout, Program, While, walk
from qir.core.table import GateTable
from qir.report import figures
from qir.verification.pairing import active_rows, measured_last, measurements, placement
from qir.verification.verdict import Fault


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


def check_figures(report: Mapping[str, Any], compiled: Program, device: Device, names: tuple[str, ...]) -> None:
    """A format may spell a branch with more gates than the program had, so only figures without one are checked."""
    if any(isinstance(node, If | While) for node in walk(compiled.body)):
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


def pair_bits(source: Program, compiled: Program, places: Mapping[int, int], by_qubit: bool) -> dict[int, int]:
    """For each source bit that can be compared, the compiled program's.

    With `by_qubit` the format has one bit for each qubit, which holds only the latest result.
    """
    writes = measurements(source.body)
    written = list(dict.fromkeys(bit for _, bit, _ in reversed(writes)))[::-1]
    compiled_writes = measurements(compiled.body)
    if by_qubit:
        for bit in set(written) - places.keys():
            raise QirError(f"the report needs `bits` to say which qubit is measured into {source.bit_names[bit]}")
        latest = {places[bit]: bit for bit in (*written, *closing_bits(source))}
        bits = {bit: place for place, bit in latest.items()}
    else:
        numbers = {name: bit for bit, name in enumerate(compiled.bit_names)}
        names = source.bit_names
        is_renamed = not all(names[bit] in numbers for bit in written)
        if is_renamed and compiled.bit_count != source.bit_count:
            raise Fault(f"the program has no bit {next(names[bit] for bit in written if names[bit] not in numbers)}")
        bits = {bit: bit if is_renamed else numbers[names[bit]] for bit in written}
    last_measured = {bit: wire for wire, bit, _ in compiled_writes}
    for bit, twin in bits.items():
        if twin not in last_measured or places.get(bit, last_measured[twin]) != last_measured[twin]:
            wanted = f"qubit {places[bit]}" if bit in places else "a qubit"
            found = f"qubit {last_measured[twin]}" if twin in last_measured else "none"
            raise Fault(
                f"{wanted} should be measured last into {source.bit_names[bit]}, but the program measures {found}"
            )
    expected = set(bits.values())
    for wire, bit, line in compiled_writes if not by_qubit or len(writes) == len(written) else ():
        if bit not in expected:
            raise Fault(f"qubit {wire} is measured, but the source has no such measurement", line)
    return bits


def check_closing_measurements(source: Program, compiled: Program, places: Mapping[int, int]) -> None:
    """A measurement that is last on its qubit in the source is last on its physical qubit."""
    closed = measured_last(compiled.body)
    for bit, qubit in closing_bits(source).items():
        if places[bit] not in closed:
            raise Fault(
                f"the measurement of {source.qubit_names[qubit]} must be the last operation on qubit {places[bit]}"
            )
