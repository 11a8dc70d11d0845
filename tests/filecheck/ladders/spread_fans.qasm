// RUN: qir-opt %s -p 'set-device{device=grid:5x5},spread-fans,place,route' --verify-each --statistics -o %t 2>&1 \
// RUN:   | filecheck %s
OPENQASM 2.0;
include "qelib1.inc";
qreg q[24];
qreg hub[1];

h q;
cx q, hub[0];
h q;

// Two gates for each member, but one for each of the hub's four neighbours.
// CHECK: spread-fans: {{.*}} two_qubit_gates=44 depth
// CHECK: route: {{.*}} two_qubit_gates=44 {{.*}} swaps=0 moves=0 bridges=0
