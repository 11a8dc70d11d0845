// RUN: qir-opt %s -p 'set-device{device="%S/Inputs/noisy_line.json"},keep-placement,relocate' -t qasm2 | filecheck %s

// The CNOT moves to the best edge, the way round that measures the qubit with the better readout.
OPENQASM 2.0;
include "qelib1.inc";
qreg q[2];
creg c[1];

cx q[1], q[0];
measure q[0] -> c[0];
// CHECK:      cx q[2],{{ ?}}q[3];
// CHECK-NEXT: measure q[3] -> c[0];
