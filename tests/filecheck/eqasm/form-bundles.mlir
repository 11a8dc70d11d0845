// RUN: qir-opt %s -p form-bundles | filecheck %s

builtin.module attributes {circuit.bits = #circuit.registers<c[2]>, circuit.device = #circuit.device<"surface7">} {
  eqasm.program {
    eqasm.qwait <3>
    eqasm.qwait <4>
    eqasm.bs 0 <x {0}>
    eqasm.bs 0 <y {2}>
    // CHECK:      eqasm.bs 7 <x {0} | y {2}>

    eqasm.qwait <8>
    eqasm.bs 0 <measz {0}>
    // CHECK-NEXT: eqasm.qwait <7>
    // CHECK-NEXT: eqasm.bs 1 <measz {0}>

    // Two instructions stand between a measurement and the fetch of its result.
    eqasm.qwait <30>
    eqasm.fmr <r2, q0>
    // CHECK-NEXT: eqasm.qwait <1>
    // CHECK-NEXT: eqasm.qwait <29>
    // CHECK-NEXT: eqasm.fmr <r2, q0>

    // Nothing is folded across a label.
    eqasm.qwait <2>
    eqasm.label @again
    eqasm.bs 0 <x {0}>
    // CHECK-NEXT: eqasm.qwait <2>
    // CHECK-NEXT: eqasm.label @again
    // CHECK-NEXT: eqasm.bs 0 <x {0}>
  }
}
