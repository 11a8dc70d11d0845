// RUN: qir-opt %s -p 'set-device{device=line:3},pin{layout=0,1,2},sipf-route' | filecheck %s
// RUN: not qir-opt %s -p 'set-device{device=line:3},sipf-route' 2>&1 | filecheck %s --check-prefix UNPLACED
OPENQASM 2.0;
include "qelib1.inc";
qreg q[3];

// The last gate would close a triangle, so it begins a second partition.
cx q[0], q[1];
cx q[1], q[2];
cx q[0], q[1];
cx q[0], q[2];

// CHECK:      "swaps": 1, {{.*}}"partitions": 2
// CHECK:      physical.cx {{.*}} : !physical.qubit<0>, !physical.qubit<1>
// CHECK-NEXT: physical.cx {{.*}} : !physical.qubit<1>, !physical.qubit<2>
// CHECK-NEXT: physical.cx {{.*}} : !physical.qubit<0>, !physical.qubit<1>
// CHECK-NEXT: physical.swap {{.*}} : !physical.qubit<2>, !physical.qubit<1>
// CHECK-NEXT: physical.cx {{.*}} : !physical.qubit<0>, !physical.qubit<1>

// UNPLACED: error: `sipf-route` needs a place for every qubit; run `place` first
