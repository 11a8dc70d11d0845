import csv
import json
from statistics import geometric_mean

import pytest

import qir


@pytest.fixture(scope="module")
def rows(shared):
    return list(csv.DictReader((shared / "tables/sipf.csv").read_text().splitlines()))


def compiled(shared, row, **options):
    return qir.compile(shared / f"circuits/sipf/{row['circuit']}.qasm", row["device"], **options)


@pytest.mark.parametrize(("mapper", "column"), [("sipf", "default_gates"), ("sipf-optimal", "optimal_gates")])
def test_the_mapper_lands_near_its_table(shared, referee, rows, mapper, column, tmp_path):
    ratios = []
    for row in rows:
        result, output = compiled(shared, row, mapper=mapper), tmp_path / "out.qasm"
        output.write_text(result.emit("qasm2"))
        device = json.loads((shared / f"devices/{row['device']}.json").read_text())
        figures = referee.check.check(shared / f"circuits/sipf/{row['circuit']}.qasm", output, result.report, device)
        ratios.append(figures["gates"] / int(row[column]))
    assert 0.85 <= geometric_mean(ratios) <= 1.05


def test_the_default_mapper_never_needs_more_cnots(shared, rows):
    for row in rows:
        default, optimal = compiled(shared, row).report, compiled(shared, row, mapper="sipf-optimal").report
        assert default["two_qubit_gates"] <= optimal["two_qubit_gates"], row


def test_an_embedding_that_backtracking_is_slow_to_find_is_not_missed(shared):
    circuit = shared / "circuits/queko/54QBT_05CYC_QSE_0.qasm"
    assert qir.compile(circuit, "sycamore54", mapper="sipf").report["swaps"] == 0
