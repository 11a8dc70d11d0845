import json
import math
import shutil
import signal
from pathlib import Path
from xml.etree import ElementTree

import pytest

import qir
from qir.bench.published import read_table
from qir.tools.bench import main

COMMON = ["--circuits", "circuits", "--csv", "out.csv", "-j1"]
RELEASED = Path(__file__).resolve().parent / "released"


def printed(capsys):
    """The rows of the printed table, by their first cell."""
    lines = [line.split("   ") for line in capsys.readouterr().out.splitlines()]
    return {cells[0]: [cell.strip() for cell in cells[1:] if cell.strip()] for cells in lines}


def latency(name, **options):
    return qir.compile(Path(f"circuits/{name}.qasm"), "surface17", **options).report["latency_cycles"]


def test_a_papers_table_chooses_the_mapper_and_the_device(bench, capsys):
    Path("table.csv").write_text("circuit,ctqr_latency\npair,10\ntoffoli,40\nabsent,1\n")
    assert main(["table.csv", *COMMON]) == 0
    pair, toffoli = latency("pair", mapper="ctqr"), latency("toffoli", mapper="ctqr")
    table = printed(capsys)
    assert table["pair"] == [str(pair), "10", f"{pair / 10:.3f}"]
    assert table["geometric mean"][1:] == ["20", f"{math.sqrt(pair * toffoli) / 20:.3f}"]
    assert [(row["method"], row["status"], row["published_latency_cycles"]) for row in bench.rows()] == [
        ("ctqr", "verified", "10"),
        ("ctqr", "verified", "40"),
    ]
    assert not Path("out.csv.journal").exists()


def test_architectures_are_compared_with_the_first(bench, capsys):
    assert main([*COMMON, "--mapper", "trivial", "--device", "qx2", "--device", "line:3"]) == 0
    on_line = int(bench.rows()[-1]["two_qubit_gates"])
    assert on_line > 6
    assert printed(capsys)["toffoli"] == ["6", str(on_line), f"{on_line / 6:.3f}"]


@pytest.mark.parametrize(("flags", "combine"), [([], lambda figures: sum(figures) / 4), (["--best"], min)])
def test_seeds_are_combined(bench, capsys, flags, combine):
    assert main([*COMMON, "--mapper", "minpath", "--device", "surface17", "--seeds", "0-2,7", *flags]) == 0
    figures = [latency("toffoli", mapper="minpath", seed=seed) for seed in (0, 1, 2, 7)]
    assert len(set(figures)) > 1
    assert float(printed(capsys)["toffoli"][0]) == pytest.approx(combine(figures), abs=0.051)


def test_a_name_in_two_suites_goes_by_the_suite_that_the_table_is_about(bench):
    Path("circuits/other").mkdir()
    bench.add("other/pair", "qreg q[1];")
    Path("table.csv").write_text("circuit,latency\npair,10\ntoffoli,40\n")
    assert main(["table.csv", *COMMON, "--mapper", "trivial", "--only", "p*"]) == 0
    assert [row["source"] for row in bench.rows()] == ["circuits/pair.qasm"]


@pytest.mark.parametrize(
    ("how", "status", "note"),
    [
        ("raise", "failed", "ZeroDivisionError: oops"),
        ("crash", "failed", "its process exited with status 7"),
        ("stall", "failed", "it took more than 5 s"),
        ("spoil", "wrong", ""),
    ],
)
def test_a_bad_case_is_recorded_and_the_run_goes_on(bench, capsys, how, status, note):
    bench.add("toffoli", "qreg q[3]; ccx q[0], q[1], q[2]; // The longest file runs first.")
    assert main([*COMMON, *bench.misbehaving(how), *["--timeout", "5"] * (how == "stall")]) == 1
    assert bench.statuses() == {"pair": "verified", "toffoli": status}
    assert note in bench.rows()[1]["note"]
    assert printed(capsys)["toffoli"] == ["failed"]


def test_a_circuit_that_cannot_be_read_is_one_failure(bench):
    bench.add("broken", "qreg q[1];\nnonsense q[0];")
    assert main([*COMMON, "--mapper", "trivial", "--device", "qx2"]) == 1
    assert bench.statuses() == {"broken": "failed", "pair": "verified", "toffoli": "verified"}
    assert bench.rows()[0]["note"].startswith("circuits/broken.qasm:4:1: error:")


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL], ids=["ctrl-c", "kill"])
def test_an_interrupted_run_resumes(bench, stop):
    bench.add("pair", "qreg q[2]; h q[0]; cx q[0], q[1]; // The longest file runs first.")
    arguments = [*COMMON, *bench.misbehaving("stall"), "--seeds", "3"]
    first = bench.start(*arguments)
    bench.wait_until(lambda: len(bench.calls()) == 2 and "verified" in Path("out.csv.journal").read_text())
    first.send_signal(stop)
    assert "Traceback" not in first.communicate(timeout=120)[1]
    assert not Path("out.csv").exists()

    with open("out.csv.journal", "a") as journal:
        journal.write('\n["cut short')
    Path("go").touch()
    assert main(arguments) == 0
    assert [call[:2] for call in bench.calls()] == [(2, 3), (3, 3), (3, 3)]
    assert bench.statuses() == {"pair": "verified", "toffoli": "verified"}


def test_kept_outputs_satisfy_an_outside_checker(bench, referee):
    assert main([*COMMON, "--mapper", "qmap,ctqr", "--device", "surface17", "--fixed-angles", "--keep", "kept"]) == 0
    device = json.loads(Path("kept/surface17.json").read_text())
    assert len(bench.rows()) == 4
    for row in bench.rows():
        report = json.loads(Path(row["report"]).read_text())
        figures = referee.check.check(Path(row["source"]), Path(row["output"]), report, device, fixed_angles=True)
        assert figures["latency_cycles"] == int(row["latency_cycles"])


def test_an_ion_trap_table(bench, shared):
    table, circuits = shared / "tables" / "qufd.csv", shared / "circuits" / "ions"
    assert main([str(table), "--circuits", str(circuits), "--only", "X", "--csv", "out.csv", "--keep", "kept"]) == 0
    (row,) = bench.rows()
    assert (row["device"], row["method"], row["published_latency_us"]) == ("ion:10", "qufd", "5240")
    assert json.loads(Path(row["report"]).read_text())["latency_us"] == int(row["latency_us"])


def test_a_row_of_totals_is_named_and_left_out(bench, capsys):
    Path("table.csv").write_text("circuit,device,smith_gates\npair,qx2,4\nTotal,,4\n")
    assert main(["table.csv", *COMMON, "--mapper", "trivial"]) == 0
    assert "left out: Total" in capsys.readouterr().err
    Path("table.csv").write_text("circuit,device,smith_gates\npair,qx2,4\ntoffoli,,4\n")
    assert main(["table.csv", *COMMON]) == 1
    assert "no device for `toffoli`" in capsys.readouterr().err


def test_the_results_and_the_journal_of_the_first_release_still_open(bench, capsys):
    shutil.copy(RELEASED / "results.csv.journal", "out.csv.journal")
    arguments = [str(RELEASED / "results.csv"), *COMMON, "--mapper", "trivial,minpath", "--seeds", "0,1"]
    assert main(arguments) == 0
    assert printed(capsys)["toffoli"] == ["48", "48", "1.000", "42", "42", "1.000"]
    assert [row["seconds"] for row in bench.rows()][:2] == ["0.027374", "0.007308"]
    assert read_table(RELEASED / "results.csv", "published").figure("pair", "surface17", "", "latency_cycles") == 10


def test_a_stage_is_edited_in_the_levels_but_not_in_the_baseline(bench):
    mischief = f'optimize=decompose,misbehave{{folder="{bench.folder}"}}'
    edits = ["--load", "plugin.py", "--after", mischief, "--replace", "place=place-trivial", "--baseline", "O1"]
    assert main([*COMMON, "--device", "surface17", "--only", "pair", "-O1", "--seeds", "4", *edits]) == 0
    plain, edited = bench.rows()
    assert (plain["method"], plain["two_qubit_gates"], edited["method"]) == ("plain O1", "1", "O1")
    assert int(edited["two_qubit_gates"]) > 1
    assert [call[:2] for call in bench.calls()] == [(2, 4)]


def test_the_built_in_suite_runs_against_qiskit(bench, capsys):
    assert main(["--suite", "wide:6", "--device", "grid:2x3:rz,sx,x,cz", "--csv", "out.csv", "-j1"]) == 0
    rows = {(row["circuit"], row["method"]): row for row in bench.rows()}
    assert len(rows) == 24
    assert {row["status"] for (_, method), row in rows.items() if method == "O2"} == {"verified"}
    assert (rows["ising_6", "qiskit"]["two_qubit_gates"], rows["ising_6", "qiskit"]["two_qubit_depth"]) == ("100", "40")
    assert "two_qubit_depth, against qiskit" in capsys.readouterr().out


def test_qiskits_kept_output_satisfies_an_outside_checker(bench, referee):
    assert main([*COMMON, "--baseline", "qiskit3", "-O0", "--device", "surface17", "--keep", "kept"]) == 0
    (row,) = (row for row in bench.rows() if (row["circuit"], row["method"]) == ("toffoli", "qiskit3"))
    report, device = (json.loads(Path(path).read_text()) for path in (row["report"], "kept/surface17.json"))
    figures = referee.check.check(Path(row["source"]), Path(row["output"]), report, device)
    assert figures["latency_cycles"] == int(row["latency_cycles"])


def test_names_stay_text_in_every_output(bench, capsys):
    name = "=[bold]$<x>$"
    bench.add(name, "qreg q[1]; x q[0];")
    pipeline = "../up=place-trivial,route-trivial,expand-gates"
    options = ["--device", "qx2", "--only", name, "-p", pipeline, "--plot", "plot.svg", "--keep", "kept"]
    assert main([*COMMON, *options, "--metric", "gates"]) == 0
    assert printed(capsys)[name] == ["1"]
    assert bench.rows()[0]["circuit"] == f"'{name}"
    assert name in [text.strip() for text in ElementTree.parse("plot.svg").getroot().itertext()]
    assert Path(bench.rows()[0]["output"]).resolve().parent.parent == bench.folder / "kept" / "qx2"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "say which chip"),
        (["--device", "qx2", "--only", "zebra"], "no circuit matches `zebra`"),
        (["--device", "qx2", "-p", "route-qmop"], "did you mean `route-qmap`"),
        (["--device", "qx2", "--circuits", "nowhere"], "nowhere: error: there is no such file or folder"),
        (["--device", "qx2", "--csv", "circuits/pair.qasm"], "it is also an input"),
        (["--device", "qx2", "-O1", "-p", "O1=decompose"], "two methods are named `O1`"),
        (["--device", "ion:4", "--mapper", "qmap"], "`qmap` does not map to ion traps"),
        (["--device", "qx2", "--load", "plugin.py"], "only a pipeline can run them"),
        (["--device", "qx2", "--replace", "route=route-qmop"], "did you mean `route-qmap`"),
        (["--device", "qx2", "-p", "decompose", "--after", "route=cancel"], "has no stages"),
        (["--suite", "wide:2"], "there is no suite `wide:2`"),
    ],
)
def test_mistakes_are_caught_before_any_work(bench, capsys, arguments, message):
    assert main([*COMMON, *arguments]) == 1
    assert message in capsys.readouterr().err
    assert not list(Path().glob("out.csv*"))


@pytest.mark.parametrize(
    "arguments", ["--seeds 4-2", "--seeds 0-99999999", "-j0", "-O4", "--plot a.gif", "--against x"]
)
def test_bad_usage_exits_with_2(bench, arguments):
    with pytest.raises(SystemExit, match="2"):
        main([*COMMON, "--device", "qx2", *arguments.split()])
