# RUN: qir-opt %s -p 'ion-set-fabric{size=2},ion-schedule-forces' | filecheck %s
# RUN: qir-opt %s -p 'ion-set-fabric{size=2},ion-schedule-forces{concurrency=20}' | filecheck %s --check-prefix CAPPED

qubit a,0
qubit b,0
qubit c,0
qubit d,0

# The chain on a takes three levels. The others could all start in the first, but the forces spread them out.
x a
y a
z a
h b
h c
h d

# CHECK-DAG: "x" %a level 0
# CHECK-DAG: "y" %a_1 level 1
# CHECK-DAG: "z" %a_2 level 2
# CHECK-DAG: "h" %{{.}} level 0
# CHECK-DAG: "h" %{{.}} level 1
# CHECK-DAG: "h" %{{.}} level 2

# A fifth of the widest level leaves room for one at a time.
# CAPPED:      level 0
# CAPPED-NEXT: level 1
# CAPPED-NEXT: level 2
# CAPPED-NEXT: level 3
# CAPPED-NEXT: level 4
# CAPPED-NEXT: level 5
