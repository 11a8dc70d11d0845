// RUN: qir-opt %s -p decompose,convert-logical-to-ion 2>%t | filecheck %s
// RUN: filecheck %s --check-prefix WARNING < %t
// RUN: not qir-opt %s -p convert-logical-to-ion 2>&1 | filecheck %s --check-prefix EARLY
OPENQASM 3.0;
include "stdgates.inc";
qubit[3] q;
bit[1] c;

// Only the qubits that are used become ions.
// CHECK:      ion.block {
// CHECK-NEXT:   %q0 = ion.create "q[0]" = 0
// CHECK-NEXT:   %q2 = ion.create "q[2]" = 0

rz(0.5) q[0];
cx q[0], q[2];
// CHECK-NEXT:   %q0_1 = ion.apply 0 "rz(0.5)" %q0
// CHECK-NEXT:   %q2_1, %q0_2 = ion.apply 1 "c-x" %q2, %q0_1

barrier q;
// WARNING: warning: barriers are dropped

for int i in [1:2] { h q[2]; }
c[0] = measure q[2];
// CHECK-NEXT:   ion.apply 2 "h"
// CHECK-NEXT:   ion.apply 3 "h"
// CHECK-NEXT:   ion.apply 4 "measz(c[0])"

swap q[0], q[2];
// CHECK-COUNT-3: "c-x"
// EARLY: error: `swap` is not an instruction of an ion trap; run `decompose` first
