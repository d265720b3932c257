// A sealed-bid first-price auction with real bids, between bidders who know each other's values. Bidder 1 wins ties.
// It can end just as the second-price auction does: the keener bidder wins, and pays the other's value.
agents 2;
ghost param v1, v2: real;
assume v1 >= 0 && v2 >= 0;
var b1, b2: real;
outcome u1, u2: real;
prefer 1 by u1;
prefer 2 by u2;

mechanism first_price {
  choose b1 by 1 where b1 >= 0, b2 by 2 where b2 >= 0;
}

post if b1 >= b2 then u1 == v1 - b1 && u2 == 0 else u1 == 0 && u2 == v2 - b2;

claim second_price: given v1 >= v2 attains u1 == v1 - v2 && u2 == 0;
