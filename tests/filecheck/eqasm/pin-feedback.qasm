// RUN: qir-opt %s -p 'set-device{device=surface17},pin-feedback' | filecheck %s
OPENQASM 2.0;
include "qelib1.inc";
qreg q[3];
creg c[1];
measure q[1] -> c[0];
if (c == 1) x q[0];
measure q[2] -> c[0];

// No test reads the second result, so q[2] stays free.
// CHECK: circuit.initial_layout = #circuit.layout<_, 5, _>
