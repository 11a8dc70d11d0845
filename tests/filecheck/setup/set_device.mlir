// RUN: qir-opt %s -p 'set-device{device=surface17}' 2>&1 | filecheck %s
// RUN: qir-opt %s -p 'set-device{device=line:4 dead-qubits=3}' | filecheck %s --check-prefix=DEAD
// RUN: not qir-opt %s -p 'set-device{device=line:2}' 2>&1 | filecheck %s --check-prefix=SMALL

%a = logical.qubit 0
%b = logical.qubit 1
%c = logical.qubit 7
%a1 = logical.wait_ns(60) %a
// CHECK: :[[# @LINE + 1]]:1: warning: a wait of 50 ns is not a whole number of 20 ns cycles; it is rounded up to 60 ns
%b1 = logical.wait_ns(50) %b
// SMALL: :[[# @LINE + 1]]:1: error: the circuit uses 3 qubits, but line:2 has only 2; q[7] is the first that does not fit
%c1 = logical.h %c
logical.output %a1, %b1, %c1

// CHECK:      circuit.device = #circuit.device<"surface17">
// CHECK:      logical.wait(3) %q0
// CHECK-NEXT: logical.wait(3) %q1

// A device that no name gives is written out, so the IR still stands alone.
// DEAD: circuit.device = #circuit.device<{{{.*}}"dead_qubits":{{ ?}}[3]
