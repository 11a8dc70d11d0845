"""Runs passes on a module, which stays packed for as long as they take it so."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp
from xdsl.passes import ModulePass

from qir.core.collector import collector_paused
from qir.core.diagnostics import QirError
from qir.core.program import Program
from qir.dialects.packing import build_module, holds_circuit, read_program, unpack
from qir.driver.inputs import new_context
from qir.passes.setup.inline import Inline
from qir.passes.table_pass import PackedPass, TablePass

if TYPE_CHECKING:
    from xdsl.universe import Universe


class Step(NamedTuple):
    """A pass that has run."""

    name: str
    seconds: float


def steps(ctx: Context, module: ModuleOp, passes: Iterable[ModulePass]) -> Iterator[Step]:
    """Applies one pass at a time, and yields after each so that the caller can look at `module`."""
    for a_pass in passes:
        start = time.perf_counter()
        with collector_paused():
            if isinstance(a_pass, PackedPass):
                a_pass.apply_packed(module)
            else:
                unpack(module)
                a_pass.apply(ctx, module)
        yield Step(a_pass.name, time.perf_counter() - start)


class Run:
    """A program on its way through a pipeline. It gets a module only for a pass that needs one."""

    def __init__(self, program: Program, universe: Callable[[], Universe] | None = None) -> None:
        self.program = program
        """The circuit, as it last was."""
        self.seconds: dict[str, float] = {}
        self._module: ModuleOp | None = None
        self._universe = universe

    @property
    def module(self) -> ModuleOp:
        self._module = self._module or build_module(self.program)
        return self._module

    @property
    def lowered(self) -> ModuleOp | None:
        """The module, once it has left the circuit dialects."""
        return None if self._module is None or holds_circuit(self._module) else self._module

    @cached_property
    def _context(self) -> Context:
        return new_context(self._universe() if self._universe else None)

    def apply(self, a_pass: ModulePass) -> None:
        start = time.perf_counter()
        if self._module is None and isinstance(a_pass, TablePass) and _only_transforms(a_pass):
            with collector_paused():
                self.program = a_pass.transform(self.program)
        elif self._module is not None or not isinstance(a_pass, Inline):  # Tables hold no calls.
            module = self.module
            # Finding the installed dialects takes time, and only a pass on ops can ask for them.
            next(steps(Context() if isinstance(a_pass, PackedPass) else self._context, module, [a_pass]))
            if is_foreign(a_pass):
                verify_after(a_pass.name, module)
            if holds_circuit(module):
                self.program = read_program(module)
        self.seconds[a_pass.name] = round(self.seconds.get(a_pass.name, 0) + time.perf_counter() - start, 6)


def _only_transforms(a_pass: TablePass) -> bool:
    return type(a_pass).apply_packed is TablePass.apply_packed and not is_foreign(a_pass)


def is_foreign(a_pass: ModulePass) -> bool:
    return type(a_pass).__module__.partition(".")[0] != "qir"


def verify_after(name: str, module: ModuleOp) -> None:
    """Blames a pass for the broken IR that it has left, before a kernel can read out of bounds."""
    from qir.dialects.text import verify

    try:
        with collector_paused():
            verify(module)
    except QirError as error:
        error.cause += f" (after `{name}`)"
        raise
