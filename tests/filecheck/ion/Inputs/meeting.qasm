qubit busy,0,0,50,0,50
qubit idle,0,100,50,0,50
x busy
y busy
z busy
h busy
c-x busy, idle
