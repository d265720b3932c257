// One agent cuts a cake, and the other picks a piece.
// The cutter halves it, so neither envies the other: fairness with no judge.
agents { cutter, chooser };
param cake: real;
assume cake > 0;
var cut: real;
var takes_left: bool;
outcome share: [real; 2];
prefer i by share[i] for i in 1..2;

mechanism divide_and_choose {
  choose cut by cutter where 0 <= cut <= cake;
  choose takes_left by chooser;
}

post share == (if takes_left then [cake - cut, cut] else [cut, cake - cut]);

claim halves: attains share == [cake / 2, cake / 2];
claim unique: every share == [cake / 2, cake / 2];
