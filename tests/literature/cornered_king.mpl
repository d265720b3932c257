// Berlekamp, Conway and Guy (1982): a king moves towards a corner, and loses from the squares with two even numbers.
agents 2;
param m, n: nat;
var a: nat = m;
var b: nat = n;
var way: 1..3 = 1;
var turn: 1..2 = 1;
outcome winner: 1..2;
prefer i by (if winner == i then 1 else 0) for i in 1..2;
mechanism cornered_king {
  while a + b > 0 {
    choose way by turn where (way == 2 || a > 0) && (way == 1 || b > 0);
    if way != 2 { a := a - 1; }
    if way != 1 { b := b - 1; }
    turn := 3 - turn;
  }
}
post winner == 3 - turn;
claim even_squares: every winner == (if m mod 2 == 0 && n mod 2 == 0 then 2 else 1);
