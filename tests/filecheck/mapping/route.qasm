// DEFINE: %{placed} = set-device{device=line:3},pin{layout=0,1,2}
// RUN: qir-opt %s -p '%{placed},route' --verify-each | filecheck %s --check-prefixes=ABSORB,CHECK
// RUN: qir-opt %s -p '%{placed},route{freedom=none}' --verify-each | filecheck %s --check-prefixes=NONE,CHECK
// RUN: qir-opt %s -p '%{placed},route{restore=true}' --verify-each | filecheck %s --check-prefixes=RESTORE,CHECK
// RUN: not qir-opt %s -p route 2>&1 | filecheck %s --check-prefix=EARLY
// RUN: not qir-opt %s -p 'set-device{device=line:3},route' 2>&1 | filecheck %s --check-prefix=UNPLACED
// RUN: not qir-opt %s -p '%{placed},route,route' 2>&1 | filecheck %s --check-prefix=LATE
OPENQASM 2.0;
include "qelib1.inc";
qreg q[3];
creg c[1];

// A triangle of CNOTs does not fit a line. The final measurement waits until nothing else needs its qubit.
cx q[0], q[1];
cx q[1], q[2];
measure q[1] -> c[0];
h q[2];
cx q[0], q[2];

// A CNOT and a SWAP on one edge are two CNOTs, so one more gate is enough.
// ABSORB:         "swaps": 0, "moves": 0, "bridges": 0, "absorbed_swaps": 1
// ABSORB-COUNT-4: physical.{{cx|cz}}

// NONE: "absorbed_swaps": 0
// NONE: physical.cx %p0, %p1
// NONE: physical.{{swap|bridge}}

// RESTORE: circuit.final_layout = #circuit.layout<0, 1, 2>

// CHECK:      physical.measure {{.*}} -> c[0]
// CHECK-NEXT: physical.output

// EARLY:    error: `route` needs a device; run `set-device` first
// UNPLACED: error: `route` needs a place for every qubit; run `place` first
// LATE:     error: `route` needs a logical program, and this one is routed already
