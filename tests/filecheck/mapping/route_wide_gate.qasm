// RUN: not qir-opt %s -p 'set-device{device=line:4},place' 2>&1 | filecheck %s -DPASS=place
// RUN: not qir-opt %s -p 'set-device{device=line:4},pin{layout=0,1,2,3},route' 2>&1 | filecheck %s -DPASS=route
OPENQASM 3.0;
include "stdgates.inc";
qubit[4] q;
// CHECK: :[[# @LINE + 1]]:1: error: `[[PASS]]` cannot take `ctrl`; run `decompose` first
ctrl(3) @ x q[0], q[1], q[2], q[3];
