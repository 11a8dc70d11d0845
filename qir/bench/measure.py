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

from qir.bench.cases import METRICS, Case, Edits, File, IonBlock, Outcome, Status
from qir.compilation import compile
from qir.core.devices.device import Device
from qir.core.diagnostics import QirError, QirWarning
from qir.core.gates import UNITARY
from qir.core.kernels.depth import depth
from qir.core.program import Body, For, regions
from qir.core.source import Source
from qir.core.table import GateTable
from qir.driver.inputs import FRONTENDS, read_circuit
from qir.driver.plugins import load_file
from qir.driver.report import Report
from qir.driver.spelling import parse
from qir.driver.universe import multiverse
from qir.passes.setup.set_device import SetDevice
from qir.result import Result

_STATUSES: dict[str, Status] = {"verified": "verified", "not proven": "unverified", "failed": "wrong"}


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


def adds_only_passes(plugins: tuple[File, ...]) -> bool:
    return not FRONTENDS and _universe(plugins).all_dialects.keys() == multiverse().all_dialects.keys()


def _is_here(plugin: File) -> bool:
    return plugin.path.is_file() and Source.read(plugin.path).text == plugin.text


@cache
def _universe(plugins: tuple[File, ...]) -> Universe:
    universe = multiverse()
    for plugin in plugins:
        if _is_here(plugin):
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
    assert isinstance(case.device, Device)
    program = read_circuit(source, None, case.device, _universe(case.plugins) if case.plugins else None)
    status: Status
    if method.qiskit:
        from qir.bench.baseline import with_qiskit

        result, report = with_qiskit(program, case.device, method.level, case.seed)
        status, note = "unverified", "a baseline is checked only against the device's rules"
    else:
        if method.pipeline is None:
            edits = {name: _by_stage(getattr(method, name), case.plugins, settings) for name in ("replace", "after")}
            result = compile(program, case.device, level=method.level, mapper=method.mapper, **settings, **edits)
        else:
            result = compile(program, case.device, passes=pipeline_passes(method.pipeline, case.plugins, **settings))
        report = result.report
        status, note = _verdict(case, result) if case.verify else ("unverified", "")
    outcome = Outcome(status, _figures(report) | {"two_qubit_depth": two_qubit_depth(result.program.body)}, note)
    suffix = ".cq" if result.format.startswith("cqasm") else ".qasm"
    return _with_files(outcome, suffix, result.emit(), report) if case.keep else outcome


def _by_stage(edits: Edits, plugins: tuple[File, ...], settings: dict[str, Any]) -> dict[str, list[ModulePass]]:
    stages: dict[str, list[ModulePass]] = {}
    for stage, text in edits:
        stages.setdefault(stage, []).extend(pipeline_passes(text, plugins, **settings))
    return stages


def two_qubit_depth(body: Body) -> int:
    """The depth in two-qubit gates alone. A branch counts as its longer arm."""
    return sum(
        depth(node.take(node.is_any(UNITARY) & (node.qubits[:, 1] >= 0)))
        if isinstance(node, GateTable)
        else max(map(two_qubit_depth, regions(node))) * (node.count if isinstance(node, For) else 1)
        for node in body
    )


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
