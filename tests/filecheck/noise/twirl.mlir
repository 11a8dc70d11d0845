// RUN: qir-opt %s -p 'twirl{seed=5},cancel' --verify-each | filecheck %s

%a = logical.qubit 0
%b = logical.qubit 1
%a1, %b1 = logical.cz %a, %b
%a2, %b2 = logical.cx %a1, %b1 {verbatim}
logical.output %a2, %b2

// CHECK:      logical.{{[xyz]}} %
// CHECK:      logical.cz %{{.*}} {fence}
// CHECK-NEXT: logical.{{[xyz]}} %
// CHECK:      logical.cx %{{.*}} {verbatim}
// CHECK-NEXT: logical.output
