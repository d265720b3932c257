// The prisoner's dilemma, played a known number of times.
// Cooperation unravels from the last round backwards, however long the game.
agents 2;
param rounds: nat;
var left: nat = rounds;
var total1, total2: nat = 0;
var defect1, defect2: bool;
outcome u1, u2: nat;
prefer 1 by u1;
prefer 2 by u2;

def pay(own: bool, other: bool) = if other then (if own then 1 else 0) else (if own then 5 else 3);

mechanism prisoners_dilemma {
  while left > 0 {
    choose defect1 by 1, defect2 by 2;
    total1 := total1 + pay(defect1, defect2);
    total2 := total2 + pay(defect2, defect1);
    left := left - 1;
  }
}

post u1 == total1 && u2 == total2;

claim always_defect: attains u1 == rounds && u2 == rounds;
claim unique: every u1 == rounds && u2 == rounds;
// False: with many rounds to go, threats would seem to sustain some cooperation.
claim long_games_cooperate: given rounds >= 10 some u1 + u2 > 2 * rounds;
