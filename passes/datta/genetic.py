"""The paper's evolutionary search for an initial permutation (section 3.1, step iii), with its parameters."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from random import Random

import numpy as np
from numpy.typing import NDArray

POPULATION = 30
ELITE = 4
CROSSOVER_RATE = 0.70
MUTATION_RATE = 0.17

Chromosome = list[int]
"""A physical qubit for each wire that is free to move."""


def evolve(
    start: Chromosome,
    costs_of: Callable[[list[Chromosome]], NDArray[np.int64]],
    neighbours: dict[int, list[int]],
    generations: int,
    random: Random,
) -> Chromosome:
    """The best chromosome found from `start` and its permutations. `neighbours` is the graph of the qubits on offer."""
    population = [start] + [random.sample(start, len(start)) for _ in range(POPULATION - 1)]
    for _ in range(generations):
        costs = costs_of(population)
        if not costs.min():
            break
        parents = random.choices(population, (1 / costs).tolist(), k=POPULATION - ELITE)
        population = [population[index] for index in np.argsort(costs, kind="stable")[:ELITE]]
        for pair in zip(parents[::2], parents[1::2]):
            children = _crossed(*pair, random.randrange(len(start))) if random.random() < CROSSOVER_RATE else pair
            population += [_mutated(c, neighbours, random) if random.random() < MUTATION_RATE else c for c in children]
    return population[costs_of(population).argmin()]


def _crossed(first: Chromosome, second: Chromosome, point: int) -> Sequence[Chromosome]:
    """Each child has one parent's places up to `point`, and then the rest in the other parent's order."""

    def child(head: Chromosome, other: Chromosome) -> Chromosome:
        return list(dict.fromkeys(head[:point] + other))[: len(head)]

    return child(first, second), child(second, first)


def _mutated(chromosome: Chromosome, neighbours: dict[int, list[int]], random: Random) -> Chromosome:
    """One wire changes places with another, or moves to a vacant neighbour, or moves to any vacant qubit."""
    chromosome, taken = chromosome.copy(), set(chromosome)
    wire, kind = random.randrange(len(chromosome)), random.randrange(3)
    if kind == 0:
        other = random.randrange(len(chromosome))
        chromosome[wire], chromosome[other] = chromosome[other], chromosome[wire]
    elif vacant := [q for q in (neighbours[chromosome[wire]] if kind == 1 else neighbours) if q not in taken]:
        chromosome[wire] = random.choice(vacant)
    return chromosome
