"""Compiles and verifies one case."""

from __future__ import annotations

import json
import tempfile
import traceback
import warnings
from collections.abc import Sequence
from dataclasses import fields, replace
from functools import cache
from pathlib import Path
from typing import Any

from xdsl.passes import ModulePass
from xdsl.universe import Universe

from qir.bench.cases import METRICS, Case, File, IonBlock, Outcome, Status
from qir.compilation import compile
from qir.core.diagnostics import QirError, QirWarning
from qir.core.source import Source
from qir.driver.plugins import load_file
from qir.driver.report import Report
from qir.driver.spelling import parse
from qir.driver.universe import multiverse
from qir.passes.setup.set_device import SetDevice
from qir.result import Result

_STATUSES: dict[str, Status] = {"verified": "verified", "not proven": "unverified", "failed": "wrong"}
_SUFFIXES = {"cqasm": ".cq", "qasm2": ".qasm", "qasm3": ".qasm"}


def measure(case: Case) -> Outcome:
    """Whatever goes wrong becomes the outcome, since a pass under test is anyone's code."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", QirWarning)
            name, path, text = case.source
            source = Source.read(path) if text is None else Source(name, text, path)
            if isinstance(case.device, IonBlock):
                return _on_ions(case, source, case.device.size)
            return _on_chip(case, source)
    except QirError as error:
        return Outcome("failed", note=str(error).partition("\n")[0])
    except Exception as error:
        frame = traceback.extract_tb(error.__traceback__)[-1]
        return Outcome("failed", note=f"{frame.filename}:{frame.lineno}: {type(error).__name__}: {error}")


def pipeline_passes(pipeline: str, plugins: tuple[File, ...], **settings: Any) -> Sequence[ModulePass]:
    """The run chooses the device. Its `settings` go to each pass that has such an option and leaves it as it is."""

    def with_settings(a_pass: ModulePass) -> ModulePass:
        unset = {field.name for field in fields(a_pass) if field.default == getattr(a_pass, field.name)}
        return replace(a_pass, **{name: value for name, value in settings.items() if name in unset})

    passes = parse(pipeline, _universe(plugins).all_passes)
    return [with_settings(a_pass) for a_pass in passes if not isinstance(a_pass, SetDevice)]


@cache
def _universe(plugins: tuple[File, ...]) -> Universe:
    universe = multiverse()
    for plugin in plugins:
        if plugin.path.is_file() and Source.read(plugin.path).text == plugin.text:
            load_file(plugin.path, universe)
            continue
        with tempfile.TemporaryDirectory() as folder:
            copy = Path(folder, plugin.path.name)
            copy.write_text(plugin.text or "", encoding="utf-8")
            load_file(copy, universe)
    return universe


def _on_chip(case: Case, source: Source) -> Outcome:
    method = case.method
    settings: dict[str, Any] = {"seed": case.seed, "fixed_angles": case.fixed_angles}
    if method.pipeline is None:
        result = compile(source, case.device, level=method.level, mapper=method.mapper, **settings)
    else:
        result = compile(source, case.device, passes=pipeline_passes(method.pipeline, case.plugins, **settings))
    status, note = _verdict(case, result) if case.verify else ("unverified", "")
    outcome = Outcome(status, _figures(result.report), note)
    return _with_files(outcome, _SUFFIXES[result.format], result.emit(), result.report) if case.keep else outcome


def _on_ions(case: Case, source: Source, size: int) -> Outcome:
    from qir import ion

    mapping = ion.map_circuit(source, ion.Options(size, case.method.mapper or "default", seed=case.seed))
    outcome = Outcome("verified", _figures(mapping.report), "every mapping is checked against the fabric's rules")
    return _with_files(outcome, ".trace", mapping.trace(), mapping.report) if case.keep else outcome


def _figures(report: Report) -> dict[str, float]:
    return {metric: report[metric] for metric in METRICS if metric in report} | {
        "seconds": sum(report["seconds"].values())
    }


def _with_files(outcome: Outcome, suffix: str, output: str, report: Report) -> Outcome:
    return replace(outcome, suffix=suffix, files=(output, json.dumps(report) + "\n"))


def _verdict(case: Case, result: Result) -> tuple[Status, str]:
    """A pipeline may stop before routing, to study an optimisation alone. Then only its meaning can be checked."""
    from qir.verification import equivalence, verify

    if result.program.physical:
        verdict = verify(result.original, result.program, case.fixed_angles)
    else:
        verdict = equivalence(result.original, result.program)
    return _STATUSES[verdict.status], verdict.reason
