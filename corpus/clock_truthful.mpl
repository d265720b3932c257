// On a rising clock, staying in up to one's value is obviously dominant (Li, 2017): at each tick, the worst that can
// come of doing so is as good as the best that can come of anything else. A sealed bid lacks this: see sealed_truthful.mpl.
agents 2;
param cap: nat;
ghost param value: [nat; 2];
var price: nat = 0;
var stays: [bool; 2] = [true, true];
outcome u: [int; 2];
prefer i by u[i] for i in 1..2;

mechanism rising_clock {
  while stays[1] && stays[2] && price < cap {
    price := price + 1;
    choose stays[i] by i for i in 1..2;
  }
}

// At the cap, bidder 1 wins.
post u[1] == (if stays[1] then value[1] - price else 0) && u[2] == (if stays[2] && !stays[1] then value[2] - price else 0);

strategy truthful { stays[i] = price <= value[i] for i in 1..2; }

claim truth_is_obvious: obviously dominant truthful;
claim never_overpays: playing truthful by 2 yields u[2] >= 0;
