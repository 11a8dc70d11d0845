"""The check on pulses agrees with the check on gates, which it shares no logic with."""

import random
from dataclasses import replace

from hypothesis import given
from hypothesis import strategies as st
from timed_programs import random_run

from qir.core.devices.channels import conflicts
from qir.core.devices.device import QubitCalibration
from qir.core.devices.loading import load_device
from qir.core.devices.rules import violations
from qir.core.table import GateTable
from qir.passes.pulse.lower_to_pulse import _Lowering

CHIP = load_device("surface17")
UNEVEN = replace(CHIP, qubit_calibration=tuple(QubitCalibration(q, rotation_ns=40, measure_ns=400) for q in (0, 2, 5)))


@given(st.integers(0, 10**6), st.sampled_from([CHIP, UNEVEN]))
def test_a_moved_operation_is_a_conflict_exactly_when_it_breaks_a_rule(seed, chip):
    rng = random.Random(seed)
    legal = list(random_run(rng, chip, 3, 8).operations())
    for moved in [None, *rng.sample(legal, min(len(legal), 5))]:
        start = rng.choice(legal).start + rng.randint(0, 1)
        operations = [operation._replace(start=start) if operation is moved else operation for operation in legal]
        table = GateTable.of(sorted(operations, key=lambda operation: operation.start))
        (run,) = _Lowering(chip).score((table,))
        assert any(conflicts(run, chip)) == any(violations(table, chip, timed=True))
