"builtin.module"() ({
  %q0 = "logical.qubit"() <{number = #builtin.int<0>}> : () -> !logical.qubit
  %q1 = "logical.qubit"() <{number = #builtin.int<1>}> : () -> !logical.qubit
  %q2 = "logical.qubit"() <{number = #builtin.int<2>}> : () -> !logical.qubit
  %q2_1 = "logical.h"(%q2) : (!logical.qubit) -> !logical.qubit
  %q1_1, %q2_2 = "logical.cx"(%q1, %q2_1) : (!logical.qubit, !logical.qubit) -> (!logical.qubit, !logical.qubit)
  %q2_3 = "logical.tdg"(%q2_2) : (!logical.qubit) -> !logical.qubit
  %q0_1, %q2_4 = "logical.cx"(%q0, %q2_3) : (!logical.qubit, !logical.qubit) -> (!logical.qubit, !logical.qubit)
  %q2_5 = "logical.t"(%q2_4) : (!logical.qubit) -> !logical.qubit
  %q1_2, %q2_6 = "logical.cx"(%q1_1, %q2_5) : (!logical.qubit, !logical.qubit) -> (!logical.qubit, !logical.qubit)
  %q2_7 = "logical.tdg"(%q2_6) : (!logical.qubit) -> !logical.qubit
  %q0_2, %q2_8 = "logical.cx"(%q0_1, %q2_7) : (!logical.qubit, !logical.qubit) -> (!logical.qubit, !logical.qubit)
  %q1_3 = "logical.t"(%q1_2) : (!logical.qubit) -> !logical.qubit
  %q2_9 = "logical.t"(%q2_8) : (!logical.qubit) -> !logical.qubit
  %q0_3, %q1_4 = "logical.cx"(%q0_2, %q1_3) : (!logical.qubit, !logical.qubit) -> (!logical.qubit, !logical.qubit)
  %q0_4 = "logical.t"(%q0_3) : (!logical.qubit) -> !logical.qubit
  %q1_5 = "logical.tdg"(%q1_4) : (!logical.qubit) -> !logical.qubit
  %q0_5, %q1_6 = "logical.cx"(%q0_4, %q1_5) : (!logical.qubit, !logical.qubit) -> (!logical.qubit, !logical.qubit)
  %q2_10 = "logical.h"(%q2_9) : (!logical.qubit) -> !logical.qubit
  "logical.output"(%q0_5, %q1_6, %q2_10) : (!logical.qubit, !logical.qubit, !logical.qubit) -> ()
}) {circuit.qubits = #circuit.registers<q[3]>} : () -> ()
