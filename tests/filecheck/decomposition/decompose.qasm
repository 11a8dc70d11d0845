// RUN: qir-opt %s -p decompose -t qasm2 | filecheck %s
// RUN: qir-opt %s -p 'decompose{keep-blocks=true}' -t qasm2 | filecheck %s --check-prefix BLOCKS
OPENQASM 2.0;
include "qelib1.inc";
qreg q[3];

crz(pi/2) q[0], q[1];
// CHECK:      rz(pi/4) q[1];
// CHECK-NEXT: cx q[0], q[1];
// CHECK-NEXT: rz(-pi/4) q[1];
// CHECK-NEXT: cx q[0], q[1];
// BLOCKS:     crz(pi/2) q[0], q[1];

cswap q[0], q[1], q[2];
// CHECK-NEXT:    cx q[2], q[1];
// CHECK-NEXT:    h q[2];
// CHECK-COUNT-6: cx q
// CHECK-NEXT:    h q[2];
// CHECK-NEXT:    cx q[2], q[1];
// BLOCKS-NEXT:   cx q[2], q[1];
// BLOCKS-NEXT:   ccx q[0], q[1], q[2];
// BLOCKS-NEXT:   cx q[2], q[1];
