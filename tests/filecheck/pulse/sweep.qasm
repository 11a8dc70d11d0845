// RUN: qir-opt %s -p 'set-device{device="line:2:prx=5,cz=10,measure=250,reset=9"},allow-virtual-z,keep-placement,lower,schedule,lower-to-pulse,sweep{parameter=phi first=0 last=3 points=4}' | qir-opt - | filecheck %s
OPENQASM 3.0;
include "stdgates.inc";
input float phi;
qubit[2] q;
rz(2 * phi) q[1];
barrier q;
cz q[0], q[1];

// CHECK: pulse.sweep "phi" from 0.0{{.*}} to 3.0{{.*}} points 4
// CHECK: pulse.shift 2.0{{.*}} times expression 0 on [1] at 0
// CHECK: pulse.couple @cz on coupler [0, 1] at 0 for 10
