"""A self-contained page that plays the movements of a routed program's ions."""

from __future__ import annotations

import json
from importlib.resources import files
from string import Template
from typing import Any

from qir.backends.ion.summary import summary
from qir.backends.timeline.markup import escape
from qir.core.ion.fabric import PITCH, Fabric
from qir.core.ion.program import IonProgram


def emit(program: IonProgram) -> str:
    fabric = program.require_routed("the player")
    page, style, script = (
        files(__package__).joinpath(f"player.{kind}").read_text("utf-8") for kind in ("html", "css", "js")
    )
    return Template(page).substitute(
        title=escape(program.source_name or "Ion-trap circuit"),
        summary=summary(program),
        data=json.dumps(_data(program, fabric), separators=(",", ":")).replace("<", "\\u003c"),
        style=style,
        script=script,
    )


def _data(program: IonProgram, fabric: Fabric) -> dict[str, Any]:
    return {
        "side": fabric.side,
        "pitch": PITCH,
        "tick": fabric.move_us,
        "end": program.latency_us,
        "ions": [
            {
                "name": ion.name,
                "kind": "data" if ion.entry or ion.exit else "ancilla",
                "origin": ion.origin(fabric),
                "appears": ion.appears_us,
                "leaves": ion.leaves_us,
                "moves": [(move.start_us, *move.goal) for move in ion.moves],
            }
            for ion in program.ions
        ],
        "instructions": [
            (each.start_us, fabric.duration_us(len(each.ions)), each.well, each.name, each.ions)
            for each in program.instructions
        ],
    }
