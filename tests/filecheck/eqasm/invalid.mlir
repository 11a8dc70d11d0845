// RUN: qir-opt %s --split-input-file --verify-diagnostics | filecheck %s

builtin.module attributes {circuit.bits = #circuit.registers<c[2]>, circuit.device = #circuit.device<"surface17">} {
  eqasm.program {
    eqasm.smis <s32, {0}>
    // CHECK: error: there is no register `s32`; the last is s31
  }
}

// -----

builtin.module attributes {circuit.bits = #circuit.registers<c[2]>, circuit.device = #circuit.device<"surface17">} {
  eqasm.program {
    eqasm.fmr <r0, q7>
    // CHECK: error: there is no register `q7`
  }
}

// -----

builtin.module attributes {circuit.bits = #circuit.registers<c[2]>, circuit.device = #circuit.device<"surface17">} {
  eqasm.program {
    eqasm.smit <t0, {(0, 1)}>
    // CHECK: error: (0, 1) is not an edge of the chip
  }
}

// -----

builtin.module attributes {circuit.bits = #circuit.registers<c[2]>, circuit.device = #circuit.device<"surface17">} {
  eqasm.program {
    eqasm.bs 8 <x s0>
    // CHECK: error: the interval is 8
  }
}

// -----

builtin.module attributes {circuit.bits = #circuit.registers<c[2]>, circuit.device = #circuit.device<"surface17">} {
  eqasm.program {
    eqasm.bs 1 <cz {0, 2}>
    // CHECK: error: `cz` takes a mask in one of the T registers
  }
}

// -----

builtin.module attributes {circuit.bits = #circuit.registers<c[2]>, circuit.device = #circuit.device<"surface17">} {
  eqasm.program {
    eqasm.qwait <1048576>
    // CHECK: error: `qwait` is given 1048576; it takes 0 to 1048575
  }
}

// -----

builtin.module attributes {circuit.bits = #circuit.registers<c[2]>, circuit.device = #circuit.device<"surface17">} {
  eqasm.program {
    eqasm.br <eq, nowhere>
    // CHECK: error: there is no label `nowhere`
  }
}
