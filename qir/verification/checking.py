"""The checks in the order in which they run: legality, the report, and equivalence."""

from __future__ import annotations

import os
import re
import warnings
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

from qir.core.defined import with_definitions
from qir.core.devices.device import Device
from qir.core.devices.loading import load_device
from qir.core.diagnostics import QirError, QirWarning
from qir.core.gates import Gate
from qir.core.program import For, Program, map_tables, tables, walk
from qir.core.source import Source
from qir.driver.inputs import language_of, read_circuit
from qir.driver.report import report as report_of
from qir.passes.setup.bind import bind
from qir.passes.setup.unplace import Unplace
from qir.verification import bits, claims
from qir.verification.legality import check_legality
from qir.verification.meaning import compare
from qir.verification.pairing import has_conditions, measurements, pair, placement
from qir.verification.rules.checking import Rules, compare_by_rules
from qir.verification.rules.order import Order
from qir.verification.shots import one_shot
from qir.verification.spelling import as_listed, as_pulses, with_parametric_gates
from qir.verification.timing import as_soon_as_possible
from qir.verification.verdict import TOLERANCE, Fault, OutOfReach, Verdict

_RESULTS_BY_QUBIT = ("cqasm1", "eqasm")
_DEFINITION = re.compile(r"\bgate\s")
_CALIBRATIONS = re.compile(r"^defcalgrammar\b", re.MULTILINE)

Text = Source | str | os.PathLike[str]
"""A string is the text itself, unless it is one line that could be a file's name."""


def equivalence(before: Program, after: Program, tolerance: float = TOLERANCE) -> Verdict:
    """Whether two stages of one compilation mean the same, given the layouts that they carry."""
    before, after = with_definitions(before), with_definitions(after)
    if before.physical and (not after.physical or before.qubit_count != after.qubit_count):
        before = Unplace().transform(before)
    same = {bit: bit for program in (before, after) for _, bit, _ in measurements(program.body)}
    try:
        return compare(pair(before, after, *placement(after), same), tolerance)
    except Fault as fault:
        return fault.verdict


def verify(
    source: Program,
    compiled: Program,
    fixed_angles: bool = False,
    tolerance: float = TOLERANCE,
    order: Order = "reused",
    verbatim: bool = False,
) -> Verdict:
    """Checks a program that carries its device and its layouts, as `qir.compile` leaves it."""
    device = compiled.require_device("verify")
    if not compiled.physical:
        return Verdict("failed", "the program is not on physical qubits; run `place` and `route` first")
    return _check(source, compiled, report_of(compiled), fixed_angles, Rules(device, (), tolerance, order, verbatim))


def verify_text(
    source: Program | Text,
    compiled: Text,
    device: Device | str | os.PathLike[str],
    report: Mapping[str, Any] | Text,
    fixed_angles: bool = False,
    tolerance: float = TOLERANCE,
    order: Order | None = None,
    verbatim: bool = False,
    initially_zero: bool = True,
) -> Verdict:
    """Checks any compiler's output. Of `report` it needs the two layouts, and checks the figures that it finds.

    The report may also give the last three arguments.
    """
    device = device if isinstance(device, Device) else load_device(device)
    source = source if isinstance(source, Program) else read_circuit(_as_source(source), None, device)
    report = report if isinstance(report, Mapping) else claims.read_report(_as_source(report))
    compiled = _as_source(compiled)
    language = language_of(compiled)
    if found := _CALIBRATIONS.search(compiled.text):
        cause = "pulses cannot be verified; compile with `--verify`, or verify the same schedule as cQASM"
        raise compiled.error_at(cause, found.start())
    if language == "stim":
        raise QirError(
            "Stim is not read back; compile with `--verify`, or verify the same as OpenQASM 3", compiled.name
        )
    program = _on_physical_qubits(compiled, language, device)
    if language in ("cqasm1", "cqasm3") and device.lists_gates:
        program = program.map_tables(partial(as_listed, device=device))
    if program.expressions and device.parametric_gates:
        program = program.map_tables(partial(with_parametric_gates, device=device))
    if not (initially_zero and claims.read_switch(report, "initially_zero", True)):
        program = replace(program, initially_zero=False)
    values = claims.read_parameters(report) if source.expressions else {}
    source = bind(source, values) if values else source
    figures = _figures_in(compiled, language, program, source, device)
    rules = Rules(
        device,
        (),
        tolerance,
        claims.read_order({"order": order} if order else report),
        verbatim or claims.read_switch(report, "verbatim", False),
        spells_fences=not (language in _RESULTS_BY_QUBIT and program.timed),
        keeps_branches=language in ("qasm3", "mlir"),
    )
    verdict = _check(source, program, report, fixed_angles, rules, figures, language)
    if verdict.ok and values:
        return replace(verdict, reason=f"{verdict.reason}, for {', '.join(f'{k}={v}' for k, v in values.items())}")
    if "not equivalent" in verdict.reason and tolerance < (moved := claims.read_rounding(report)):
        hint = f"by its report, rounding moved the angles by {moved:.3g} in all, which `--tolerance` can allow"
        return replace(verdict, reason=f"{verdict.reason}; {hint}")
    return verdict


def _as_source(text: Text) -> Source:
    if isinstance(text, Source):
        return text
    if isinstance(text, str) and re.search(r"[\n;{]|^$", text):
        return Source.from_text(text)
    return Source.read(os.fspath(text))


def _spells_schedule(program: Program, language: str | None, device: Device) -> bool:
    """Whether each operation of a text starts as soon as its qubits are free. Pulses without a delay are untimed."""
    has_delays = any((table.gate == Gate.WAIT).any() for table in tables(program.body))
    return language == "qasm3" and device.timed and (has_delays or not device.runs_xy_pulses)


def _figures_in(text: Source, language: str, program: Program, source: Program, device: Device) -> list[str]:
    """The figures of a report that the text determines."""
    # A text may repeat a branch for each case of its condition, or drop one that is never taken.
    if has_conditions(source.body) or has_conditions(program.body):
        return []
    figures = ["latency_cycles", "two_qubit_gates"]
    # It may also leave out barriers, or spell one gate as several.
    if program.timed or (_spells_schedule(program, language, device) and not _DEFINITION.search(text.text)):
        return [*figures, "gates"]
    if language not in ("qasm2", "qasm3") or device.timed or _DEFINITION.search(text.text):
        return figures
    # The rounds of an unrolled loop overlap.
    has_loops = any(isinstance(node, For) for node in walk(source.body))
    return [*figures, "gates"] if has_loops else [*figures, "gates", "depth"]


def _on_physical_qubits(text: Source, language: str, device: Device) -> Program:
    if language == "cqasm1" and device.timed:
        from qir.frontends.cqasm1 import parse_timed

        return parse_timed(text)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", QirWarning)
        program = read_circuit(text, language, device)
    if program.physical:
        return replace(program, device=device)
    if program.initial_layout:
        if any(program.initial_layout[wire] is None for wire in program.used_qubits()):
            raise QirError("the compiled program mixes physical qubits such as `$0` with declared ones", text.name)
        places = [place or 0 for place in program.initial_layout]
        program = replace(program, body=map_tables(program.body, lambda table: table.relabel(places)))
    body = map_tables(program.body, as_pulses) if device.runs_xy_pulses else program.body
    return replace(program, body=body, physical=True, device=device)


def _check(
    source: Program,
    compiled: Program,
    report: Mapping[str, Any],
    fixed_angles: bool,
    rules: Rules,
    figures: Sequence[str] = (),
    language: str | None = None,
) -> Verdict:
    source, device = Unplace().transform(with_definitions(source)), rules.device
    try:
        initial, final = (claims.read_layout(report, f"{end}_layout", source, device) for end in ("initial", "final"))
        check_legality(compiled, device, fixed_angles)
        if not compiled.timed and _spells_schedule(compiled, language, device):
            check_legality(compiled := as_soon_as_possible(compiled, device), device, fixed_angles)
        if language == "eqasm" and (shots := claims.read_shots(report)):
            compiled = one_shot(compiled, shots, device)
        claims.check_figures(report, compiled, device, figures)
        compiled = with_definitions(compiled)
        places = claims.read_bits(report, source, final)
        twins = (bits.by_qubit if language in _RESULTS_BY_QUBIT else bits.by_name)(source, compiled, places)
        claims.check_closing_measurements(source, compiled, places)
        rules, paired = replace(rules, initial=initial), partial(pair, initial=initial, final=final)
        if language in _RESULTS_BY_QUBIT and len(twins) < len(measurements(source.body)):
            named, same = bits.by_following(source, compiled, initial, places), {bit: bit for bit in places}
            with suppress(Fault):
                if named and compare(paired(source, named, bits=same), rules.tolerance).ok:
                    compiled, twins = named, same
        verdict = compare_by_rules(source, compiled, partial(paired, bits=twins), rules)
    except Fault as fault:
        return fault.verdict
    except OutOfReach as limit:
        return Verdict("not proven", f"legal on {device.name}, but {limit}")
    if verdict.ok and (unsure := sorted(places.keys() - twins.keys())):
        reason = verdict.reason
        verdict = Verdict(
            "not proven", f"it is not clear which of its measurements gives {source.bit_names[unsure[0]]}"
        )
        with_copies, twins = bits.in_order(source, compiled, places)
        with suppress(Fault):
            verdict = compare(paired(source, with_copies, bits=twins), rules.tolerance)
            verdict = replace(verdict, reason=reason) if verdict.ok else verdict
    legal = f"legal on {device.name}" + " but for its timing, which the text lacks" * (
        device.timed and not compiled.timed
    )
    return replace(verdict, reason=f"{legal}, {'and' if verdict.ok else 'but'} {verdict.reason}")
