// RUN: not qir-opt %s --split-input-file --verify-diagnostics 2>&1 | filecheck %s

// -----

%a = logical.qubit 0
// CHECK: :[[# @LINE + 1]]:1: error: expected error "never" was not produced
// expected-error @+1 {{never}}
logical.output %a

// -----

// CHECK: :[[# @LINE + 2]]:1: error: unexpected error: the qubit %a is never used
// CHECK: :[[# @LINE + 2]]:1: error: expected error "never used" was not produced
%a = logical.qubit 0
// expected-error {{never used}}
logical.output

// -----

logical.nonsense // expected-error {{there is no op}}
// CHECK-NOT: error:
