// RUN: qir-opt %s -p 'set-device{device=grid:5x5},synthesize,place,route' --verify-each --statistics -o %t 2>&1 \
// RUN:   | filecheck %s
// RUN: qir-opt %s -p 'set-device{device=grid:5x5},synthesize{scope=narrow}' | filecheck %s --check-prefix=LEFT
// RUN: qir-opt %s -p 'set-device{device=grid:5x5},synthesize' | filecheck %s --check-prefix=FENCED
OPENQASM 2.0;
include "qelib1.inc";
qreg q[24];
qreg hub[1];

h q;
barrier q, hub;
cz q, hub[0];
barrier q, hub;
t hub;

// CHECK: synthesize: {{.*}} two_qubit_gates=44 depth
// CHECK: route: {{.*}} two_qubit_gates=44 {{.*}} swaps=0

// LEFT-COUNT-24: logical.cz
// LEFT-NOT:      logical.cz

// The tree stays between the barriers, and is tagged so that no later pass takes it off the edges.
// FENCED-NOT:  logical.cz
// FENCED:      logical.barrier
// FENCED:      logical.cz {{.*}}order_only
// FENCED:      logical.barrier
// FENCED-NEXT: logical.t
