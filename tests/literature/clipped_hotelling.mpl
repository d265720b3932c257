// Hotelling (1929): price competition between the two ends of a linear city, with a covered market.
agents 2;
param t, c1, c2: real;
assume t > 0 && c1 >= 0 && c2 >= 0;
var p1, p2: real = 0;
outcome u1, u2: real;
prefer 1 by u1;
prefer 2 by u2;

mechanism prices {
  choose p1 by 1 where p1 >= 0, p2 by 2 where p2 >= 0;
}

def share = max(0, min(1, (p2 - p1 + t) / (2 * t)));
post u1 == (p1 - c1) * share && u2 == (p2 - c2) * (1 - share);

claim markup: given c1 == c2 every final(p1) == c1 + t && final(p2) == c2 + t && u1 == t / 2 && u2 == t / 2;
claim asymmetric: given abs(c1 - c2) < 3 * t
  some final(p1) == t + (2 * c1 + c2) / 3 && final(p2) == t + (c1 + 2 * c2) / 3;
