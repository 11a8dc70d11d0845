// RUN: qir-opt %s -t qasm3 | filecheck %s

OPENQASM 3.0;
include "stdgates.inc";

qubit[3] q;
bit[2] c;

// A loop that reads its index is unrolled, and modifiers are resolved.
// CHECK:      cp(-pi/2) q[0], q[1];
// CHECK-NEXT: cp(-pi/4) q[0], q[2];
for int i in [1:2] {
  ctrl @ inv @ p(pi / 2 ** i) q[0], q[i];
}

// One that does not stays a loop.
// CHECK-NEXT: for int round in [1:1000] {
// CHECK-NEXT:   h q[0];
// CHECK-NEXT: }
for int i in [0:999] h q[0];

// A subroutine measures straight into its caller's bit.
// CHECK-NEXT: h q[1];
// CHECK-NEXT: c[1] = measure q[1];
def measure_x(qubit a) -> bit {
  h a;
  return measure a;
}
c[1] = measure_x(q[1]);

// An angle of measured bits becomes one branch for each bit.
// CHECK-NEXT: if (c[0]) {
// CHECK-NEXT:   rz(pi/4) q[2];
// CHECK-NEXT: }
// CHECK-NEXT: if (c[1]) {
// CHECK-NEXT:   rz(pi/2) q[2];
// CHECK-NEXT: }
rz(pi / 4 * uint[2](c)) q[2];
