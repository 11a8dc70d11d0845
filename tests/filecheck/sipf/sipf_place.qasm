// RUN: qir-opt %s -p 'set-device{device=line:5},sipf-place' | filecheck %s
// RUN: qir-opt %s -p 'set-device{device=line:5},pin{layout=4},sipf-place' | filecheck %s --check-prefix PINNED
OPENQASM 2.0;
include "qelib1.inc";
qreg q[5];

// Two islands. The larger is mapped first, from its centre.
cx q[0], q[1];
cx q[2], q[4];
cx q[4], q[3];

// CHECK:  circuit.initial_layout = #circuit.layout<3, 4, 0, 2, 1>
// PINNED: circuit.initial_layout = #circuit.layout<4, 3, 0, 2, 1>
