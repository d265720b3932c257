// Bouton (1901), two heaps, where taking the last token loses: equal heaps lose unless they have at most one token.
agents 2;
param m, n: nat;
assume m >= 2;
var a: nat = m;
var b: nat = n;
var take: nat = 0;
var from_a: bool = false;
var turn: 1..2 = 1;
outcome winner: 1..2;
prefer i by (if winner == i then 1 else 0) for i in 1..2;
mechanism misere_heaps {
  while a + b > 0 {
    choose from_a by turn where (if from_a then a else b) > 0;
    choose take by turn where 1 <= take <= (if from_a then a else b);
    if from_a { a := a - take; } else { b := b - take; }
    turn := 3 - turn;
  }
}
post winner == turn;
claim as_normal_play: every winner == (if m == n then 2 else 1);
