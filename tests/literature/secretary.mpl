// Lindley (1961), Gilbert and Mosteller (1966): with five candidates, let two go by and hire the next who is the best so far.
const N = 5;
agents 1;
var t, hired: 0..N = 0;
var record, take, top: bool = false;
outcome u: real;
prefer 1 by u;

mechanism interviews {
  while t < N {
    t := t + 1;
    choose record by chance with (if record then 1 / t else 1 - 1 / t);
    if hired == 0 {
      choose take by 1;
      if take { hired := t; top := record; }
    } else if record { top := false; }
  }
}

post u == (if top then 1 else 0);

strategy skip_one { take = record && t > 1; }
strategy skip_two { take = record && t > 2; }

claim value: every u == 13 / 30;
claim never_early: every probability(hired == 1 || hired == 2) == 0;
claim cutoff_two: equilibrium skip_two;
claim cutoff_one: equilibrium skip_one;
