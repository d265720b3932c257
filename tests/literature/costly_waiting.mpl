// Hendricks, Weiss and Wilson (1988), in turns: either side may be the one that gives up at once.
agents 2;
param v, c1, c2: real;
assume 0 < c1 < v && 0 < c2 < v;
var lost1, lost2: real = 0;
var turn: 1..2 = 1;
var quits: bool = false;
outcome u1, u2: real;
prefer 1 by u1;
prefer 2 by u2;
endless worst;
mechanism costly_waiting {
  while !quits {
    choose quits by turn;
    if !quits { lost1 := lost1 + c1; lost2 := lost2 + c2; turn := 3 - turn; }
  }
}
post u1 == (if turn == 2 then v else 0) - lost1 && u2 == (if turn == 1 then v else 0) - lost2;
claim first_quits: some u1 == 0 && u2 == v;
claim second_quits: some u1 == v - c1;
claim only_first: every u1 == 0;
