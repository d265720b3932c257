// Serial dictatorship: the agents pick a house each, in a fixed order.
// The result is always efficient, and nobody can gain by picking anything but their favourite of what is left.
const N = 3;
agents N;
ghost param taste: [perm(N); N];
var home: [0..N; N] = [0 for i in 1..N];
var turn: 1..N + 1 = 1;
var pick: 1..N;
outcome house: perm(N);
prefer i by taste[i][house[i]] for i in 1..N;

mechanism serial_dictatorship {
  while turn <= N {
    choose pick by turn where forall(home[i] != pick for i in 1..N);
    home[turn] := pick;
    turn := turn + 1;
  }
}

post house == home;

def envies(i: 1..N, j: 1..N) = taste[i][house[j]] > taste[i][house[i]];
// Any trade would need someone to want a later agent's house.
claim efficient: every forall(forall(!envies(i, j) for j in i + 1..N) for i in 1..N);
// False: those who pick late may envy those who pick early.
claim envy_free: some forall(forall(!envies(i, j) for j in 1..N) for i in 1..N);
