// RUN: qir-opt %s -p 'set-device{device=qx5},pin{layout=5,-1,0}' | filecheck %s
// RUN: not qir-opt %s -p 'set-device{device=qx5},pin{layout=5,5}' 2>&1 | filecheck %s --check-prefix=TWICE
// RUN: not qir-opt %s -p 'set-device{device=qx5},pin{layout=16}' 2>&1 | filecheck %s --check-prefix=RANGE
// RUN: not qir-opt %s -p 'set-device{device=qx5},pin{layout=0,1,2,3,4}' 2>&1 | filecheck %s --check-prefix=LONG
// RUN: not qir-opt %s -p 'pin{layout=0}' 2>&1 | filecheck %s --check-prefix=EARLY
OPENQASM 2.0;
include "qelib1.inc";
qreg q[4];
h q;

// CHECK: circuit.initial_layout = #circuit.layout<5, _, 0, _>
// TWICE: error: q[1] is pinned to physical qubit 5, and so is q[0]
// RANGE: error: q[0] is pinned to physical qubit 16, but qx5 has qubits 0 to 15
// LONG:  error: the initial layout has 5 entries, but the circuit declares only 4 qubits
// EARLY: error: `pin` needs a device; run `set-device` first
