// Ståhl and Rubinstein's alternating offers over a real pie, with discounting and a deadline.
// They agree at once, and the proposer's share is the alternating sum 1 - d + d^2 - ... of the discount factor.
const ROUNDS = 3;
const DISCOUNT = 9/10;
const WORTH = [1, DISCOUNT, DISCOUNT * DISCOUNT];
agents 2;
param pie: real;
assume pie > 0;
var round: 1..ROUNDS + 1 = 1;
var offer: real = 0;
var agreed: bool = false;
outcome u: [real; 2];
prefer i by u[i] for i in 1..2;

def proposer = 2 - round mod 2;

mechanism bargaining_deadline {
  while round <= ROUNDS && !agreed {
    choose offer by proposer where 0 <= offer <= pie;
    choose agreed by 3 - proposer;
    if !agreed { round := round + 1; }
  }
}

def discounted(amount: real) = sum(if round == r then WORTH[r] * amount else 0 for r in 1..ROUNDS);
post u == [if !agreed then 0 else discounted(if i == proposer then pie - offer else offer) for i in 1..2];

def share = sum(if r mod 2 == 1 then WORTH[r] else -WORTH[r] for r in 1..ROUNDS);
claim agree_at_once: attains u == [share * pie, (1 - share) * pie];
claim unique: every u == [share * pie, (1 - share) * pie];
