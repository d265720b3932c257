// Naked exclusion, Segal and Whinston (2000): sequential offers to two buyers; one signature deters entry
agents { inc, b1, b2 };
param pi, x: real;
assume 0 < pi < x;
var t1, t2: real = 0;
var s1, s2: bool = false;
outcome u, v1, v2: real;
prefer inc by u; prefer b1 by v1; prefer b2 by v2;
mechanism exclusion {
  choose t1 by inc where t1 >= 0; choose s1 by b1;
  choose t2 by inc where t2 >= 0; choose s2 by b2;
}
def paid1 = if s1 then t1 else 0;
def paid2 = if s2 then t2 else 0;
post if s1 || s2 then u == 2 * pi - paid1 - paid2 && v1 == paid1 && v2 == paid2 else u == 0 && v1 == x && v2 == x;
claim free: given 2 * pi > x every u == 2 * pi && v1 == 0 && v2 == 0;
claim entry: given 2 * pi < x no final(s1) || final(s2);
claim always: every u == 2 * pi;
