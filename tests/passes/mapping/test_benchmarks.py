"""The referee accepts a spread of real circuits at every level."""

import json

import pytest

import qir

QUEKO_DEVICES = {"16QBT": "aspen4", "20QBT": "tokyo", "54QBT": "sycamore54"}


def refereed(referee, shared, folder, circuit, device, **options):
    source = shared / "circuits" / f"{circuit}.qasm"
    result = qir.compile(source, device, **options)
    output = folder / ("out.cq" if result.program.timed else "out.qasm")
    output.write_text(result.emit())
    chip = json.loads((shared / "devices" / f"{device}.json").read_text())
    referee.check.check(source, output, result.report, chip, options.get("fixed_angles", False))
    return result.report


@pytest.mark.parametrize(
    ("circuit", "device", "options"),
    [
        ("algorithms/adder_n10", "surface17", {"level": 0}),
        ("algorithms/adder_n10", "surface17", {"fixed_angles": True}),
        ("algorithms/adder_n10", "eagle127", {"level": 1}),
        ("algorithms/basis_trotter_n4", "surface7", {}),
        ("algorithms/error_correctiond3_n5", "qx2", {"level": 3}),
        ("algorithms/qaoa_n6", "surface17", {"schedule": "asap"}),
        ("algorithms/qft_n4", "surface7", {"level": 3}),
        ("algorithms/qpe_n9", "tokyo", {"restore_layout": True}),
        ("algorithms/sat_n7", "surface7", {"level": 1, "fixed_angles": True}),
        ("algorithms/vqe_uccsd_n6", "qx5", {}),
        ("revlib/4gt12-v1_89", "surface17", {}),
        ("revlib/4gt12-v1_89", "qx5", {"level": 0}),
    ],
)
def test_the_referee_accepts_the_output(referee, shared, tmp_path, circuit, device, options):
    assert refereed(referee, shared, tmp_path, circuit, device, **options)["two_qubit_gates"] > 0


@pytest.mark.parametrize(
    "name", ["16QBT_25CYC_TFL", "16QBT_45CYC_TFL", "20QBT_100CYC_QSE", "54QBT_05CYC_QSE", "54QBT_25CYC_QSE"]
)
@pytest.mark.parametrize("level", [1, 2])
def test_a_circuit_that_fits_its_chip_gets_no_swap(shared, name, level):
    source = shared / "circuits" / "queko" / f"{name}_0.qasm"
    report = qir.compile(source, QUEKO_DEVICES[name[:5]], level=level).report
    assert (report["swaps"], report["moves"], report["bridges"]) == (0, 0, 0)
    assert report["two_qubit_gates"] <= source.read_text().count("cx ")
