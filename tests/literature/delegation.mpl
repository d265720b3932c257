// Fershtman and Judd (1987): owners tell their managers to act as if costs were lower, and both earn less.
agents 4;
param a: real;
assume a > 0;
var b1, b2, q1, q2: real = 0;
outcome u: [real; 4];
prefer i by u[i] for i in 1..4;
mechanism delegation {
  choose b1 by 1 where 0 <= b1 <= a / 2, b2 by 2 where 0 <= b2 <= a / 2;
  choose q1 by 3 where q1 >= 0, q2 by 4 where q2 >= 0;
}
post u[1] == q1 * (a - q1 - q2) && u[2] == q2 * (a - q1 - q2) && u[3] == u[1] + b1 * q1 && u[4] == u[2] + b2 * q2;
claim two_fifths: some final(q1) == 2 * a / 5 && final(q2) == 2 * a / 5;
