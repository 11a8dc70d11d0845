builtin.module attributes {circuit.qubits = #circuit.registers<message, near, far>, circuit.bits = #circuit.registers<c[3]>, circuit.device = #circuit.device<"surface7">, circuit.physical, circuit.timed, circuit.initial_layout = #circuit.layout<1, 4, 6>, circuit.final_layout = #circuit.layout<1, 4, 6>, circuit.statistics = #circuit.statistics<{"absorbed_swaps": 0, "swaps": 0, "moves": 0, "bridges": 0}>} {
  eqasm.program {
    eqasm.smis <s0, {4, 6}>
    eqasm.smis <s1, {1}>
    eqasm.smis <s2, {4}>
    eqasm.smis <s3, {1, 4}>
    eqasm.smis <s4, {6}>
    eqasm.smit <t0, {(4, 6)}>
    eqasm.smit <t1, {(1, 4)}>
    eqasm.ldi <r0, 0>
    eqasm.ldi <r1, 1>
    eqasm.bs 1 <y90 s0>
    eqasm.bs 1 <cz t0>
    eqasm.bs 2 <y60 s1 | y90 s2>
    eqasm.bs 1 <cz t1>
    eqasm.bs 2 <ym90 s1 | y90 s2>
    eqasm.bs 1 <measz s3>
    eqasm.qwait <12>
    eqasm.bs 1 <x s4>
    eqasm.bs 1 <y90 s4>
    eqasm.qwait <1>
    eqasm.qwait <15>
    eqasm.fmr <r2, q1>
    eqasm.fmr <r3, q4>
    eqasm.cmp <r3, r0>
    eqasm.nop
    eqasm.br <eq, else0>
    eqasm.nop
    eqasm.nop
    eqasm.bs 0 <x s4>
    eqasm.qwait <1>
    eqasm.br <always, endif0>
    eqasm.nop
    eqasm.nop
    eqasm.label @else0
    eqasm.qwait <1>
    eqasm.label @endif0
    eqasm.qwait <15>
    eqasm.cmp <r2, r0>
    eqasm.nop
    eqasm.br <eq, else1>
    eqasm.nop
    eqasm.nop
    eqasm.bs 0 <y s4>
    eqasm.bs 1 <x s4>
    eqasm.qwait <1>
    eqasm.br <always, endif1>
    eqasm.nop
    eqasm.nop
    eqasm.label @else1
    eqasm.qwait <2>
    eqasm.label @endif1
    eqasm.bs 0 <measz s4>
    eqasm.qwait <15>
    eqasm.stop
  }
}
