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

from xdsl.passes import ModulePass
from xdsl.universe import Universe

from qir.bench.cases import METRICS, Case, File, Outcome, Status
from qir.compilation import compile
from qir.core.diagnostics import QirError, QirWarning
from qir.core.source import Source
from qir.passes.setup.set_device import SetDevice
from qir.pipelines.spelling import parse
from qir.plugins import load_file
from qir.result import Result
from qir.universe import multiverse

_STATUSES: dict[str, Status] = {"verified": "verified", "not proven": "unverified", "failed": "wrong"}
_SUFFIXES = {"cqasm": ".cq", "qasm2": ".qasm", "qasm3": ".qasm"}


def measure(case: Case) -> Outcome:
    """Whatever goes wrong becomes the outcome, since a pass under test is anyone's code."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", QirWarning)
            return _outcome(case, _compile(case))
    except QirError as error:
        return Outcome("failed", note=str(error).partition("\n")[0])
    except Exception as error:
        frame = traceback.extract_tb(error.__traceback__)[-1]
        return Outcome("failed", note=f"{frame.filename}:{frame.lineno}: {type(error).__name__}: {error}")


def pipeline_passes(pipeline: str, plugins: tuple[File, ...], seed: int = 0) -> Sequence[ModulePass]:
    """The run chooses the device, and the seed of every pass that has not been given another than its default."""
    passes = parse(pipeline, _universe(plugins).all_passes)
    return [_seeded(a_pass, seed) for a_pass in passes if not isinstance(a_pass, SetDevice)]


def _seeded(a_pass: ModulePass, seed: int) -> ModulePass:
    if any(field.name == "seed" and field.default == getattr(a_pass, field.name) for field in fields(a_pass)):
        return replace(a_pass, seed=seed)  # type: ignore[call-arg]
    return a_pass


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


def _compile(case: Case) -> Result:
    name, path, text = case.source
    source = Source.read(path) if text is None else Source(name, text, path)
    method = case.method
    if method.pipeline is not None:
        return compile(source, case.device, passes=pipeline_passes(method.pipeline, case.plugins, case.seed))
    return compile(
        source, case.device, level=method.level, mapper=method.mapper, fixed_angles=case.fixed_angles, seed=case.seed
    )


def _outcome(case: Case, result: Result) -> Outcome:
    figures = {metric: result.report[metric] for metric in METRICS if metric in result.report}
    figures["seconds"] = sum(result.seconds.values())
    status, note = _verdict(case, result) if case.verify else ("unverified", "")
    if not case.keep:
        return Outcome(status, figures, note)
    return Outcome(status, figures, note, _SUFFIXES[result.format], (result.emit(), json.dumps(result.report) + "\n"))


def _verdict(case: Case, result: Result) -> tuple[Status, str]:
    """A pipeline may stop before routing, to study an optimisation alone. Then only its meaning can be checked."""
    from qir.verification import equivalence, verify

    if result.program.physical:
        verdict = verify(result.original, result.program, case.fixed_angles)
    else:
        verdict = equivalence(result.original, result.program)
    return _STATUSES[verdict.status], verdict.reason
