// Groseclose and Snyder (1996) with three indifferent voters; B wins ties
agents { A, B };
param wa, wb: real;
assume wa > 0 && wb > 0;
var a1, a2, a3, b1, b2, b3: real = 0;
outcome ua, ub: real;
prefer A by ua;
prefer B by ub;
def votes = (if a1 > b1 then 1 else 0) + (if a2 > b2 then 1 else 0) + (if a3 > b3 then 1 else 0);
mechanism buying {
  choose a1 by A where a1 >= 0; choose a2 by A where a2 >= 0; choose a3 by A where a3 >= 0;
  choose b1 by B where b1 >= 0; choose b2 by B where b2 >= 0; choose b3 by B where b3 >= 0;
}
post ua == (if votes >= 2 then wa else 0) - a1 - a2 - a3 && ub == (if votes >= 2 then 0 else wb) - b1 - b2 - b3;
claim super: given wa > 3 * wb / 2 every final(a1) == wb / 2 && final(a2) == wb / 2 && final(a3) == wb / 2;
claim minimal: given wa > 2 * wb some final(a3) == 0;
claim out: given wa < 3 * wb / 2 every ua == 0 && ub == wb;
