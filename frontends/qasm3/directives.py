"""Pragmas and annotations. Each takes effect, becomes a tag, or gets a warning."""

from __future__ import annotations

import json
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from lark import Token

from qir.frontends.common.builder import ProgramBuilder
from qir.frontends.common.qasm.gates import Definition
from qir.frontends.common.qasm.library import opaque

_OPAQUE = re.compile(r"qir\.opaque (\w++)(?:\(([^()]*+)\))? ([^()]++)")
_LABEL = re.compile(r'@qir\.label (".*")')
_SHOWN_CHARACTERS = 40
_MOST_WARNINGS = 20


class Directives:
    def __init__(
        self,
        builder: ProgramBuilder,
        warn: Callable[[str], None],
        define_gate: Callable[[Token, Definition], None],
        apply_matrix: Callable[[str, str, Token], None],
    ) -> None:
        """`apply_matrix` takes the text of a matrix, that of its operands, and the pragma."""
        self.awaits_box = False
        self._builder = builder
        self._warn = warn
        self._define_gate = define_gate
        self._apply_matrix = apply_matrix
        self._verbatim_regions = 0
        self._labels: list[str] = []
        self._warned: set[str] = set()

    def pragma(self, token: Token) -> None:
        self.expect_no_box()
        text = " ".join(token.partition("pragma")[2].partition("//")[0].split()).removesuffix(";")
        if text == "braket verbatim":
            self.awaits_box = True
        elif re.match(r"braket unitary\b", text):
            entries, _, operands = text.partition("(")[2].partition(")")
            self._apply_matrix(entries, operands, token)
        elif text.startswith("braket result "):
            self.warn_once(f"the pragma `{_start(text, 3)}` is dropped; the compiled program gives only measured bits")
        elif declared := _OPAQUE.fullmatch(text):
            name, *listed = declared.groups("")
            angle_count, qubit_count = (names.count(",") + bool(names) for names in listed)
            gate = opaque(name, angle_count, qubit_count, self._builder.tag_number)
            self._define_gate(token.update("NAME", name), gate)
        else:
            self.warn_once(f"the pragma `{_start(text, 3)}` is not known, and is dropped")

    def expect_no_box(self) -> None:
        if self.awaits_box:
            self.awaits_box = False
            self.warn_once("`#pragma braket verbatim` has no effect here; it must stand just before a `box`")

    @contextmanager
    def box(self) -> Iterator[None]:
        is_verbatim, self.awaits_box = self.awaits_box, False
        self._verbatim_regions += is_verbatim
        with self._builder.tagging(**({"verbatim": self._verbatim_regions} if is_verbatim else {})):
            yield

    @contextmanager
    def annotated(self, annotation: Token) -> Iterator[None]:
        """The statement's operations take the annotation as their label, below any that stand before it."""
        label, rows_before = annotation.rstrip(), self._builder.row_count
        if quoted := _LABEL.fullmatch(label):
            with suppress(ValueError):
                label = json.loads(quoted[1])
        self._labels.append(label)
        try:
            with self._builder.tagging(label="\n".join(self._labels)):
                yield
        finally:
            self._labels.pop()
        if self._builder.row_count == rows_before:
            self.warn_once(f"the annotation `{_start(annotation, 1)}` is on no operation, and is dropped")

    def warn_once(self, cause: str) -> None:
        if cause not in self._warned and len(self._warned) <= _MOST_WARNINGS:
            self._warned.add(cause)
            self._warn(cause if len(self._warned) <= _MOST_WARNINGS else f"{cause}; no more such warnings follow")


def _start(text: str, words: int) -> str:
    return " ".join(text.partition("(")[0].split()[:words])[:_SHOWN_CHARACTERS]
