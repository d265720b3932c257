// Shubik's dollar auction: the highest bidder gets the prize, and both pay their last bids. Budgets are equal.
// In experiments the bids spiral. O'Neill showed that far-sighted bidders stop at one small bid, which is
// (budget - 1) mod (prize - 1) + 1, when each bids only if that is strictly better than passing.
const MOST = 14;
agents 2;
param prize: 2..8;
param budget: 1..MOST;
var bid: [0..MOST; 2] = [0, 0];
var turn: 1..2 = 1;
var raise: 0..MOST;
var over: bool = false;
outcome gain: [int; 2];
outcome spent: [nat; 2];
prefer i by lex(gain[i], -spent[i]) for i in 1..2;

mechanism dollar_auction {
  while !over {
    // 0 is a pass.
    choose raise by turn where raise == 0 || bid[3 - turn] < raise <= budget;
    if raise == 0 { over := true; } else { bid[turn] := raise; turn := 3 - turn; }
  }
}

post spent == bid && gain == [(if i != turn && bid[i] > 0 then prize else 0) - bid[i] for i in 1..2];

claim one_small_bid: every spent == [(budget - 1) mod (prize - 1) + 1, 0];
// False: rational bidders do not escalate past the prize.
claim escalation: given budget > prize some spent[1] + spent[2] > prize;
