// RUN: qir-opt %s -p 'set-device{device=surface17},pin{layout=4,10},route-ctqr,schedule-in-order' -t cqasm | filecheck %s
// RUN: qir-opt %s -p 'set-device{device=surface17},pin{layout=4,10},route-ctqr{moves=false},schedule-in-order' -t cqasm | filecheck %s --check-prefix SWAP

OPENQASM 2.0;
include "qelib1.inc";
qreg q[2];
ry(pi/2) q[0];
cz q[0], q[1];

// A MOVE from 4 to 7, whose last pulse overlaps the CZ that it serves.
// CHECK:      { y90 q[4] | my90 q[7] }
// CHECK-NEXT: cz q[4], q[7]
// CHECK-NEXT: skip 1
// CHECK-NEXT: { my90 q[4] | y90 q[7] }
// CHECK-NEXT: cz q[7], q[4]
// CHECK-NEXT: skip 1
// CHECK-NEXT: { cz q[7], q[10] | y90 q[4] }

// The SWAP is turned so that its first pulse cancels the circuit's.
// SWAP-NOT:   y90
// SWAP:       cz q[7], q[4]
// SWAP:       cz q[4], q[7]
// SWAP:       cz q[7], q[4]
// SWAP:       cz q[7], q[10]
