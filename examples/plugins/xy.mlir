%a = logical.qubit 0
%b = logical.qubit 1
%c = logical.qubit 2
%a1, %b1 = xy.iswap %a, %b
%b2, %c1 = xy.exchange(pi/4) %b1, %c
%c2, %a2 = xy.iswap %c1, %a1
logical.output %a2, %b2, %c2
