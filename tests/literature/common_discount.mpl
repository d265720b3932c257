// Rubinstein (1982) with one discount factor, for all its values: the first proposer gets 1 / (1 + d).
agents 2;
param d: real;
assume 0 < d < 1;
var f: real = 1;
var x: real = 0;
var turn: 1..2 = 1;
var deal: bool = false;
outcome u1, u2: real;
prefer 1 by u1;
prefer 2 by u2;
endless worst;
mechanism common_discount {
  while !deal {
    choose x by turn where 0 <= x <= 1;
    choose deal by 3 - turn;
    if !deal { f := f * d; turn := 3 - turn; }
  }
}
post u1 == f * x && u2 == f * (1 - x);
claim split: some u1 == 1 / (1 + d);
claim only_split: every u1 == 1 / (1 + d);
claim halves: given d == 1 / 2 some u1 == 1 / 2;
