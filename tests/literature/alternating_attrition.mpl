// War of attrition for a natural monopoly (Maynard Smith 1974; Tirole 1988), with alternating moves and no deadline.
agents 2;
param v1, v2, c: real;
assume c > 0 && v1 > c && v2 > c;
var turn: 1..2 = 1;
var spent1, spent2: real = 0;
var quits: bool = false;
outcome u1, u2: real;
prefer 1 by u1;
prefer 2 by u2;
endless worst;

mechanism attrition {
  while !quits {
    choose quits by turn;
    if !quits {
      if turn == 1 { spent1 := spent1 + c; } else { spent2 := spent2 + c; }
      turn := 3 - turn;
    }
  }
}

post if turn == 1 then u1 == -spent1 && u2 == v2 - spent2 else u1 == v1 - spent1 && u2 == -spent2;

claim either_wins: attains (u1 == 0 && u2 == v2) || (u1 == v1 - c && u2 == 0);
claim no_long_war: no final(spent1) + final(spent2) > c;
claim higher_value_wins: given v1 > v2 every u1 > 0;
