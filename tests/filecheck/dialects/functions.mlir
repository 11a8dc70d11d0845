// RUN: qir-opt %s -p inline --split-input-file --verify-diagnostics | filecheck %s

func.func @bell(%a: !logical.qubit, %b: !logical.qubit) -> (!logical.qubit, !logical.qubit) {
  %a1 = logical.h %a
  %a2, %b1 = logical.cx %a1, %b
  func.return %b1, %a2 : !logical.qubit, !logical.qubit
}
func.func @spare(%a: !logical.qubit) -> !logical.qubit {
  func.return %a : !logical.qubit
}
%one = arith.constant 1 : i32
%p = logical.qubit 0
%q = logical.qubit 1
%q1, %p1 = func.call @bell(%p, %q) : (!logical.qubit, !logical.qubit) -> (!logical.qubit, !logical.qubit)
%p2, %q2 = func.call @bell(%q1, %p1) {verbatim} : (!logical.qubit, !logical.qubit) -> (!logical.qubit, !logical.qubit)
%p3 = logical.t %p2
logical.output %p3, %q2

// CHECK-NOT:  @bell
// CHECK:      func.func @spare
// CHECK:      %one = arith.constant 1 : i32
// CHECK-NEXT: %q0_1 = logical.h %q0
// CHECK-NEXT: %q0_2, %q1_1 = logical.cx %q0_1, %q1
// CHECK-NEXT: %q1_2 = logical.h %q1_1 {verbatim}
// CHECK-NEXT: %q1_3, %q0_3 = logical.cx %q1_2, %q0_2 {verbatim}
// CHECK-NEXT: %q0_4 = logical.t %q0_3

// -----

func.func @clones(%a: !logical.qubit) -> (!logical.qubit, !logical.qubit) {
  // expected-error @+1 {{the qubit %a is used twice}}
  func.return %a, %a : !logical.qubit, !logical.qubit
}

// -----

// expected-error @below {{the qubit %a is never used}}
func.func @drops(%a: !logical.qubit) {
  func.return
}

// -----

func.func @again(%a: !logical.qubit) -> !logical.qubit {
  %b = func.call @again(%a) : (!logical.qubit) -> !logical.qubit
  // expected-error @above {{may not call itself}}
  func.return %b : !logical.qubit
}
%q = logical.qubit 0
%q1 = func.call @again(%q) : (!logical.qubit) -> !logical.qubit
logical.output %q1

// -----

// expected-warning-re @+1 {{no circuit calls `@{{[a-z]+}}`}}
func.func @main(%a: !logical.qubit) -> !logical.qubit {
  func.return %a : !logical.qubit
}
