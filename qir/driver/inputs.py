"""Any input, in a source language or as textual IR, as a module."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp

from qir import frontends
from qir.core.devices.device import Device
from qir.core.diagnostics import QirError
from qir.core.program import Program
from qir.core.source import Source
from qir.dialects.packing import build_module, read_program

LANGUAGES = (*frontends.LANGUAGES, "mlir")


def new_context() -> Context:
    """A context in which every installed dialect loads on demand."""
    from qir.driver.universe import multiverse

    ctx = Context()
    for name, load in multiverse().all_dialects.items():
        ctx.register_dialect(name, load)
    return ctx


def language_of(source: Source) -> str:
    return "mlir" if source.name.endswith(".mlir") else frontends.detect(source)


def read_module(source: Source, language: str, device: Device | None = None) -> ModuleOp:
    """The packed module for a text in a source language. Only eQASM needs the `device`."""
    if language == "ion":
        from qir.dialects import ion
        from qir.frontends.ion import parse

        return ion.build_module(parse(source))
    return build_module(read_circuit(source, language, device))


def read_circuit(source: Source, language: str | None = None, device: Device | None = None) -> Program:
    language = language or language_of(source)
    with located(source):
        if language != "mlir":
            return replace(frontends.read(source, language, device), source_name=source.name)
        from qir.dialects.text import parse_module, verify

        module = parse_module(new_context(), source)
        verify(module)
        return read_program(module)


@contextmanager
def located(source: Source) -> Iterator[None]:
    """Adds the file and the line's text to an error that knows only a line."""
    try:
        yield
    except QirError as error:
        error.within(source.name, source.text)
        raise
