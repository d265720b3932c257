// Krengel and Sucheston (1977): a gambler who must stop on line gets at least half of what a prophet gets, and no better bound holds.
agents 1;
param a, h, g, q, r: real;
assume a > 0 && h > 0 && g > 0 && 0 < q < 1 && 0 < r < 1;
var stop1, stop2, hit2, hit3: bool = false;
outcome u: real;
prefer 1 by u;
def x2 = if hit2 then h else 0;
def x3 = if hit3 then g else 0;

mechanism boxes {
  choose stop1 by 1;
  choose hit2 by chance with (if hit2 then q else 1 - q);
  if !stop1 { choose stop2 by 1; }
  choose hit3 by chance with (if hit3 then r else 1 - r);
}

post u == (if stop1 then a else if stop2 then x2 else x3);

claim value: every u == max(a, q * max(h, r * g) + (1 - q) * r * g);
claim half: every 2 * u >= expected(max(a, x2, x3));
claim two_thirds: every 3 * u >= 2 * expected(max(a, x2, x3));
