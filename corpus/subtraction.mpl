// Bachet's game: take one to three stones in turn, and whoever takes the last one wins.
// The first player wins unless the pile is a multiple of four. The invariant needs `mod`.
const MOST = 3;
agents 2;
param stones: nat;
var pile: nat = stones;
var turn: 1..2 = 1;
var take: 1..MOST;
outcome winner: 1..2;
prefer i by (if winner == i then 1 else 0) for i in 1..2;

mechanism subtraction {
  while pile > 0 {
    choose take by turn where take <= pile;
    pile := pile - take;
    turn := 3 - turn;
  }
}

post winner == 3 - turn;

claim multiples_lose: attains winner == (if stones mod (MOST + 1) == 0 then 2 else 1);
claim unique: every winner == (if stones mod (MOST + 1) == 0 then 2 else 1);
