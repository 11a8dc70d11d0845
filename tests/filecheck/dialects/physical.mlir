// RUN: qir-opt %s | qir-opt | filecheck %s
// RUN: qir-opt %s -t cqasm | filecheck %s --check-prefix=CQASM

// Types may be left out, and so may the registers. Ops on different qubits may stand in any order.
builtin.module attributes {circuit.device = #circuit.device<"surface17">} {
  %p = physical.qubit 2
  %r = physical.qubit 0
  %p1 = physical.ry(-pi/2) %p at 0
  %r1, %p2 = physical.cz %r, %p1 at 1
  %p3 = physical.measure %p2 -> c[0] at 4
  %r2 = physical.rx(pi) %r1 at 3 : !physical.qubit<0>
  physical.output %r2, %p3
}

// CHECK:      %p1 = physical.ry(-pi/2) %p at 0 : !physical.qubit<2>
// CHECK-NEXT: %r1, %p2 = physical.cz %r, %p1 at 1 : !physical.qubit<0>, !physical.qubit<2>
// CHECK-NEXT: %p3 = physical.measure %p2 -> c[0] at 4 : !physical.qubit<2>

// CQASM: cz q[0],{{ ?}}q[2]
// CQASM: x{{.*}} q[0]
// CQASM: measure{{.*}} q[2]
