OPENQASM 3.0;
include "stdgates.inc";
input duration t;
qubit q;
bit c;
x q;
delay[t] q;
c = measure q;
