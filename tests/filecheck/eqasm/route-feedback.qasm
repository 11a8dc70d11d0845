// RUN: qir-opt %s -p 'set-device{device=surface17},keep-placement,route-feedback' | filecheck %s
OPENQASM 2.0;
include "qelib1.inc";
qreg q[17];
creg c[1];
creg d[1];
measure q[6] -> d[0];
measure q[9] -> c[0];
if (c == 1) x q[9];

// CHECK:      physical.swap %p9, %p6_1
// CHECK-NEXT: physical.measure {{.*}} -> c[0] : !physical.qubit<6>
// CHECK-NEXT: physical.swap %p9_1, %p6_3
// CHECK-NEXT: physical.if
// CHECK:      physical.yield

// The swaps have passed through qubit 6 after its last measurement, so that is repeated.
// CHECK:      physical.measure {{.*}} -> d[0] : !physical.qubit<6>
