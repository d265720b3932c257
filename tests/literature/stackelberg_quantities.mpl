// Stackelberg (1934): the leader makes half of the competitive quantity, and the follower a quarter.
agents 2;
param a, c: real;
assume 0 <= c < a;
var q1, q2: real = 0;
outcome u1, u2: real;
prefer 1 by u1;
prefer 2 by u2;
mechanism stackelberg_quantities {
  choose q1 by 1 where q1 >= 0;
  choose q2 by 2 where q2 >= 0;
}
post u1 == q1 * (a - q1 - q2 - c) && u2 == q2 * (a - q1 - q2 - c);
claim leader: every final(q1) == (a - c) / 2 && final(q2) == (a - c) / 4;
claim equal_profits: some u1 == u2;
