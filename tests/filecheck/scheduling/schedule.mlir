// RUN: qir-opt %s -p schedule | filecheck %s --check-prefixes=CHECK,ALAP
// RUN: qir-opt %s -p 'schedule{mode=asap}' | filecheck %s --check-prefixes=CHECK,ASAP
// RUN: qir-opt %s -p 'schedule{rounds=0 commute=false}' | filecheck %s --check-prefixes=CHECK,ALAP

builtin.module attributes {circuit.device = #circuit.device<"surface7">, circuit.bits = #circuit.registers<c[2]>} {
  %a = physical.qubit 2
  %b = physical.qubit 3
  %c = physical.qubit 4
  %d = physical.qubit 6

  // Qubits 2, 3 and 4 share a generator. Equal pulses play together, and another must wait.
  // CHECK-DAG: physical.rx(pi/2) %p2 at 0
  // CHECK-DAG: physical.rx(pi/2) %p3 at 0
  // CHECK-DAG: physical.ry(pi) %p3_1 at 1
  // ASAP-DAG:  physical.ry(pi/4) %p4 at 2
  // ALAP-DAG:  physical.ry(pi/4) %p4 at 16
  %a1 = physical.rx(pi/2) %a
  %b1 = physical.rx(pi/2) %b
  %a2 = physical.ry(pi) %a1
  %b2 = physical.ry(pi) %b1
  %c1 = physical.ry(pi/4) %c

  // The final measurements of a feedline start together.
  // CHECK-DAG: physical.measure {{.*}} -> c[0] at 2
  // CHECK-DAG: physical.measure {{.*}} -> c[1] at 2
  %a3 = physical.measure %a2 -> c[0]
  %b3 = physical.measure %b2 -> c[1]

  // A wait stays exact, whichever way its neighbours are pushed.
  // ASAP-DAG: physical.rx(pi) %p6 at 0
  // ASAP-DAG: physical.rx(pi/4) %p6_2 at 3
  // ALAP-DAG: physical.rx(pi) %p6 at 13
  // ALAP-DAG: physical.rx(pi/4) %p6_2 at 16
  %d1 = physical.rx(pi) %d
  %d2 = physical.wait(2) %d1
  %d3 = physical.rx(pi/4) %d2
  physical.output %a3, %b3, %c1, %d3
}
