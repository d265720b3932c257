// Mueller and Moulin's voting by veto: each of N voters in turn strikes out one of N + 1 proposals.
// The survivor is nobody's least favourite, and no other proposal is better for everyone.
const N = 3;
agents N;
ghost param taste: [perm(N + 1); N];
var struck: [bool; N + 1] = [false for k in 1..N + 1];
var voter: 1..N + 1 = 1;
var veto: 1..N + 1;
outcome winner: 1..N + 1;
prefer i by taste[i][winner] for i in 1..N;

mechanism successive_vetoes {
  while voter <= N {
    choose veto by voter where !struck[veto];
    struck[veto] := true;
    voter := voter + 1;
  }
}

post !struck[winner];

// Renaming the proposals changes nothing, so the first voter's taste is fixed.
assume taste[1] == [k for k in 1..N + 1];
claim nobodys_worst: every forall(taste[i][winner] > 1 for i in 1..N);
claim efficient: every !exists(forall(taste[i][k] > taste[i][winner] for i in 1..N) for k in 1..N + 1);
