"""Other dialects and the tutorials, from Python and from the command line."""

import re
from pathlib import Path

import numpy as np
import pytest
from state_vectors import evolved, operations_of, random_state
from xdsl.dialects.builtin import ModuleOp
from xdsl.irdl import irdl_op_definition

import qir
from qir.core.defined import with_definitions
from qir.core.gates.matrices import matrix
from qir.dialects import logical
from qir.dialects.custom import CustomGate, Gate, Record, on
from qir.dialects.text import verify
from qir.passes.table_pass import TablePass
from qir.tools import compile as qir_compile

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"
PLUGINS = EXAMPLES / "plugins"
STRICT = """
from xdsl.ir import Dialect
from xdsl.irdl import IRDLOperation, irdl_op_definition, var_operand_def, var_result_def
from qir.dialects import logical

@irdl_op_definition
class ISwapOp(IRDLOperation):
    name = "xy.iswap"
    ins = var_operand_def({0})
    outs = var_result_def({0})

XY = Dialect("xy", [ISwapOp])
"""
TRIANGLE = """
%a = logical.qubit 0
%b = logical.qubit 1
%c = logical.qubit 2
%a1, %b1 = "xy.iswap"(%a, %b) : QQ -> QQ
%b2, %c1 = "xy.iswap"(%b1, %c) : QQ -> QQ
%c2, %a2 = "xy.iswap"(%c1, %a1) : QQ -> QQ
logical.output %a2, %b2, %c2
""".replace("QQ", "(!logical.qubit, !logical.qubit)")


def applied(record, *angles):
    @irdl_op_definition
    class MineOp(CustomGate, record=record):
        name = "my.gate"

    wires = [logical.QubitOp(number) for number in range(record.qubits)]
    op = MineOp(*[wire.qubit for wire in reversed(wires)], angles=angles)
    return op, verify(ModuleOp([*wires, op, logical.OutputOp.create(operands=op.results)]))


@pytest.mark.parametrize("qubits", [1, 2, 3])
def test_a_gate_with_a_matrix_is_defined_by_it(qubits):
    unitary = np.linalg.qr(np.random.default_rng(0).normal(size=(2**qubits, 2**qubits, 2)) @ [1, 1j]).Q
    op, program = applied(Record(qubits, matrix=lambda: unitary))
    state = random_state(qubits)
    got = evolved(state, operations_of(with_definitions(program)))
    np.testing.assert_allclose(got.T.ravel(), unitary @ state.T.ravel(), atol=1e-9)
    assert op.inverse(*op.results) is None


def test_a_gate_with_a_definition_has_a_matrix_and_an_inverse():
    op, program = applied(Record(2, 1, definition=lambda a, b, angle: [on(Gate.CRY, a, b, by=angle)]), 0.5)
    (row,) = operations_of(with_definitions(program))
    assert row == on(Gate.CRY, 1, 0, by=0.5)
    np.testing.assert_allclose(op.matrix(), matrix(Gate.CRY, [0.5]))
    assert op.inverse(*op.results).angles == (-0.5,)


@pytest.mark.parametrize(
    ("record", "cause"),
    [
        (Record(1, matrix=lambda: np.ones((2, 2))), "not a unitary"),
        (Record(2, matrix=lambda: np.eye(2)), "not a unitary of 4 by 4"),
        (Record(6, matrix=lambda: np.eye(64)), "needs a definition"),
        (Record(1, matrix=lambda angle: np.eye(2)), "raises TypeError"),
        (Record(1, definition=lambda a: [on(Gate.CX, a, a + 1)]), "its own qubits"),
        (Record(2, definition=lambda a, b: [on(Gate.CX, a)]), "do not fit"),
        (Record(2, matrix=lambda: matrix(Gate.CX), definition=lambda a, b: [on(Gate.CX, b, a)]), "differ"),
    ],
)
def test_a_faulty_record_is_refused(record, cause):
    with pytest.raises(qir.QirError, match=cause):
        applied(record)


@pytest.mark.parametrize(("constraint", "spelling"), [("", '"xy.iswap"('), ("logical.QubitType", 'opaque "xy.iswap"')])
def test_a_foreign_op_is_routed_and_written_back(tmp_path, constraint, spelling):
    (plugin := tmp_path / "xy.py").write_text(STRICT.format(constraint))
    (circuit := tmp_path / "in.mlir").write_text(TRIANGLE)
    result = qir.compile(circuit, "line:3", load=[plugin])
    lines = [line for line in result.emit("mlir").splitlines() if spelling in line]
    pairs = [re.findall(r"qubit<(\d)>", line)[:2] for line in lines]
    assert [abs(int(a) - int(b)) for a, b in pairs] == [1, 1, 1]
    assert result.verify().ok


def test_a_compilation_carries_or_warns_of_what_is_not_a_gate(tmp_path):
    (circuit := tmp_path / "in.mlir").write_text("""builtin.module attributes {my.author = "me"} {
      func.func private @random() -> f64
      func.func private @turn(!logical.qubit, f64) -> !logical.qubit
      %angle = func.call @random() : () -> f64
      %q = logical.qubit 0
      %q1 = func.call @turn(%q, %angle) : (!logical.qubit, f64) -> !logical.qubit
      logical.output %q1
    }""")
    result = qir.compile(circuit, "line:2")
    with pytest.warns(qir.QirWarning) as caught:
        result.emit("qasm3")
    assert sorted(warning.message.line for warning in caught) == [0, 4, 6]  # The first is for `my.author`.
    with pytest.warns(qir.QirWarning, match="loses the operands"):
        assert re.search(r'(?s)my.author = "me".*func.call @random.*opaque "turn"', result.emit("mlir"))


@pytest.mark.parametrize(
    ("circuit", "plugin", "keyword", "stage", "passes", "emit", "expected"),
    [
        ("plugins/xy.mlir", "xy_dialect.py", "after", "route", "", "mlir", r"xy\.iswap %p\w+, %p\w+.* at \d"),
        ("adder.qasm", "sabre_router.py", "replace", "route", "sabre-route", "mlir", r'"swaps": [1-9]'),
        ("toffoli.qasm", "drag_beta.py", "after", "pulse", "set-drag{beta=0.3125}", "openpulse", r"drag.*0\.3125"),
    ],
)
def test_a_tutorial(tmp_path, circuit, plugin, keyword, stage, passes, emit, expected):
    edit = {keyword: {stage: passes}} if passes else {}
    result = qir.compile(EXAMPLES / circuit, "surface17", load=[PLUGINS / plugin], emit=emit, **edit)
    assert result.verify().status != "failed" if stage == "pulse" else result.verify().ok
    assert re.search(expected, result.emit())
    arguments = [EXAMPLES / circuit, "--device", "surface17", "--load", PLUGINS / plugin, "--emit", emit]
    arguments += [f"--{keyword}", f"{stage}={passes}"] * bool(passes)
    assert qir_compile.main([*map(str, arguments), "-o", str(tmp_path / "out")]) == 0
    assert (tmp_path / "out").read_text() == result.emit()


@pytest.mark.parametrize(
    ("members", "stage", "cause"),
    [
        ({"transform": lambda self, program: None}, "route", "`faulty` must return a `Program`, not NoneType"),
        ({"transform": lambda self, program: program.map_tables(lambda _: [])}, "lower", "`faulty` left a list"),
        ({"takes": ["ccx"]}, "optimize", "`takes` of `faulty` must be a set of gates"),
        ({}, "pulse", "`faulty` works on gates"),
    ],
)
def test_a_pass_on_tables_is_told_its_mistake(members, stage, cause):
    usual = {"name": "faulty", "transform": lambda self, program: program, "__module__": __name__}
    with pytest.raises(qir.QirError, match=cause):
        qir.compile(EXAMPLES / "toffoli.qasm", after={stage: type("Faulty", (TablePass,), usual | members)})
