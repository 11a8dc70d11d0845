// RUN: qir-opt %s -p 'set-device{device=line:5},rebuild-cliffords,place,route' --verify-each --statistics -o %t 2>&1 \
// RUN:   | filecheck %s
OPENQASM 2.0;
include "qelib1.inc";
qreg q[5];
gate stir a, b, c, d, e { h a; cx a, c; s c; cz c, e; h e; cx e, b; cy b, d; h d; cx d, a; }
gate mix a, b, c, d, e { stir a, b, c, d, e; stir b, a, e, c, d; stir d, e, a, b, c; stir c, d, b, e, a; }

mix q[0], q[1], q[2], q[3], q[4];
mix q[4], q[2], q[0], q[3], q[1];
mix q[1], q[3], q[4], q[0], q[2];
t q[0];

// Sixty gates come down to fewer than n², and routing adds none.
// CHECK:      set-device: {{.*}} two_qubit_gates=60
// CHECK-NEXT: rebuild-cliffords: {{.*}} two_qubit_gates=[[FEWER:(1?[0-9]|2[0-4])]] depth
// CHECK:      route: {{.*}} two_qubit_gates=[[FEWER]] {{.*}} swaps=0 moves=0 bridges=0
