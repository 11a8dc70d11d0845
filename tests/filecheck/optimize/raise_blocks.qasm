// RUN: qir-opt %s -p raise-blocks --verify-each | filecheck %s
// RUN: qir-opt %s -p raise-blocks | filecheck %s --check-prefix=NONE
// RUN: not qir-opt %s -p 'set-device{device=line:5},decompose,place,route,raise-blocks' 2>&1 | filecheck %s --check-prefix=LATE
// LATE: error: `raise-blocks` works on logical qubits; run it before `route`
OPENQASM 2.0;
include "qelib1.inc";
qreg q[5];

// A Toffoli in Clifford+T, with a ZZ rotation of q[3] and q[4] strewn among its gates. No CNOT is left.
h q[2];
cx q[1], q[2]; tdg q[2];
cx q[0], q[2]; t q[2];
cx q[3], q[4];
cx q[1], q[2]; tdg q[2];
rz(0.3) q[4];
cx q[0], q[2]; t q[1]; t q[2];
h q[2];
cx q[3], q[4];
cx q[0], q[1]; t q[0]; tdg q[1];
cx q[0], q[1];
barrier q;
// NONE-NOT:  logical.cx
// CHECK:     logical.h %q2
// CHECK-DAG: logical.phases(
// CHECK-DAG: logical.rzz(0.3) %q3, %q4
// CHECK:     logical.barrier

// A `ccx` is H · CCZ · H, and the H gates between two of them cancel.
ccx q[0], q[1], q[2];
ccx q[3], q[4], q[2];
// CHECK-NEXT: logical.h %q2
// CHECK-NEXT: logical.ccz %q0
// CHECK-NEXT: logical.ccz %q3
// CHECK-NEXT: logical.h %q2
// CHECK-NEXT: logical.output
