// RUN: qir-opt %s | qir-opt | filecheck %s
// RUN: qir-opt %s --print-op-generic | qir-opt | filecheck %s

builtin.module attributes {
  circuit.qubits = #circuit.registers<q[2], ancilla>,
  circuit.bits = #circuit.registers<c[2]>,
  circuit.expressions = #circuit.expressions<(2.0 * sin(theta))>
} {
  %a = logical.qubit 0
  %b = logical.qubit 1
  %c = logical.qubit 2

  // CHECK:      %a1 = logical.u(pi/2, -3*pi/4, 0.1) %a
  // CHECK-NEXT: %a2, %b1 = logical.cx %a1, %b
  // CHECK-NEXT: %a3, %b2, %c1 = logical.controlled [1, 0] rz(pi) %a2, %b1, %c
  // CHECK-NEXT: %c2 = logical.rz_sym(expr[0] * 0.5) %c1
  // CHECK-NEXT: %b3, %c3 = logical.wait(5) %b2, %c2
  // CHECK-NEXT: %a4 = logical.measure %a3 -> c[0]
  %a1 = logical.u(1.5707963267948966, -3 * pi / 4, 0.1) %a
  %a2, %b1 = logical.cx %a1, %b
  %a3, %b2, %c1 = logical.controlled [1, 0] rz(pi) %a2, %b1, %c
  %c2 = logical.rz_sym(expr[0] * 0.5) %c1
  %b3, %c3 = logical.wait(5) %b2, %c2
  %a4 = logical.measure %a3 -> c[0]

  // CHECK-NEXT: %b4 = logical.if any(c[0] eq 1, [c[0], c[1]] gt 1) with (%x = %b3) {
  // CHECK-NEXT:   %x1 = logical.x %x
  // CHECK-NEXT:   logical.yield %x1
  // CHECK-NEXT: } else (%y) {
  // CHECK-NEXT:   %y1 = logical.for 10 with (%z = %y) {
  %b4 = logical.if any(c[0] eq 1, [c[0], c[1]] gt 1) with (%x = %b3) {
    %x1 = logical.x %x
    logical.yield %x1
  } else (%y) {
    %y1 = logical.for 10 with (%z = %y) {
      %z1 = logical.t %z
      logical.yield %z1
    }
    logical.yield %y1
  }

  // CHECK: %c4 = logical.while c[1] ne 1 with (%w = %c3) {
  %c4 = logical.while c[1] ne 1 with (%w = %c3) {
    %w1 = logical.measure %w -> c[1]
    logical.yield %w1
  }
  logical.output %a4, %b4, %c4
}
