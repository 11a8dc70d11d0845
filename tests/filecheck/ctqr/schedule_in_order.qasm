// RUN: qir-opt %s -p 'set-device{device=surface17},pin{layout=7,9,12},route-trivial,schedule-in-order' -t cqasm | filecheck %s

OPENQASM 2.0;
include "qelib1.inc";
qreg q[3];
rx(pi) q[0];
ry(pi) q[1];
cz q[1], q[2];

// Qubits 7 and 9 share a generator, and the first to ask gets it.
// CHECK:      x q[7]
// CHECK-NEXT: y q[9]
// CHECK-NEXT: cz q[9], q[12]
