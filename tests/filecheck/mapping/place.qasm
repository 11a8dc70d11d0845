// RUN: qir-opt %s -p 'set-device{device=line:4},place' | filecheck %s
// RUN: qir-opt %s -p 'set-device{device=line:5},pin{layout=-1,4},place{freedom=none effort=5 seed=7}' \
// RUN:   | filecheck %s --check-prefix=PINNED
// RUN: not qir-opt %s -p place 2>&1 | filecheck %s --check-prefix=EARLY
// RUN: not qir-opt %s -p 'set-device{device=line:4},place,route,place' 2>&1 | filecheck %s --check-prefix=LATE
// RUN: not qir-opt %s -p 'set-device{device=line:4},place{objective=fidelity}' 2>&1 \
// RUN:   | filecheck %s --check-prefix=UNCALIBRATED
OPENQASM 2.0;
include "qelib1.inc";
qreg q[5];

// The CNOTs form the chain 1 - 3 - 0 - 2, which fits a line. Only a barrier names q[4], so it gets no place.
cx q[0], q[2];
cx q[3], q[0];
barrier q;
cx q[1], q[3];

// CHECK:  circuit.initial_layout = #circuit.layout<{{2, 0, 3, 1|1, 3, 0, 2}}, _>
// CHECK:  logical.cx %q0, %q2
// PINNED: circuit.initial_layout = #circuit.layout<2, 4, 1, 3, _>

// EARLY:        error: `place` needs a device; run `set-device` first
// LATE:         error: `place` needs a logical program, and this one is routed already; run `unplace` first
// UNCALIBRATED: error: the objective `fidelity` needs error rates, and line:4 has no `calibration`
