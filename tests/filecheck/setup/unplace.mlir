// RUN: qir-opt %s -p unplace | filecheck %s

builtin.module attributes {circuit.device = #circuit.device<"line:4">} {
  %a = physical.qubit 1
  %b = physical.qubit 2
  %c = physical.qubit 3
  %a1, %b1 = physical.move %a, %b
  %a2, %b2, %c1 = physical.bridge %a1, %b1, %c
  physical.output %a2, %b2, %c1
}

// CHECK:      builtin.module attributes {circuit.qubits = #circuit.registers<q[4]>} {
// CHECK:      logical.swap %q1, %q2
// CHECK-NEXT: logical.cx %q1_1, %q3
