"""From source text to eQASM, through the whole compiler."""

import json

import pytest
from timed_programs import executed, expected_events, outcomes

import qir
from qir.assembler import assemble
from qir.core.source import Source
from qir.dialects.text import parse_module, print_module, verify
from qir.driver import hardware
from qir.driver.inputs import new_context, read_module
from qir.driver.options import LEVELS, MAPPERS
from qir.driver.runner import steps
from qir.tools.compile import main

HEAD = 'OPENQASM 3.0; include "stdgates.inc";\n'
DYNAMIC = f"""{HEAD}qubit[4] q; bit[3] c;
h q[0]; t q[0]; h q[0]; h q[1]; cx q[1], q[2]; cx q[0], q[1]; h q[0];
c[0] = measure q[0]; c[1] = measure q[1];
if (c[1]) {{ x q[2]; }} else {{ h q[3]; cx q[3], q[0]; }}
if (c[0]) {{ z q[2]; }}
for int i in [1:2] {{ h q[2]; cx q[2], q[3]; t q[3]; }}
c[2] = measure q[2];
"""


@pytest.mark.parametrize("device", ["surface7", "surface17"])
@pytest.mark.parametrize("name", ["miller_11", "decod24-bdd_294"])
def test_the_referee_accepts_it_with_the_latency_of_the_cqasm(shared, referee, tmp_path, name, device):
    source, chip = shared / f"circuits/revlib/{name}.qasm", json.loads((shared / f"devices/{device}.json").read_text())
    figures = []
    for output in (tmp_path / "out.qisa", tmp_path / "out.cq"):
        report = tmp_path / "report.json"
        assert (
            main([str(source), "--device", device, "--fixed-angles", "-o", str(output), "--report", str(report)]) == 0
        )
        figures.append(referee.check.check(source, output, json.loads(report.read_text()), chip, fixed_angles=True))
    assert figures[0] == figures[1]
    assert {path.name for path in tmp_path.glob("out.*")} == {"out.qisa", "out.qmap", "out.layout", "out.cq"}


@pytest.mark.parametrize(
    ("device", "layout"), [("surface7", None), ("surface17", None), ("surface17", [16, 14, 11, 15])]
)
def test_feedback_keeps_its_meaning_and_its_cycles(referee, tmp_path, device, layout):
    result = qir.compile(DYNAMIC, device, emit="eqasm", fixed_angles=True, initial_layout=layout)
    for outcome in map(outcomes, range(8)):
        assert executed(result.lowered, result.program.device, outcome) == expected_events(result.program, outcome)
    assert result.verify().ok
    (tmp_path / "source.qasm").write_text(DYNAMIC)
    (tmp_path / "compiled.qasm").write_text(result.emit("qasm3"))
    wanted, found = (referee.outcomes.distribution(path) for path in sorted(tmp_path.iterdir()))
    assert found == pytest.approx(wanted)


def test_the_binary_is_what_the_assembler_makes_of_the_text_and_its_map():
    result = qir.compile(f"{HEAD}qubit[2] q; rx(0.3) q[0]; cx q[0], q[1];", "surface7", emit="eqasm", shots=10**6)
    words = assemble(result.emit(), "surface7", result.side_files()[".qmap"])
    assert result.emit("eqasm-hex").split() == [f"{word:08x}" for word in words]
    assert len(words) == result.report["words"] == len(result.emit_bytes("eqasm-binary")) // 4
    assert result.report["opcodes"][0]["opcode"] == 0x13


@pytest.mark.parametrize("format", ["eqasm", "openpulse"])
def test_the_pipeline_resumes_from_text_after_any_pass(format):
    source = Source.from_text(DYNAMIC.replace("t q[0]", "rz(0.3) q[0]"))
    result = qir.compile(source, "surface17", emit=format, shots=5, round_angles=0.01)
    module = read_module(source, "qasm3")
    for a_pass in result.passes:
        list(steps(new_context(), module, [a_pass]))
        module = parse_module(new_context(), Source.from_text(print_module(module)))
        verify(module)
    assert hardware.emit(module, format) == result.emit()


@pytest.mark.parametrize("choice", [*({"mapper": name} for name in MAPPERS), *({"level": n} for n in LEVELS)], ids=str)
def test_every_pipeline_brings_feedback_within_reach(choice):
    text = f"{HEAD}qubit[2] q; bit c; h q[0]; cx q[0], q[1]; c = measure q[0]; if (c) x q[1];"
    result = qir.compile(text, "surface17", emit="eqasm", initial_layout=[16, 14], **choice)
    assert "fmr" in result.emit()
    assert result.verify().ok


@pytest.mark.parametrize("layout", [[16, 14], [9, 12]], ids=str)
def test_the_search_counts_the_swaps_that_feedback_needs(layout):
    text = f"{HEAD}qubit[2] q; bit c; h q[0]; cx q[0], q[1]; c = measure q[0]; if (c) x q[1]; cx q[0], q[1];"
    plain, searched = (qir.compile(text, "surface17", emit="eqasm", initial_layout=layout, level=n) for n in (2, 3))
    assert searched.report["latency_cycles"] <= plain.report["latency_cycles"]
    assert searched.verify().ok
