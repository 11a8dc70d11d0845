import json
from pathlib import Path

import numpy as np
import pytest
from state_vectors import evolved, operations_of, program_of, random_state
from xdsl.context import Context

import qir
from qir.core.gates import Gate
from qir.core.gates.matrices import matrix
from qir.core.program import For, tables
from qir.core.table import Operation
from qir.dialects.packing import build_module, unpack
from qir.dialects.text import verify
from qir.passes.noise.twirl import Twirl, conjugates

EXAMPLES = Path(__file__).resolve().parents[3] / "examples"
ROUNDS = """OPENQASM 3; include "stdgates.inc"; qubit[2] q; bit[2] c;
h q[0];
for int i in [0:99] { cz q[0], q[1]; c[1] = measure q[1]; }
c[0] = measure q[0];
"""


def crosstalk_device(folder, gates):
    edges = [[qubit, qubit + 1] for qubit in range(11)]
    cycles = {gate: 12 if gate in ("cz", "ecr") else 2 for gate in gates if gate != "rz"} | {"measure": 40}
    device = {"name": "line", "qubits": 12, "edges": edges, "gates": gates, "cycle_ns": 10, "cycles": cycles}
    (path := folder / "device.json").write_text(json.dumps(device | {"crosstalk": list(zip(edges, edges[2:]))}))
    return str(path)


def rows(result):
    return [row._replace(line=0) for table in tables(result.program.body) for row in table.operations()]


@pytest.mark.parametrize("sequence", ["xx", "xy4"])
@pytest.mark.parametrize("gates", [None, ["rz", "sx", "x", "ecr"], ["prx", "cz"], ["rz", "sx", "cz"]])
@pytest.mark.parametrize("circuit", ["adder.qasm", "teleport.qasm"])
def test_decoupling_adds_pulses_and_moves_nothing(tmp_path, circuit, gates, sequence):
    device = crosstalk_device(tmp_path, gates) if gates else "surface17"
    plain = qir.compile(EXAMPLES / circuit, device, level=1)
    filled = qir.compile(EXAMPLES / circuit, device, level=1, after={"schedule": f"decouple{{sequence={sequence}}}"})
    assert filled.verify().ok
    assert filled.report["latency_cycles"] == plain.report["latency_cycles"]
    assert set(rows(plain)) < set(rows(filled))


def test_a_data_qubit_is_decoupled_during_the_readout_that_ends_a_round():
    result = qir.compile(ROUNDS, "surface17", after={"schedule": "decouple"})
    (loop,) = (node for node in result.program.body if isinstance(node, For))
    (measure,) = (row for row in loop.body[0].operations() if row.gate is Gate.MEASURE)
    during = [row for row in loop.body[0].operations() if row.start >= measure.start and row.gate is Gate.RX]
    assert [row.angles for row in during] == [(np.pi,)] * 2
    assert result.verify().ok


def test_a_pass_out_of_its_place_is_refused():
    with pytest.raises(qir.QirError, match="needs a schedule"):
        qir.compile(ROUNDS, "surface17", after={"lower": "decouple"})
    with pytest.raises(qir.QirError, match="before `schedule`"):
        qir.compile(ROUNDS, "surface17", after={"schedule": "twirl"})


@pytest.mark.parametrize(
    ("gate", "angles", "count"),
    [(Gate.CZ, (), 16), (Gate.ECR, (), 16), (Gate.ISWAP, (), 16), (Gate.RZZ, (0.3,), 8), (Gate.RZZ, (1e-7,), 8)],
)
def test_twirling_draws_from_every_pauli_that_the_gate_maps_to_one(gate, angles, count):
    assert len(conjugates(matrix(gate, angles))) == count
    circuit, state, instances = [Operation(gate, (1, 0), angles)], random_state(2), set()
    for seed in range(80):
        module = build_module(program_of(2, circuit))
        unpack(module)
        Twirl(seed).apply(Context(), module)
        twirled = [row._replace(tag=0) for row in operations_of(verify(module))]
        assert abs(np.vdot(evolved(state, circuit), evolved(state, twirled))) == pytest.approx(1)
        instances.add(tuple(twirled))
    assert len(instances) == count


@pytest.mark.parametrize("gates", [None, ["rz", "sx", "x", "ecr"]])
def test_twirled_programs_differ_only_in_one_qubit_gates(tmp_path, gates):
    device = crosstalk_device(tmp_path, gates) if gates else "surface17"
    results = [
        qir.compile(EXAMPLES / "toffoli.qasm", device, after={"lower": f"twirl{{seed={seed}}},lower"})
        for seed in (1, 2)
    ]
    assert all(result.verify().ok for result in results)
    assert rows(results[0]) != rows(results[1])
    assert len({tuple(sorted(row.qubits for row in rows(result) if len(row.qubits) == 2)) for result in results}) == 1
