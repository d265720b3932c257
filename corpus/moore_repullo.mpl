// Moore and Repullo's stage mechanism, for the sale of one good.
// Buyer and seller both know whether a good is worth `high` or `low`; the court does not. The buyer names the price,
// the seller may challenge a low one, and a challenged buyer is fined and offered the good at a price in between.
// The buyer tells the truth, so that what cannot be verified can still be contracted on.
agents { buyer, seller };
param low, high, between, fine: real;
assume 0 < low < between < high && fine > high;
ghost param is_high: bool;
var says_high, challenge, buys: bool = false;
outcome traded: bool;
outcome buyer_pays, seller_gets: real;

def worth = if is_high then high else low;
prefer buyer by (if traded then worth else 0) - buyer_pays;
prefer seller by seller_gets;

mechanism moore_repullo {
  choose says_high by buyer;
  if !says_high {
    choose challenge by seller;
    if challenge { choose buys by buyer; }
  }
}

def sale(price: real) = traded && buyer_pays == price && seller_gets == price;
post if says_high then sale(high)
  else if !challenge then sale(low)
  else if buys then traded && buyer_pays == between + fine && seller_gets == between + fine
  else !traded && buyer_pays == fine && seller_gets == -fine;

claim price_is_true_worth: attains sale(worth);
claim unique: every sale(worth);
