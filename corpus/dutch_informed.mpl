// The Dutch auction can end as the second-price auction does, but each bidder must know the other's value to play its
// part: the checker lists what each one's rule reads. This is the contrast on which Pauly's case studies end; compare
// sealed_truthful.mpl.
agents 2;
param init: nat;
ghost param v1, v2: nat;
assume v1 > 0 && v2 > 0;
var price: nat = init;
var calls1, calls2: bool = false;
outcome u1, u2: int;
prefer 1 by u1;
prefer 2 by u2;

mechanism dutch_informed {
  while price > 0 && !calls1 && !calls2 {
    choose calls1 by 1, calls2 by 2;
    if !calls1 && !calls2 { price := price - 1; }
  }
}

// Bidder 1 wins ties, so bidder 2 must call one tick earlier.
post u1 == (if calls1 then v1 - price else 0) && u2 == (if calls2 && !calls1 then v2 - price else 0);

strategy informed { calls1 = price <= min(v1, v2); calls2 = price <= min(v1 + 1, v2); }
strategy truthful { calls1 = price <= v1; calls2 = price <= v2; }

claim informed_is_perfect: equilibrium informed;
claim second_price: given init >= v1 >= v2 playing informed yields u1 == v1 - v2 && u2 == 0;
// False: a bidder who calls at its own value gains by waiting.
claim own_value_will_do: equilibrium truthful;
