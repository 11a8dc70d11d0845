"""Each method by itself, against a plain simulator and on what the mapper really writes."""

import math
import random
from contextlib import suppress
from unittest import mock

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from state_vectors import evolved, operations_of, program_of, random_state

import qir
from qir.core.gates import SYMBOLIC, UNITARY, VARIADIC, Gate
from qir.core.source import Source
from qir.core.table import GateTable, Operation
from qir.frontends import read
from qir.verification import equivalence, meaning
from qir.verification.algebra import proof, stabilizers, sums, witness
from qir.verification.algebra.controls import spellings, with_numbered_lines
from qir.verification.algebra.proof import prove, prove_by_paths
from qir.verification.pairing import measurements, pair, placement
from qir.verification.simulation.chains import Chain
from qir.verification.simulation.experiment import Experiment
from qir.verification.simulation.inputs import compare_as_chains, compare_on_every_input
from qir.verification.simulation.running import fuse
from qir.verification.simulation.states import Budget
from qir.verification.verdict import TOLERANCE, Fault, OutOfReach

GATES = sorted(UNITARY - SYMBOLIC - {Gate.MOVE})
ANGLES = st.sampled_from([math.pi / 4, math.pi / 2, -math.pi, 0.3, -1.1, 2.6])


@st.composite
def gates(draw, most_controls=0):
    gate = draw(st.sampled_from(GATES))
    if gate in VARIADIC:
        qubits = tuple(draw(st.permutations(range(4))))[: draw(st.integers(1, 4))]
        letters = "".join(draw(st.sampled_from("XYZ")) for _ in qubits if gate is Gate.PAULI)
        return Operation(gate, qubits, (draw(ANGLES),), paulis=letters)
    count = min(most_controls, 4 - gate.qubit_count)
    controls = tuple(draw(st.lists(st.booleans(), max_size=count)))
    qubits = tuple(draw(st.permutations(range(4))))[: len(controls) + gate.qubit_count]
    return Operation(gate, qubits, tuple(draw(ANGLES) for _ in range(gate.angle_count)), controls=controls)


def on_all(operations):
    return program_of(4, [*(Operation(Gate.ID, (qubit,)) for qubit in range(4)), *operations])


def are_equal(first, second):
    state = random_state(4)
    return abs(np.vdot(evolved(state, first), evolved(state, second))) > 1 - 1e-9


def pairing(source, compiled):
    return pair(source, compiled, *placement(compiled), {bit: bit for _, bit, _ in measurements(source.body)})


def is_proven(source, compiled):
    with suppress(OutOfReach):
        prove(pairing(source, compiled), TOLERANCE)
        return True
    return False


def is_refuted(source, compiled):
    try:
        witness.search(pairing(source, compiled), TOLERANCE)
    except Fault:
        return True
    return False


def parse(body):
    return read(Source.from_text(f'OPENQASM 3.0; include "stdgates.inc"; qubit[3] q; bit[2] c; {body}'))


@given(st.lists(gates(2), min_size=2, max_size=6))
def test_simulation_agrees_with_a_plain_simulator(circuit):
    other = [*circuit[:-2], circuit[-1], circuit[-2]]
    expected = "verified" if are_equal(circuit, other) else "failed"
    assert equivalence(on_all(circuit), on_all(other)).status == expected


@given(st.lists(gates(), min_size=2, max_size=6), st.integers(0, 4))
def test_the_algebra_agrees_with_a_plain_simulator(circuit, place):
    other = list(circuit)
    other.insert(place, other.pop())
    equal = are_equal(circuit, other)
    assert is_refuted(on_all(circuit), on_all(other)) != equal
    assert equal or not is_proven(on_all(circuit), on_all(other))


@given(st.lists(gates(), min_size=2, max_size=10))
def test_a_chain_agrees_with_a_plain_simulator(circuit):
    start = np.array([0.6, 0.8j])
    chain = Chain(dict.fromkeys(range(3), start), Budget(1 << 40))
    chain.run(fuse(GateTable.of(circuit)))
    state = evolved(np.einsum("a,b,c,d->abcd", start, start, start, [1, 0]), circuit)
    for wire in range(4):
        rows = np.moveaxis(state, wire, 0).reshape(2, -1)
        assert chain.density(wire) == pytest.approx(rows @ rows.conj().T, abs=1e-9)


def test_a_fault_that_entangles_a_long_row_weakly():
    row = [Operation(Gate.CCX, (n, n + 1, n + 2)) for n in range(0, 60, 2)]
    source = program_of(61, [Operation(Gate.H, (0,)), *row])
    with pytest.raises(Fault, match="has the mean"):
        compare_as_chains(pairing(source, without_row(source, 5)), TOLERANCE, 1 << 30)


def random_circuit(seed, qubits, length, measured):
    draw, operations = random.Random(seed), []
    for _ in range(length):
        gate = draw.choice([Gate.H, Gate.T, Gate.U, Gate.RZ, Gate.CX, Gate.CX, Gate.CZ, Gate.SWAP, Gate.RZZ, Gate.CCX])
        first = draw.randrange(qubits - 3)
        operands = tuple(draw.sample(range(first, first + 4), gate.qubit_count))
        operations.append(Operation(gate, operands, tuple(draw.uniform(-3, 3) for _ in range(gate.angle_count))))
    return program_of(qubits, operations + [Operation(Gate.MEASURE, (q,), arg=q) for q in range(measured)])


def without_row(program, row):
    return program.map_tables(lambda table: table.take(np.arange(len(table)) != row))


@pytest.mark.parametrize("device", ["surface17", "tokyo"])
@pytest.mark.parametrize("seed", range(4))
def test_the_algebra_proves_the_mapper_and_no_mutant(device, seed):
    source = random_circuit(seed, 6, 30, measured=2 * seed)
    compiled = qir.compile(source, device).program
    assert is_proven(source, compiled)
    for row in random.Random(seed).sample(range(len(compiled.body[0])), 4):
        if compiled.body[0].gate[row] != Gate.MEASURE:
            mutant = without_row(compiled, row)
            assert is_proven(source, mutant) <= equivalence(source, mutant).ok <= (not is_refuted(source, mutant))


def test_sixty_qubits_on_eagle127():
    source = random_circuit(0, 60, 300, measured=60)
    compiled = qir.compile(source, "eagle127").program
    assert "Pauli rotations" in (verdict := equivalence(source, compiled)).reason and verdict.ok
    cnots = np.flatnonzero(compiled.body[0].gate == Gate.CX)
    verdict = equivalence(source, without_row(compiled, cnots[len(cnots) // 2]))
    assert verdict.status == "failed" and "on the input" in verdict.reason


def test_a_two_qubit_block_that_was_synthesised_anew():
    from qiskit import transpile
    from qiskit.circuit.library import quantum_volume

    from qir.qiskit import from_qiskit

    circuit = transpile(quantum_volume(6, 4, seed=1), basis_gates=["u", "cx"], optimization_level=0)
    turned = transpile(circuit.reverse_bits(), basis_gates=["u", "iswap"], optimization_level=3).reverse_bits()
    again = transpile(turned, basis_gates=["u", "cz"], optimization_level=0)
    assert is_proven(from_qiskit(circuit), from_qiskit(again))


def test_many_controls_with_scratch_wires():
    gates = [
        Operation(Gate.X, tuple(range(first, first + 6)), controls=(True, False) * 2 + (True,))
        for first in (0, 20, 9, 1)
    ]
    source = program_of(30, [*gates, *(Operation(Gate.H, (qubit,)) for qubit in range(30))])
    assert qir.compile(source, "grid:6x6", level=1).verify().ok


def test_what_no_method_can_settle_is_not_proven():
    def rounds(count):
        return parse(f"for int i in [1:{count}] {{ rx(pi / 5) q[0]; cz q[0], q[1]; }}")

    verdict = equivalence(rounds(10**9), rounds(10**9 + 1))
    assert verdict.status == "not proven" and "too long to simulate" in verdict.reason
    with pytest.raises(qir.QirError, match="not proven"):
        verdict.require()


@pytest.mark.parametrize(
    ("first", "second", "status"),
    [
        ("t q[0]; cz q[0], q[1]; c = measure q[0:1];", "id q[0:1]; c = measure q[0:1];", "verified"),
        ("cz q[0], q[1]; c[0] = measure q[0];", "id q[1]; c[0] = measure q[0];", "failed"),
        ("c = measure q[0:1];", "c[1] = measure q[0]; c[0] = measure q[1];", "failed"),
        ("c[0] = measure q[0]; if (c[0]) x q[1];", "cx q[0], q[1]; c[0] = measure q[0];", "verified"),
        ("c[0] = measure q[0]; if (c[0]) z q[1];", "c[0] = measure q[0]; if (!c[0]) z q[1];", "failed"),
        ("c[0] = measure q[0]; reset q[0];", "c[0] = measure q[0]; if (c[0]) x q[0];", "verified"),
        ("reset q[0]; h q[0];", "h q[0];", "failed"),
        ("for int i in [1:8] { t q[0]; }", "id q[0];", "verified"),
        ("for int i in [1:999] { reset q[0]; h q[0]; }", "reset q[0]; h q[0];", "verified"),
        ("c[0] = measure q[0]; while (c[0]) { h q[0]; c[0] = measure q[0]; }", "reset q[0];", "verified"),
        ("input float a; rz(a) q[0]; rz(a) q[0];", "input float a; rz(2 * a) q[0];", "verified"),
        ("input float a; rz(a) q[0];", "input float a; rz(a * a) q[0];", "failed"),
        ("rx(1) q[0];", "rx(1.0005) q[0];", "failed"),
        ("h q[0];", "h q[0]; cx q[0], q[1];", "failed"),
        ("h q[0];", "h q[0]; crx(0.002) q[0], q[1];", "failed"),
        ("h q[0];", "h q[0]; x q[1];", "verified"),
    ],
)  # fmt: skip
def test_meaning(first, second, status):
    assert equivalence(parse(first), parse(second)).status == status
    assert status == "verified" or "input" in first or not is_proven(parse(first), parse(second))


def test_a_million_rounds_are_proven_as_one():
    body = "for int i in [1:1000000] { ccx q[0], q[1], q[2]; rx(0.3) q[0]; c[0] = measure q[2]; if (c[0]) t q[1]; }"
    result = qir.compile(parse(body), "surface17")
    assert "Pauli rotations" in (verdict := result.verify()).reason and verdict.ok


def test_a_wide_reversible_circuit_fails_on_a_basis_state():
    chain = [Operation(Gate.CCX, (n, n + 1, n + 2)) for n in range(40)] * 3
    verdict = equivalence(program_of(42, chain), program_of(42, chain[:50] + chain[51:]))
    assert verdict.status == "failed" and "=|1>" in verdict.reason


def test_a_fault_deep_within_shows_once_both_ends_have_cancelled(monkeypatch):
    monkeypatch.setattr(sums, "MAX_TERM_UPDATES", 200_000)
    source = random_circuit(5, 30, 800, measured=0)
    operations = operations_of(source)
    operations.insert(500, Operation(Gate.RX, (14,), (0.01,)))
    assert is_refuted(source, program_of(30, operations))


def holds(method, source, compiled, **options):
    with suppress(OutOfReach, Fault):
        method(pairing(source, compiled), TOLERANCE, **options)
        return True
    return False


@given(st.lists(gates(2), min_size=2, max_size=6), st.integers(0, 4), st.booleans(), st.booleans())
def test_a_sum_over_paths_proves_only_what_is_equal(circuit, place, is_cutting, by_lines):
    circuit = [operation._replace(line=line) for line, operation in enumerate(circuit, 1)]
    other = list(circuit)
    other.insert(place, other.pop())
    with mock.patch.object(proof, "_PATH_SUMS", [(is_cutting, 300_000)]):
        assert holds(prove_by_paths, on_all(circuit), on_all(other), by_lines=by_lines) <= are_equal(circuit, other)
        assert not by_lines or holds(prove_by_paths, on_all(circuit), on_all(circuit), by_lines=True)


DYNAMIC = ["h {0};", "s {0};", "x {0};", "cx {0}, {1};", "cz {0}, {1};", "swap {0}, {1};", "reset {0};"]
DYNAMIC += ["c[0] = measure {0};", "c[1] = measure {0};", "t {0};"]
STATEMENTS = st.builds(
    lambda text, qubits: text.format(*qubits), st.sampled_from(DYNAMIC), st.permutations(["q[0]", "q[1]", "q[2]"])
)


@given(st.lists(STATEMENTS, min_size=1, max_size=8), STATEMENTS, st.integers(0, 8), st.booleans())
def test_every_method_agrees_with_simulation_on_measurements_and_resets(statements, extra, place, is_loop):
    frame = "id q; for int i in [1:3] {{ {} }}" if is_loop else "id q; {}"
    changed = [*statements[:place], extra, *statements[place:]]
    source, other = (
        parse(frame.format(" ".join(lines)) + "c = measure q[0:1];" * (place % 2)) for lines in (statements, changed)
    )
    assume({bit for _, bit, _ in measurements(source.body)} == {bit for _, bit, _ in measurements(other.body)})
    both = pairing(source, other)
    is_equal = holds(lambda *_: compare_on_every_input(both, Experiment(both), 1 << 32), source, other)
    for method in (prove, prove_by_paths, stabilizers.decide):
        assert holds(method, source, other) <= is_equal
    for refutation in (stabilizers.decide, witness.search) * is_equal:
        with suppress(OutOfReach):
            refutation(both, TOLERANCE)


def many_controls(count, active=True):
    controls = (True,) * (count - 1) + (active,)
    return program_of(count + 1, [Operation(Gate.X, tuple(range(count + 1)), controls=controls)])


def test_thirty_controls_and_a_fault_on_two_inputs_in_a_billion():
    compiled = qir.compile(many_controls(30), "grid:7x7", level=1).program
    assert "sum over paths" in (verdict := equivalence(many_controls(30), compiled)).reason and verdict.ok
    for guess in spellings(with_numbered_lines(pairing(many_controls(30), compiled))):
        wrong = with_numbered_lines(pairing(many_controls(30, active=False), compiled))
        if guess.source.scratch:
            with pytest.raises(OutOfReach, match="sum over paths"):
                meaning._prove_by_way_of(guess, wrong, TOLERANCE)
            break


def test_a_ladder_of_toffolis_that_was_raised():
    rungs = [Operation(Gate.CCX, (n + 2, 15 + n, 16 + n)) for n in range(12)]
    half = [*reversed(rungs), Operation(Gate.CCX, (0, 1, 15)), *rungs]
    source = program_of(28, [*half, *half[1:-1]])
    result = qir.compile(source, "grid:6x6")
    assert "sum over paths" in (verdict := result.verify()).reason and verdict.ok


def fourier_transform(qubits, smallest=0.0):
    operations = []
    for a in range(qubits):
        turns = (Operation(Gate.CP, (b, a), (math.pi / 2 ** (b - a),)) for b in range(a + 1, qubits))
        operations += [Operation(Gate.H, (a,)), *(turn for turn in turns if turn.angles[0] > smallest)]
    return program_of(qubits, operations)


@pytest.mark.parametrize(("smallest", "is_within"), [(1e-6, True), (2e-6, False)])
def test_dropped_angles_count_once_toward_the_tolerance(smallest, is_within):
    """They add up to 1.8e-5 and to 4e-5."""
    assert is_proven(fourier_transform(31), fourier_transform(31, smallest)) == is_within


def syndrome_rounds(qubits, rounds):
    checks = [f"cx q[{n - 1}], q[{n}]; cx q[{n + 1}], q[{n}];" for n in range(1, qubits, 2)]
    lines = [f"qubit[{qubits}] q; bit[{rounds * len(checks)}] c; reset q[1:2:{qubits - 2}];"]
    for bit in range(rounds * len(checks)):
        ancilla = f"q[{2 * (bit % len(checks)) + 1}]"
        lines.append(f"{checks[bit % len(checks)]} c[{bit}] = measure {ancilla}; reset {ancilla};")
    return 'OPENQASM 3.0; include "stdgates.inc";' + "\n".join(lines)


def test_thirty_rounds_of_error_correction_are_decided():
    result = qir.compile(syndrome_rounds(29, 30), "line:29", level=1)
    assert result.verify().ok
    cnots = np.flatnonzero(result.program.body[0].gate == Gate.CX)
    verdict = equivalence(result.original, without_row(result.program, cnots[len(cnots) // 2]))
    assert verdict.status == "failed"


@pytest.mark.parametrize("level", [0, 2])
def test_tiny_rotations_cancel_within_a_run_of_one_qubit_gates(level):
    gates = ["ry(0.3) q;"]
    for target in range(30):
        for control in range(target):
            half = -math.pi / 2 ** (target - control + 1)
            a, b = f"q[{target}]", f"q[{control}]"
            gates.append(f"rz({half!r}) {a}; cx {a}, {b}; rz({-half!r}) {b}; cx {a}, {b}; rz({half!r}) {b};")
        gates.append(f"h q[{target}];")
    source = f'OPENQASM 3.0; include "stdgates.inc"; qubit[30] q; {" ".join(gates)} ry(0.9) q;'
    assert qir.compile(source, "hex:6x6", level=level).verify().ok
