// RUN: qir-opt %s -p 'set-device{device=surface17},place-trivial' | filecheck %s

OPENQASM 2.0;
include "qelib1.inc";
qreg q[5];
cx q[4], q[1];
h q[2];

// CHECK: circuit.initial_layout = #circuit.layout<_, 0, 1, _, 2>
