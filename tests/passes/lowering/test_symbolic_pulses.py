import pytest

import qir
from qir.core.gates import Gate


@pytest.mark.parametrize("gates", ["rz,rx,cz", "rz,prx,cz", "rz,sx,x,rx,cz"])
def test_a_symbolic_ry_before_a_symbolic_rz_takes_one_pulse(gates):
    source = """OPENQASM 3; include "stdgates.inc"; input float a; input float b; qubit[2] q;
    cz q[0], q[1]; ry(a) q[0]; rz(b) q[0]; cz q[0], q[1];"""
    result = qir.compile(source, f"line:2:{gates}", level=1)
    (run,) = result.program.body
    assert run.gate[~run.is_any((Gate.RZ, Gate.RZ_SYM, Gate.CZ))].tolist() == [Gate.RX_SYM]
    assert result.verify().ok
