// RUN: qir-opt %s -p 'set-device{device=surface7},keep-placement,lower,schedule,await-triggers' | filecheck %s
OPENQASM 3.0;
include "stdgates.inc";
qubit[2] q;
bit[2] c;
c = measure q;
if (c[0]) { x q[0]; } else { y q[0]; }
if (c[1]) x q[1];

// The results leave 460 ns apart, and the last has 400 ns to arrive, of which the branch itself waits 300.
// CHECK:     physical.measure %{{.*}} -> c[0] at 0
// CHECK:     physical.measure %{{.*}} -> c[1] at 23
// CHECK:     physical.wait(5) %{{.*}} at 38
// CHECK:     physical.if c[0] eq 1
// CHECK-NOT: else
// CHECK:     physical.if c[0] ne 1
