// RUN: qir-opt %s -p 'set-device{device="line:2:rz,sx,x,cz,rzz"},keep-placement,lower' -t qasm3 | filecheck %s --check-prefix RZZ
// RUN: qir-opt %s -p 'set-device{device="line:2:prx=5,iswap=18"},keep-placement,lower,schedule' -t qasm3 | filecheck %s --check-prefix ISWAP
OPENQASM 2.0;
include "qelib1.inc";
qreg q[2];
cx q[0], q[1];
rz(0.5) q[1];
cx q[0], q[1];

// RZZ:     {{^}}rzz(0.5)
// RZZ-NOT: {{^(rz|sx|x|cz)}}

// A phase between two iSWAPs is a pulse, for which the other qubit waits.
// ISWAP:      {{^}}iswap
// ISWAP-DAG:  {{^}}prx(0.5
// ISWAP-DAG:  delay[5dt]
// ISWAP:      {{^}}iswap
// ISWAP-NOT:  {{^}}iswap
