"""Writes sequencers as one JSON file, with what `qblox-instruments` takes for each."""

from __future__ import annotations

import json
from collections.abc import Sequence
from typing import Any

from qir.core.q1asm.checks import check
from qir.core.q1asm.expansion import Steps, listing, size
from qir.core.q1asm.instructions import Sequencer

ACQUISITION = "results"


def emit(sequencers: Sequence[Sequencer]) -> str:
    """One sequencer to a line."""
    entries = []
    for sequencer, steps in zip(sequencers, check(sequencers)):
        entry = {"sequence": _sequence(sequencer, steps), "settings": sequencer.settings}
        entries.append(f"{json.dumps(sequencer.name)}: {json.dumps(entry)}")
    return '{"sequencers": {\n' + ",\n".join(entries) + "\n}}\n"


def _sequence(sequencer: Sequencer, steps: Steps) -> dict[str, Any]:
    waveforms = enumerate(sequencer.waveforms.items())
    return {
        "program": "\n".join(f"{step.label}: {step.text}" if step.label else step.text for step in listing(steps)),
        "waveforms": {name: {"data": samples, "index": index} for index, (name, samples) in waveforms},
        "weights": {},
        "acquisitions": {ACQUISITION: {"num_bins": sequencer.bins, "index": 0}} if sequencer.bins else {},
    }


def figures(sequencers: Sequence[Sequencer]) -> dict[str, Any]:
    """What the report says: how full each sequencer is, and for each bit where its measurements are."""
    used = {
        each.name: {
            "instructions": size(each.code),
            "samples": sum(map(len, each.waveforms.values())),
            "bins": each.bins,
        }
        for each in sequencers
    }
    acquisitions: dict[str, list[dict[str, Any]]] = {}
    for sequencer in sequencers:
        for bit, first, strides in sequencer.records:
            loops = [{"passes": passes, "stride": stride} for passes, stride in strides]
            place = {"sequencer": sequencer.name, "acquisition": ACQUISITION, "bin": first, "loops": loops}
            acquisitions.setdefault(bit, []).append(place)
    return {"sequencers": used, "acquisitions": acquisitions}
