// Fearon (1995): costly war is avoided by bargaining, unless power shifts so fast that no concession today makes up for tomorrow.
agents { rising, declining };
param p1, p2, ca, cb, d: real;
assume 0 < p1 <= p2 && ca > 0 && cb > 0 && p2 + cb < 1 && 0 < d < 1;
var x: real = 0;
var war, wins: bool = false;
outcome ua, ub: real;
prefer rising by ua;
prefer declining by ub;
def shift = d * p2 - (1 + d) * p1;

mechanism crisis {
  choose x by rising where 0 <= x <= 1;
  choose war by declining;
  if war {
    choose wins by chance with (if wins then p1 else 1 - p1);
    earn ua += (if wins then 1 + d else 0) - ca, ub += (if wins then 0 else 1 + d) - cb;
  } else {
    earn ua += x, ub += 1 - x;
    discount by d;
    choose x by rising where 0 <= x <= 1;
    choose war by declining;
    if war {
      choose wins by chance with (if wins then p2 else 1 - p2);
      earn ua += (if wins then 1 else 0) - ca, ub += (if wins then 0 else 1) - cb;
    } else {
      earn ua += x, ub += 1 - x;
    }
  }
}

claim peace: given shift < (1 - d) * cb every probability(war) == 0 && ua == (1 + d) * p1 + cb;
claim prevention: given shift > (1 - d) * cb every probability(war) == 1 && ub == (1 + d) * (1 - p1) - cb;
claim any_shift_means_war: given p2 > p1 some probability(war) > 0;
