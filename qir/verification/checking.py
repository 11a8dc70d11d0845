"""The checks in the order in which they run: legality, the report, and equivalence."""

from __future__ import annotations

import warnings
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from qir.core.device import Device
from qir.core.diagnostics import QirError, QirWarning
from qir.core.program import Program, map_tables
from qir.core.source import Source
from qir.passes.setup.unplace import Unplace
from qir.reading import language_of, read_circuit
from qir.report import report as report_of
from qir.verification import claims
from qir.verification.legality import check_legality
from qir.verification.meaning import compare
from qir.verification.pairing import measurements, pair, placement
from qir.verification.verdict import TOLERANCE, Fault, Verdict

_ONE_BIT_FOR_EACH_QUBIT = ("cqasm1", "eqasm")


def equivalence(before: Program, after: Program, tolerance: float = TOLERANCE) -> Verdict:
    """Whether two stages of one compilation mean the same, given the layouts that they carry."""
    if before.physical and (not after.physical or before.qubit_count != after.qubit_count):
        before = Unplace().transform(before)
    bits = {bit: bit for program in (before, after) for _, bit, _ in measurements(program.body)}
    try:
        return compare(pair(before, after, *placement(after), bits), tolerance)
    except Fault as fault:
        return fault.verdict


def verify(source: Program, compiled: Program, fixed_angles: bool = False, tolerance: float = TOLERANCE) -> Verdict:
    """Checks a program that carries its device and its layouts, as `qir.compile` leaves it."""
    device = compiled.require_device("verify")
    if not compiled.physical:
        return Verdict("failed", "the program is not on physical qubits; run `place` and `route` first")
    return _check(source, compiled, device, report_of(compiled), fixed_angles, tolerance)


def verify_text(
    source: Program,
    compiled: Source,
    device: Device,
    report: Mapping[str, Any],
    fixed_angles: bool = False,
    tolerance: float = TOLERANCE,
) -> Verdict:
    """Checks any compiler's output. Of `report` it needs the two layouts, and checks the figures that it finds."""
    language = language_of(compiled)
    program = _on_physical_qubits(compiled, language, device)
    # Other formats drop barriers or spell one gate as several.
    figures = ("gates", "depth") if language in ("qasm2", "qasm3") and not device.timed else ("gates",) * program.timed
    figures = ("latency_cycles", "two_qubit_gates", *figures) if language != "cqasm3" else ()
    by_qubit = language in _ONE_BIT_FOR_EACH_QUBIT
    return _check(source, program, device, report, fixed_angles, tolerance, figures, by_qubit)


def _on_physical_qubits(text: Source, language: str, device: Device) -> Program:
    if language == "cqasm1" and device.timed:
        from qir.frontends.cqasm1 import parse_timed

        return parse_timed(text)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", QirWarning)
        program = read_circuit(text, language, device)
    if program.physical or not program.initial_layout:
        return program
    if None in program.initial_layout:
        raise QirError("the compiled program mixes physical qubits such as `$0` with declared ones", text.name)
    places = [place or 0 for place in program.initial_layout]
    return replace(program, body=map_tables(program.body, lambda table: table.relabel(places)), physical=True)


def _check(
    source: Program,
    compiled: Program,
    device: Device,
    report: Mapping[str, Any],
    fixed_angles: bool,
    tolerance: float,
    figures: tuple[str, ...] = (),
    by_qubit: bool = False,
) -> Verdict:
    source = Unplace().transform(source)
    try:
        initial, final = (claims.read_layout(report, f"{end}_layout", source, device) for end in ("initial", "final"))
        check_legality(compiled, device, fixed_angles)
        if figures:
            claims.check_figures(report, compiled, device, figures)
        places = claims.read_bits(report, source, final)
        bits = claims.pair_bits(source, compiled, places, by_qubit)
        claims.check_closing_measurements(source, compiled, places)
        verdict = compare(pair(source, compiled, initial, final, bits), tolerance)
    except Fault as fault:
        return fault.verdict
    legal = f"legal on {device.name}" + (
        " but for its timing, which the format does not give" if device.timed and not compiled.timed else ""
    )
    if lost := sorted(places.keys() - bits.keys()):
        names = source.bit_names
        verdict = replace(
            verdict,
            reason=f"{verdict.reason}; {len(lost)} overwritten bits, such as {names[lost[0]]}, are not compared",
        )
    return replace(verdict, reason=f"{legal}, {'and' if verdict.ok else 'but'} {verdict.reason}")
