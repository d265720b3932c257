// Spier (1992), complete information: the defendant makes offers for T costly periods before trial.
agents { plaintiff, defendant };
param T: nat;
param J, kp, kd, cp, cd: real;      // judgment, trial costs, costs of a period's delay
assume T >= 1 && J > kp && kp > 0 && kd > 0 && cp > 0 && cd > 0;
var t: nat = 0;
var offer: real = 0;
var settled: bool = false;
outcome up, ud: real;
prefer plaintiff by up;
prefer defendant by ud;

mechanism pretrial {
  while t < T && !settled {
    choose offer by defendant where offer >= 0;
    choose settled by plaintiff;
    if !settled { t := t + 1; }
  }
}

post if settled then up == offer - t * cp && ud == -offer - t * cd
     else up == J - kp - t * cp && ud == -J - kd - t * cd;

claim settlement: every up == max(0, J - kp - T * cp) && ud == -up;
claim no_trial: no !final(settled);
