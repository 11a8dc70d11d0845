"""Each limit of the hardware is refused by name, with a remedy."""

import json

import pytest
from qblox_bench import chip

import qir

pytestmark = pytest.mark.filterwarnings("ignore:.*placeholder")

HEAD = 'OPENQASM 3.0; include "stdgates.inc"; qubit[3] q; bit[3] c; '
T1 = "input duration t; x q[0]; delay[t] q[0]; c[0] = measure q[0];"
MEASURED = "c = measure q; "


def cycles(**changed):
    return {"cycles": {"prx": 5, "cz": 10, "measure": 250, "reset": 100, **changed}}


@pytest.mark.parametrize(
    ("text", "keys", "options", "message"),
    [
        ("x q[0];", {"cycle_ns": 0.3}, {}, "off the sequencers' time grid of 1 ns; give six a `cycle_ns`"),
        (
            "x q[0]; delay[2ns] q; x q[1]; x q[0];",
            {"cycle_ns": 1, **cycles(prx=1)},
            {},
            "time grid keeps them at least 4 ns",
        ),
        (
            "x q[0];",
            cycles(prx=2100),
            {},
            "16,800 samples are over the limit of 16,384 .* waveform memory; use shorter",
        ),
        (
            "for int i in [1:6000] { rx(i * 0.0005) q[0]; rz(i) q[0]; }",
            {},
            {},
            "limit of 16,384 in its instruction memory; write",
        ),
        (
            "for int i in [1:200] { rx(i * 0.01) q[0]; }",
            cycles(prx=1),
            {},
            "the instruction queue runs dry.*; lengthen",
        ),
        (T1, {}, {"sweep": {"t": (0, 1e6, 200_000)}}, "200,000 bins are over the limit of 131,072 bins.*; sweep fewer"),
        (
            "input float a; for int i in [1:32] { rx(a / i) q[0]; }",
            {},
            {"sweep": {"a": (0, 1, 3)}},
            "67 registers, over the limit of 64; sweep fewer",
        ),
        (
            "for int i in [1:99] { c[0] = measure q[0]; }",
            cycles(measure=50),
            {},
            "limit of one in 300 ns .*; wait between",
        ),
        (
            "input float a; rx(a) q[0];",
            {},
            {"sweep": {"a": (0, 7, 3)}},
            "over the limit of full scale.*; turn by a smaller",
        ),
        ("input float a; rx(sin(a)) q[0];", {}, {"sweep": {"a": (0, 1, 3)}}, r"`sin\(a\)` is not finite and linear"),
        (T1, {}, {"sweep": {"t": (-8, 8, 3)}}, "goes from -8 to 8 ns"),
        (T1, {}, {}, "`t` has no value; give it one with `bind`, or `sweep` it"),
        (T1, {}, {"sweep": {"u": (0, 8, 3)}}, "no parameter `u` to sweep; it has t"),
        (
            "input duration t; x q; delay[t] q[0]; delay[2 * t] q[1]; x q;",
            {},
            {"sweep": {"t": (0, 8, 3)}},
            "start together on different qubits",
        ),
        (
            MEASURED + "while (c[0]) { x q[0]; c[0] = measure q[0]; }",
            {},
            {},
            "`while` is past a limit .*; repeat an `if`",
        ),
        (MEASURED + "if (c[0]) { x q[0]; if (c[1]) x q[1]; }", {}, {}, "one condition at a time.*; put them one after"),
        (MEASURED + "if (c > 2) x q[0];", {}, {}, "limit of the trigger network.*; branch on one bit"),
        (
            "c[0] = measure q[0]; c[1] = measure q[0]; if (c[0]) x q[1];",
            {},
            {},
            r"cannot hold `c\[0\]`.*; test each result",
        ),
        (
            "x q[0];",
            {"control": {"qblox": [{"lines": ["drive1"], "slot": 1}]}},
            {},
            "drive0, which `control.qblox` does not wire",
        ),
        (
            "x q[0];",
            {"control": {"qblox": [{"lines": ["drive0"], "slot": 1, "lo_ghz": 5}]}},
            {},
            "limit of 0.5 GHz .*; give it another",
        ),
        (
            "x q[0];",
            {"control": {"qblox": [{"lines": [*(f"flux{n}" for n in range(6)), "coupler0_1"], "slot": 1}]}},
            {},
            "limit of 6 sequencers in a module; move",
        ),
        (
            "cx q[0], q[1];",
            {"gates": ["prx", "iswap"], "cycles": {"prx": 5, "iswap": 9, "measure": 9, "reset": 9}},
            {},
            "`iswap` of six has no pulse model",
        ),
    ],
)
def test_a_limit_is_named_with_its_remedy(tmp_path, text, keys, options, message):
    with pytest.raises(qir.QirError, match=message):
        qir.compile(HEAD + text, chip(tmp_path, **keys), emit="qblox", keep_placement=True, level=0, **options)


def test_sixteen_tested_qubits_are_one_more_than_the_trigger_addresses():
    text = "qubit[16] q; bit[16] c; for int i in [0:15] { c[i] = measure q[i]; if (c[i]) x q[i]; }"
    with pytest.raises(qir.QirError, match="16 qubits are tested, over the limit of 15 trigger addresses"):
        qir.compile(f'OPENQASM 3.0; include "stdgates.inc"; {text}', "surface17", emit="qblox", keep_placement=True)


def test_shots_have_bins_of_their_own_while_those_last(tmp_path):
    def bins(shots):
        result = qir.compile(
            HEAD + "c[0] = measure q[0];", chip(tmp_path), emit="qblox", shots=shots, keep_placement=True
        )
        return json.loads(result.emit())["sequencers"]["readout0"]["sequence"]["acquisitions"]["results"]["num_bins"]

    assert bins(131_072) == 131_072
    with pytest.warns(qir.QirWarning, match="the shots are averaged"):
        assert bins(4 * 10**8) == 1
