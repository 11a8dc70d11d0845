// RUN: qir-opt %s -p cancel -t qasm2 | filecheck %s
// RUN: not qir-opt %s -p 'set-device{device=surface17},decompose,place,route,lower,schedule,cancel' 2>&1 \
// RUN:   | filecheck %s --check-prefix=LATE
// LATE: error: `cancel` would spoil the start cycles; run it before `schedule`
OPENQASM 2.0;
include "qelib1.inc";
qreg q[3];
// CHECK: qreg q[3];

// Once the inner pair is gone, the outer pair meets.
h q[0];
cz q[0], q[1];
id q[1];
cz q[1], q[0];
h q[0];
barrier q;
// CHECK-NEXT: barrier

// A Z rotation passes a control and an X rotation a target. A sum that has a name takes it.
t q[0];
rx(0.25) q[1];
cx q[0], q[1];
t q[0];
rx(0.5) q[1];
barrier q;
// CHECK-NEXT: s q[0];
// CHECK-NEXT: rx(0.75) q[1];
// CHECK-NEXT: cx q[0], q[1];
// CHECK-NEXT: barrier

// CNOTs with the same target commute.
cx q[0], q[2];
cx q[1], q[2];
cx q[0], q[2];
// CHECK-NEXT: cx q[1], q[2];

// Nothing cancels across a barrier, or across a gate that it does not commute with.
barrier q;
cx q[1], q[2];
t q[2];
cx q[1], q[2];
// CHECK-NEXT: barrier
// CHECK-NEXT: cx q[1], q[2];
// CHECK-NEXT: t q[2];
// CHECK-NEXT: cx q[1], q[2];
