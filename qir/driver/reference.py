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
from qir.dialects.circuit.packed import InMemoryAttr, PackedOp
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
    usage = "`qir-opt --list-passes NAME` says more of a pass and its options, whose defaults are in braces."
    example = "Set them as in `qir-opt -p 'set-device{device=qx5 dead-qubits=3,4}'`."
    parts = ["# Passes", f"{NOTICE} {usage} {example}"]
    for package, group in groupby(kinds, lambda kind: kind.__module__.rpartition(".")[0]):
        items = [_item(f"**`{kind.name}`**{_braced_options(kind)}", _summary(kind)) for kind in group]
        parts += [f"## `{package}`", _summary(sys.modules[package]), "\n".join(items)]
    return "\n\n".join(parts) + "\n"


def dialects_page() -> str:
    classes = "Each class is in `qir.dialects.` and its dialect's name."
    parts = ["# Dialects", f"{NOTICE} [The IR](ir.md) explains the syntax. {classes}"]
    described: dict[str, str] = {}
    for name, load in get_all_dialects().items():
        dialect, items, plain = load(), [], []
        for op in dialect.operations:
            short, text = op.name.partition(".")[2], _doc(op)
            if issubclass(op, PackedOp) or (name == "physical" and described.get(short) == text):
                continue
            described[short] = text
            if text == f"The instruction `{short}`.":
                plain.append(f"`{op.__name__}`")
            else:
                items.append(_item(f"`{short}`, `{op.__name__}`", text))
        for kind in (kind for kind in dialect.attributes if not issubclass(kind, InMemoryAttr)):
            sigil = "!" if issubclass(kind, TypeAttribute) else "#"
            items.append(_item(f"`{sigil}{kind.name}`, `{kind.__name__}`", _doc(kind)))
        if plain:
            items.append(_item(", ".join(plain), "The instructions of these names."))
        parts += [f"## `{name}`", _doc(sys.modules[f"qir.dialects.{name}"]), "\n".join(items)]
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


def _braced_options(kind: type[ModulePass]) -> str:
    options = " ".join(f"{name}={default}".rstrip("=") for name, default, _ in options_of(kind))
    return options and f" `{{{options}}}`"


def _item(term: str, text: str) -> str:
    return f"- {term}: {' '.join(text.split())}"


if __name__ == "__main__":
    for file, page in PAGES.items():
        Path(sys.argv[1], file).write_text(page(), encoding="utf-8")
