"""What the released version wrote, and what its manual told users to write. The files in samples/ never change."""

import json
import shlex
import shutil
from importlib import import_module
from pathlib import Path

import pytest

import qir
from qir.tools import opt, verify

SAMPLES = Path(__file__).with_name("samples")
EXAMPLES = Path(__file__).resolve().parents[2] / "examples"


def lines(name):
    return (SAMPLES / name).read_text().splitlines()


@pytest.mark.parametrize("pipeline", lines("pipelines.txt"), ids=lambda text: text[-30:])
def test_a_pipeline_runs(pipeline, capsys):
    assert opt.main([str(EXAMPLES / "toffoli.qasm"), "-p", pipeline, "--verify-each"]) == 0
    assert "logical." not in capsys.readouterr().out


def test_a_report_verifies_with_its_program_and_its_keys_remain():
    files = [str(path) for path in (EXAMPLES / "toffoli.qasm", SAMPLES / "toffoli.cq")]
    assert verify.main([*files, "--report", str(SAMPLES / "toffoli.json"), "--device", "surface7"]) == 0
    assert json.loads((SAMPLES / "toffoli.json").read_text()).keys() <= qir.compile(files[0], "surface7").report.keys()


def test_the_manuals_examples_run(tmp_path, monkeypatch):
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    exec((SAMPLES / "python_examples.txt").read_text(), {})
    for tool, *arguments in map(shlex.split, lines("commands.txt")):
        assert import_module(f"qir.tools.{tool.removeprefix('qir-')}").main(arguments) == 0


def test_the_plug_ins_work():
    files = [SAMPLES / "walk_router.txt", SAMPLES / "hadamards.txt"]
    result = qir.compile(
        EXAMPLES / "adder.qasm",
        load=files,
        after={"optimize": "fold-hadamards"},
        replace={"route": "walk-route"},
        level=1,
    )
    assert result.verify().ok
