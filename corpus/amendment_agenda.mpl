// The amendment procedure: three members vote, by roll call, on proposal 1 against 2, and then on the winner against 3.
// Voters who look ahead elect a Condorcet winner whenever there is one, wherever it stands on the agenda.
const K = 3;
agents 3;
ghost param taste: [perm(K); 3];
var standing: 1..K = 1;
var challenger: 2..K + 1 = 2;
var aye: [bool; 3];
outcome winner: 1..K;
prefer i by taste[i][winner] for i in 1..3;

mechanism amendment_agenda {
  while challenger <= K {
    choose aye[1] by 1;
    choose aye[2] by 2;
    choose aye[3] by 3;
    if sum(if aye[i] then 1 else 0 for i in 1..3) >= 2 { standing := challenger; }
    challenger := challenger + 1;
  }
}

post winner == standing;

def beats(a: 1..K, b: 1..K) = sum(if taste[i][a] > taste[i][b] then 1 else 0 for i in 1..3) >= 2;
def condorcet(a: 1..K) = forall(b == a || beats(a, b) for b in 1..K);
claim condorcet_winner: given exists(condorcet(a) for a in 1..K) every condorcet(winner);
// False, by Condorcet's paradox: majorities can go in a circle.
claim majority_rules: some condorcet(winner);
