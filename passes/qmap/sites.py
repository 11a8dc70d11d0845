"""The control rules as one relation between sites. Site q is qubit q, and the edges follow the qubits."""

from __future__ import annotations

from functools import lru_cache

from qir.core.devices.resources import Ints, Resources, padded


@lru_cache(maxsize=8)
def rival_sites(resources: Resources) -> Ints:
    """For each site, the list of those that must be idle while it is in use, although they share no qubit with it."""
    first_edge = len(resources.generator)
    using = [[qubit] for qubit in range(first_edge)]
    for edge, pair in enumerate(resources.edge_qubits.tolist()):
        for qubit in pair:
            using[qubit].append(first_edge + edge)
    rivals: list[set[int]] = [set() for _ in range(first_edge + len(resources.edge_qubits))]
    for edge, (parked, conflicts) in enumerate(zip(resources.parked.tolist(), resources.conflicts.tolist())):
        sites = [site for qubit in parked if qubit >= 0 for site in using[qubit]]
        for site in sites + [first_edge + other for other in conflicts if other >= 0]:
            rivals[first_edge + edge].add(site)
            rivals[site].add(first_edge + edge)
    return padded([sorted(sites) for sites in rivals])
