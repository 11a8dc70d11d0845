// RUN: qir-opt %s -p decouple --verify-each | filecheck %s
// RUN: qir-opt %s -p 'decouple{sequence=xy4}' --verify-each | filecheck %s --check-prefix XY4
// RUN: qir-opt %s -p 'decouple{min-cycles=17}' | filecheck %s --check-prefix SHORT

builtin.module attributes {circuit.device = #circuit.device<"surface17">} {
  %a = physical.qubit 0
  %a1 = physical.ry(pi/2) %a at 20
  %a2 = physical.ry(pi/2) %a1 at 37
  %a3 = physical.ry(pi/4) %a2 at 38 {verbatim}
  %a4 = physical.ry(pi/4) %a3 at 60 {verbatim}
  physical.output %a4
}

// CHECK:      physical.qubit 0
// CHECK-NEXT: physical.ry(pi/2) %a at 20
// CHECK-NEXT: physical.rx(pi) %{{.*}} at 24
// CHECK-NEXT: physical.rx(pi) %{{.*}} at 32
// CHECK-NEXT: physical.ry(pi/2) %{{.*}} at 37
// CHECK-NOT:  physical.rx

// XY4:      physical.rx(pi) %{{.*}} at 22
// XY4-NEXT: physical.ry(pi) %{{.*}} at 26
// XY4-NEXT: physical.rx(pi) %{{.*}} at 30
// XY4-NEXT: physical.ry(pi) %{{.*}} at 34

// SHORT-NOT: physical.rx
