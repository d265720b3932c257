// Cournot (1838) with different costs, as in Gibbons's problem 1.6.
agents 2;
param a, c1, c2: real;
assume 0 <= c1 <= c2 < a;
var q1, q2: real = 0;
outcome u1, u2: real;
prefer 1 by u1;
prefer 2 by u2;
mechanism cournot_costs {
  choose q1 by 1 where q1 >= 0, q2 by 2 where q2 >= 0;
}
post u1 == q1 * (a - q1 - q2 - c1) && u2 == q2 * (a - q1 - q2 - c2);
claim interior: given 2 * c2 < a + c1 every final(q1) == (a - 2 * c1 + c2) / 3;
claim monopoly: given 2 * c2 >= a + c1 every u2 == 0;
claim both_sell: some u2 > 0;
