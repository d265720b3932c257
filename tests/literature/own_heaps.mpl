// Conway (1976), a sum of two integers: each player takes from a heap of their own, and the larger heap wins.
agents 2;
param m, n: nat;
var a: nat = m;
var b: nat = n;
var take: nat = 0;
var turn: 1..2 = 1;
outcome winner: 1..2;
prefer i by (if winner == i then 1 else 0) for i in 1..2;
mechanism own_heaps {
  while (if turn == 1 then a else b) > 0 {
    choose take by turn where 1 <= take <= (if turn == 1 then a else b);
    if turn == 1 { a := a - take; } else { b := b - take; }
    turn := 3 - turn;
  }
}
post winner == 3 - turn;
claim larger_wins: every winner == (if m > n then 1 else 2);
