import pytest

import qir
from qir.core.gates import Gate
from qir.core.program import tables

SOURCE = 'OPENQASM 2.0; include "qelib1.inc"; opaque trio a, b, c; qreg q[3]; h q[0]; trio q[2], q[0], q[1]; t q[1];'


@pytest.mark.parametrize("level", [0, 2])
@pytest.mark.parametrize("device", ["line:7", "line:7:prx=1,cz=2"])
@pytest.mark.filterwarnings("ignore:.*has no duration")
def test_a_wide_opaque_gate_runs_on_neighbours(device, level):
    result = qir.compile(SOURCE, device=device, level=level, initial_layout=[0, 3, 6])
    (trio,) = (op for run in tables(result.program.body) for op in run.operations() if op.gate is Gate.OPAQUE)
    assert max(trio.qubits) - min(trio.qubits) == 2
    assert result.verify().ok
