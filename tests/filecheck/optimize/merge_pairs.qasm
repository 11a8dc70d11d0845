// RUN: qir-opt %s -p merge-pairs --verify-each | filecheck %s
// RUN: not qir-opt %s -p 'set-device{device=line:5},decompose,place,route,merge-pairs' 2>&1 | filecheck %s --check-prefix=LATE
// LATE: error: `merge-pairs` works on logical qubits; run it before `route`
OPENQASM 2.0;
include "qelib1.inc";
qreg q[2];

// Any run on two qubits is one `can`, which takes three CNOTs.
cx q[0], q[1]; ry(0.3) q[0]; rx(0.2) q[1];
cx q[1], q[0]; ry(0.5) q[0]; rz(0.4) q[1];
cx q[0], q[1]; rx(0.7) q[0]; ry(0.6) q[1];
cx q[1], q[0]; ry(0.9) q[0];
cx q[0], q[1];
barrier q;
// CHECK:      logical.u(
// CHECK-NEXT: logical.u(
// CHECK-NEXT: logical.can(
// CHECK-NEXT: logical.u(
// CHECK-NEXT: logical.u(
// CHECK-NEXT: logical.barrier

// Two XX rotations are one `rzz` in another basis.
cx q[0], q[1]; rx(0.25) q[0]; cx q[0], q[1];
rx(0.3) q[1];
cx q[0], q[1]; rx(0.5) q[0]; cx q[0], q[1];
barrier q;
// CHECK-NEXT: logical.u(
// CHECK-NEXT: logical.u(
// CHECK-NEXT: logical.rzz({{-?0\.7(5|4999)}}
// CHECK-NEXT: logical.u(
// CHECK-NEXT: logical.u(
// CHECK-NEXT: logical.barrier

// A run of CNOTs and phases is left to the router.
cx q[0], q[1]; t q[1]; cx q[1], q[0];
// CHECK-NEXT: logical.cx
// CHECK-NEXT: logical.t
// CHECK-NEXT: logical.cx
