// RUN: qir-opt %s -p group-masks | filecheck %s

builtin.module attributes {circuit.bits = #circuit.registers<c[2]>, circuit.device = #circuit.device<"surface17">} {
  eqasm.program {
    eqasm.bs 1 <x {7}>
    eqasm.bs 0 <cz {(13, 16)}>
    eqasm.bs 0 <x {1}>
    eqasm.bs 0 <cz {(3, 0)}>
    // CHECK:      eqasm.bs 1 <x {1, 7}>
    // CHECK-NEXT: eqasm.bs 0 <cz {(3, 0), (13, 16)}>

    // A later cycle is left apart.
    eqasm.qwait <2>
    eqasm.bs 0 <x {2}>
    // CHECK-NEXT: eqasm.qwait <2>
    // CHECK-NEXT: eqasm.bs 0 <x {2}>
  }
}
