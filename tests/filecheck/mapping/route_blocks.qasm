// RUN: qir-opt %s -p 'set-device{device=line:3},pin{layout=0,1,2},route{freedom=rewrite},lower' --verify-each \
// RUN:   --statistics -o %t 2>&1 | filecheck %s
OPENQASM 2.0;
include "qelib1.inc";
qreg q[3];

// A block is synthesised for the line that it lands on. The textbook's six CNOTs and a SWAP would make nine.
ccx q[0], q[1], q[2];
// CHECK: lower: {{.*}} two_qubit_gates={{[678]}} {{.*}} swaps=0 moves=0 bridges=0
