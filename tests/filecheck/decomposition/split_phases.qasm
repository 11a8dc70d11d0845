// RUN: echo '{"name": "ions", "qubits": 3, "edges": [[0, 1], [0, 2], [1, 2]], "gates": ["prx", "rxx"]}' > %t.json
// RUN: qir-opt %s -p 'set-device{device="%t.json"},raise-blocks,fold-phases,split-phases' --verify-each | filecheck %s
// RUN: qir-opt %s -p 'set-device{device="line:3:rz,sx,x,rzz"},raise-blocks,fold-phases,split-phases' | filecheck %s --check-prefix=LINE
OPENQASM 2.0;
include "qelib1.inc";
qreg q[3];

ccx q[0], q[1], q[2];

// CHECK-COUNT-2: logical.rzz
// CHECK-NEXT:    logical.cx
// CHECK-NEXT:    logical.rz(
// CHECK-NEXT:    logical.rzz
// CHECK-NEXT:    logical.cx
// CHECK-NOT:     logical.cx

// On a line the router has shorter ways.
// LINE: logical.phases
