# RUN: qir-opt %s -p ion-order-siblings | filecheck %s

qubit c,0
qubit a,0
qubit b,0

# Both use c as their control, so they commute. More depends on the second, which therefore goes first.
c-x a, c
c-x b, c
h b
measz b
# CHECK:      %b_1, %c_1 = ion.apply 1 "c-x" %b, %c
# CHECK-NEXT: %a_1, %c_2 = ion.apply 0 "c-x" %a, %c_1

# This has c as its target, and stays behind both.
c-x c, a
# CHECK:      ion.apply 4 "c-x" %c_2, %a_1
