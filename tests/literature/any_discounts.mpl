// Rubinstein (1982) for all pairs of discount factors.
agents 2;
param d1, d2: real;
assume 0 < d1 < 1 && 0 < d2 < 1;
var f1, f2: real = 1;
var x: real = 0;
var turn: 1..2 = 1;
var deal: bool = false;
outcome u1, u2: real;
prefer 1 by u1;
prefer 2 by u2;
endless worst;
mechanism any_discounts {
  while !deal {
    choose x by turn where 0 <= x <= 1;
    choose deal by 3 - turn;
    if !deal { f1 := f1 * d1; f2 := f2 * d2; turn := 3 - turn; }
  }
}
post u1 == f1 * x && u2 == f2 * (1 - x);
claim split: some u1 == (1 - d2) / (1 - d1 * d2);
claim only_split: given d2 <= d1 every u1 == (1 - d2) / (1 - d1 * d2);
