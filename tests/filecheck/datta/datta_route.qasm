// RUN: qir-opt %s -p 'set-device{device=line:4},pin{layout=0,1,2,3},datta-route' | filecheck %s
// RUN: qir-opt %s -p 'set-device{device=line:4},pin{layout=0,1,2,3},datta-route{lookahead=0}' | filecheck %s --check-prefix BLIND
OPENQASM 2.0;
include "qelib1.inc";
qreg q[4];

// Either qubit of the first gate could move. Moving q[0] leaves q[2] beside q[3] for the second.
cx q[0], q[2];
cx q[2], q[3];

// CHECK:      "swaps": 1
// CHECK:      physical.swap {{.*}} : !physical.qubit<0>, !physical.qubit<1>
// CHECK-NEXT: physical.cx {{.*}} : !physical.qubit<1>, !physical.qubit<2>
// CHECK-NEXT: physical.cx {{.*}} : !physical.qubit<2>, !physical.qubit<3>

// BLIND: "swaps": 2
