"""The mappers of the Qmap and CTQr papers from end to end, and against their tables."""

import csv
import json
from statistics import geometric_mean

import pytest

import qir
from qir.core.diagnostics import QirError

MAPPERS = ("trivial", "minpath", "qmap", "ctqr")
SAMPLE = ("rd32-v0_66", "4mod5-bdd_287", "4gt12-v1_89", "mod8-10_177", "sf_274", "wim_266", "cm152a_212", "dc1_220")
HEADER = 'OPENQASM 3.0;\ninclude "stdgates.inc";\n'
DYNAMIC = (
    HEADER
    + """
qubit[4] q; bit[4] c;
h q[0]; ccx q[0], q[1], q[2]; cx q[0], q[3];
c[0] = measure q[0];
if (c[0]) { x q[0]; cx q[3], q[1]; cx q[1], q[2]; cx q[2], q[3]; } else { t q[1]; }
barrier q;
reset q[0];
for int i in [0:2] { h q[1]; cx q[1], q[0]; cx q[0], q[2]; cx q[2], q[1]; }
c = measure q;
"""
)


def published(shared, mapper):
    with open(shared / "tables" / ("ctqr.csv" if mapper == "ctqr" else "qmap.csv")) as file:
        return {row["circuit"]: int(row[f"{mapper}_latency"]) for row in csv.DictReader(file)}


def test_latencies_are_near_the_tables_and_in_the_papers_order(shared):
    means = {}
    for mapper in MAPPERS:
        paths = [shared / "circuits" / "revlib" / f"{name}.qasm" for name in SAMPLE]
        results = [qir.compile(path, mapper=mapper, fixed_angles=mapper != "ctqr") for path in paths]
        means[mapper] = geometric_mean(result.report["latency_cycles"] for result in results)
        ratio = means[mapper] / geometric_mean(published(shared, mapper)[name] for name in SAMPLE)
        assert 0.85 < ratio < (1.10 if mapper == "ctqr" else 1.15), mapper
    assert means["trivial"] > means["minpath"] > means["qmap"]


@pytest.mark.parametrize("mapper", MAPPERS)
@pytest.mark.parametrize(
    ("circuit", "device", "fixed_angles"),
    [
        ("revlib/alu-bdd_288", "surface17", True),
        ("algorithms/qaoa_n6", "surface7", False),
        ("algorithms/qft_n4", "qx5", False),
    ],
)
def test_the_referee_accepts_the_output(shared, referee, tmp_path, mapper, circuit, device, fixed_angles):
    source = shared / "circuits" / f"{circuit}.qasm"
    result = qir.compile(source, device, mapper=mapper, fixed_angles=fixed_angles)
    output = tmp_path / ("out.cq" if result.program.timed else "out.qasm")
    output.write_text(result.emit())
    chip = json.loads((shared / "devices" / f"{device}.json").read_text())
    figures = referee.check.check(source, output, result.report, chip, fixed_angles)
    assert figures["two_qubit_gates"] == result.report["two_qubit_gates"]


@pytest.mark.parametrize("mapper", MAPPERS)
@pytest.mark.parametrize("device", ["surface7", "line:4"])
def test_control_flow_pins_and_a_restored_layout(mapper, device):
    result = qir.compile(DYNAMIC, device, mapper=mapper, initial_layout=[None, 3], restore_layout=True)
    assert result.verify()
    assert result.report["final_layout"] == result.report["initial_layout"]
    assert result.report["initial_layout"][1] == 3


@pytest.mark.parametrize("mapper", MAPPERS)
def test_fixed_angles_split_135_degrees_and_name_a_gate_that_needs_more(mapper):
    text = HEADER + "qubit[2] q;\nt q[0]; s q[0]; ry(pi/4) q[1]; cx q[0], q[1];\n"
    assert qir.compile(text, mapper=mapper, fixed_angles=True).verify()
    with pytest.raises(QirError, match=r"5:1: error: this gate needs `rz\(17"):
        qir.compile(text + "rz(0.3) q[0];", mapper=mapper, fixed_angles=True)


@pytest.mark.parametrize("mapper", MAPPERS)
def test_a_kept_placement_and_a_parameter(mapper):
    text = HEADER + "input float a; qubit[3] q; rz(a) q[0]; cx q[0], q[2]; rx(2 * a) q[2];"
    result = qir.compile(text, mapper=mapper, keep_placement=True)
    assert result.report["final_layout"] == [0, None, 2]
    assert result.verify()


@pytest.mark.parametrize(
    "passes",
    [
        "place-ilp,route,lower,schedule-qmap",
        "place,route-qmap,lower,schedule",
        "place-trivial,route-ctqr,schedule",
        "sipf-place,route-minpath,expand-gates,schedule-in-order",
    ],
)
def test_the_passes_mix_with_the_others(passes):
    text = HEADER + "qubit[4] q; ccx q[0], q[1], q[2]; ccx q[3], q[2], q[0];"
    assert qir.compile(text, passes=f"decompose,{passes}").verify()
