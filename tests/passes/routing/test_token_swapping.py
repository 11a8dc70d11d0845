import random

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from qir.passes.routing.token_swapping import token_swaps


def neighbours_of(graph):
    return [sorted(graph[vertex]) for vertex in range(len(graph))]


def after(vertices, a, b):
    return tuple(b if vertex == a else a if vertex == b else vertex for vertex in vertices)


def solve(graph, starts, goals):
    swaps = token_swaps(neighbours_of(graph), dict(zip(starts, goals)))
    for a, b in swaps:
        assert graph.has_edge(a, b)
        starts = after(starts, a, b)
    assert starts == goals
    return len(swaps)


def fewest(graph, starts, goals):
    swaps, seen, level = 0, {starts}, {starts}
    while goals not in level:
        level = {after(state, a, b) for state in level for a, b in graph.edges} - seen
        seen |= level
        swaps += 1
    return swaps


def problem(seed, size, tokens):
    draw = random.Random(seed)
    graph = nx.random_labeled_tree(size, seed=seed)
    graph.add_edges_from(draw.sample(range(size), 2) for _ in range(draw.randrange(size)))
    return graph, tuple(draw.sample(range(size), tokens)), tuple(draw.sample(range(size), tokens))


@given(st.integers(0, 10**6), st.integers(2, 6), st.integers(0, 2))
def test_a_small_problem_gets_the_fewest_swaps(seed, size, blanks):
    graph, starts, goals = problem(seed, size, size - blanks)
    assert solve(graph, starts, goals) == fewest(graph, starts, goals)


@given(st.integers(0, 10**6), st.integers(20, 80), st.sampled_from([0, 0, 1, 5, 15]))
def test_a_large_problem_takes_at_most_twice_the_distances(seed, size, blanks):
    graph, starts, goals = problem(seed, size, size - blanks)
    assert solve(graph, starts, goals) <= 2 * sum(nx.shortest_path_length(graph, *ends) for ends in zip(starts, goals))


def test_a_line_is_sorted_in_as_many_swaps_as_it_has_inversions():
    assert solve(nx.path_graph(30), tuple(range(30)), tuple(range(30))[::-1]) == 30 * 29 // 2


@pytest.mark.parametrize("destination", [{0: 2}, {0: 1, 1: 1}, {0: 3}])
def test_an_impossible_problem_is_refused(destination):
    with pytest.raises(ValueError, match=r"no way|same destination"):
        token_swaps([[1], [0], []], destination)
