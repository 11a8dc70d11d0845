// RUN: qir-opt %s -p canonicalize,decompose --statistics --print-after-all -t qasm2 2>&1 | filecheck %s
// RUN: qir-opt --load %S/Inputs/faulty.py --list-passes | filecheck %s --check-prefix=LIST
// RUN: not qir-opt %s --load %S/Inputs/faulty.py -p canonicalize,drop-t,decompose --verify-each 2>&1 | filecheck %s --check-prefix=MEANING
// RUN: not qir-opt %s --load %S/Inputs/faulty.py -p shift,decompose 2>&1 | filecheck %s --check-prefix=INVALID
// RUN: not qir-opt %s --load %s 2>&1 | filecheck %s --check-prefix=PLUGIN
// RUN: qir-opt %s -p canonicalize --print-between-passes --time-passes --print-debuginfo | filecheck %s --check-prefix=PLACE
// RUN: echo 'builtin.module {}' | not env QIR_TRACEBACK= qir-opt --load %S/Inputs/faulty.py -p shift 2>&1 | filecheck %s --check-prefix=CRASH
OPENQASM 2.0;
include "qelib1.inc";
qreg q[2];
h q[0];
h q[0];
t q[0];
swap q[0], q[1];

// CHECK:      input: gates=4 two_qubit_gates=1 depth=4
// CHECK:      // IR after canonicalize:
// CHECK:      logical.t %q0
// CHECK-NEXT: logical.swap
// CHECK:      canonicalize: gates=2 two_qubit_gates=1 depth=2
// CHECK:      // IR after decompose:
// CHECK:      OPENQASM 2.0;

// LIST:      canonicalize
// LIST:      set-device
// LIST:      dead-qubits=: Physical qubits to leave alone.
// LIST:      shift
// LIST-NEXT: Leaves a table that a kernel could not read safely.
// LIST-NEXT: by=1: What to add to each qubit.

// MEANING: error: `drop-t` changes the circuit's meaning

// INVALID: opt.qasm:14:1: error: `swap` names a qubit beyond the 2 that there are (after `shift`)

// PLUGIN: opt.qasm:{{[0-9]+}}:{{[0-9]+}}: error:

// CRASH: error: unexpected ValueError: not enough values to unpack

// PLACE: logical.t %q0 loc("{{.*}}opt.qasm":13:0)
