// RUN: qir-opt %s -p 'set-device{device=line:6},twine-parities,place,route' --verify-each --statistics -o %t 2>&1 \
// RUN:   | filecheck %s
OPENQASM 2.0;
include "qelib1.inc";
qreg q[6];
gate zz(angle) a, b { cx a, b; rz(angle) b; cx a, b; }

// A Fourier transform, with its qubits out of order and its phases in three spellings.
h q[3]; cu1(pi/2) q[3], q[0]; cu1(pi/4) q[3], q[5]; cu1(pi/8) q[3], q[1]; cu1(pi/16) q[3], q[4]; cu1(pi/32) q[3], q[2];
h q[0]; zz(pi/4) q[0], q[5]; zz(pi/8) q[1], q[0]; zz(pi/16) q[0], q[4]; zz(pi/32) q[2], q[0];
h q[5]; rzz(pi/4) q[5], q[1]; rzz(pi/8) q[5], q[4]; rzz(pi/16) q[5], q[2];
h q[1]; cu1(pi/2) q[1], q[4]; cu1(pi/4) q[1], q[2];
h q[4]; cu1(pi/2) q[4], q[2];
h q[2];

// It takes fewer than n² CNOTs on a line, and routing adds none.
// CHECK: twine-parities: {{.*}} two_qubit_gates=32 depth
// CHECK: route: {{.*}} two_qubit_gates=32 {{.*}} swaps=0 moves=0 bridges=0
