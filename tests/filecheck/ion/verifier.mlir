// RUN: qir-opt %s --split-input-file --verify-diagnostics | filecheck %s

ion.block on <size = 1, capacity = 2> {
  %a = ion.enter "a" = 0 port <0, 0> at 0
  %b = ion.enter "b" = 0 port <0, 0> at 0
  // CHECK: :[[# @LINE + 1]]:3: error: `c` enters a well that already holds its 2 ions, at 0,0 and 10 µs
  %c = ion.enter "c" = 0 port <0, 0> at 10
  ion.leave %a at 20
  ion.leave %b at 20
  ion.leave %c at 20
}

// -----

ion.block on <size = 1> {
  %a = ion.enter "a" = 0 port <0, 50> at 0
  %b = ion.enter "b" = 0 port <0, 0> at 0
  %a_1 = ion.apply 0 "x" %a in <0, 5> at 0
  // CHECK: :[[# @LINE + 1]]:3: error: `b` enters a well that an instruction has reserved, at 0,5 and 40 µs
  %b_1 = ion.move %b to <0, 10> at 0
  ion.leave %a_1 at 50
  ion.leave %b_1 at 100
}

// -----

ion.block on <size = 1> {
  %a = ion.enter "a" = 0 port <0, 50> at 0
  %b = ion.enter "b" = 0 port <0, 50> at 0
  // CHECK: :[[# @LINE + 1]]:3: error: `x` starts while another ion is in the well, at 0,5 and 0 µs
  %a_1 = ion.apply 0 "x" %a in <0, 5> at 0
  ion.leave %a_1 at 50
  ion.leave %b at 10
}

// -----

ion.block on <size = 1> {
  %a = ion.create "a" = 0 in <5, 0>
  %b = ion.enter "b" = 0 port <0, 0> at 0
  %a_1 = ion.move %a to <0, 0> at 0
  // CHECK: :[[# @LINE + 1]]:3: error: `b` meets the oncoming `a` between 2,0 and 3,0 at 20 µs
  %b_1 = ion.move %b to <10, 0> at 0
  ion.leave %a_1 at 50
  ion.leave %b_1 at 100
}

// -----

ion.block on <size = 1> {
  %a = ion.create "a" = 0 in <5, 0>
  // CHECK: :[[# @LINE + 1]]:3: error: `a` passes 5,1, where there is no well
  %a_1 = ion.move %a to <5, 10> at 0
  ion.leave %a_1 at 100
}

// -----

ion.block on <size = 1> {
  %a = ion.create "a" = 0 in <5, 0>
  // CHECK: :[[# @LINE + 1]]:3: error: `a` moves from 5,0 to 0,5, but a move changes exactly one coordinate
  %a_1 = ion.move %a to <0, 5> at 0
  ion.leave %a_1 at 100
}

// -----

ion.block on <size = 1> {
  %a = ion.enter "a" = 0 port <0, 50> at 0
  %a_1 = ion.apply 0 "x" %a in <0, 5> at 0
  // CHECK: :[[# @LINE + 1]]:3: error: `a` is not free until 50 µs, but has a `move` at 40 µs
  %a_2 = ion.move %a_1 to <0, 0> at 40
  ion.leave %a_2 at 100
}

// -----

ion.block on <size = 1> {
  %a = ion.enter "a" = 0 port <0, 0> at 0
  %a_1 = ion.apply 0 "x" %a in <0, 5> at 50
  // CHECK: :[[# @LINE + 1]]:3: error: `a` is not free at 0 µs: its op before this one starts at 50 µs
  %a_2 = ion.move %a_1 to <0, 5> at 0
  ion.leave %a_2 at 100
}

// -----

ion.block on <size = 1> {
  %a = ion.create "a" = 0 in <5, 0>
  // CHECK: :[[# @LINE + 1]]:3: error: `a` is at 5,0, not in the well of `x`
  %a_1 = ion.apply 0 "x" %a in <0, 5> at 0
  ion.leave %a_1 at 50
}

// -----

ion.block on <size = 1> {
  // CHECK: :[[# @LINE + 1]]:3: error: `a` leaves from 5,0, but its exit is at 0,5
  %a = ion.create "a" = 0 in <5, 0>
  ion.leave %a port <0, 50> at 0
}

// -----

ion.block on <size = 1> {
  %a = ion.create "a" = 0 in <5, 0>
  // CHECK: :[[# @LINE + 1]]:3: error: `a` and `b` are both created at 5,0
  %b = ion.create "b" = 0 in <5, 0>
  ion.leave %a
  ion.leave %b
}

// -----

ion.block on <size = 1> {
  %a = ion.create "a" = 0
  // CHECK: :[[# @LINE + 1]]:3: error: `x` is at 5,0, which is no interaction well
  %a_1 = ion.apply 0 "x" %a in <5, 0>
  ion.leave %a_1
}

// -----

ion.block on <size = 1> {
  %a = ion.enter "a" = 0 port <0, 50> at 0
  // CHECK: :[[# @LINE + 1]]:3: error: a time or a well is missing, though others have times
  %a_1 = ion.apply 0 "x" %a in <0, 5>
  ion.leave %a_1 at 50
}

// -----

ion.block {
  %a = ion.create "a" = 0
  %a_1 = ion.apply 1 "y" %a
  // CHECK: :[[# @LINE + 1]]:3: error: instruction 0 comes after 1, which depends on it
  %a_2 = ion.apply 0 "x" %a_1
  ion.leave %a_2
}

// -----

ion.block {
  %a = ion.create "a" = 0
  %a_1 = ion.apply 0 "x" %a
  // CHECK: :[[# @LINE + 1]]:3: error: an operand is not an ion's latest value
  %a_2 = ion.apply 1 "y" %a
  ion.leave %a_2
}

// -----

ion.block {
  // CHECK: :[[# @LINE + 1]]:3: error: `a` never leaves
  %a = ion.create "a" = 0
}
