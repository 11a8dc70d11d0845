"""Stim's language in and out, against Stim itself."""

import numpy as np
import pytest
import stim
from hypothesis import given
from hypothesis import strategies as st

import qir
from qir import frontends
from qir.backends.stim import emit
from qir.backends.stim.cliffords import product
from qir.core.program import For
from qir.core.source import Source
from qir.core.stim_gates import UNITARIES, WIDTHS
from qir.frontends.stim.reader import _KNOWN

GATES = stim.gate_data()


def read(text):
    return frontends.read(Source.from_text(text), "stim")


def test_every_instruction_of_stim_is_known():
    assert {*_KNOWN, "REPEAT"} == set(GATES)


@pytest.mark.parametrize("name", UNITARIES)
def test_a_gate_has_stims_matrix(name):
    found = stim.Tableau.from_unitary_matrix(product(UNITARIES[name], WIDTHS[name]), endian="big")
    assert found == GATES[name].tableau


@st.composite
def instructions(draw):
    name = draw(st.sampled_from([n for n, gate in GATES.items() if not gate.is_noisy_gate or n[0] == "M"]))
    gate, qubits = GATES[name], draw(st.permutations(range(4)))
    flip = draw(st.sampled_from(["", "!"])) * (gate.produces_measurements or gate.takes_pauli_targets)
    if name in ("MPP", "SPP", "SPP_DAG"):
        return f"{name} {flip}" + "*".join(f"{draw(st.sampled_from('XYZ'))}{q}" for q in qubits[:3])
    if gate.is_unitary or gate.is_reset or (gate.produces_measurements and name != "MPAD"):
        return f"{draw(st.sampled_from(gate.aliases))} {flip}{qubits[0]} {qubits[1]}"
    return f"M {qubits[0]}\nC{draw(st.sampled_from('XYZ'))} rec[-1] {qubits[1]}"


@given(st.lists(instructions(), max_size=6))
def test_an_instruction_keeps_its_flows(lines):
    for line in lines:
        source = stim.Circuit(f"I 0 1 2 3\n{line}")
        written = stim.Circuit(emit(read(f"I 0 1 2 3\n{line}")))
        assert written.has_all_flows(source.flow_generators()), line


def memory(rounds, task="surface_code:rotated_memory_x", **noise):
    return stim.Circuit.generated(task, distance=3, rounds=rounds, **noise)


def noiseless_parities(circuit):
    results = circuit.compile_sampler(seed=1).sample(16)
    return circuit.compile_m2d_converter(skip_reference_sample=True).convert(
        measurements=results, append_observables=True
    )


@pytest.mark.parametrize("level", range(4))
def test_a_thousand_rounds_stay_a_loop_with_every_detector_quiet(level):
    source = memory(1000)
    result = qir.compile(str(source), "surface17", level=level)
    written = stim.Circuit(result.emit("stim"))
    assert max(item.repeat_count for item in written if isinstance(item, stim.CircuitRepeatBlock)) >= 997
    assert written.get_detector_coordinates() == source.get_detector_coordinates()
    assert not noiseless_parities(written).any()
    assert (result.report["source_fault_distance"], result.report["fault_distance"]) == (3, 3)


@pytest.mark.parametrize("task", ["repetition_code:memory", "color_code:memory_xyz", "surface_code:unrotated_memory_z"])
def test_detectors_follow_their_measurements_through_routing(task, recwarn):
    source = memory(5, task)
    written = stim.Circuit(qir.compile(str(source), "line:25").emit("stim"))
    assert np.array_equal(noiseless_parities(written), noiseless_parities(source))


def test_a_lost_distance_is_warned_of():
    with pytest.warns(qir.QirWarning, match="fault distance falls from 3 to"):
        qir.compile(str(memory(3)), "line:17")


def test_measurement_k_is_bit_k_also_after_a_loop():
    program = read("M 0\nREPEAT 5 {\n  M 1 2\n}\nM 3")
    assert isinstance(program.body[1], For)
    assert [program.body[0].arg.tolist(), program.body[1].body[0].arg.tolist(), program.body[2].arg.tolist()] == [
        [0], [9, 10], [11],
    ]  # fmt: skip


def test_a_look_back_over_a_long_or_nested_loop_is_kept():
    text = "X 0\nM 0\nREPEAT 3 {\nREPEAT 40 {\nM 1\nDETECTOR rec[-1]\n}\nM 2\n}\nOBSERVABLE_INCLUDE(0) rec[-124]"
    assert noiseless_parities(stim.Circuit(emit(read(text))))[0].tolist() == [False] * 120 + [True]
    assert "REPEAT 1000000000000 {" in emit(read("REPEAT 1000000000000 {\nM 0\nDETECTOR rec[-1]\n}"))


@pytest.mark.parametrize("product", ["X0*Z0*X1*Z1", "X0*Z0*Z1*X1", "!Y0*X1*Y0", "Y0*Z0*X0*X1*Y1"])
def test_a_product_may_name_a_qubit_twice(product):
    for line in (f"MPP {product}", f"SPP {product}"):
        source = stim.Circuit(f"I 0 1\n{line}")
        assert stim.Circuit(emit(read(str(source)))).has_all_flows(source.flow_generators())


def test_feedback_from_an_earlier_round_writes_the_loop_out():
    with pytest.warns(qir.QirWarning, match="loops are written out"):
        program = read("X 0\nM 0\nREPEAT 3 {\nCX rec[-1] 0\nM 0\nX 0\n}")
    assert stim.Circuit(emit(program)).reference_sample().tolist() == [True, False, True, True]


@pytest.mark.parametrize(("text", "cause"), [("CX sweep[0] 1", "read as 0"), ("REPEAT[a] 2 {\n}", "a tag")])
def test_what_is_dropped_is_warned_of(text, cause):
    with pytest.warns(qir.QirWarning, match=cause):
        assert emit(read(text)) == ""


def test_a_label_is_dropped_with_a_warning():
    result = qir.compile('OPENQASM 3.0; include "stdgates.inc"; qubit q;\n@my.note x\nh q;', "line:2")
    with pytest.warns(qir.QirWarning, match="Stim has no labels"):
        result.emit("stim")


def test_padding_keeps_the_length_of_the_record():
    text = "X 0\nREPEAT 9 {\nMPAD 0 0\nM 0\nDETECTOR rec[-1]\nDETECTOR rec[-2]\n}"
    written = stim.Circuit(qir.compile(text, "line:2", language="stim").emit("stim"))
    assert written.num_measurements == 27
    assert noiseless_parities(written)[0].tolist() == [True, False] * 9


@pytest.mark.parametrize("rounds", [100, 101, 102])
def test_a_colour_code_has_a_distance_after_any_number_of_rounds(rounds):
    report = qir.compile(str(memory(rounds, "color_code:memory_xyz")), "surface17").report
    assert report["source_fault_distance"] == 2


def test_a_distance_that_is_not_found_is_warned_of():
    with pytest.warns(qir.QirWarning, match="no fault distance of the source"):
        qir.compile("H 0\nM 0\nOBSERVABLE_INCLUDE(0) rec[-1]", "line:2", language="stim")


def test_noise_is_dropped_with_one_warning():
    with pytest.warns(qir.QirWarning, match="noise is dropped") as caught:
        noisy = read(str(memory(2, after_clifford_depolarization=0.01, before_measure_flip_probability=0.01)))
    assert len(caught) == 1
    assert noisy == read(str(memory(2)))


def test_a_calibrated_device_gives_noise_for_gates_and_idling(tmp_path):
    from dataclasses import replace

    from qir.core.devices.device import EdgeCalibration, QubitCalibration

    qubit = QubitCalibration(0, rotation_error=0.001, measure_error=0.02, t1_us=10, t2_us=10)
    device = replace(
        qir.load_device("surface7"), qubit_calibration=(qubit,), edge_calibration=(EdgeCalibration((0, 2), 0.01),)
    )
    text = qir.compile("X 0\nM 2\nCZ 0 2\nM 0", device, language="stim", verbatim=True, schedule="asap").emit("stim")
    lines = [line for line in text.splitlines() if not line.startswith("QUBIT_COORDS")]
    flip = (1 - np.exp(-14 * 20 / 10_000)) / 4
    assert {"DEPOLARIZE1(0.001) 0", "M(0.02) 2 # rec[0]", "DEPOLARIZE2(0.01) 0 2"} <= set(lines)
    assert f"PAULI_CHANNEL_1({flip:.6g}, {flip:.6g}, {flip:.6g}) 0" in lines
    assert lines.count("TICK") == 3


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("H 0\nCX 0 1 2", 2, "pairs of targets"),
        ("CX 1 1", 1, "qubit 1 twice"),
        ("H 0\nHH 0", 2, "did you mean `H`"),
        ("M 0\nDETECTOR rec[-2]", 2, "the record holds 1"),
        ("REPEAT 2 {\nH 0", 1, "has no `}`"),
        ("H 0\n}", 2, "closes no"),
        ("REPEAT 0 {\n}", 1, "a count from 1"),
        ("H 0\nMPP X0**Z1", 2, "products of Paulis"),
        ("H 99999999", 1, "limit"),
        ("CX 1 sweep[0]", 1, "cannot take"),
        ("MPP X0*Z0", 1, "not Hermitian"),
        ("M 0\nREPEAT 999999999 {\nCX rec[-1] 0\nM 0\n}", 3, "too long to write out"),
        ("H(0.1) 0", 1, "no number"),
        ("H 0\nH 0;", 2, "syntax error"),
        ("REPEAT 2 {\n" * 101, 101, "nested deeper"),
    ],
)
def test_bad_input_is_located(text, line, cause):
    with pytest.raises(qir.QirError, match=cause) as caught:
        read(text)
    assert caught.value.line == line


@given(st.data())
def test_damaged_text_is_read_or_refused_with_its_place(data):
    text = "QUBIT_COORDS(1, 2) 0\nR 0 1\nREPEAT 3 {\nMPP !X0*Y1\nCX rec[-1] 0\nDETECTOR[a](1) rec[-1]\n}\nMPAD 0"
    at = data.draw(st.integers(0, len(text)))
    damaged = text[:at] + data.draw(st.text("0-9![]{}()*XM \n", max_size=2)) + text[at + data.draw(st.integers(0, 3)) :]
    try:
        with qir.core.diagnostics.collecting_warnings():
            program = read(damaged)
    except qir.QirError as error:
        assert error.line
    else:
        assert stim.Circuit(emit(program)).num_detectors <= 999


def test_a_gate_that_is_not_clifford_is_refused_by_line():
    with pytest.raises(qir.QirError, match="only Clifford") as caught:
        qir.compile("OPENQASM 2.0;\nqreg q[1];\nU(0.3, 0, 0) q[0];", "line:2").emit("stim")
    assert caught.value.line == 3
