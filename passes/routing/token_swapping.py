"""Brings tokens to their places on a graph by swaps along its edges."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from qir.passes.routing.kernels.tokens import Board

WALKS = 4
"""How many orders of the vertices the approximation tries."""
EXACT_SWAPS = 24
EXACT_STEPS = 300_000
"""A solution this short is checked against all shorter ones, for as long as this many swaps take to try."""


def token_swaps(neighbours: Sequence[Sequence[int]], destination: Mapping[int, int]) -> list[tuple[int, int]]:
    """Swaps that take the token on each vertex v to `destination[v]`. What other vertices hold may end anywhere.

    A small problem gets the fewest swaps. A large one gets the approximation of Miltzow et al., which takes at most
    twice the sum of the tokens' distances, and so at most four times the fewest.
    """
    if all(vertex == goal for vertex, goal in destination.items()):
        return []
    board = Board(neighbours, destination)
    swaps: list[tuple[int, int]] = min((board.approximate(walk) for walk in range(WALKS)), key=len)
    shorter = board.shorter_than(len(swaps), EXACT_STEPS) if len(swaps) <= EXACT_SWAPS else None
    return shorter or swaps
