# RUN: qir-opt %s -p ion-set-fabric | filecheck %s
# RUN: qir-opt %s -p 'ion-set-fabric{size=6 two-ion-us=200 capacity=3}' | filecheck %s --check-prefix GIVEN
# RUN: not qir-opt %s -p 'ion-set-fabric{size=1}' 2>&1 | filecheck %s --check-prefix SMALL

# A block of size n has n(n + 1) creation wells. A data ion needs none.
qubit a,0
qubit b,0
qubit c,1
qubit d,0,0,50,100,50

# CHECK: ion.block on <size = 2> {
# GIVEN: ion.block on <size = 6, two_ion_us = 200, capacity = 3> {
# SMALL: error: the circuit needs 3 creation wells, one for each ancilla, but a block of size 1 has 2; the smallest size that has enough is 2
