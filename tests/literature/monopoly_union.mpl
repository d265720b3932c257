// Leontief (1946): a union sets the wage, and the firm then employs too few.
agents 2;
param a, reserve: real;
assume 0 <= reserve < a;
var wage, jobs: real = 0;
outcome u1, u2: real;
prefer 1 by u1;
prefer 2 by u2;
mechanism monopoly_union {
  choose wage by 1 where wage >= 0;
  choose jobs by 2 where jobs >= 0;
}
post u1 == (wage - reserve) * jobs && u2 == a * jobs - jobs * jobs / 2 - wage * jobs;
claim markup: every final(wage) == (a + reserve) / 2;
claim efficient: some final(jobs) == a - reserve;
