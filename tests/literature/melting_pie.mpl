// Dixit and Nalebuff (1991): alternating offers over an ice-cream pie of N slices, one of which melts each round.
agents 2;
param N: nat;
assume N >= 1;
var pie: nat = N;
var proposer: 1..2 = 1;
var x: real = 0;                    // agent 1's part
var agreed: bool = false;
outcome u1, u2: real;
prefer 1 by u1;
prefer 2 by u2;

mechanism melting {
  while pie > 0 && !agreed {
    choose x by proposer where 0 <= x <= pie;
    choose agreed by 3 - proposer;
    if !agreed { pie := pie - 1; proposer := 3 - proposer; }
  }
}

post if agreed then u1 == x && u2 == pie - x else u1 == 0 && u2 == 0;

claim even_split: given N mod 2 == 0 every u1 == N / 2 && u2 == N / 2;
claim odd_split: given N mod 2 == 1 attains u1 == (N + 1) / 2 && u2 == (N - 1) / 2;
