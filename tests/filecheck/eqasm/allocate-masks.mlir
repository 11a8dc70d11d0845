// RUN: qir-opt %s -p allocate-masks | filecheck %s

builtin.module attributes {circuit.bits = #circuit.registers<c[2]>, circuit.device = #circuit.device<"surface7">} {
  eqasm.program {
    eqasm.bs 1 <x {0} | y {2, 3}>
    eqasm.label @again
    eqasm.bs 1 <cz {(0, 2)}>
    eqasm.bs 2 <y {0}>
    eqasm.br <always, again>
  }
}

// The masks are loaded before the timeline starts, and gates on the same qubits share a register.
// CHECK:      eqasm.smis <s0, {0}>
// CHECK-NEXT: eqasm.smis <s1, {2, 3}>
// CHECK-NEXT: eqasm.smit <t0, {(0, 2)}>
// CHECK-NEXT: eqasm.bs 1 <x s0 | y s1>
// CHECK-NEXT: eqasm.label @again
// CHECK-NEXT: eqasm.bs 1 <cz t0>
// CHECK-NEXT: eqasm.bs 2 <y s0>
// CHECK-NEXT: eqasm.br <always, again>
