// Romer and Rosenthal (1978), the setter
agents { setter, voter };
param q, m, s: real;
assume m < s;
var p: real = 0;
var yes: bool = false;
outcome x: real;
prefer setter by -abs(x - s);
prefer voter by -abs(x - m);
mechanism agenda { choose p by setter; choose yes by voter; }
post x == if yes then p else q;
claim policy: every x == min(s, m + abs(q - m));
claim median: some x == m;
claim never_worse: no abs(x - m) > abs(q - m);
