// Bull (1987), MacLeod and Malcomson (1989), Levin (2003): a voluntary bonus sustains effort just when the future surplus covers its cost.
agents { firm, worker };
param y, c, d: real;
assume 0 < c < y && 0 < d < 1;
var works: bool = false;
var bonus: real = 0;
outcome uf, uw: real;
prefer firm by uf;
prefer worker by uw;

mechanism employment {
  while true {
    choose works by worker;
    choose bonus by firm where 0 <= bonus <= y;
    earn uf += (1 - d) * ((if works then y else 0) - bonus), uw += (1 - d) * (bonus - (if works then c else 0));
    discount by d;
  }
}

claim self_enforcing: given d * (y - c) >= (1 - d) * c some uf == y - c && uw == 0;
claim unravels: given d * (y - c) < (1 - d) * c every uf == 0 && uw == 0;
claim unravels_at_par: given d * (y - c) <= (1 - d) * c no uf + uw > 0;
claim spot_market: some uf == 0 && uw == 0;
