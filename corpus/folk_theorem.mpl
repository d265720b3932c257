// A folk theorem. In this repeated dilemma, patient agents can reach any feasible averages that give each at least
// what it can secure alone, and no others. The set of those averages generates itself, with no public coin.
agents 2;
param d: real;
assume 0 < d < 1;
var works1, works2: bool = true;
outcome u1, u2: real; // averages per round
prefer 1 by u1;
prefer 2 by u2;

// Work costs the worker 1, and brings the other 3.
def gets(own: bool, other: bool) = (if other then 3 else 0) - (if own then 1 else 0);

mechanism folk_theorem {
  while true {
    choose works1 by 1, works2 by 2;
    earn u1 += (1 - d) * gets(works1, works2), u2 += (1 - d) * gets(works2, works1);
    discount by d;
  }
}

def feasible_and_rational = u1 >= 0 && u2 >= 0 && u1 + 3 * u2 <= 8 && u2 + 3 * u1 <= 8;
claim all_of_them: given d >= 3 / 4 attains feasible_and_rational;
claim no_others: every feasible_and_rational;
claim impatient_agents_shirk: given d < 1 / 3 every u1 == 0 && u2 == 0;
