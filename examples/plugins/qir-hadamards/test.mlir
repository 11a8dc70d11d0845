// RUN: qir-opt --load %S/qir_hadamards.py -p fold-hadamards --verify-each %s | filecheck %s

%a = logical.qubit 0
%a1 = logical.h %a
%a2 = logical.x %a1
%a3 = logical.h %a2
logical.output %a3

// CHECK:      %a = logical.qubit 0
// CHECK-NEXT: %a3 = logical.z %a
// CHECK-NEXT: logical.output %a3
