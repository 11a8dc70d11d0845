builtin.module {
  ion.block on <size = 1> {
    %a = ion.create "a" = 0 in <5, 0>
    %b = ion.create "b" = 0 in <5, 10>
    %a_1 = ion.move %a to <0, 0> at 0
    %a_2 = ion.move %a_1 to <0, 5> at 50
    %a_3 = ion.apply 0 "x" %a_2 in <0, 5> at 100
    %b_1 = ion.move %b to <0, 10> at 0
    %b_2 = ion.move %b_1 to <0, 6> at 50
    %b_3 = ion.move %b_2 to <0, 5> at 150
    %b_4 = ion.apply 1 "x" %b_3 in <0, 5> at 160
    ion.leave %a_3 at 150
    ion.leave %b_4 at 210
  }
}
