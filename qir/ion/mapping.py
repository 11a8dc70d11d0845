"""Maps one circuit, and reports on the result."""

from __future__ import annotations

import time
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any, TypeAlias

from xdsl.dialects.builtin import ModuleOp
from xdsl.passes import ModulePass

from qir.backends.ion import circuit, trace
from qir.core.diagnostics import collecting_warnings, warn
from qir.core.ion.program import IonProgram, itineraries
from qir.core.ion.rules import check
from qir.core.source import Source
from qir.dialects import ion, text
from qir.driver.inputs import language_of, located, new_context, read_module
from qir.driver.runner import steps
from qir.frontends.ion import parse
from qir.ion.options import Options
from qir.passes.ion.precedence import heights, precedence

Circuit: TypeAlias = str | Path | Source
"""A circuit's text, or the path of its file."""


@dataclass(frozen=True)
class Mapping:
    """A routed circuit, which has passed the check of the fabric's rules."""

    program: IonProgram
    source: Source
    options: Options
    seconds: dict[str, float]  # by pass

    @property
    def report(self) -> dict[str, Any]:
        program, fabric = self.program, self.program.require_routed("a report")
        durations_us = [fabric.duration_us(len(each.ions)) for each in program.instructions]
        return {
            "latency_us": program.latency_us,
            "latency_without_moves_us": max(heights(precedence(program), durations_us), default=0),
            "mapper": self.options.mapper,
            **asdict(fabric),
            "ions": len(program.ions),
            "ancillas": len(program.ancillas),
            "instructions": len(program.instructions),
            "two_ion_instructions": sum(len(each.ions) == 2 for each in program.instructions),
            "moves": sum(step.verb == "move" for path in itineraries(program, fabric) for step in path),
            "interaction_wells_used": len({each.well for each in program.instructions}),
            "creation_wells": {each.name: list(each.creation_well) for each in program.ions if each.creation_well},
            "seconds": {name: round(seconds, 4) for name, seconds in self.seconds.items()},
        }

    @property
    def module(self) -> ModuleOp:
        return ion.build_module(self.program)

    def trace(self) -> str:
        return trace.emit(self.program)

    def circuit(self) -> str:
        """The circuit whose instructions the trace numbers. It differs from a source that was lowered."""
        return circuit.emit(self.program)

    def player(self) -> str:
        """An HTML page that plays the ions' movements."""
        from qir.backends.ion import player

        return player.emit(self.program)

    def timeline(self, svg: bool = False) -> str:
        from qir.backends.ion import timeline

        return timeline.emit(self.program, self.source, svg)


def map_circuit(given: Circuit, options: Options | None = None, language: str | None = None) -> Mapping:
    """Maps a circuit in the paper's format, in any language that qir reads, or as IR."""
    source = source_of(given)
    return map_program(read_program(source, language), source, options or Options())


def map_program(program: IonProgram, source: Source, options: Options) -> Mapping:
    seconds = {}
    with located(source):
        for a_pass in options.passes():
            start = time.perf_counter()
            program = a_pass.transform(program)
            seconds[a_pass.name] = time.perf_counter() - start
        check(program)
    return Mapping(program, source, options, seconds)


def source_of(given: Circuit) -> Source:
    if isinstance(given, Source):
        return given
    return Source.from_text(given) if isinstance(given, str) and "\n" in given else Source.read(given)


def read_program(source: Source, language: str | None = None) -> IonProgram:
    with located(source):
        language = language or language_of(source)
        if language == "ion":
            return parse(source)
        module = _module(source, language)
        with collecting_warnings() as held:
            for _ in steps(new_context(), module, _lowering(module)):
                pass
        for warning in held:  # a design reads several files, so each warning must name its own
            warn(warning.cause, warning.file or source.name, warning.line, warning.column)
        return ion.read_module(module)


def pipeline(source: Source, options: Options, language: str | None = None) -> list[ModulePass]:
    """The passes with which qir-opt maps `source` in the same way."""
    with located(source):
        return [*_lowering(_module(source, language or language_of(source))), *options.passes()]


def _module(source: Source, language: str) -> ModuleOp:
    if language != "mlir":
        return read_module(source, language)
    module = text.parse_module(new_context(), source)
    text.verify(module)
    return module


def _lowering(module: ModuleOp) -> list[ModulePass]:
    from qir.passes.decomposition.decompose import Decompose
    from qir.passes.ion.convert_logical_to_ion import ConvertLogicalToIon

    return [] if ion.holds_block(module) else [Decompose(), ConvertLogicalToIon()]
