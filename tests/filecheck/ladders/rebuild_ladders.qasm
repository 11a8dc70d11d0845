// RUN: qir-opt %s -p 'set-device{device=line:4},rebuild-ladders,place,route' --verify-each --statistics -o %t 2>&1 \
// RUN:   | filecheck %s
// RUN: qir-opt %s -p 'set-device{device=surface7},rebuild-ladders{effort=10 seed=3}' --verify-each \
// RUN:   | filecheck %s --check-prefix=GATES
// RUN: not qir-opt %s -p rebuild-ladders 2>&1 | filecheck %s --check-prefix=EARLY
// RUN: not qir-opt %s -p 'set-device{device=line:4},place,route,rebuild-ladders' 2>&1 \
// RUN:   | filecheck %s --check-prefix=LATE
OPENQASM 2.0;
include "qelib1.inc";
qreg q[4];
gate zzzz(angle) a, b, c, d { cx a, d; cx b, d; cx c, d; rz(angle) d; cx c, d; cx b, d; cx a, d; }

// Rotations about XXZZ, ZZXX and XZZX. Each gathers its parity on a different qubit, as no line could.
h q[0]; h q[1]; zzzz(0.1) q[0], q[1], q[2], q[3]; h q[0]; h q[1];
h q[2]; h q[3]; zzzz(0.2) q[3], q[2], q[0], q[1]; h q[2]; h q[3];
h q[0]; h q[3]; zzzz(0.3) q[1], q[3], q[2], q[0]; h q[0]; h q[3];

// The new circuit has fewer two-qubit gates, and routing adds none.
// CHECK:      set-device: {{.*}} two_qubit_gates=18
// CHECK-NEXT: rebuild-ladders: {{.*}} two_qubit_gates=[[FEWER:([0-9]|1[0-7])]] depth
// CHECK:      route: {{.*}} two_qubit_gates=[[FEWER]] {{.*}} swaps=0 moves=0 bridges=0

// Each rotation is still there, once.
// GATES-DAG: logical.cz
// GATES-DAG: logical.r{{[xyz]}}({{-?}}0.1)
// GATES-DAG: logical.r{{[xyz]}}({{-?}}0.2)
// GATES-DAG: logical.r{{[xyz]}}({{-?}}0.3)

// EARLY: error: `rebuild-ladders` needs a device; run `set-device` first
// LATE:  error: `rebuild-ladders` needs a logical program, and this one is routed already
