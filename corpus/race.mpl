// The players count up by one or two, and whoever reaches the target loses.
// The first player loses just when the target is one more than a multiple of three.
agents 2;
param target: nat;
assume target >= 1;
var count: nat = 0;
var turn: 1..2 = 1;
var step: 1..2;
outcome score: -1..1;
prefer 1 by score;
prefer 2 by -score;

mechanism race {
  while count < target {
    choose step by turn;
    count := count + step;
    turn := 3 - turn;
  }
}

post score == (if turn == 1 then 1 else -1);

claim who_wins: attains score == (if target mod 3 == 1 then -1 else 1);
claim unique: every score == (if target mod 3 == 1 then -1 else 1);
