import json

import pytest
from ion_circuits import replayed

from qir.tools import opt
from qir.tools.ion import main

BELL = 'OPENQASM 2.0;\ninclude "qelib1.inc";\nqreg q[3];\nh q[0];\ncx q[0], q[1];\ncx q[0], q[2];\n'


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "bell.qasm").write_text(BELL)
    return tmp_path


def test_map_writes_a_trace_a_report_and_views(folder, referee):
    command = "map bell.qasm --size 3 -o t --report r.json --lowered c.qasm --html p.html --timeline t.svg"
    assert main(command.split()) == 0
    report = json.loads((folder / "r.json").read_text())
    assert replayed(referee, (folder / "c.qasm").read_text(), (folder / "t").read_text(), 3) == report["latency_us"]
    assert (report["ions"], report["two_ion_instructions"], report["latency_without_moves_us"]) == (3, 2, 250)
    assert (folder / "p.html").read_text("utf-8").startswith("<!doctype html>")
    assert "<svg" in (folder / "t.svg").read_text("utf-8")
    assert main(["map", "c.qasm", "--size", "3", "-o", "again"]) == 0
    assert (folder / "again").read_text() == (folder / "t").read_text()


@pytest.mark.parametrize("options", ["--seed 3 --capacity 2", "--mapper qufd --move-us 20", "--mapper qspr --size 4"])
def test_qir_opt_gives_the_same_trace_with_the_printed_pipeline(folder, capsys, options):
    assert main(f"map bell.qasm {options} --print-pipeline".split()) == 0
    pipeline = capsys.readouterr().out.strip()
    assert main(f"map bell.qasm {options} -o direct".split()) == 0
    assert opt.main(["bell.qasm", "-p", pipeline, "-t", "ion-trace", "-o", "piped"]) == 0
    assert (folder / "piped").read_bytes() == (folder / "direct").read_bytes()


def test_a_failed_run_leaves_the_output_alone(folder, capsys):
    (folder / "t").write_text("earlier")
    assert main(["map", "bell.qasm", "--size", "1", "-o", "t"]) == 1
    assert capsys.readouterr().err.startswith("bell.qasm: error: the circuit needs 3 creation wells")
    assert (folder / "t").read_text() == "earlier"


def test_design_takes_its_weights_from_a_workload(folder, capfd):
    assert main(["examples", "ops", "--code", "bacon-shor"]) == 0
    command = "design ops/H.qasm ops/CNOT.qasm --workload bell.qasm --sizes 5-6,8 --effort 0 --plot p.svg --report r"
    assert main(command.split()) == 0
    report = json.loads((folder / "r").read_text())
    assert [each["size"] for each in report["sizes"] if each["misfits"]] == [5]
    assert report["sizes"][1]["weights"] == {"CNOT": 2, "H": 1}
    assert f"best size: {report['best_size']}, at {report['cost_us']:,} µs" in capfd.readouterr().out
    assert (folder / "p.svg").read_text("utf-8").startswith("<svg")


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("map bell.qasm --size 0", "from 1 to 64"),
        ("map bell.qasm --capacity 1", "from 2 to 1000"),
        ("map bell.qasm --effort -1", "from 0 to 1000"),
        ("design bell.qasm --sizes ten", "as in `10,12,16-20`"),
        ("design bell.qasm --sizes 60-70", "from 1 to 64"),
        ("design bell.qasm --weights T", "as in `T=4,CNOT=6`"),
        ("design bell.qasm --weights T=1,t=2", "given twice"),
        ("design bell.qasm --mesh 2x2", "--mesh with --workload"),
    ],
)
def test_bad_usage(capsys, command, cause):
    with pytest.raises(SystemExit) as exit:
        main(command.split())
    assert exit.value.code == 2
    assert cause in capsys.readouterr().err
