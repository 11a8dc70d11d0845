// RUN: qir-opt %s -p 'set-device{device=line:4},pin{layout=0,3},route-trivial' -t qasm2 | filecheck %s

OPENQASM 2.0;
include "qelib1.inc";
qreg q[2];
cx q[0], q[1];

// The control makes the whole journey, and by SWAPs although the way is empty.
// CHECK:      swap q[0], q[1];
// CHECK-NEXT: swap q[1], q[2];
// CHECK-NEXT: cx q[2], q[3];
