// Dubins and Savage (1965), after Dvoretzky: in subfair red-and-black, bold play is optimal even with a limit on the number of bets.
const GOAL = 8;
const BETS = 3;
agents 1;
param p: real;
assume 0 < p < 1;
var fortune: 0..GOAL = 3;
var stake: 0..GOAL = 0;
var t: 0..BETS = 0;
var won: bool = false;
outcome u: real;
prefer 1 by u;

mechanism casino {
  while t < BETS && 0 < fortune < GOAL {
    choose stake by 1 where stake <= min(fortune, GOAL - fortune);
    choose won by chance with (if won then p else 1 - p);
    if won { fortune := fortune + stake; } else { fortune := fortune - stake; }
    t := t + 1;
  }
}

post u == (if fortune == GOAL then 1 else 0);

strategy bold { stake = min(fortune, GOAL - fortune); }
strategy timid { stake = 1; }

claim bold_is_optimal: given p <= 1 / 2 equilibrium bold;
claim value: given p <= 1 / 2 every u == p ^ 2 * (2 - p);
claim timid_if_favourable: given p > 1 / 2 equilibrium timid;
