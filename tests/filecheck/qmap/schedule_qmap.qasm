// RUN: qir-opt %s -p 'set-device{device=surface17},pin{layout=7,9,12},route-trivial,schedule-qmap' -t cqasm | filecheck %s
// RUN: qir-opt %s -p 'set-device{device=surface17},pin{layout=7,9,12},route-trivial,schedule-qmap{mode=asap}' -t cqasm | filecheck %s --check-prefix ASAP

OPENQASM 2.0;
include "qelib1.inc";
qreg q[3];
rx(pi) q[0];
ry(pi) q[1];
cz q[1], q[2];

// Qubits 7 and 9 share a generator. The pulse on 9 is the more critical, and the one on 7 has slack.
// CHECK:      y q[9]
// CHECK-NEXT: cz q[9], q[12]
// CHECK-NEXT: x q[7]

// ASAP:      y q[9]
// ASAP-NEXT: { x q[7] | cz q[9], q[12] }
