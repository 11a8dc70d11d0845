// RUN: qir-opt %s -p 'set-device{device=surface7},search{variants=2},schedule' --verify-each | filecheck %s
// RUN: qir-opt %s -p 'set-device{device=surface7},search{variants=0 fixed-angles=true restore=true}' --verify-each \
// RUN:   | filecheck %s --check-prefix=RESTORE
// RUN: not qir-opt %s -p search 2>&1 | filecheck %s --check-prefix=EARLY
// RUN: not qir-opt %s -p 'set-device{device=surface7},place,route,search' 2>&1 | filecheck %s --check-prefix=LATE
OPENQASM 2.0;
include "qelib1.inc";
qreg q[3];

// The pass optimises, places, routes and lowers. Of these gates, only the last CNOT needs a CZ.
ccx q[0], q[1], q[2];
t q[0];
ccx q[1], q[0], q[2];
cx q[0], q[2];

// CHECK:     circuit.physical, circuit.timed
// CHECK:     physical.cz
// CHECK-NOT: physical.cz

// RESTORE:      circuit.initial_layout = #circuit.layout<[[LAYOUT:[0-9, ]+]]>
// RESTORE-SAME: circuit.final_layout = #circuit.layout<[[LAYOUT]]>

// EARLY: error: `search` needs a device; run `set-device` first
// LATE:  error: `search` needs a logical program, and this one is routed already
