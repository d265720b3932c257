// Herrero (1985): with three who must all agree, the stationary shares fall by the discount factor.
agents 3;
var f: real = 1;
var next_share, last_share: real = 0;
var turn: 1..3 = 1;
var deal: bool = false;
def next = turn mod 3 + 1;
def last = next mod 3 + 1;
outcome u: [real; 3];
prefer i by u[i] for i in 1..3;
endless worst;
mechanism three_bargainers {
  while !deal {
    choose next_share by turn where 0 <= next_share <= 1;
    choose last_share by turn where 0 <= last_share <= 1 - next_share;
    choose deal by next;
    if deal { choose deal by last; }
    if !deal { f := f / 2; turn := next; }
  }
}
post u[next] == f * next_share && u[last] == f * last_share && u[turn] == f * (1 - next_share - last_share);
claim stationary: some u[1] == 4 / 7 && u[2] == 2 / 7;
