# RUN: qir-opt %s -p 'ion-set-fabric{size=3},ion-place-soonest' | filecheck %s

# Both enter at an interaction well. The longer chain is placed first, and takes it.
qubit short,0,0,50,-,-
qubit long,0,0,50,-,-
x short
x long
y long
z long
s long

# CHECK:      ion.apply 1 "x" %long in <0, 15>
# CHECK-NEXT: ion.apply 2 "y" %long_1 in <0, 15>
# CHECK-NEXT: ion.apply 3 "z" %long_2 in <0, 15>

# That well is busy for 150 µs, and the next is 100 µs away.
# CHECK-NEXT: ion.apply 0 "x" %short in <0, {{5|25}}>
