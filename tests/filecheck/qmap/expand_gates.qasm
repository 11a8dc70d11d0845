// RUN: qir-opt %s -p expand-gates -t qasm2 | filecheck %s
// RUN: qir-opt %s -p 'expand-gates{two-qubit=false}' -t qasm2 | filecheck %s --check-prefix WHOLE

OPENQASM 2.0;
include "qelib1.inc";
qreg q[2];
h q[0];
t q[1];
cx q[0], q[1];

// CHECK:      rx(pi) q[0];
// CHECK-NEXT: ry(-pi/2) q[0];
// CHECK-NEXT: ry(pi/2) q[1];
// CHECK-NEXT: rx(pi/4) q[1];
// CHECK-NEXT: ry(-pi/2) q[1];
// CHECK-NEXT: ry(-pi/2) q[1];
// CHECK-NEXT: cz q[0], q[1];
// CHECK-NEXT: ry(pi/2) q[1];

// WHOLE:      ry(-pi/2) q[1];
// WHOLE-NEXT: cx q[0], q[1];
