// Teleports a state from `message` to `far`, with corrections that depend on two measurements.
OPENQASM 3.0;
include "stdgates.inc";

qubit message;
qubit near;
qubit far;
bit[3] c;

ry(pi / 3) message;

h near;
cx near, far;

cx message, near;
h message;
c[0] = measure message;
c[1] = measure near;
if (c[1]) x far;
if (c[0]) z far;

c[2] = measure far;
