// Fearon (1995), Powell (2006): two periods, power shifts from p to q; A offers, B accepts or fights for good
agents { A, B };
param p, q, ca, cb, d: real;
assume 0 < p < q < 1 && ca > 0 && cb > 0 && 0 < d < 1 && q + cb < 1;
var x1, x2: real = 0;
var war1, war2: bool = false;
outcome ua, ub: real;
prefer A by ua; prefer B by ub;
mechanism crisis {
  choose x1 by A where 0 <= x1 <= 1; choose war1 by B;
  if !war1 { choose x2 by A where 0 <= x2 <= 1; choose war2 by B; }
}
post if war1 then ua == (1 + d) * (p - ca) && ub == (1 + d) * (1 - p - cb)
  else if war2 then ua == x1 + d * (q - ca) && ub == 1 - x1 + d * (1 - q - cb)
  else ua == x1 + d * x2 && ub == 1 - x1 + d * (1 - x2);
claim preventive: given d * (q - p) > p + cb every final(war1);
claim peace: given d * (q - p) < p + cb every !final(war1) && !final(war2);
claim never: no final(war1);
