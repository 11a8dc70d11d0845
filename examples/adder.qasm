// A one-bit full adder. With a = b = 1 and no carry in, it reads sum 0 and carry 1.
OPENQASM 2.0;
include "qelib1.inc";

qreg a[1];
qreg b[1];
qreg carry[2];
creg result[2];

x a;
x b;

ccx a[0], b[0], carry[1];
cx a[0], b[0];
ccx b[0], carry[0], carry[1];
cx b[0], carry[0];
cx a[0], b[0];

measure carry -> result;
