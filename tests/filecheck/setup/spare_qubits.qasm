// RUN: qir-opt %s -p 'spare-qubits{zero=false}' | filecheck %s
OPENQASM 2.0;
qreg q[1];
U(1, 0, 0) q[0];
// CHECK: initially_zero = #circuit.value<false>
