"""Describes passes and dialects from their code. `python -m qir.driver.reference FOLDER` writes the two pages."""

from __future__ import annotations

import ast
import dataclasses
import inspect
import sys
import textwrap
from collections.abc import Iterable
from contextlib import suppress
from itertools import groupby, pairwise
from pathlib import Path
from typing import Any, NamedTuple

from xdsl.ir import TypeAttribute
from xdsl.passes import ModulePass

from qir.dialects import get_all_dialects
from qir.driver.spelling import spell_value
from qir.passes import get_all_passes

NOTICE = "This page is generated from the code by `python -m qir.driver.reference docs`."


class Option(NamedTuple):
    name: str
    default: str
    meaning: str


def options_of(kind: type[ModulePass]) -> list[Option]:
    meanings = {name: text for base in reversed(kind.__mro__) for name, text in _field_docstrings(base).items()}
    return [
        Option(field.name.replace("_", "-"), _default(field.default), meanings.get(field.name, ""))
        for field in dataclasses.fields(kind)
        if field.init and field.name != "name"
    ]


def describe_passes(kinds: Iterable[type[ModulePass]], brief: bool) -> str:
    """Text for a terminal. The brief form has the first paragraph of each docstring."""
    blocks = []
    for kind in kinds:
        paragraphs = _doc(kind).split("\n\n")[: 1 if brief else None]
        lines = [kind.name, "\n\n".join(_wrapped(paragraph, "    ") for paragraph in paragraphs)]
        lines += [
            _wrapped(f"{name}={default}: {meaning}".rstrip(": "), "      ")
            for name, default, meaning in options_of(kind)
        ]
        blocks.append("\n".join(filter(None, lines)))
    return "\n\n".join(blocks)


def passes_page() -> str:
    kinds = [load() for load in get_all_passes().values()]
    parts = ["# Passes", f"{NOTICE} Options are written as in `qir-opt -p 'set-device{{device=qx5 dead-qubits=3,4}}'`."]
    for package, group in groupby(kinds, lambda kind: kind.__module__.rpartition(".")[0]):
        parts += [f"## `{package}`", _summary(sys.modules[package])]
        for kind in group:
            parts += [f"### `{kind.name}`", _doc(kind)]
            if options := options_of(kind):
                rows = [(f"`{name}`", f"`{default}`" if default else "", meaning) for name, default, meaning in options]
                parts.append(_table(("Option", "Default", "Meaning"), rows))
    return "\n\n".join(parts) + "\n"


def dialects_page() -> str:
    parts = ["# Dialects", f"{NOTICE} [The IR](ir.md) explains the syntax."]
    for name, load in get_all_dialects().items():
        dialect = load()
        parts += [f"## `{name}`", _doc(sys.modules[f"qir.dialects.{name}"])]
        rows = [(f"`{op.name}`", f"`{op.__name__}`", _doc(op)) for op in dialect.operations]
        for kind in dialect.attributes:
            sigil = "!" if issubclass(kind, TypeAttribute) else "#"
            rows.append((f"`{sigil}{kind.name}`", f"`{kind.__name__}`", _doc(kind)))
        parts.append(_table(("Name", "Class", "Meaning"), rows))
    return "\n\n".join(parts) + "\n"


PAGES = {"passes.md": passes_page, "dialects.md": dialects_page}


def _doc(thing: object) -> str:
    """Its own docstring, and not the signature that `dataclass` makes up where there is none."""
    text = inspect.cleandoc(thing.__doc__ or "")
    return "" if text.startswith(f"{getattr(thing, '__name__', '')}(") else text


def _summary(thing: object) -> str:
    return _doc(thing).split("\n\n")[0]


def _default(value: Any) -> str:
    if value is dataclasses.MISSING or value is None or value == "":
        return ""
    return ",".join(map(spell_value, value if isinstance(value, tuple) else [value]))


def _field_docstrings(kind: type) -> dict[str, str]:
    """Python does not keep the string that follows a field, so it is read from the source."""
    found = {}
    with suppress(OSError, TypeError):
        (definition,) = ast.parse(textwrap.dedent(inspect.getsource(kind))).body
        for field, following in pairwise(getattr(definition, "body", [])):
            match field, following:
                case ast.AnnAssign(target=ast.Name(name)), ast.Expr(ast.Constant(str(text))):
                    found[name] = " ".join(text.split())
    return found


def _wrapped(text: str, indent: str) -> str:
    return textwrap.fill(" ".join(text.split()), 100, initial_indent=indent, subsequent_indent=indent)


def _table(heads: tuple[str, ...], rows: Iterable[tuple[str, ...]]) -> str:
    lines = [heads, ("---",) * len(heads), *rows]
    return "\n".join(
        "| " + " | ".join(" ".join(cell.split()).replace("|", "\\|") for cell in line) + " |" for line in lines
    )


if __name__ == "__main__":
    for file, page in PAGES.items():
        Path(sys.argv[1], file).write_text(page(), encoding="utf-8")
