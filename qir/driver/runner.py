"""Runs passes on a module, which stays packed for as long as they take it so."""

from __future__ import annotations

import time
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp
from xdsl.passes import ModulePass

from qir.core.collector import collector_paused
from qir.core.diagnostics import QirError
from qir.dialects.packing import unpack
from qir.passes.table_pass import PackedPass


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
