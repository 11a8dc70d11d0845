// RUN: qir-opt %s -p 'bind{names=beta,gamma values=0.25,2}' | filecheck %s
// RUN: not qir-opt %s -p 'bind{values=1,0}' 2>&1 | filecheck %s --check-prefix=POLE
OPENQASM 3.0;
include "stdgates.inc";
input float gamma;
input float beta;
qubit q;
rz(gamma / beta) q;
rx(2 * beta) q;

// CHECK-NOT:  circuit.expressions
// CHECK:      logical.rz(8.0) %q0
// CHECK-NEXT: logical.rx(0.5) %q0_1

// POLE: error: the angle `gamma / beta` has no finite real value for these parameters
