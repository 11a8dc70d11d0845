// RUN: qir-opt %s -p ion-route-static | filecheck %s

// The second instruction has the shorter way, so it starts first, and will have the right of way.
ion.block on <size = 2> {
  %far = ion.create "far" = 0 in <15, 20>
  %near = ion.create "near" = 0 in <15, 0>
  %far_1 = ion.apply 0 "x" %far in <0, 5>
  %near_1 = ion.apply 1 "x" %near in <20, 5>
  ion.leave %far_1
  ion.leave %near_1
}

// CHECK:      ion.apply 1 "x" %near
// CHECK-NEXT: ion.apply 0 "x" %far
