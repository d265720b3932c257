// Binmore, Shaked and Sutton (1989): an outside option matters only if it is worth more than the bargain.
agents 2;
param option: real;
assume 0 < option < 1;
var f: real = 1;
var left: bool = false;
var x: real = 0;
var turn: 1..2 = 1;
var deal: bool = false;
outcome u1, u2: real;
prefer 1 by u1;
prefer 2 by u2;
endless worst;
mechanism outside_option {
  while !deal && !left {
    choose x by turn where 0 <= x <= 1;
    choose deal by 3 - turn;
    if !deal && turn == 1 { choose left by 2; }
    if !deal && !left { f := f / 2; turn := 3 - turn; }
  }
}
post u1 == (if left then 0 else f * x) && u2 == f * (if left then option else 1 - x);
claim idle: given option < 1 / 3 some u1 == 2 / 3;
claim binds: given option > 1 / 3 some u2 == option && u1 == 1 - option;
