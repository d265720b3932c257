// Fershtman and Judd (1987): owners set managers' marginal costs, then Cournot
agents { o1, o2, m1, m2 };
param a, c: real;
assume a > c > 0;
var k1, k2, q1, q2: real = 0;
outcome p1, p2, g1, g2: real;
prefer o1 by p1; prefer o2 by p2; prefer m1 by g1; prefer m2 by g2;
mechanism delegation { choose k1 by o1, k2 by o2; choose q1 by m1, q2 by m2; }
def P = a - q1 - q2;
post p1 == (P - c) * q1 && p2 == (P - c) * q2 && g1 == (P - k1) * q1 && g2 == (P - k2) * q2;
claim aggressive: every final(q1) == 2 * (a - c) / 5 && final(q2) == 2 * (a - c) / 5;
claim cournot: some final(k1) == c;
