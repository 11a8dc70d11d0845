import csv
import json
from statistics import geometric_mean

import pytest

import qir


@pytest.mark.parametrize(("mapper", "low", "high"), [("datta", 0.85, 1.10), (None, 0, 0.42)])
def test_a_sample_of_the_table_meets_its_target(shared, referee, mapper, low, high, tmp_path):
    rows = csv.DictReader((shared / "tables/datta.csv").read_text().splitlines())
    ratios = []
    for row in [row for row in rows if int(row["qubits"]) <= 10 and int(row["input_cnots"]) < 5000][::7]:
        source, output = shared / f"circuits/real/{row['circuit']}.real", tmp_path / "out.qasm"
        result = qir.compile(source, row["device"], mapper=mapper)
        output.write_text(result.emit("qasm2"))
        device = json.loads((shared / f"devices/{row['device']}.json").read_text())
        figures = referee.check.check(source, output, result.report, device, simulate=int(row["qubits"]) <= 6)
        ratios.append(figures["two_qubit_gates"] / (int(row["input_cnots"]) + int(row["added_cnots"])))
    assert low <= geometric_mean(ratios) <= high
