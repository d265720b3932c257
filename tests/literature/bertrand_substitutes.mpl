// Bertrand competition with differentiated goods, as in Gibbons's section 1.2.B.
agents 2;
param a, b, c: real;
assume 0 <= c < a && 0 < b < 2;
var p1, p2: real = 0;
outcome u1, u2: real;
prefer 1 by u1;
prefer 2 by u2;
mechanism bertrand_substitutes {
  choose p1 by 1 where p1 >= 0, p2 by 2 where p2 >= 0;
}
post u1 == (a - p1 + b * p2) * (p1 - c) && u2 == (a - p2 + b * p1) * (p2 - c);
claim prices: some final(p1) == (a + c) / (2 - b) && final(p2) == final(p1);
claim only_those: every final(p1) == (a + c) / (2 - b);
