// RUN: qir-opt %s | qir-opt --print-op-generic | qir-opt | filecheck %s
// RUN: qir-opt %s -t ion-circuit | filecheck %s --check-prefix CIRCUIT

ion.block on <size = 1, capacity = 2> {
  %a = ion.create "a" = 1 in <5, 0>
  %d = ion.enter "dé" = 0 port <0, 50> at 100
  %a_1 = ion.move %a to <0, 0> at 0
  %a_2 = ion.move %a_1 to <0, 5> at 50
  %a_3, %d_1 = ion.apply 0 "geophase" %a_2, %d level 2 in <0, 5> at 100
  ion.leave %a_3 at 200
  %d_2 = ion.move %d_1 to <0, 10> at 200
  ion.leave %d_2 port <0, 100> at 250
}

// CHECK:      ion.block on <size = 1, capacity = 2> {
// CHECK-NEXT:   %a = ion.create "a" = 1 in <5, 0>
// CHECK-NEXT:   %d = ion.enter "d\C3\A9" = 0 port <0, 50> at 100
// CHECK-NEXT:   %a_1 = ion.move %a to <0, 0> at 0
// CHECK-NEXT:   %a_2 = ion.move %a_1 to <0, 5> at 50
// CHECK-NEXT:   %a_3, %d_1 = ion.apply 0 "geophase" %a_2, %d level 2 in <0, 5> at 100
// CHECK-NEXT:   ion.leave %a_3 at 200
// CHECK-NEXT:   %d_2 = ion.move %d_1 to <0, 10> at 200
// CHECK-NEXT:   ion.leave %d_2 port <0, 100> at 250

// CIRCUIT:      qubit a,1
// CIRCUIT-NEXT: qubit dé,0,0,50,0,100
// CIRCUIT-NEXT: geophase a, dé
