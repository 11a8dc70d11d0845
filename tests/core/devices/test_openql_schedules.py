"""Checks schedules against the tables of OpenQL's own files, which are read here without the compiler."""

import json
from collections import defaultdict
from itertools import permutations

import pytest

import qir

NAMES = {("x", 180): "x", ("x", 90): "x90", ("x", -90): "xm90", ("y", 180): "y", ("y", 90): "y90", ("y", -90): "ym90"}


def faults(operations, platform):
    tables = {name: resource.get("connection_map") for name, resource in platform["resources"].items()}
    edge_id = {(edge["src"], edge["dst"]): edge["id"] for edge in platform["topology"]["edges"]}

    def name(op):
        return NAMES.get(op.pulse, f"r{op.axis}") if op.axis else op.kind.replace("reset", "prepz")

    def share(table, a, b):
        return any({a.qubits[0], b.qubits[0]} <= set(qubits) for qubits in tables[table].values())

    running = defaultdict(list)
    for op in operations:
        cycles = platform["instructions"][name(op)]["duration"] // platform["hardware_settings"]["cycle_time"]
        for cycle in range(op.start, op.start + cycles):
            running[cycle].append(op)
    for a, b in (pair for together in running.values() for pair in permutations(together, 2)):
        edge = str(edge_id[a.qubits]) if a.kind == "cz" else None
        if (
            set(a.qubits) & set(b.qubits)
            or (a.axis and b.axis and share("qwgs", a, b) and (a.pulse, a.start) != (b.pulse, b.start))
            or (a.kind == b.kind == "measure" and share("meas_units", a, b) and a.start != b.start)
            or (edge and set(tables["detuned_qubits"][edge]) & set(b.qubits))
            or (edge and b.kind == "cz" and edge_id[b.qubits] in tables["edges"][edge])
        ):
            yield a, b


@pytest.mark.parametrize("schedule", ["alap", "asap"])
@pytest.mark.parametrize(
    ("platform", "circuit"), [("s17", "ising_model_16"), ("s17", "multiply_n13"), ("s17", "dnn_n8"), ("s7", "qaoa_n6")]
)
def test_a_schedule_obeys_the_files_tables_and_durations(shared, referee, platform, circuit, schedule):
    path = shared / "devices" / "openql" / f"hwconf_{platform}.json"
    result = qir.compile(shared / "circuits" / "algorithms" / f"{circuit}.qasm", path, schedule=schedule)
    assert not list(faults(referee.timed.read(result.emit("cqasm")), json.loads(path.read_text())))


def test_the_check_sees_a_schedule_for_quicker_pulses(shared, referee):
    result = qir.compile(shared / "circuits" / "algorithms" / "dnn_n8.qasm", "surface17")
    platform = json.loads((shared / "devices" / "openql" / "hwconf_s17.json").read_text())
    assert any(faults(referee.timed.read(result.emit("cqasm")), platform))
