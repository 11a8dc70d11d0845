import math
import random
import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from timed_programs import lowered, timed

from qir.core.devices.rules import violations
from qir.core.diagnostics import QirError
from qir.core.gates import Gate
from qir.core.gates.matrices import matrix
from qir.core.program import For
from qir.core.rotations import Rotation, named_rotation
from qir.core.table import GateTable, Operation
from qir.driver import hardware
from qir.passes.pulse.round_angles import RoundAngles


def shared_pulses(seed, count):
    """Qubits 0 and 1 share a generator, and get angles that differ by less than the rules notice."""
    rng = random.Random(seed)
    pulses = [(rng.choice([Gate.RX, Gate.RY]), math.radians(round(rng.uniform(-180, 180), 3))) for _ in range(count)]
    return GateTable.of(
        Operation(gate, (qubit,), (angle + qubit * 1e-10,), start=cycle, line=cycle + 1)
        for cycle, (gate, angle) in enumerate(pulses)
        for qubit in (0, 1)
    )


def unitary(table):
    products = [np.eye(2), np.eye(2)]
    for operation in table.operations():
        products[operation.qubits[0]] = matrix(operation.gate, operation.angles) @ products[operation.qubits[0]]
    return np.kron(*products)


@given(st.integers(0, 10**6), st.floats(0, 0.5))
def test_rounding_is_legal_and_within_its_stated_error(seed, tolerance):
    exact = shared_pulses(seed, 30)
    result = RoundAngles(tolerance).transform(timed("surface7", For(3, (exact,))))
    (moved,) = result.body[0].body
    assert not any(violations(moved, result.device, timed=True))
    assert (moved.start == exact.start).all()
    furthest = np.abs(moved.angles - exact.angles).max()
    assert furthest <= tolerance + 2e-10
    assert result.statistics["rounding_max_radians"] == pytest.approx(furthest, abs=2e-10)
    difference = np.linalg.matrix_power(unitary(moved), 3) - np.linalg.matrix_power(unitary(exact), 3)
    assert np.linalg.norm(difference, 2) <= result.statistics["rounding_error_bound"] + 1e-12


def test_too_many_pulses_is_an_error_whose_remedy_works():
    program = timed("surface7", shared_pulses(0, 400))
    with pytest.raises(QirError, match=r"400 distinct pulses .* 109 free opcodes") as error:
        lowered(program)
    assert error.value.line == 110
    tolerance = float(re.search(r"--round-angles ([\d.e-]+)", error.value.cause)[1])
    opcodes = hardware.figures(lowered(RoundAngles(tolerance).transform(program)))["opcodes"]
    assert 40 < len(opcodes) <= 109
    assert all(named_rotation(entry["gate"])[:2] == (entry["axis"], entry["radians"]) for entry in opcodes)
    with pytest.raises(QirError, match="free opcodes"):
        lowered(RoundAngles(tolerance / 2.5).transform(program))


@given(st.sampled_from("xy"), st.floats(-3.14, 3.14))
def test_a_name_spells_its_rotation(axis, radians):
    assert named_rotation(Rotation(axis, radians).name) == (axis, pytest.approx(radians, abs=1e-10), None, 0)


@pytest.mark.parametrize("tolerance", [-1, 4, math.nan])
def test_a_tolerance_out_of_range(tolerance):
    with pytest.raises(QirError, match="must be in radians"):
        RoundAngles(tolerance).transform(timed("surface7"))
