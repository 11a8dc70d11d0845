"""A routed program in one line."""

from __future__ import annotations

from qir.core.ion.program import IonProgram


def summary(program: IonProgram) -> str:
    size = program.require_routed("a summary").size
    counts = f"ions: {len(program.ions):,}, instructions: {len(program.instructions):,}"
    return f"{program.latency_us:,} µs in a block of size {size} ({counts})"
