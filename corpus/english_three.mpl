// A rising clock with three bidders, up to a cap. Whoever leaves is out for good; the lowest number wins ties.
// The bidder with the highest value wins at the second-highest.
agents 3;
ghost param v: [nat; 3];
param cap: nat;
var price: nat = 0;
var active: [bool; 3] = [true, true, true];
var stay: [bool; 3];
var winner: 0..3 = 0;
outcome u: [int; 3];
prefer i by u[i] for i in 1..3;

def first_of(set: [bool; 3]) = if set[1] then 1 else if set[2] then 2 else 3;

mechanism english_three {
  while winner == 0 {
    choose stay[i] by i where stay[i] -> active[i] for i in 1..3;
    if price >= cap || !stay[1] && !stay[2] && !stay[3] {
      winner := first_of(active);
    } else if stay[1] && stay[2] || stay[1] && stay[3] || stay[2] && stay[3] {
      active := stay;
      price := price + 1;
    } else {
      winner := first_of(stay);
    }
  }
}

post u == [if winner == i then v[i] - price else 0 for i in 1..3];

def rival = max(v[2], v[3]);
claim second_price: given v[1] >= rival && cap >= rival attains u == [v[1] - rival, 0, 0];
