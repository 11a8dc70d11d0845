// RUN: qir-opt %s -p keep-order,elide-swaps,cancel -t qasm2 | filecheck %s
// RUN: qir-opt %s -p 'keep-order{everything},cancel' -t qasm2 | filecheck %s --check-prefix ALL
OPENQASM 2.0;
include "qelib1.inc";
qreg q[5];
creg c[1];

// q[0] is measured and used again, so its CZs stay. Those of the other qubits cancel.
cz q[0], q[1];
cz q[0], q[1];
cz q[2], q[3];
cz q[2], q[3];
measure q[0] -> c[0];
x q[0];
// CHECK: cz q[0],{{ ?}}q[1];
// CHECK-NEXT: cz q[0],{{ ?}}q[1];
// CHECK-NEXT: measure
// ALL: cz q[2],{{ ?}}q[3];
// ALL-NEXT: cz q[2],{{ ?}}q[3];

barrier q[3];
swap q[3], q[4];
barrier q[4];
// CHECK: swap q[3],{{ ?}}q[4];
