// Bachet (1612): take 1 to k counters from a heap of n; whoever takes the last one wins.
agents 2;
param n, k: nat;
assume n >= 1 && k >= 1;
var left: nat = n;
var take: nat = 0;
var turn: 1..2 = 1;
outcome winner: 1..2;
prefer 1 by (if winner == 1 then 1 else 0);
prefer 2 by (if winner == 2 then 1 else 0);

mechanism counting {
  while left > 0 {
    choose take by turn where 1 <= take <= k && take <= left;
    left := left - take;
    turn := 3 - turn;
  }
}

post winner == 3 - turn;

claim first_wins: given n mod (k + 1) != 0 every winner == 1;
claim second_wins: given n mod (k + 1) == 0 every winner == 2;
