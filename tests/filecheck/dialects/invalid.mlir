// RUN: qir-opt %s --split-input-file --verify-diagnostics --parsing-diagnostics | filecheck %s

%a = logical.qubit 0
%a1 = logical.h %a
// CHECK: :[[# @LINE + 1]]:1: error: the qubit %a is used twice
%a2 = logical.x %a
logical.output %a1, %a2

// -----

%a = logical.qubit 0
// CHECK: :[[# @LINE + 1]]:1: error: the qubit %a is used twice
%a1, %a2 = logical.cx %a, %a
logical.output %a1, %a2

// -----

%a = logical.qubit 0
// CHECK: :[[# @LINE + 1]]:1: error: the qubit %a1 is never used
%a1 = logical.h %a
logical.output

// -----

%a = logical.qubit 0
// CHECK: :[[# @LINE + 1]]:1: error: `logical.cx` takes 2 qubits, not 1
%a1 = logical.cx %a
logical.output %a1

// -----

%a = logical.qubit 0
// CHECK: :[[# @LINE + 1]]:1: error: `logical.rz` takes 1 angle, not 0
%a1 = logical.rz %a
logical.output %a1

// -----

%a = logical.qubit 0
// CHECK: :[[# @LINE + 1]]:1: error: `rz` has an angle that is not finite
%a1 = logical.rz(1.0e999) %a
logical.output %a1

// -----

%a = logical.qubit 0
// CHECK: :[[# @LINE + 1]]:1: error: `logical.measure` needs its bit
%a1 = logical.measure %a
logical.output %a1

// -----

%a = logical.qubit 0
// CHECK: :[[# @LINE + 1]]:1: error: `logical.h` has a start cycle, which only physical ops have
%a1 = logical.h %a at 3
logical.output %a1

// -----

%a = logical.qubit 0
// CHECK: :[[# @LINE + 1]]:1: error: `physical.h` works on `!physical.qubit`, not on `!logical.qubit`
%a1 = physical.h %a
logical.output %a1

// -----

%a = logical.qubit 0
// CHECK: :[[# @LINE + 1]]:1: error: qubit 0 is declared twice
%b = logical.qubit 0
logical.output %a, %b

// -----

%a = logical.qubit 0
// CHECK: :[[# @LINE + 1]]:7: error: there is no op `logical.hadamard`
%a1 = logical.hadamard %a
logical.output %a1

// -----

%a = logical.qubit 0
%b = logical.qubit 1
%a1 = logical.for 2 with (%x = %a) {
// CHECK: :[[# @LINE + 1]]:29: error: %b is not defined before this op; a region sees only the qubits that it takes
  %x1, %b1 = logical.cx %x, %b
  logical.yield %x1
}

// -----

%a = logical.qubit 0
%b = logical.qubit 1
%a1, %b1 = logical.for 2 with (%x = %a, %y = %b) {
// CHECK: :[[# @LINE + 1]]:3: error: `logical.yield` must give back qubits [0, 1] in that order, not [1, 0]
  logical.yield %y, %x
}
logical.output %a1, %b1

// -----

builtin.module attributes {circuit.bits = #circuit.registers<c[1]>} {
  %a = logical.qubit 0
// CHECK: :[[# @LINE + 1]]:3: error: the bit `c[1]` is not declared
  %a1 = logical.measure %a -> c[1]
  logical.output %a1
}

// -----

// CHECK: :[[# @LINE + 1]]:1: error: the initial layout puts two qubits on physical qubit 3
builtin.module attributes {circuit.qubits = #circuit.registers<q[2]>, circuit.initial_layout = #circuit.layout<3, 3>} {
  %a = logical.qubit 0
  logical.output %a
}

// -----

builtin.module attributes {circuit.device = #circuit.device<"surface17">} {
// CHECK: :[[# @LINE + 1]]:3: error: there is no qubit 17; surface17 has 17 qubits
  %p = physical.qubit 17
  physical.output %p
}

// -----

builtin.module attributes {circuit.device = #circuit.device<"surface17">} {
  %p = physical.qubit 0
  %r = physical.qubit 1
// CHECK: :[[# @LINE + 1]]:3: error: cz on qubits 0, 1: surface17 has no edge between 0 and 1
  %p1, %r1 = physical.cz %p, %r
  physical.output %p1, %r1
}

// -----

builtin.module attributes {circuit.device = #circuit.device<"qx5">} {
  %p = physical.qubit 0
  %r = physical.qubit 1
// CHECK: :[[# @LINE + 1]]:3: error: cx on qubits 0, 1: the edge's direction
  %p1, %r1 = physical.cx %p, %r
  physical.output %p1, %r1
}

// -----

builtin.module attributes {circuit.device = #circuit.device<"surface17">} {
  %p = physical.qubit 1
  %r = physical.qubit 2
  %p1 = physical.rx(pi) %p at 0
// CHECK: :[[# @LINE + 1]]:3: error: cycle 0: {{.*}} plays one pulse at a time
  %r1 = physical.ry(pi) %r at 0
  physical.output %p1, %r1
}

// -----

builtin.module attributes {circuit.device = #circuit.device<"surface17">} {
  %p = physical.qubit 1
  %p1 = physical.rx(pi) %p at 5
// CHECK: :[[# @LINE + 1]]:3: error: `physical.ry` starts at cycle 2, but follows an op at cycle 5 on qubit 1
  %p2 = physical.ry(pi) %p1 at 2
  physical.output %p2
}

// -----

builtin.module attributes {circuit.device = #circuit.device<"surface17">} {
  %p = physical.qubit 1
  %p1 = physical.rx(pi) %p at 0
// CHECK: :[[# @LINE + 1]]:3: error: `physical.ry` has no start cycle, but the program is timed
  %p2 = physical.ry(pi) %p1
  physical.output %p2
}
