// The Vickrey-Clarke-Groves auction of two items. Bidder 1 wants only the pair; bidders 2 and 3 want one item each.
// Bidding the true values is an equilibrium and allocates efficiently. The revenue, though, can be nothing at all.
agents 3;
ghost param v: [real; 3];
assume forall(v[i] >= 0 for i in 1..3);
var bid: [real; 3];
outcome pair_wins: bool;
outcome pays: [real; 3];
prefer i by (if pair_wins == (i == 1) then v[i] else 0) - pays[i] for i in 1..3;

mechanism vcg_two_items {
  choose bid[i] by i where bid[i] >= 0 for i in 1..3;
}

// Each winner pays what its presence costs the others.
def settles(b: [real; 3]) = if b[1] >= b[2] + b[3] then pair_wins && pays == [b[2] + b[3], 0, 0]
  else !pair_wins && pays == [0, max(0, b[1] - b[3]), max(0, b[1] - b[2])];
post settles(bid);

claim truthful: attains settles(v);
claim zero_revenue: given v[2] >= v[1] > 0 && v[3] >= v[1] attains !pair_wins && pays == [0, 0, 0];
