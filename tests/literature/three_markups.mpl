// Spengler (1950) with three tiers: each halves the quantity that is sold.
agents 3;
param a: real;
assume a > 0;
var w1, w2, q: real = 0;
outcome u1, u2, u3: real;
prefer 1 by u1;
prefer 2 by u2;
prefer 3 by u3;
mechanism three_markups {
  choose w1 by 1 where 0 <= w1 <= a;
  choose w2 by 2 where w1 <= w2 <= a;
  choose q by 3 where q >= 0;
}
post u1 == w1 * q && u2 == (w2 - w1) * q && u3 == (a - q - w2) * q;
claim an_eighth: every final(q) == a / 8;
