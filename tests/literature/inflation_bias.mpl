// Barro and Gordon (1983): a bank that cannot commit inflates, and gains no output by it.
agents 2;
param b: real;
assume b > 0;
var expected, inflation: real = 0;
outcome u1, u2: real;
prefer 1 by u1;
prefer 2 by u2;
mechanism inflation_bias {
  choose expected by 1;
  choose inflation by 2;
}
post u1 == -(inflation - expected) * (inflation - expected) && u2 == b * (inflation - expected) - inflation * inflation / 2;
claim bias: every final(inflation) == b && final(expected) == b;
claim stable_prices: some final(inflation) == 0;
