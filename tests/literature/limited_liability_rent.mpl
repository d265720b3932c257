// Laffont and Martimort (2002, ch. 4): an agent who cannot be fined earns a rent, so effort is induced too seldom.
agents { principal, worker };
param p0, p1, V, c: real;
assume 0 < p0 < p1 < 1 && V > 0 && c > 0;
var w_hi, w_lo: real = 0;
var works, success: bool = false;
outcome up, uw: real;
prefer principal by up;
prefer worker by uw;
def dp = p1 - p0;
def odds = if works then p1 else p0;
def wage = if success then w_hi else w_lo;

mechanism contract {
  choose w_lo by principal where w_lo >= 0;
  choose w_hi by principal where w_hi >= 0;
  choose works by worker;
  choose success by chance with (if success then odds else 1 - odds);
}

post up == (if success then V else 0) - wage && uw == wage - (if works then c else 0);

claim rent: given dp * V > p1 * c / dp every up == p1 * V - p1 * c / dp && uw == p0 * c / dp;
claim no_incentives: given dp * V < p1 * c / dp every up == p0 * V && uw == 0;
claim first_best: given dp * V > c some probability(works) == 1;
claim boundary: given dp * V == p1 * c / dp some uw > 0;
