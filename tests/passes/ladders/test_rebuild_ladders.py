"""Circuits of Pauli rotations, rebuilt along the edges of a chip."""

import random
from itertools import pairwise

import pytest
from mapper_cases import assert_right
from qasm_programs import HEAD3, parse

import qir
from qir.passes.ladders import judging

ROUTED = "place{freedom=rewrite effort=10},route{freedom=rewrite effort=10},lower,schedule"
TO_Z = {"X": ("h", "h"), "Y": ("sx", "inv @ sx"), "Z": ("id", "id")}


def ansatz(seed, qubits=5, rotations=12):
    """Rotations about random Pauli strings, each as a ladder of CNOTs in a random order."""
    generator, text = random.Random(seed), f"{HEAD3}input float theta; qubit[{qubits}] q; bit[{qubits}] c; id q;"
    for number in range(rotations):
        support = generator.sample(range(qubits), generator.randint(3, qubits))
        bases = [(TO_Z[generator.choice("XYZ")], qubit) for qubit in support]
        ladder = [f"cx q[{a}], q[{b}];" for a, b in pairwise(support)]
        turn = f"rz({'theta' if number % 4 == 0 else generator.uniform(-3, 3)}) q[{support[-1]}];"
        into, out_of = ([f"{gates[side]} q[{qubit}];" for gates, qubit in bases] for side in (0, 1))
        text += "".join([*into, *ladder, turn, *reversed(ladder), *out_of])
    return text


@pytest.mark.parametrize("device", ["surface7", "line:5", "grid:2x3"])
@pytest.mark.parametrize("seed", range(2))
def test_the_rebuilt_circuit_is_the_same_and_cheaper(device, seed):
    source = parse(ansatz(seed))
    rebuilt, plain = (qir.compile(source, device, passes=first + ROUTED) for first in ("rebuild-ladders,", ""))
    assert_right(source, rebuilt.program)
    assert rebuilt.report["two_qubit_gates"] < plain.report["two_qubit_gates"]


def test_final_measurements_follow_their_qubits():
    text = ansatz(2).replace("theta)", "0.4)") + "c = measure q;"
    assert qir.compile(text, "surface7", passes=f"rebuild-ladders,{ROUTED}").verify().ok


@pytest.mark.parametrize("ending", ["reset q[0];", "barrier q; h q;", "c[0] = measure q[0]; if (c[0]) x q[1];"])
@pytest.mark.parametrize("device", ["surface7", "line:7"])
def test_what_follows_the_gates_follows_their_qubits(ending, device):
    text = ansatz(0, rotations=30).replace("theta)", "0.4)") + ending
    rebuilt, plain = (qir.compile(text, device, passes=first + ROUTED) for first in ("rebuild-ladders,", ""))
    assert rebuilt.verify().ok
    assert rebuilt.report["two_qubit_gates"] < plain.report["two_qubit_gates"]


@pytest.mark.parametrize("drop", [True, False])
def test_a_long_fourier_transform_is_fed_through_a_short_spine(drop):
    text = f"{HEAD3}qubit[110] q;"
    for a in range(110):
        text += f"h q[{a}];" + "".join(f"cp(pi/{2 ** (b - a)}) q[{a}], q[{b}];" for b in range(a + 1, min(a + 45, 110)))
    result = qir.compile(text, "eagle127", passes=f"synthesize{{drop={str(drop).lower()}}},place,route,lower")
    assert result.verify().ok
    assert result.report["two_qubit_gates"] < (7000 if drop else 9000)
    assert (1e-6 < result.report.get("dropped_angle", 0) <= 2.7e-5) == drop


def test_a_long_program_is_judged_by_its_opening(monkeypatch):
    generator = random.Random(0)
    pairs = (generator.sample(range(8), 2) for _ in range(400))
    gates = "".join(f"cx q[{a}], q[{b}]; {'t' if n % 5 == 0 else 'h'} q[{a}];" for n, (a, b) in enumerate(pairs))
    source, judged, grades = f'OPENQASM 2.0; include "qelib1.inc"; qreg q[8]; {gates}', [], judging._grades
    whole = qir.compile(source).report["latency_cycles"]
    monkeypatch.setattr(judging, "SAMPLE_GATES", 80)
    monkeypatch.setattr(judging, "_grades", lambda some, *rest: judged.extend(some) or grades(some, *rest))
    assert qir.compile(source).report["latency_cycles"] <= 1.1 * whole
    assert {judging.coupling_rows(program) for program in judged} == {80}
