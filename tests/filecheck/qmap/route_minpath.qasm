// RUN: qir-opt %s -p 'set-device{device=line:4},pin{layout=0,1,3},route-minpath' | filecheck %s

OPENQASM 2.0;
include "qelib1.inc";
qreg q[3];
cx q[1], q[2];
cx q[1], q[0];

// The CNOTs commute, so the one that needs no movement goes first. Either qubit of the other may then move.
// CHECK:      physical.cx %p1, %p0
// CHECK-NEXT: physical.move %{{p1_1|p3}}, %p2
// CHECK-NEXT: physical.cx
