// RUN: not qir-opt %s -p schedule 2>&1 | filecheck %s --check-prefix=NO-DEVICE
// RUN: not qir-opt %s -p 'set-device{device=surface7},schedule' 2>&1 | filecheck %s --check-prefix=LOGICAL
// RUN: not qir-opt %s -p 'set-device{device=surface7},place,route,schedule' 2>&1 | filecheck %s --check-prefix=ROUTED
// RUN: qir-opt %s -p 'set-device{device=qx5},place,route,schedule' | filecheck %s --check-prefix=UNTIMED
OPENQASM 2.0;
include "qelib1.inc";
qreg q[1];

// NO-DEVICE: error: `schedule` needs a device; run `set-device` first
// LOGICAL:   error: `schedule` needs physical qubits; run `place`, `route` and `lower` first
// ROUTED:    :[[# @LINE + 1]]:1: error: h on qubit {{[0-9]}} is not native: surface7 runs {{.*}}; run `lower` or `expand-gates` before `schedule`
h q[0];

// On a device without control rules the pass does nothing.
// UNTIMED-NOT: circuit.timed
// UNTIMED:     physical.h %p{{[0-9]+}} : !physical.qubit
