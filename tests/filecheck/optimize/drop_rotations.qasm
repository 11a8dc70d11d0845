// RUN: qir-opt %s -p drop-rotations --verify-each | filecheck %s
OPENQASM 2.0;
include "qelib1.inc";
qreg q[2];
qreg a[30];
qreg b[30];

rzz(2e-6) q[0], q[1];
rzz(-1e-8) q[0], q[1];
rzz(9.5e-7) a, b;

// The smallest goes, and 28 of the next 30: one more would pass the limit on their sum.
// CHECK:         "dropped_angle": 2.66{{[0-9]*}}e-05
// CHECK:         logical.rzz({{2(\.0*)?}}e-06)
// CHECK-COUNT-2: logical.rzz(9.5{{0*}}e-07)
// CHECK-NOT:     logical.rzz
