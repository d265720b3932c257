// One case of a second-price auction with three bidders and 41 bids each. The lowest number wins ties.
const VALUE = [30, 20, 10];
agents 3;
var bid: [0..40; 3];
outcome u: [int; 3];
prefer i by u[i] for i in 1..3;

mechanism three_bidders {
  choose bid[i] by i for i in 1..3;
}

post if bid[1] >= bid[2] && bid[1] >= bid[3] then u == [VALUE[1] - max(bid[2], bid[3]), 0, 0]
  else if bid[2] >= bid[3] then u == [0, VALUE[2] - max(bid[1], bid[3]), 0]
  else u == [0, 0, VALUE[3] - max(bid[1], bid[2])];
