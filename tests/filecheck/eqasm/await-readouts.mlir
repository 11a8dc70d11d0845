// RUN: qir-opt %s -p await-readouts | filecheck %s

builtin.module attributes {circuit.bits = #circuit.registers<c[2]>, circuit.device = #circuit.device<"surface7">} {
  %0 = physical.qubit 2
  %1 = physical.measure %0 -> c[0] at 0 : !physical.qubit<2>
  %2 = physical.measure %1 -> c[1] at 15 : !physical.qubit<2>
  %3 = physical.for 2 with (%4 = %2) {
    %5 = physical.if [c[0], c[1]] eq 1 with (%6 = %4) {
      %7 = physical.rx(pi) %6 at 0 : !physical.qubit<2>
      physical.yield %7
    }
    physical.yield %5
  }
  physical.output %3
}

// The second measurement waits until the first result has been fetched, and the loop until the second has.
// CHECK:      physical.measure {{.*}} -> c[0]
// CHECK-NEXT: physical.measure {{.*}} -> c[1] at 30
// CHECK-NEXT: physical.wait(15) {{.*}} at 45
// CHECK-NEXT: physical.for 2
