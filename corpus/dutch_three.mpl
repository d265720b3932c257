// The Dutch auction with three bidders. The lowest number wins ties.
// Only the strongest rival matters: the price falls to the second-highest value.
agents 3;
ghost param v: [nat; 3];
param start: nat;
var price: nat = start;
var winner: 0..3 = 0;
var call: [bool; 3];
outcome u: [int; 3];
prefer i by u[i] for i in 1..3;

mechanism dutch_three {
  while price > 0 && winner == 0 {
    choose call[i] by i for i in 1..3;
    if call[1] { winner := 1; } else if call[2] { winner := 2; } else if call[3] { winner := 3; } else { price := price - 1; }
  }
}

post u == [if winner == i then v[i] - price else 0 for i in 1..3];

def rival = max(v[2], v[3]);
claim second_price: given v[1] >= rival > 0 && start >= rival attains u == [v[1] - rival, 0, 0];
