import json

import pytest

import qir
from qir.core.devices.loading import device_from_json, device_to_json
from qir.core.diagnostics import QirError, QirWarning

EDGES = [(1, 2), (0, 1), (2, 3), (2, 1), (1, 0), (3, 2)]
TABLES = {
    "qwgs": {"connection_map": {"0": [0, 2], "1": [1, 3]}},
    "meas_units": {"connection_map": {"0": [0, 1, 2]}},
    "edges": {"connection_map": {"1": [2], "2": [1]}},
    "detuned_qubits": {"connection_map": {"1": [2]}},
}
INSTRUMENTS = [
    {"predicate": {"type": "mw"}, "function": ["name"], "instruments": [{"qubit": [0, 2]}, {"qubit": [1, 3]}]},
    {"predicate": {"type": ["readout"]}, "instruments": [{"qubit": [0, 1]}, {"1q_qubit": [1, 2]}]},
    {"predicate": {"type": "flux"}, "function": "exclusive", "instruments": [{"edge": [1, 2]}]},
    {
        "predicate_1q": {"type": "mw"},
        "predicate_2q": {"type": "flux"},
        "function": ["type"],
        "allow_overlap": True,
        "instruments": [{"1q_qubit": [2], "edge": [1]}],
    },
]


def platform(resources=TABLES, reset="mw", **sections):
    kinds = {"x": (20, "mw"), "cz": (40, "flux"), "measure": (300, "readout"), "prepz": (200, reset)}
    parts = {
        "hardware_settings": {"qubit_number": 4, "cycle_time": 20},
        "topology": {"edges": [{"id": n, "src": a, "dst": b} for n, (a, b) in enumerate(EDGES)]},
        "resources": resources,
        "instructions": {name: {"duration": ns, "type": kind} for name, (ns, kind) in kinds.items()},
    }
    return json.dumps(parts | sections)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (platform() + "\n}\n", "text after the JSON value"),
        (platform().replace('"x":', '"x": {"duration": 999}, "x":'), "`instructions.x` is given twice"),
        (platform().replace('"qwgs"', '"arch.cc_light.qwgs"'), "is read as `qwgs`"),
    ],
)
def test_what_openql_lets_pass_loads_with_a_warning(text, cause):
    with pytest.warns(QirWarning, match=cause):
        assert device_from_json(text) == device_from_json(platform())


def test_every_structure_of_resources_gives_the_same_device():
    tables = {name: {"type": f"arch.cc_light.{name}", "config": table} for name, table in TABLES.items()}
    generic = {f"r{n}": {"type": "Instrument", "config": config} for n, config in enumerate(INSTRUMENTS)}
    for resources in (tables, generic | {"q": {"type": "Qubit"}}):
        assert device_from_json(platform({"resources": resources})) == device_from_json(platform())


def test_edges_keep_their_numbers():
    device = device_from_json(platform())
    assert device.edge_numbers == tuple((n, *edge) for n, edge in enumerate(EDGES))
    assert device_from_json(device_to_json(device)) == device


@pytest.mark.parametrize(("kind", "cycles"), [("mw", 11), ("none", 10)])
def test_a_reset_claims_what_its_type_says(kind, cycles):
    source = 'OPENQASM 3.0; include "stdgates.inc"; reset $0; x $2;'
    assert qir.compile(source, device_from_json(platform(reset=kind))).report["latency_cycles"] == cycles


def test_durations_may_come_from_decompositions_and_defaults():
    instructions = {"rx180": {}, "_flux": {"duration": 30}, "measure": {"duration": 300}}
    text = platform(instructions=instructions, gate_decomposition={"cz %0,%1": ["_flux %0,%1", "rx180 %0"]})
    with pytest.warns(QirWarning, match="no `prepz`"):
        cycles = device_from_json(text).cycles
    assert [cycles[kind] for kind in ("rotation", "cz", "reset")] == [1, 3, 15]


def test_a_resource_beyond_our_model_is_refused():
    with pytest.raises(QirError, match="`exclusive` instrument for one-qubit gates"):
        device_from_json(platform({"Instrument": INSTRUMENTS[0] | {"function": "exclusive"}}))


@pytest.mark.parametrize(
    ("sections", "cause", "edges"),
    [
        ({"topology": {"edges": []}}, "every pair", 6),
        ({"topology": {"edges": [{"src": 2, "dst": 3}, {"src": 3, "dst": 2}]}}, "goes without qubits 0, 1", 1),
        ({"instructions": {}}, "taken to last one cycle", 3),
    ],
)
def test_a_sparse_platform_loads_with_a_warning(sections, cause, edges):
    with pytest.warns(QirWarning, match=cause):
        assert len(device_from_json(platform({}, **sections)).edges) == edges
