"""Editing a pipeline by stage, and plug-ins, from Python and from the command line."""

import json
from dataclasses import dataclass
from pathlib import Path

import pytest
from xdsl.passes import ModulePass
from xdsl.rewriter import Rewriter

import qir
from qir.core.gates import Gate
from qir.core.table import GateTable, Operation
from qir.driver.options import MAPPERS
from qir.passes.table_pass import TablePass
from qir.tools.compile import main

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"
TABLE = EXAMPLES / "schedule_table.py"
TRIANGLE = 'OPENQASM 2.0; include "qelib1.inc"; qreg q[3]; x q[0]; cx q[0],q[1]; cx q[1],q[2]; cx q[2],q[0];\n'
PLUGIN = """
from dataclasses import dataclass
from qir.passes.table_pass import TablePass

@dataclass(frozen=True)
class Count(TablePass):
    name = "count"
    step: int = 1

    def transform(self, program):
        from dataclasses import replace
        return replace(program, statistics={**program.statistics, "count": self.step * program.physical})
"""


@dataclass(frozen=True)
class Nothing(TablePass):
    name = "nothing"

    def transform(self, program):
        return program


@dataclass(frozen=True)
class Stray(TablePass):
    name = "stray"

    def transform(self, program):
        return program.map_tables(lambda _: GateTable.of([Operation(Gate.X, (program.width,))]))


class Silence(ModulePass):
    name = "silence"

    def apply(self, ctx, module):
        Rewriter.erase_op(next(op for op in module.walk() if op.name == "pulse.play"))


def names(result):
    return [a_pass.name for a_pass in result.passes]


@pytest.mark.parametrize(
    "options", [*({"level": n} for n in range(4)), *({"mapper": name} for name in MAPPERS)], ids=str
)
def test_the_router_of_any_level_or_mapper_can_be_replaced(options):
    result = qir.compile(TRIANGLE, replace={"route": ["route-trivial", Nothing]}, after={"lower": Nothing()}, **options)
    found = names(result)
    assert [name for name in found if "route" in name] == ["route-trivial"]
    assert found[found.index("route-trivial") + 1] == found[-2] == "nothing"
    assert result.verify().ok


def test_level_3_still_searches_if_only_the_schedule_is_edited():
    assert names(qir.compile(TRIANGLE, level=3, after={"schedule": Nothing}))[-3:] == ["search", "schedule", "nothing"]


def test_a_stage_may_be_emptied():
    assert not qir.compile(TRIANGLE, replace={"schedule": []}).program.timed


def test_an_unknown_stage_lists_the_stages():
    with pytest.raises(qir.QirError, match="optimize, place, route, lower, schedule, pulse"):
        qir.compile(TRIANGLE, after={"routing": "cancel"})


def test_the_pass_that_breaks_the_ir_is_named():
    with pytest.raises(qir.QirError, match="after `stray`"):
        qir.compile(TRIANGLE, after={"optimize": Stray()})


def test_an_option_of_a_replaced_stage_is_warned_of():
    with pytest.warns(qir.QirWarning, match="`restore_layout` has no effect"):
        qir.compile(TRIANGLE, replace={"route": "route"}, restore_layout=True)


@pytest.mark.parametrize("emit", ["openpulse", "eqasm"])
def test_a_pulse_pass_reaches_the_output_and_is_not_called_verified(emit):
    plain = qir.compile(TRIANGLE, emit=emit).emit()
    early, late = (qir.compile(TRIANGLE, after={"pulse": Silence}, **given) for given in ({"emit": emit}, {}))
    assert early.emit() == late.emit(emit) != plain
    assert not early.verify().ok
    with pytest.warns(qir.QirWarning, match="does not show what `silence` did"):
        late.emit("cqasm")


def test_the_command_line_loads_passes_and_prints_them(tmp_path, capsys):
    (tmp_path / "count.py").write_text(PLUGIN)
    flags = ["--device", "qx5", "--load", str(tmp_path / "count.py"), "--after", "route=count{step=7}"]
    assert main([str(EXAMPLES / "adder.qasm"), *flags, "--report", str(tmp_path / "r.json")]) == 0
    assert json.loads((tmp_path / "r.json").read_text())["count"] == 7
    assert main([*flags, "--print-pipeline"]) == 0
    assert ",count{step=7},lower" in capsys.readouterr().out


def test_a_plug_in_adds_a_language_and_a_format(tmp_path):
    (tmp_path / "in.pairs").write_text("2 0\n")
    flags = ["--device", "surface17", "--load", str(TABLE), "--keep-placement", "-o", str(tmp_path / "out.csv")]
    assert main([str(tmp_path / "in.pairs"), *flags]) == 0
    expected = "cycle,gate,qubits,angles\n0,cz,2 0,\n"
    assert (tmp_path / "out.csv").read_text() == expected
    assert qir.compile("2 0\n", load=TABLE, language="pairs", keep_placement=True).emit("table") == expected
    with pytest.raises(qir.QirError, match="names a qubit twice"):
        qir.compile("1 1\n", load=TABLE, language="pairs")


def test_a_format_may_be_an_object_with_passes_files_and_figures():
    stages = {"route": [Nothing()], "output": [Nothing()]}
    own = qir.Format(lambda *_: "text", "", "own", lambda _: stages, lambda *_: {".b": "side"}, lambda _: {"n": 1})
    result = qir.compile(TRIANGLE, emit=own)
    assert (result.emit(), result.side_files(), result.report["n"]) == ("text", {".b": "side"}, 1)
    assert names(result).count("nothing") == 2
    with pytest.raises(qir.QirError, match="taken"):
        qir.compile(TRIANGLE, emit=own._replace(name="cqasm"))


@pytest.mark.parametrize("stage", ["optimize", "place"])
def test_a_pass_gets_only_the_gates_that_it_takes(stage):
    seen = set()

    class Look(Nothing):
        takes = frozenset({Gate.CCX})

        def transform(self, program):
            seen.update(op.gate for op in program.body[0].operations() if len(op.qubits) > 1)
            return program

    source = 'OPENQASM 3; include "stdgates.inc"; qubit[4] q; ctrl(3) @ x q[0], q[1], q[2], q[3]; cp(1) q[0], q[1];'
    edit = {"replace": {"optimize": Look}} if stage == "optimize" else {"after": {"place": Look}}
    assert qir.compile(source, **edit).verify().ok
    assert Gate.CX in seen <= {Gate.CX, Gate.CZ, Gate.CCX}
