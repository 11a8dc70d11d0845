// RUN: qir-opt %s -p lower --verify-each | filecheck %s

// Without control rules the native gates are one-qubit gates and CNOTs. On qx5, the edge runs from 1 to 0.
builtin.module attributes {circuit.device = #circuit.device<"qx5">} {
  %a = physical.qubit 0
  %b = physical.qubit 1

  // CHECK:     physical.cx {{.*}} : !physical.qubit<1>, !physical.qubit<0>
  // CHECK-NOT: physical.cx
  // CHECK:     physical.barrier
  %a1, %b1 = physical.cz %a, %b
  %a2, %b2 = physical.barrier %a1, %b1

  // CHECK-COUNT-3: physical.cx {{.*}} : !physical.qubit<1>, !physical.qubit<0>
  // CHECK-NOT:     physical.cx
  %a3, %b3 = physical.swap %a2, %b2
  physical.output %a3, %b3
}
