"""Source text to programs. Each language is a package with `parse(source) -> Program`."""

from __future__ import annotations

from importlib import import_module

from qir.core.devices.device import Device
from qir.core.program import Program
from qir.core.source import Source
from qir.frontends.detection import detect

__all__ = ["CIRCUIT_LANGUAGES", "LANGUAGES", "detect", "read"]

LANGUAGES = ("qasm2", "qasm3", "cqasm1", "cqasm3", "revlib", "eqasm", "stim", "ion")
CIRCUIT_LANGUAGES = (*(name for name in LANGUAGES if name != "ion"), "mlir")
"""What a circuit to compile or verify may be written in, textual IR included."""


def read(source: Source, language: str | None = None, device: Device | None = None) -> Program:
    """The program in `source`, whose language is detected unless it is given. Only eQASM needs the `device`."""
    language = language or detect(source)
    if language not in LANGUAGES:
        raise source.error(f"`{language}` is not a source language; choose one of {', '.join(CIRCUIT_LANGUAGES)}")
    if language == "ion":
        raise source.error("this is an ion-trap circuit; map it with `qir-ion map`")
    parse = import_module(f"qir.frontends.{language}").parse
    program: Program = parse(source, device) if language == "eqasm" else parse(source)
    return program
