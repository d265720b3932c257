// Moral hazard with limited liability (Laffont and Martimort, ch. 4)
agents { boss, worker };
param lo, hi, c, V: real;
assume 0 < lo < hi < 1 && c > 0 && V > 0;
var w0, w1: real = 0;
var works: bool = false;
outcome ub, uw: real;
prefer boss by ub; prefer worker by uw;
mechanism hazard { choose w0 by boss where w0 >= 0; choose w1 by boss where w1 >= 0; choose works by worker; }
def pr = if works then hi else lo;
post ub == pr * (V - w1) - (1 - pr) * w0 && uw == pr * w1 + (1 - pr) * w0 - (if works then c else 0);
claim rent: given (hi - lo) * V > hi * c / (hi - lo) every final(works) && final(w0) == 0 && uw == lo * c / (hi - lo);
claim firstbest: given (hi - lo) * V > c some final(works);
