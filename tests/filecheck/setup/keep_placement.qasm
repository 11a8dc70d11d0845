// RUN: qir-opt %s -p 'set-device{device=surface17},keep-placement' | filecheck %s
// RUN: not qir-opt %s -p 'set-device{device=line:4},keep-placement' 2>&1 | filecheck %s --check-prefix=APART
OPENQASM 2.0;
include "qelib1.inc";
qreg q[3];
// APART: :[[# @LINE + 1]]:1: error: this needs a `cz` on qubits 0 and 2, which share no edge on line:4
cz q[0], q[2];
barrier q;

// CHECK: circuit.initial_layout = #circuit.layout<0, _, 2>, circuit.final_layout = #circuit.layout<0, _, 2>
// CHECK: physical.cz %p0, %p2 : !physical.qubit<0>, !physical.qubit<2>
// CHECK: physical.barrier %p0_1, %p2_1 :
