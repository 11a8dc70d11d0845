// RUN: qir-opt %s -p fold-phases --verify-each | filecheck %s
// RUN: not qir-opt %s -p 'set-device{device=line:5},decompose,place,route,fold-phases' 2>&1 | filecheck %s --check-prefix=LATE
// LATE: error: `fold-phases` works on logical qubits; run it before `route`
OPENQASM 3.0;
include "stdgates.inc";
qubit[4] q;

// Both T gates act on the parity q[0] ⊕ q[1], though on different wires.
cx q[0], q[1];
t q[1];
cx q[1], q[0]; cx q[0], q[1]; cx q[1], q[0];
t q[0];
barrier q;
// CHECK:      logical.cx
// CHECK-NEXT: logical.rz(pi/2)
// CHECK-NEXT: logical.cx
// CHECK-NEXT: logical.cx
// CHECK-NEXT: logical.cx
// CHECK-NEXT: logical.barrier

// An X changes the sign of what follows it.
rz(0.75) q[2];
x q[2];
rz(0.25) q[2];
barrier q;
// CHECK-NEXT: logical.rz(0.5) %q2
// CHECK-NEXT: logical.x %q2
// CHECK-NEXT: logical.barrier

// Each CCZ has a term in q[0] ⊕ q[1], the first angle of `phases`. With opposite signs, the two vanish.
ctrl(2) @ z q[0], q[1], q[2];
ctrl(2) @ z q[0], q[1], q[3];
// CHECK-NOT: logical.rzz
// CHECK:     logical.phases(0.0,
// CHECK:     logical.phases(0.0,
// CHECK-NOT: logical.rzz
