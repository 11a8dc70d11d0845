// RUN: qir-opt %s -p drop-phases -t qasm2 | filecheck %s
// RUN: not qir-opt %s -p 'set-device{device=surface17},decompose,place,route,lower,schedule,drop-phases' 2>&1 \
// RUN:   | filecheck %s --check-prefix=LATE
// LATE: error: `drop-phases` would spoil the start cycles; run it before `schedule`
OPENQASM 2.0;
include "qelib1.inc";
qreg q[3];
creg c[2];
// CHECK: creg c[2];

// The H turns this phase into something that a measurement shows.
t q[0];
h q[0];
// CHECK-NEXT: t q[0];
// CHECK-NEXT: h q[0];

// q[2] is never read, so a phase that involves it stays.
cz q[1], q[2];
s q[2];
// CHECK-NEXT: cz q[1], q[2];
// CHECK-NEXT: s q[2];

// These go: only classical gates stand between them and the measurement and reset of all their qubits.
cz q[0], q[1];
rz(0.3) q[1];
cx q[0], q[1];
t q[0];
measure q[0] -> c[0];
reset q[1];
// CHECK-NEXT: cx q[0], q[1];
// CHECK-NEXT: measure q[0] -> c[0];
// CHECK-NEXT: reset q[1];
