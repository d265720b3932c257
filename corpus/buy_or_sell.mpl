// The buy-or-sell ("shotgun") clause that dissolves a partnership of equal halves: one partner names a price for a
// half, and the other decides whether to buy or to sell at that price.
// The firm goes to whoever values it more, at half the responder's value, so the proposer takes all the gain.
agents { proposer, responder };
ghost param value: [real; 2];
assume value[1] >= 0 && value[2] >= 0;
var price: real;
var buys: bool;
outcome owner: 1..2;
outcome paid: real;
prefer i by (if owner == i then value[i] - paid else paid) for i in 1..2;

mechanism buy_or_sell {
  choose price by proposer where price >= 0;
  choose buys by responder;
}

post owner == (if buys then responder else proposer) && paid == price;

claim efficient: attains owner == (if value[1] >= value[2] then proposer else responder) && paid == value[2] / 2;
claim unique: given value[1] != value[2]
  every owner == (if value[1] > value[2] then proposer else responder) && paid == value[2] / 2;
