// RUN: qir-opt %s -p ion-place-anneal | filecheck %s
// RUN: qir-opt %s -p 'ion-place-anneal{effort=0}' | filecheck %s --check-prefix UNCHANGED

// The ancilla and the wells start as far from the port as they can be.
ion.block on <size = 5> {
  %a = ion.create "a" = 0 in <45, 0>
  %d = ion.enter "d" = 0 port <0, 50>
  %d_1, %a_1 = ion.apply 0 "c-x" %d, %a in <50, 45>
  %d_2 = ion.apply 1 "h" %d_1 in <50, 5>
  ion.leave %a_1
  ion.leave %d_2 port <0, 50>
}

// CHECK: ion.create "a" = 0 in <5, {{20|30}}>
// CHECK: "c-x" %d, %a in <0, 25>
// CHECK: "h" %d_1 in <0, 25>

// UNCHANGED: "c-x" %d, %a in <50, 45>
