// RUN: qir-opt %s -p merge-pulses -t qasm2 | filecheck %s
// RUN: qir-opt %s -p 'merge-pulses{cliffords=true}' -t qasm2 | filecheck %s --check-prefix CLIFFORD

OPENQASM 2.0;
include "qelib1.inc";
qreg q[2];
rx(pi/4) q[0];
ry(-pi/2) q[0];
ry(pi/2) q[0];
rx(pi/4) q[0];
cz q[0], q[1];
rx(pi) q[1];
ry(-pi/2) q[1];
rx(pi) q[1];
ry(-pi/2) q[1];

// The Y pulses cancel, and then the X pulses meet.
// CHECK:      qreg q[2];
// CHECK-NEXT: rx(pi/2) q[0];
// CHECK-NEXT: cz q[0], q[1];
// CHECK-NEXT: rx(pi) q[1];
// CHECK-NEXT: ry(-pi/2) q[1];
// CHECK-NEXT: rx(pi) q[1];
// CHECK-NEXT: ry(-pi/2) q[1];

// The last four pulses are H·H.
// CLIFFORD:     cz q[0], q[1];
// CLIFFORD-NOT: q[1]
