builtin.module attributes {circuit.qubits = #circuit.registers<message, near, far>, circuit.bits = #circuit.registers<c[3]>, circuit.device = #circuit.device<"surface17">, circuit.physical, circuit.timed, circuit.initial_layout = #circuit.layout<10, 13, 16>, circuit.final_layout = #circuit.layout<10, 13, 16>, circuit.statistics = #circuit.statistics<{"absorbed_swaps": 0, "swaps": 0, "moves": 0, "bridges": 0}>} {
  %p10 = physical.qubit 10
  %p13 = physical.qubit 13
  %p16 = physical.qubit 16
  %p13_1 = physical.ry(pi/2) %p13 at 0 : !physical.qubit<13>
  %p16_1 = physical.ry(pi/2) %p16 at 0 : !physical.qubit<16>
  %p13_2, %p16_2 = physical.cz %p13_1, %p16_1 at 1 : !physical.qubit<13>, !physical.qubit<16>
  %p10_1 = physical.ry(1.047197551196632) %p10 at 3 : !physical.qubit<10>
  %p13_3 = physical.ry(pi/2) %p13_2 at 3 : !physical.qubit<13>
  %p10_2, %p13_4 = physical.cz %p10_1, %p13_3 at 4 : !physical.qubit<10>, !physical.qubit<13>
  %p10_3 = physical.ry(-pi/2) %p10_2 at 6 : !physical.qubit<10>
  %p13_5 = physical.ry(pi/2) %p13_4 at 6 : !physical.qubit<13>
  %p10_4 = physical.measure %p10_3 -> c[0] at 7 : !physical.qubit<10>
  %p13_6 = physical.measure %p13_5 -> c[1] at 7 : !physical.qubit<13>
  %p16_3 = physical.ry(-pi/2) %p16_2 at 20 : !physical.qubit<16>
  %p16_4 = physical.rx(pi) %p16_3 at 21 : !physical.qubit<16>
  %p16_5 = physical.if c[1] eq 1 with (%p16_6 = %p16_4) {
    %p16_7 = physical.rx(pi) %p16_6 at 0 : !physical.qubit<16>
    physical.yield %p16_7
  }
  %p16_8 = physical.if c[0] eq 1 with (%p16_9 = %p16_5) {
    %p16_10 = physical.ry(pi) %p16_9 at 0 : !physical.qubit<16>
    %p16_11 = physical.rx(pi) %p16_10 at 1 : !physical.qubit<16>
    physical.yield %p16_11
  }
  %p16_12 = physical.measure %p16_8 -> c[2] at 0 : !physical.qubit<16>
  physical.output %p10_4, %p13_6, %p16_12
}
