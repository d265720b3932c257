// Alternating offers over a pie of whole units, which loses one unit with each refusal.
// The first proposer gets half, and the odd unit. Offers range over all naturals.
agents 2;
param size: nat;
var pie: nat = size;
var proposer: 1..2 = 1;
var offer: nat = 0;
var agreed: bool = false;
outcome u: [int; 2];
prefer i by u[i] for i in 1..2;

mechanism shrinking_pie {
  while pie > 0 && !agreed {
    choose offer by proposer where offer <= pie;
    choose agreed by 3 - proposer;
    if !agreed { pie := pie - 1; proposer := 3 - proposer; }
  }
}

post u == [if !agreed then 0 else if i == proposer then pie - offer else offer for i in 1..2];

claim split_in_half: attains u == [size - size div 2, size div 2];
