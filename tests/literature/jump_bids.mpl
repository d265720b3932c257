// An open auction with jump bids and known values, after Avery (1998): the stronger bidder wins at the first bid.
agents 2;
param v1, v2, step: real;
assume step > 0 && v2 > 0 && v1 > v2 + 2 * step;
var price, bid: real = 0;
var leader: 0..2 = 0;
var turn: 1..2 = 1;
var raises: bool = true;
outcome u1, u2: real;
prefer 1 by u1;
prefer 2 by u2;
endless worst;
mechanism jump_bids {
  while raises {
    choose raises by turn;
    if raises {
      choose bid by turn where bid >= price + step;
      price := bid; leader := turn; turn := 3 - turn;
    }
  }
}
post u1 == (if leader == 1 then v1 - price else 0) && u2 == (if leader == 2 then v2 - price else 0);
claim strong_wins: some u1 > 0 && u2 == 0;
