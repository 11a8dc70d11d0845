// One round of QAOA for the maximum cut of a ring of six nodes. The two angles are bound after compilation.
OPENQASM 3.0;
include "stdgates.inc";

input float gamma;
input float beta;

gate cut(theta) a, b {
  cx a, b;
  rz(theta) b;
  cx a, b;
}

qubit[6] q;
bit[6] c;

h q;
for int i in [0:5] {
  cut(gamma) q[i], q[(i + 1) % 6];
}
rx(2 * beta) q;
c = measure q;
