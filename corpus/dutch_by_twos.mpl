// A Dutch auction whose clock falls two at a time, so it may jump over the rival's value.
// A coarse clock costs the seller at most one unit, and the invariant needs the parity of the price.
agents 2;
ghost param v1, v2: nat;
param start: nat;
var price: int = start;
var winner: 0..2 = 0;
var call1, call2: bool;
outcome u1, u2: int;
prefer 1 by u1;
prefer 2 by u2;

mechanism dutch_by_twos {
  while price > 0 && winner == 0 {
    choose call1 by 1, call2 by 2;
    if call1 { winner := 1; } else if call2 { winner := 2; } else { price := price - 2; }
  }
}

post u1 == (if winner == 1 then v1 - price else 0) && u2 == (if winner == 2 then v2 - price else 0);

claim last_tick_below: given v1 >= v2 >= 2 && start >= v2 attains u1 == v1 - v2 + (start - v2) mod 2 && u2 == 0;
