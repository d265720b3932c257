// Cournot (1838) with three firms: each makes a quarter of the competitive quantity.
agents 3;
param a, c: real;
assume 0 <= c < a;
var q: [real; 3] = [0, 0, 0];
outcome u: [real; 3];
prefer i by u[i] for i in 1..3;
mechanism cournot_three {
  choose q[i] by i where q[i] >= 0 for i in 1..3;
}
post forall(u[i] == q[i] * (a - sum(q[j] for j in 1..3) - c) for i in 1..3);
claim quarters: every forall(u[i] == (a - c) * (a - c) / 16 for i in 1..3);
