import math

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from state_vectors import evolved, operations_of, program_of, random_state
from xdsl.context import Context
from xdsl.transforms.canonicalize import CanonicalizePass

from qir.core.gates import Gate
from qir.core.table import Operation
from qir.dialects.identities import INVERSES, PERIODS
from qir.dialects.packing import build_module, read_program, unpack
from qir.dialects.text import verify
from qir.passes.optimize.cancel import Cancel

QUBITS = 3
ANGLES = [0.0, 0.3, -0.3, math.pi, 2 * math.pi, 4 * math.pi]


@st.composite
def circuits(draw):
    """Few kinds of gate at a time, so that neighbours often match."""
    kinds = draw(st.lists(st.sampled_from([Gate.ID, *INVERSES, *PERIODS]), min_size=1, max_size=3))
    gates = draw(st.lists(st.sampled_from(kinds + [INVERSES.get(kind, kind) for kind in kinds]), max_size=12))
    return [
        Operation(
            gate,
            tuple(draw(st.permutations(range(QUBITS)))[: gate.qubit_count]),
            tuple(draw(st.sampled_from(ANGLES)) for _ in range(gate.angle_count)),
        )
        for gate in gates
    ]


def canonical(program):
    module = build_module(program)
    unpack(module)
    CanonicalizePass().apply(Context(), module)
    verify(module)
    return read_program(module)


@given(circuits())
def test_the_patterns_keep_the_meaning_and_every_qubit(circuit):
    program = program_of(QUBITS, circuit)
    simpler, state = canonical(program), random_state(QUBITS)
    assert math.isclose(abs(np.vdot(evolved(state, circuit), evolved(state, operations_of(simpler)))), 1)
    assert simpler.used_qubits() == program.used_qubits()


@settings(max_examples=300)
@given(circuits())
def test_the_cancel_kernel_leaves_the_patterns_nothing_to_do(circuit):
    cancelled = Cancel().transform(program_of(QUBITS, circuit))
    assert operations_of(canonical(cancelled)) == operations_of(cancelled)
