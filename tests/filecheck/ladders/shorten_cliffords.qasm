// RUN: qir-opt %s -p shorten-cliffords --verify-each --statistics -o %t 2>&1 | filecheck %s
OPENQASM 3.0;
include "stdgates.inc";
qubit[9] q;

for int layer in [1:2] {
  ry(0.3 * layer) q;
  for int a in [0:7] {
    for int b in [a + 1:8] { cx q[a], q[b]; }
  }
}

// Each layer of 36 CNOTs is a chain of 8.
// CHECK: two_qubit_gates=72
// CHECK-NEXT: shorten-cliffords: {{.*}} two_qubit_gates=16
