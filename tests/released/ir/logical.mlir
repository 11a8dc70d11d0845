builtin.module attributes {circuit.qubits = #circuit.registers<q[4], spare>, circuit.bits = #circuit.registers<c[2], flag>, circuit.expressions = #circuit.expressions<theta, sin(theta)>} {
  %q0 = logical.qubit 0
  %q1 = logical.qubit 1
  %q2 = logical.qubit 2
  %q3 = logical.qubit 3
  %q4 = logical.qubit 4 unused
  %q0_1 = logical.id %q0
  %q0_2 = logical.x %q0_1
  %q1_1 = logical.y %q1
  %q2_1 = logical.z %q2
  %q3_1 = logical.h %q3
  %q0_3 = logical.s %q0_2
  %q1_2 = logical.sdg %q1_1
  %q2_2 = logical.t %q2_1
  %q3_2 = logical.tdg %q3_1
  %q0_4 = logical.sx %q0_3
  %q1_3 = logical.sxdg %q1_2
  %q0_5 = logical.rx(0.25) %q0_4
  %q1_4 = logical.ry(-pi/2) %q1_3
  %q2_3 = logical.rz(1.0e-05) %q2_2
  %q3_3 = logical.p(3*pi/4) %q3_2
  %q0_6 = logical.u(0.1, 0.2, 0.3) %q0_5
  %q1_5 = logical.rz_sym(expr[0] * 2.0) %q1_4
  %q2_4 = logical.rx_sym(expr[1] * 1.0) %q2_3
  %q0_7, %q1_6 = logical.cx %q0_6, %q1_5
  %q1_7, %q2_5 = logical.cy %q1_6, %q2_4
  %q2_6, %q3_4 = logical.cz %q2_5, %q3_3
  %q0_8, %q2_7 = logical.ch %q0_7, %q2_6
  %q0_9, %q3_5 = logical.swap %q0_8, %q3_4
  %q0_10, %q1_8 = logical.cp(0.5) %q0_9, %q1_7
  %q0_11, %q1_9 = logical.crx(0.5) %q0_10, %q1_8
  %q0_12, %q1_10 = logical.cry(0.5) %q0_11, %q1_9
  %q0_13, %q1_11 = logical.crz(0.5) %q0_12, %q1_10
  %q0_14, %q1_12, %q2_8 = logical.ccx %q0_13, %q1_11, %q2_7
  %q0_15, %q1_13, %q2_9 = logical.cswap %q0_14, %q1_12, %q2_8
  %q0_16, %q1_14, %q2_10 = logical.controlled [1, 0] h %q0_15, %q1_13, %q2_9
  %q0_17, %q1_15, %q2_11, %q3_6, %q4_1 = logical.barrier %q0_16, %q1_14, %q2_10, %q3_5, %q4
  %q0_18 = logical.wait_ns(100.0) %q0_17
  %q1_16 = logical.wait(3) %q1_15
  %q0_19 = logical.measure %q0_18 -> c[0]
  %q1_17 = logical.measure %q1_16 -> c[1]
  %q2_12 = logical.measure %q2_11 -> flag
  %q2_13 = logical.reset %q2_12
  %q2_14, %q3_7 = logical.if [c[0], c[1]] eq 2 with (%q2_15 = %q2_13, %q3_8 = %q3_6) {
    %q2_16 = logical.x %q2_15
    logical.yield %q2_16, %q3_8
  } else (%q2_17, %q3_9) {
    %q3_10 = logical.h %q3_9
    logical.yield %q2_17, %q3_10
  }
  %q2_18, %q3_11 = logical.for 100 with (%q2_19 = %q2_14, %q3_12 = %q3_7) {
    %q2_20, %q3_13 = logical.cz %q2_19, %q3_12
    %q3_14 = logical.h %q3_13
    logical.yield %q2_20, %q3_14
  }
  %q2_21 = logical.while all(flag eq 1, c[0] eq 1) with (%q2_22 = %q2_18) {
    %q2_23 = logical.h %q2_22
    %q2_24 = logical.measure %q2_23 -> flag
    logical.yield %q2_24
  }
  logical.output %q0_19, %q1_17, %q2_21, %q3_11, %q4_1
}
