// RUN: qir-opt %s -p 'set-device{device=line:4},pin{layout=0},datta-place' | filecheck %s
OPENQASM 2.0;
include "qelib1.inc";
qreg q[4];

// With q[0] pinned to one end, only one layout lays this chain along the line.
cx q[0], q[3];
cx q[3], q[1];
cx q[1], q[2];

// CHECK: circuit.initial_layout = #circuit.layout<0, 2, 3, 1>
