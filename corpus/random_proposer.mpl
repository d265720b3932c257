// Bargaining in which a biased coin names the proposer of each round, after Binmore.
// Each agent expects a share of the pie that equals its chance of proposing, however impatient both are.
const ROUNDS = 2;
agents 2;
param p, d: real; // the chance that agent 1 proposes, and the discount factor
assume 0 < p < 1 && 0 < d < 1;
var round: 0..ROUNDS = 0;
var proposer: 1..2 = 1;
var share: real = 0; // agent 1's, in the offer on the table
var accepted: bool = false;
outcome u1, u2: real;
prefer 1 by u1;
prefer 2 by u2;

mechanism random_proposer {
  while !accepted && round < ROUNDS {
    choose proposer by chance with (if proposer == 1 then p else 1 - p);
    choose share by proposer where 0 <= share <= 1;
    choose accepted by 3 - proposer;
    if accepted { earn u1 += share, u2 += 1 - share; }
    discount by d;
    round := round + 1;
  }
}

claim shares_follow_the_odds: every u1 == p && u2 == 1 - p;
claim agree_at_once: every probability(accepted && round == 1) == 1;
