// RUN: qir-opt %s -p 'set-device{device="line:2:prx=5,cz=10,measure=250,reset=9"},allow-virtual-z,keep-placement,lower' | filecheck %s
OPENQASM 3.0;
include "stdgates.inc";
input float phi;
qubit q;
rz(phi) q;

// CHECK-NOT: physical.prx
// CHECK:     physical.rz_sym
// CHECK-NOT: physical.prx
