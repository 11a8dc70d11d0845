"""Programs that measure in mid-circuit and are too wide to simulate."""

import random

import pytest
import stim

import qir
from qir.verification import verify_text

pytestmark = pytest.mark.filterwarnings("ignore::qir.core.diagnostics.QirWarning")

QUBITS = 32
HEAD = f'OPENQASM 3.0; include "stdgates.inc"; qubit[{QUBITS}] q; bit[{QUBITS}] c;\n'
CHAIN = "".join(f"ry(0.3) q[{i}]; cz q[{i}], q[{i + 1}];" for i in range(QUBITS - 1))


def memory(basis, rounds):
    return stim.Circuit.generated(f"surface_code:rotated_memory_{basis}", distance=5, rounds=rounds)


def monitored():
    draw = random.Random(0)
    for layer in range(5):
        yield from (f"U({draw.random()}, {draw.random()}, {draw.random()}) q[{i}];" for i in range(QUBITS))
        yield from (f"cz q[{i}], q[{i + 1}];" for i in range(layer % 2, QUBITS - 1, 2))
        yield from (f"c[{i}] = measure q[{i}];" for i in range(QUBITS) if draw.random() < 0.15)


PROGRAMS = {
    "monitored": "".join(monitored()),
    "phases that a SWAP takes from their measurement": "c = measure q; "
    + "".join(f"cp(0.7) q[{i}], q[{(7 * i + 3) % QUBITS}];" for i in range(QUBITS)),
    "resets of entangled qubits": f"{CHAIN} reset q[4]; h q[4]; cp(0.7) q[4], q[3]; {CHAIN}",
    "a phase between two resets": f"{CHAIN} reset q[0]; cp(0.3) q[0], q[1]; reset q[0]; c[1] = measure q[1];",
    "a bit that nothing writes": f"{CHAIN} c[1] = measure q[1]; if (c == 2) x q[2]; {CHAIN}",
    "an arm that cancels": f"{CHAIN} c[1] = measure q[1]; if (c[1]) {{ x q[2]; x q[2]; }} else h q[2]; {CHAIN}",
}


@pytest.mark.parametrize("level", range(3))
@pytest.mark.parametrize("name", PROGRAMS)
def test_a_wide_dynamic_program_is_proven(name, level):
    source, device = HEAD + PROGRAMS[name], "grid:6x6:rz,sx,x,ecr"
    result = qir.compile(source, device, level=level)
    assert result.verify().ok
    assert verify_text(source, result.emit("qasm3"), device, result.report).ok


def test_a_branch_may_cancel():
    source = f"{HEAD}{CHAIN} c[1] = measure q[1]; if (c[1]) {{ x q[2]; x q[2]; }} {CHAIN}"
    assert qir.compile(source, "grid:6x6").verify().ok


@pytest.mark.parametrize("basis", "xz")
def test_a_memory_is_proven_in_the_time_of_one_round(basis):
    assert "rotations" in qir.compile(str(memory(basis, 10**6)), "surface:5").verify().reason


@pytest.mark.parametrize("source", [memory("x", 20), memory("z", 3).flattened()], ids=["loop", "written out"])
def test_results_that_go_by_qubit_are_followed(source):
    result = qir.compile(str(source), "surface:5")
    text = result.emit("cqasm")
    assert verify_text(str(source), text, "surface:5", result.report).ok
    bits = result.report["bits"]
    first, second, *_ = (name for name, place in bits.items() if place is not None)
    exchanged = result.report | {"bits": bits | {first: bits[second], second: bits[first]}}
    assert not verify_text(str(source), text, "surface:5", exchanged).ok


def test_stim_is_not_read_back():
    result = qir.compile(str(memory("z", 2)), "surface:5")
    with pytest.raises(qir.QirError, match="not read back"):
        verify_text(result.original, result.emit("stim"), "surface:5", result.report)
