// RUN: qir-opt %s -p 'set-device{device=surface17},pin{layout=4,10},route-qmap' | filecheck %s
// RUN: qir-opt %s -p 'set-device{device=surface17},pin{layout=4,10},route-qmap{moves=false}' | filecheck %s --check-prefix SWAP

OPENQASM 2.0;
include "qelib1.inc";
qreg q[2];
x q[0];
y q[0];
cx q[0], q[1];

// The qubit on 4 is busy with its pulses, so the one on 10 moves.
// CHECK:      physical.move %p10, %p7
// CHECK-NEXT: physical.cx {{.*}} !physical.qubit<4>, !physical.qubit<7>

// SWAP: physical.swap %p10, %p7
