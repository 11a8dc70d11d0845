"""The assembler against the answers of QuTech's, version 4.0."""

import csv
import warnings

import pytest
from hypothesis import given
from hypothesis import strategies as st

from qir.assembler import assemble
from qir.backends.eqasm.text import layout_text
from qir.core.devices.loading import exclude, load_device
from qir.core.diagnostics import QirError, QirWarning
from qir.core.eqasm.addresses import addresses_of
from qir.core.eqasm.opcodes import FIXED_OPCODES
from qir.core.source import Source
from qir.frontends.eqasm.opcode_map import read_opcode_map
from qir.tools.assemble import main

# Where the original is wrong, and what is right: the words, or None for an error.
BUGS_OF_THE_ORIGINAL = {
    "smis s0, {256}": None,  # it wraps the qubit to 0
    "bs 256 x s0": None,  # it wraps the interval to 0
    "smis s0, 0x80": None,  # it takes qubit 7 of a chip with 7
    "smit t0, 0x10000": [0x50000000, 0x50020001, 0x50040000],  # it drops all but the lowest 16 edges
    "a: beq r1, r2, a": [0x1A008800, 0x03FFFFF2],  # it jumps to the `br`, and not to the `cmp` that has the label
}


def verdict(text, device):
    try:
        with warnings.catch_warnings(action="ignore", category=QirWarning):
            return assemble(text, device)
    except QirError as error:
        assert error.line and error.excerpt
        return None


def test_the_recorded_verdicts(shared):
    with open(shared / "formats/eqasm/cases.csv") as stream:
        cases = list(csv.DictReader(stream))
    differing = {}
    for case in cases:
        recorded = (
            [int(word, 16) for word in case["words_or_first_error"].split()] if case["accepted"] == "yes" else None
        )
        if (ours := verdict(case["source"].replace("\\n", "\n"), f"surface{case['qubits']}")) != recorded:
            differing[case["source"]] = ours
    assert len(cases) > 150
    assert differing == BUGS_OF_THE_ORIGINAL


@pytest.mark.parametrize("name", ["bell_s7", "bundles_s17", "feedback_s17", "loop_s17", "reuse_s17"])
def test_the_words_of_each_sample(shared, tmp_path, name):
    folder, device = shared / "formats/eqasm", "surface" + name.rpartition("_s")[2]
    arguments = [str(folder / f"{name}.qisa"), "--device", device, "--qmap", str(folder / "gates.qmap"), "-o"]
    assert main([*arguments, str(tmp_path / "out.hex")]) == main([*arguments, str(tmp_path / "out.bin")]) == 0
    recorded = (folder / f"{name}.hex").read_text()
    assert (tmp_path / "out.hex").read_text() == recorded
    assert (tmp_path / "out.bin").read_bytes() == b"".join(bytes.fromhex(word)[::-1] for word in recorded.split())


def test_the_fixed_opcodes_are_those_of_the_recorded_map(shared):
    assert read_opcode_map(Source.read(shared / "formats/eqasm/gates.qmap")) == FIXED_OPCODES


@pytest.mark.parametrize("qubits", [7, 17])
def test_edges_are_numbered_as_in_the_layout_files_even_with_dead_ones(shared, qubits):
    recorded = "".join((shared / f"formats/eqasm/layout{qubits}.txt").read_text().split())
    for device in (f"surface{qubits}", shared / f"devices/surface{qubits}.json"):
        for chip in (load_device(device), exclude(load_device(device), [0], [])):
            assert recorded.startswith("".join(layout_text(addresses_of(chip)).split()))


def test_the_opcode_map_beside_a_program_is_used(tmp_path, capfd):
    (tmp_path / "a.qisa").write_text("Flux t1 | CW_01 s2\n")
    (tmp_path / "a.qmap").write_text(
        "def_opcode['NOP'] = 0\ndef_q_arg_none['QNOP']=0\ndef_q_arg_st[\"cw_01\"] = 1\ndef_q_arg_tt['flux']=0x80 #!\n"
    )
    assert main([str(tmp_path / "a.qisa"), "--device", "surface7"]) == 0
    assert capfd.readouterr().out == "80850009\n"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("def_q_arg_st['x'] = 1", "opcode 0"),
        ("def_q_arg_none['qnop'] = 0\ndef_q_arg_st['x'] = 0", "has the opcode 0x00 already"),
        ("def_q_arg_none['qnop'] = 0\ndef_q_arg_st['QNOP'] = 1", "has the opcode 0x00 already"),
        ("def_q_arg_st['x'] = 256", "0 to 255"),
        ("x = 1", "syntax error"),
    ],
)
def test_bad_opcode_maps(text, cause):
    with pytest.raises(QirError, match=cause):
        assemble("nop", "surface7", text)


@pytest.mark.parametrize(
    ("device", "cause"), [("tokyo", "a device with durations"), ("surface:5", "masks of eQASM hold 17")]
)
def test_devices_that_eqasm_cannot_address(device, cause):
    with pytest.raises(QirError, match=cause):
        assemble("nop", device)


def test_an_empty_file_is_an_error():
    with pytest.raises(QirError, match="empty"):
        assemble("", "surface7")


WORDS = "bs 1 -3 0x7 x cz qnop c, s0 t1 r2 q3 s99 a a: , | { } ( ) smis smit br beq eq mov .def_sym .register \n # é"


@given(st.lists(st.sampled_from(WORDS.split(" ")), min_size=1, max_size=10))
def test_any_text_gives_words_or_a_located_error(tokens):
    assert all(0 <= word < 1 << 32 for word in verdict(" ".join(tokens), "surface7") or ())
