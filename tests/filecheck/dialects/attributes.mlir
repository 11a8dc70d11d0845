// RUN: qir-opt %s -t qasm3 --split-input-file --verify-diagnostics

%a = logical.qubit 0
// expected-warning @+1 {{qasm3 leaves out the attribute `my.unroll`}}
%a1 = logical.for 3 with (%x = %a) {
  %x1 = logical.t %x
  logical.yield %x1
} attributes {my.unroll}
logical.output %a1

// -----

builtin.module {
  %b = logical.qubit 0
  %b1 = logical.for 3 with (%x = %b) {
    logical.yield %x
  // expected-error @+1 {{write `attributes {…}` after a region}}
  } {my.unroll}
  logical.output %b1
}

// -----

%a = logical.qubit 0
// expected-error @+1 {{the number of a `verbatim` region is at most}}
%a1 = logical.x %a {verbatim = 99999999999999}
logical.output %a1

// -----

%a = logical.qubit 0
// expected-error @+1 {{`circuit.cycles` times an op of another dialect}}
%a1 = logical.x %a {circuit.cycles = 3}
logical.output %a1
