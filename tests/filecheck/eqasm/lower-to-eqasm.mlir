// RUN: qir-opt %s -p lower-to-eqasm | qir-opt | filecheck %s

builtin.module attributes {circuit.bits = #circuit.registers<c[2]>, circuit.device = #circuit.device<"surface7">} {
  pulse.program shots 1 {
    pulse.drag @x amplitude 0.5 phase 0.0 sigma_ns 5.0 beta 0.1
    pulse.square @readout amplitude 0.1
    pulse.run 15 {
      pulse.acquire @readout on feedline 0 from [0, 2] into ["c[0]", "c[1]"] at 0 for 15
    }
    pulse.if <[c[0], c[1]] eq 3> {
      pulse.run 1 {
        pulse.play @x on drive 1 to [2, 3] at 0 for 1
      }
    }
  }
}

// CHECK:      eqasm.bs 0 <measz {0, 2}>
// CHECK-NEXT: eqasm.qwait <15>

// The results are fetched after the feedback latency.
// CHECK-NEXT: eqasm.qwait <15>
// CHECK-NEXT: eqasm.fmr <r2, q0>
// CHECK-NEXT: eqasm.fmr <r3, q2>
// CHECK-NEXT: eqasm.and <r4, r2, r3>
// CHECK-NEXT: eqasm.cmp <r4, r0>
// CHECK-NEXT: eqasm.nop
// CHECK-NEXT: eqasm.br <eq, else0>
// CHECK-NEXT: eqasm.nop
// CHECK-NEXT: eqasm.nop
// CHECK-NEXT: eqasm.bs 0 <x {2, 3}>
// CHECK-NEXT: eqasm.qwait <1>
// CHECK-NEXT: eqasm.label @else0
// CHECK-NEXT: eqasm.stop
