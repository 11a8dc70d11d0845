"""Paths and cycles in a chip, and embeddings of interaction graphs."""

from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from mapper_cases import devices

from qir.core.devices.loading import load_device
from qir.passes.routing.embedding import embed, on_edges
from qir.passes.routing.paths import long_cycle, long_path


def assert_simple_path(device, path, length):
    assert len(set(path)) == length
    assert all(b in device.neighbours[a] for a, b in pairwise(path))


@pytest.mark.parametrize("seed", [0, 1])
def test_a_path_and_a_cycle_fill_a_square_lattice(seed):
    device = load_device("grid:8x6")
    assert_simple_path(device, long_path(device, 48, seed), 48)
    cycle = long_cycle(device, 48, seed)
    assert_simple_path(device, [*cycle, cycle[0]], 48)


def test_what_cannot_exist_is_not_found():
    assert long_path(load_device("line:5"), 6) is None
    assert long_cycle(load_device("line:5"), 4) is None
    assert long_cycle(load_device("grid:4x4"), 7) is None


@given(st.data(), devices())
def test_any_subgraph_of_a_chip_is_embedded(data, device):
    numbers = np.array(data.draw(st.permutations(range(device.qubits))), np.int32)
    pairs = numbers[np.array(data.draw(st.lists(st.sampled_from(device.edges), min_size=1)))]
    (places,) = embed(pairs, np.full(device.qubits, -1, np.int32), device, 1, 0)
    assert on_edges(pairs, places, device)
    assert len(set(places[places >= 0])) == np.count_nonzero(places >= 0)
