"""From one partition's layout to the next: the paper's CalculateSwaps."""

from __future__ import annotations

from collections.abc import Mapping

from qir.core.devices.device import Device
from qir.passes.routing.regions import Places
from qir.passes.routing.token_swapping import token_swaps


def move(device: Device, places: Places, goals: Mapping[int, int]) -> list[tuple[int, int]]:
    """The swaps that bring some wires to their `goals`. It updates `places`, also for the wires pushed aside."""
    swaps = token_swaps(device.neighbours, {int(places[wire]): goal for wire, goal in goals.items()})
    for a, b in swaps:
        on_a, on_b = places == a, places == b
        places[on_a], places[on_b] = b, a
    return swaps
