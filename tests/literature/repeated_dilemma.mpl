// Luce and Raiffa (1957): with a known last round, both defect throughout.
agents 2;
param rounds: nat;
var k, s1, s2: nat = 0;
var d1, d2: bool = false;
outcome u1, u2: nat;
prefer 1 by u1;
prefer 2 by u2;
mechanism repeated_dilemma {
  while k < rounds {
    choose d1 by 1, d2 by 2;
    s1 := s1 + (if d1 then 1 else 0) + (if d2 then 0 else 3);
    s2 := s2 + (if d2 then 1 else 0) + (if d1 then 0 else 3);
    k := k + 1;
  }
}
post u1 == s1 && u2 == s2;
claim unravels: every u1 == rounds && u2 == rounds;
