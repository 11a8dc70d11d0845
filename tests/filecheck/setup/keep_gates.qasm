// RUN: qir-opt %s -p 'keep-gates{gates=ccx}' --verify-each | filecheck %s
OPENQASM 2.0;
include "qelib1.inc";
qreg q[3];
cswap q[0], q[1], q[2];
// CHECK: logical.cx
// CHECK-NEXT: logical.ccx
// CHECK-NEXT: logical.cx
