// A falling clock that stops at the seller's reserve price. Bidder 1 wins ties.
// The winner pays the rival's value or the reserve, whichever is higher: a reserve acts as one more bidder.
agents 2;
ghost param v1, v2: nat;
param start, reserve: nat;
var price: int = start;
var winner: 0..2 = 0;
var call1, call2: bool;
outcome u1, u2: int;
prefer 1 by u1;
prefer 2 by u2;

mechanism dutch_reserve {
  while price >= reserve && winner == 0 {
    choose call1 by 1, call2 by 2;
    if call1 { winner := 1; } else if call2 { winner := 2; } else { price := price - 1; }
  }
}

post u1 == (if winner == 1 then v1 - price else 0) && u2 == (if winner == 2 then v2 - price else 0);

claim second_price_or_reserve: given v1 >= max(v2, reserve) && start >= max(v2, reserve)
  attains u1 == v1 - max(v2, reserve) && u2 == 0;
claim unsold_below_reserve: given reserve > max(v1, v2) attains u1 == 0 && u2 == 0;
