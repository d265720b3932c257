// Friedman's grim trigger. In a prisoner's dilemma without end, the threat never to cooperate again sustains
// cooperation just if the future weighs enough against one round's temptation. This holds whatever the four payoffs are.
agents 2;
param T, R, P, S: real; // temptation, reward, punishment, and the sucker's payoff
param d: real;
assume T > R > P > S && 2 * R > T + S && 0 < d < 1;
var helps1, helps2: bool = true;
var betrayed: bool = false; // all that the strategy remembers
outcome u1, u2: real;       // averages per round
prefer 1 by u1;
prefer 2 by u2;

def gets(own: bool, other: bool) = if other then (if own then R else T) else (if own then S else P);

mechanism grim_trigger {
  while true {
    choose helps1 by 1, helps2 by 2;
    earn u1 += (1 - d) * gets(helps1, helps2), u2 += (1 - d) * gets(helps2, helps1);
    betrayed := betrayed || !helps1 || !helps2;
    discount by d;
  }
}

strategy grim { helps1 = !betrayed; helps2 = !betrayed; }

def patient = d * (T - P) >= T - R;
claim grim_is_perfect: given patient equilibrium grim;
claim nothing_else_helps: given !patient no u1 == R && u2 == R;
claim however_impatient: equilibrium grim;
