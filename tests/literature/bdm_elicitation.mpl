// Becker, DeGroot and Marschak (1964): against a random price it is best to state one's value, though not obviously so.
const N = 10;
agents 1;
ghost param v: real;
assume 0 <= v <= N;
var bid: real = 0;
var price: 1..N = 1;
outcome u: real;
prefer 1 by u;

mechanism bdm {
  choose bid by 1 where bid >= 0;
  choose price by chance;
}

post u == (if bid >= price then v - price else 0);

strategy truthful { bid = v; }

claim truth_is_best: dominant truthful;
claim obvious: obviously dominant truthful;
claim within_a_tick: every abs(expected(bid) - v) <= 1 || v > N - 1;
claim surplus: given v == 6 playing truthful yields u == 3 / 2;
