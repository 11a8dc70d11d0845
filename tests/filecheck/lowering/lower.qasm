// DEFINE: %{routed} = set-device{device=surface7},keep-placement
// RUN: qir-opt %s -p '%{routed},lower' --verify-each | filecheck %s
// RUN: qir-opt %s -p '%{routed},lower{merge=false}' --verify-each | filecheck %s --check-prefix=APART
// RUN: not qir-opt %s -p '%{routed},lower{fixed-angles=true}' 2>&1 | filecheck %s --check-prefix=FIXED
// RUN: not qir-opt %s -p 'set-device{device=surface7},lower' 2>&1 | filecheck %s --check-prefix=EARLY
// EARLY: error: `lower` needs physical qubits; run `place` and `route` first
OPENQASM 2.0;
include "qelib1.inc";
qreg q[3];
creg c[1];

// FIXED: :[[# @LINE + 1]]:1: error: this gate needs `rx(14.3{{[0-9]*}}°)`, which rotations of 45°, 90° and 180° cannot make
rx(0.25) q[0];
rx(0.25) q[0];
barrier q[0], q[2];
// CHECK:      physical.rx(0.5) %p0
// CHECK-NEXT: physical.barrier
// APART:      physical.rx(0.25) %p0
// APART-NEXT: physical.rx(0.25) %p0
// APART-NEXT: physical.barrier

// A CNOT is a CZ between two pulses on its target. The T passes the CZ, and before a measurement it needs no pulse.
t q[2];
cx q[2], q[0];
measure q[2] -> c[0];
// CHECK-NEXT: physical.ry({{-?}}pi/2) %p0
// CHECK-NEXT: physical.cz
// CHECK-DAG:  physical.ry({{-?}}pi/2) %p0
// CHECK-DAG:  physical.measure %p2_2 -> c[0]
// CHECK-NEXT: physical.output

// APART-COUNT-3: physical.r{{[xy]}}({{.*}}) %p2
// APART:         physical.cz
