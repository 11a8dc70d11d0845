// What a module has to remember between passes: relabelled, idle, unused and scratch wires, waits and a loop.
OPENQASM 3.0;
include "stdgates.inc";

qubit[6] q;
qubit idle;
qubit unused;
bit[2] c;

h q;
x idle;
x idle;
swap q[0], q[4];
ctrl(4) @ negctrl @ x q[0], q[1], q[2], q[3], q[4], q[5];
barrier q[0], unused, idle;
delay[40ns] q[1], q[2];
for int i in [1:200] {
  cx q[0], q[5];
  t q[5];
}
c[0] = measure q[5];
while (c[0]) {
  h q[5];
  c[0] = measure q[5];
}
c[1] = measure q[0];
