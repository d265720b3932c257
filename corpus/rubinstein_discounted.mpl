// Rubinstein's theorem, for all pairs of discount factors at once. Alternating offers with no deadline have just one
// equilibrium outcome: agreement in the first round, on a split that favours the more patient.
agents 2;
param d1, d2: real;
assume 0 < d1 < 1 && 0 < d2 < 1;
var share: real = 0; // agent 1's, in the offer on the table
var proposer: 1..2 = 1;
var accepted: bool = false;
outcome u1, u2: real;
prefer 1 by u1;
prefer 2 by u2;

mechanism rubinstein_discounted {
  while !accepted {
    choose share by proposer where 0 <= share <= 1;
    choose accepted by 3 - proposer;
    if accepted { earn u1 += share, u2 += 1 - share; }
    discount u1 by d1, u2 by d2;
    proposer := 3 - proposer;
  }
}

claim unique: every u1 == (1 - d2) / (1 - d1 * d2) && u2 == 1 - u1;
