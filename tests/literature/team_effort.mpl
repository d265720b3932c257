// Holmstrom (1982): partners who share their output work less than would be best.
agents 2;
param share: real;
assume 0 <= share <= 1;
var e1, e2: real = 0;
outcome u1, u2: real;
prefer 1 by u1;
prefer 2 by u2;
mechanism team_effort {
  choose e1 by 1 where e1 >= 0, e2 by 2 where e2 >= 0;
}
post u1 == share * (e1 + e2) - e1 * e1 / 2 && u2 == (1 - share) * (e1 + e2) - e2 * e2 / 2;
claim shirking: every final(e1) + final(e2) == 1;
claim first_best: no final(e1) == 1 && final(e2) == 1;
