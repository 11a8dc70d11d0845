// RUN: qir-opt %s -p cancel --allow-unregistered-dialect --split-input-file --verify-diagnostics --print-debuginfo | filecheck %s

%a = logical.qubit 0 {my.role = "data"}
%a1 = logical.h %a {my.keep} loc("alg.py":7:3)
%a2 = logical.h %a1 loc("step two")
%a3 = logical.x %a2 loc("alg.py":8:1)
%a4 = logical.x %a3 loc("alg.py":9:1)
%a5 = logical.for 3 with (%b = %a4) {
  %b1 = logical.x %b
  %b2 = logical.x %b1
  logical.yield %b2 {my.end}
} attributes {verbatim, my.loop = 2 : i32} loc("alg.py":10:2)
logical.output %a5 {my.last}

// CHECK:      logical.qubit 0 {my.role = "data"}
// CHECK-NEXT: logical.h %q0 {my.keep} loc("alg.py":7:3)
// CHECK-NEXT: logical.h %q0_1 loc("step two")
// CHECK-NEXT: logical.for 3
// CHECK-NEXT:   logical.x %{{.*}} {verbatim}
// CHECK-NEXT:   logical.x %{{.*}} {verbatim}
// CHECK-NEXT:   logical.yield %{{.*}} {my.end}
// CHECK-NEXT: } attributes {my.loop = 2 : i32} loc("alg.py":10:2)
// CHECK-NEXT: logical.output %{{.*}} {my.last}

// -----

%angle = arith.constant 0.5 : f64
%a = logical.qubit 0
%a1 = logical.x %a
%a2 = "lab.turn"(%angle, %a1) <{axis = "x"}> {label = "probe"} : (f64, !logical.qubit) -> !logical.qubit
%a3 = logical.x %a2
%a4 = logical.for 2 with (%b = %a3) {
  "lab.tick"() : () -> ()
  %b1 = "lab.turn"(%angle, %b) <{axis = "y"}> : (f64, !logical.qubit) -> !logical.qubit
  logical.yield %b1
}
%a5 = logical.opaque "kick"(0.25, pi) %a4
logical.output %a5

// CHECK:      %angle = arith.constant
// CHECK-NEXT: logical.x
// CHECK-NEXT: "lab.turn"(%angle, %q0_1) <{axis = "x"}> {label = "probe"}
// CHECK-NEXT: logical.x
// CHECK-NEXT: logical.for 2
// CHECK-NEXT:   "lab.tick"()
// CHECK-NEXT:   "lab.turn"(%angle, %{{.*}}) <{axis = "y"}>
// CHECK:      logical.opaque "kick"(0.25, pi)

// -----

%a = logical.qubit 0
// expected-error @+1 {{`lab.lose` must yield one qubit for each that it takes}}
"lab.lose"(%a) : (!logical.qubit) -> ()
logical.output

// -----

%a = logical.qubit 0
%a1, %bit = "lab.read"(%a) : (!logical.qubit) -> (!logical.qubit, i1)
// expected-error @+1 {{`lab.show` takes a value that is defined later, or by an op on qubits}}
"lab.show"(%bit) : (i1) -> ()
logical.output %a1

// -----

%a = logical.qubit 0
%yes = arith.constant true
// expected-error @+1 {{`scf.if` has qubits in a region}}
scf.if %yes {
  "lab.lose"(%a) : (!logical.qubit) -> ()
  scf.yield
}
logical.output

// -----

%a = logical.qubit 0
// expected-error @+1 {{needs one of X, Y and Z for each of its qubits}}
%a1 = logical.pauli XZ(0.5) %a
logical.output %a1
