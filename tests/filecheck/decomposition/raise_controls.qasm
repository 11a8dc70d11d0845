// RUN: qir-opt %s -p raise-controls -t qasm3 | filecheck %s
// RUN: qir-opt %s -p decompose,raise-controls -t qasm3 | filecheck %s
OPENQASM 2.0;
include "qelib1.inc";
qreg q[5];

// Four Toffolis borrow q[3] to flip q[4] under three controls. They are found in Clifford+T form too.
ccx q[2], q[3], q[4];
ccx q[0], q[1], q[3];
ccx q[2], q[3], q[4];
ccx q[0], q[1], q[3];

// CHECK:      qubit[5] q;
// CHECK-NEXT: ctrl(3) @ x q[0], q[1], q[2], q[4];
// CHECK-NOT:  q[3]
