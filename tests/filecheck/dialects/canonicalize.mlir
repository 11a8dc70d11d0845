// RUN: qir-opt %s -p canonicalize --split-input-file | filecheck %s

// Pairs of inverses cancel from the inside out, and rotations merge.
%a = logical.qubit 0
%b = logical.qubit 1
%a1 = logical.s %a
%a2, %b1 = logical.cz %a1, %b
%b2 = logical.id %b1
%b3, %a3 = logical.cz %b2, %a2
%a4 = logical.sdg %a3
%b4 = logical.rz(pi/4) %b3
%b5 = logical.rz(pi/4) %b4
logical.output %a4, %b5

// CHECK:      %b = logical.qubit 1
// CHECK-NEXT: %b4 = logical.rz(pi/2) %b
// CHECK-NEXT: logical.output %a, %b4

// -----

// A CNOT is not its own inverse the other way round, nothing crosses a barrier, and a controlled full turn is a Z.
%a = logical.qubit 0
%b = logical.qubit 1
%a1, %b1 = logical.cx %a, %b
%b2, %a2 = logical.cx %b1, %a1
%a3 = logical.barrier %a2
%b3, %a4 = logical.cx %b2, %a3
%a5, %b4 = logical.crz(2*pi) %a4, %b3
logical.output %a5, %b4

// CHECK:      logical.cx %a, %b
// CHECK-NEXT: logical.cx %b1, %a1
// CHECK-NEXT: logical.barrier
// CHECK-NEXT: logical.cx %b2, %a3
// CHECK-NEXT: logical.crz(2*pi)
