// RUN: qir-opt %s -p 'verbatim,cancel,set-device{device=surface7},keep-placement,lower,schedule' -t cqasm | filecheck %s
OPENQASM 2.0;
include "qelib1.inc";
qreg q[1];
rx(pi/2) q[0];
rx(-pi/2) q[0];
// CHECK: {{^}}x90 q[0]
// CHECK-NEXT: mx90 q[0]
