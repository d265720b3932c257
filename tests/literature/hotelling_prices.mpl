// Hotelling (1929) with firms at the ends of the line: the markup is the cost of transport.
agents 2;
param t, c: real;
assume t > 0 && c >= 0;
var p1, p2: real = 0;
def share = (p2 - p1 + t) / (2 * t);
outcome u1, u2: real;
prefer 1 by u1;
prefer 2 by u2;
mechanism hotelling_prices {
  choose p1 by 1 where p1 >= 0, p2 by 2 where p2 >= 0;
}
post u1 == (p1 - c) * share && u2 == (p2 - c) * (1 - share);
claim markup: every u1 == t / 2 && u2 == t / 2;
