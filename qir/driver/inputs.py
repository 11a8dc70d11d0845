"""Any input, in a source language or as textual IR, as a module."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp

from qir import frontends
from qir.core.devices.device import Device
from qir.core.diagnostics import QirError
from qir.core.program import Program
from qir.core.source import Source
from qir.dialects.circuit.validation import validate
from qir.dialects.packing import build_module, read_program

if TYPE_CHECKING:
    from xdsl.universe import Universe

LANGUAGES = (*frontends.LANGUAGES, "mlir")


class Frontend(NamedTuple):
    """An input language that a plug-in adds."""

    parse: Callable[[Source], Program]
    suffix: str = ""
    """The suffix of the files that are taken to be in this language."""
    name: str = ""


FRONTENDS: dict[str, Frontend] = {}


def register(frontend: Frontend) -> str:
    """Makes a plug-in's language known by its name, and returns that."""
    if not frontend.name or frontend.name in LANGUAGES:
        raise QirError(f"the language name `{frontend.name}` is empty or taken; choose another")
    FRONTENDS[frontend.name] = frontend
    return frontend.name


def new_context(universe: Universe | None = None) -> Context:
    """A context in which every dialect of `universe`, or else every installed one, loads on demand."""
    from qir.driver.universe import multiverse

    ctx = Context()
    for name, load in (universe or multiverse()).all_dialects.items():
        ctx.register_dialect(name, load)
    return ctx


def language_of(source: Source) -> str:
    for frontend in FRONTENDS.values():
        if frontend.suffix and source.name.endswith(frontend.suffix):
            return frontend.name
    return "mlir" if source.name.endswith(".mlir") else frontends.detect(source)


def read_module(source: Source, language: str, device: Device | None = None) -> ModuleOp:
    """The packed module for a text in a source language. Only eQASM needs the `device`."""
    if language == "ion":
        from qir.dialects import ion
        from qir.frontends.ion import parse

        return ion.build_module(parse(source))
    return build_module(read_circuit(source, language, device))


def read_circuit(
    source: Source, language: str | None = None, device: Device | None = None, universe: Universe | None = None
) -> Program:
    language = language or language_of(source)
    with located(source):
        if language in FRONTENDS:
            program = replace(FRONTENDS[language].parse(source), source_name=source.name)
            validate(program, build_module(program))
            return program
        if language != "mlir":
            return replace(frontends.read(source, language, device), source_name=source.name)
        from qir.dialects.text import parse_module, verify

        module = parse_module(new_context(universe), source)
        return verify(module) or read_program(module)


@contextmanager
def located(source: Source) -> Iterator[None]:
    """Adds the file and the line's text to an error that knows only a line."""
    try:
        yield
    except QirError as error:
        error.within(source.name, source.text)
        raise
