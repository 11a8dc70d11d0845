// RUN: qir-opt %s -p ion-route-dynamic | filecheck %s
// RUN: qir-opt %s -p ion-route-dynamic -t ion-trace | filecheck %s --check-prefix TRACE

// Two ions want one well. The second waits beside it until the first is done.
ion.block on <size = 1> {
  %a = ion.create "a" = 0 in <5, 0>
  %b = ion.create "b" = 0 in <5, 10>
  %a_1 = ion.apply 0 "x" %a in <0, 5>
  %b_1 = ion.apply 1 "x" %b in <0, 5>
  ion.leave %a_1
  ion.leave %b_1
}

// CHECK:      %a_1 = ion.move %a to <0, 0> at 0
// CHECK-NEXT: %a_2 = ion.move %a_1 to <0, 5> at 50
// CHECK-NEXT: %a_3 = ion.apply 0 "x" %a_2 in <0, 5> at 100
// CHECK-NEXT: %b_1 = ion.move %b to <0, 10> at 0
// CHECK-NEXT: %b_2 = ion.move %b_1 to <0, 6> at 50
// CHECK-NEXT: %b_3 = ion.move %b_2 to <0, 5> at 150
// CHECK-NEXT: %b_4 = ion.apply 1 "x" %b_3 in <0, 5> at 160
// CHECK-NEXT: ion.leave %a_3 at 150
// CHECK-NEXT: ion.leave %b_4 at 210

// TRACE:      0 create a 5,0
// TRACE-NEXT: 0 create b 5,10
// TRACE-NEXT: 0 move a 4,0
// TRACE:      100 op 0 0,5
// TRACE-NEXT: 150 leave a 0,5
// TRACE-NEXT: 150 move b 0,5
// TRACE-NEXT: 160 op 1 0,5
// TRACE-NEXT: 210 leave b 0,5
