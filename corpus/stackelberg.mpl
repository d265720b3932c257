// Stackelberg's duopoly: the leader commits to a quantity, and the follower answers. The price is demand less both.
// Moving first is worth having: the leader can earn twice as much as the follower.
// Profit is a product of unknowns, so the claim is for finitely many sizes of the market.
const MOST = 40;
agents { leader, follower };
param demand: 4..MOST;
var q1, q2: 0..MOST;
outcome profit: [int; 2];
prefer i by profit[i] for i in 1..2;

mechanism stackelberg {
  choose q1 by leader;
  choose q2 by follower;
}

def price = max(0, demand - q1 - q2);
post profit == [price * q1, price * q2];

claim textbook: given demand mod 4 == 0 attains profit == [demand * demand div 8, demand * demand div 16];
// False in whole units: a follower who breaks ties against the leader can hold it to a tie in a small market.
claim leader_is_ahead: given demand >= 6 every profit[leader] > profit[follower];
