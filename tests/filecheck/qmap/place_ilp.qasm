// RUN: qir-opt %s -p 'set-device{device=line:4},pin{layout=0},place-ilp' | filecheck %s

OPENQASM 2.0;
include "qelib1.inc";
qreg q[4];
cx q[0], q[3];
cx q[3], q[1];
cx q[1], q[2];

// The chain 0, 3, 1, 2 is laid along the line, from its pinned end.
// CHECK: circuit.initial_layout = #circuit.layout<0, 2, 3, 1>
