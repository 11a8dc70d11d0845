"""Brings tokens to their places on a graph by swaps along its edges."""

from __future__ import annotations

from collections.abc import Mapping, Sequence


def token_swaps(neighbours: Sequence[Sequence[int]], destination: Mapping[int, int]) -> list[tuple[int, int]]:
    """Swaps that take the token on each vertex v to `destination[v]`. What other vertices hold may end anywhere."""
    destination = dict(destination)
    swaps = []
    settled: set[int] = set()
    while misplaced := [v for v, goal in destination.items() if v != goal]:
        # The vertex that a search reaches last is no cut vertex, so filling it first keeps the rest connected.
        goal = list(_search(neighbours, misplaced[0], settled))[-1]
        parent = _search(neighbours, goal, settled)
        wanted = goal in destination.values()
        vertex = next(v for v in parent if destination.get(v) == (goal if wanted else None))
        while vertex != goal:
            swaps.append((vertex, parent[vertex]))
            exchange = {vertex: parent[vertex], parent[vertex]: vertex}
            destination = {exchange.get(v, v): target for v, target in destination.items()}
            vertex = parent[vertex]
        settled.add(goal)
    return swaps


def _search(neighbours: Sequence[Sequence[int]], root: int, avoided: set[int]) -> dict[int, int]:
    parent, queue = {root: root}, [root]
    for vertex in queue:
        for neighbour in neighbours[vertex]:
            if neighbour not in parent and neighbour not in avoided:
                parent[neighbour] = vertex
                queue.append(neighbour)
    return parent
