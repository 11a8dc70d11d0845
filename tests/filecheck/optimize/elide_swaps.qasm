// RUN: qir-opt %s -p elide-swaps | filecheck %s
// RUN: not qir-opt %s -p 'set-device{device=line:5},decompose,place,route,elide-swaps' 2>&1 | filecheck %s --check-prefix=LATE
// LATE: error: `elide-swaps` works on logical qubits; run it before `route`
OPENQASM 3.0;
include "stdgates.inc";
qubit[3] q;
bit c;

// The module notes where each qubit ends, and what follows the SWAP moves to the other wire.
swap q[0], q[2];
h q[0];
c = measure q[0];
// CHECK:      circuit.final_wires = #circuit.layout<2, 1, 0>
// CHECK-NOT:  logical.swap
// CHECK:      logical.h %q2
// CHECK-NEXT: logical.measure %q2_1 -> c

// A SWAP that may not happen is no relabelling.
if (c) swap q[1], q[2];
ctrl @ swap q[0], q[1], q[2];
// CHECK-NEXT: logical.if
// CHECK-NEXT:   logical.swap %q1_{{[0-9]+}}, %q0_{{[0-9]+}}
// CHECK:      logical.cswap %q2_{{[0-9]+}}, %q1_{{[0-9]+}}, %q0_{{[0-9]+}}
