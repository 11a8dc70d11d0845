// RUN: qir-opt %s -p ion-place-quadratic | filecheck %s

// The port of d draws the instructions to the right edge, and the ancilla is created beside them. It needs 100 µs
// to come, so its instruction is deferred by two slots of 50 µs. The next waits for that one's 100 µs.
ion.block on <size = 3> {
  %a = ion.create "a" = 0
  %d = ion.enter "d" = 0 port <100, 50>
  %d_1, %a_1 = ion.apply 0 "c-x" %d, %a level 0
  %d_2 = ion.apply 1 "h" %d_1 level 1
  ion.leave %a_1
  ion.leave %d_2 port <100, 50>
}

// CHECK: ion.create "a" = 0 in <25, {{10|20}}>
// CHECK: "c-x" %d, %a level 2 in <30, 15>
// CHECK: "h" %d_1 level 4 in <30, 15>
