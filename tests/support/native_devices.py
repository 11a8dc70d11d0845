"""Random devices with gates, durations and shared control of their own. Each passes through a device file."""

import json
import math
from itertools import combinations

from hypothesis import strategies as st

from qir.core.devices.loading import device_from_json

ONE_QUBIT_SETS = [
    "rz sx x", "rz sx", "rz sx x rx", "rz rx", "rz ry", "p h", "rz sxdg y", "prx", "rz prx", "rx ry", "rx ry rz", "u",
    "u3 u1",
]  # fmt: skip
ENTANGLERS = ["cz", "cx", "ecr", "iswap", "rzz", "rxx"]


def device_with(gates, qubits=2, **keys):
    """A line."""
    edges = [[qubit, qubit + 1] for qubit in range(qubits - 1)]
    return device_from_json(json.dumps({"qubits": qubits, "edges": edges, "gates": gates.split(), **keys}))


@st.composite
def gate_sets(draw):
    entanglers = draw(st.lists(st.sampled_from(ENTANGLERS), min_size=1, max_size=2, unique=True))
    return [*draw(st.sampled_from(ONE_QUBIT_SETS)).split(), *entanglers]


@st.composite
def native_devices(draw):
    count = draw(st.integers(3, 5))
    edges = {(draw(st.integers(0, qubit - 1)), qubit) for qubit in range(1, count)}
    edges |= draw(st.sets(st.sampled_from(list(combinations(range(count), 2))), max_size=2))
    edges = [edge[:: draw(st.sampled_from([1, -1]))] for edge in sorted(edges)]
    data = {"qubits": count, "edges": edges, "directed": draw(st.booleans()), "gates": draw(gate_sets())}
    places = draw(st.lists(st.sampled_from([*edges, *((q,) for q in range(count))]), max_size=2, unique=True))
    data["sites"] = [{"qubits": place, "gates": draw(gate_sets())} for place in places]
    if draw(st.booleans()):
        data["angle_bounds"] = {"rzz": [-math.pi, math.pi], "rz": [0, math.tau]}
        data["parametric_gates"] = ["rzz", "rxx"]
    if draw(st.integers(0, 3)):
        data |= draw(_timing(data))
    return device_from_json(json.dumps(data))


@st.composite
def _timing(draw, data):
    def cycles(names):
        return {name: draw(st.integers(0 if name in ("rz", "p", "u1") else 1, 9)) for name in names}

    def partition():
        labels = [draw(st.integers(0, 2)) for _ in range(data["qubits"])]
        return [[q for q, label in enumerate(labels) if label == wanted] for wanted in sorted(set(labels))]

    edges = st.sampled_from(data["edges"])
    keys = {
        "cycle_ns": 4,
        "cycles": cycles([*data["gates"], "measure", "reset"]),
        "sites": [site | {"cycles": cycles([*site["gates"], "measure"])} for site in data["sites"]],
        "crosstalk": draw(st.lists(st.tuples(edges, edges), max_size=3)),
    }
    optional = {
        "frequency_groups": partition(),
        "feedlines": partition(),
        "holds": {"reset": "generator"},
        "alignment": {key: draw(st.sampled_from([1, 2, 3, 8])) for key in ("pulse", "acquire", "granularity")},
    }
    return keys | {key: value for key, value in optional.items() if draw(st.booleans())}
