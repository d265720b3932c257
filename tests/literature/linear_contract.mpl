// Holmstrom and Milgrom (1987), with the risk premium as a cost: the piece rate is 1 / (1 + risk).
agents 2;
param risk: real;
assume risk >= 0;
var rate, effort: real = 0;
outcome u1, u2: real;
prefer 1 by u1;
prefer 2 by u2;
mechanism linear_contract {
  choose rate by 1 where 0 <= rate <= 1;
  choose effort by 2 where effort >= 0;
}
post u1 == effort - effort * effort / 2 - risk * rate * rate / 2 && u2 == rate * effort - effort * effort / 2;
claim piece_rate: every final(rate) == 1 / (1 + risk);
