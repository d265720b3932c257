// Brown (1973), Shavell (1987): the negligence rule with unilateral care x and expected harm H / x.
agents { injurer, victim };
param H, w, due: real;              // scale of harm, unit cost of care, standard of due care
assume H > 0 && w > 0 && due > 0;
var x: real = 1;
outcome ui, uv: real;
prefer injurer by ui;
prefer victim by uv;

mechanism care {
  choose x by injurer where x > 0;
}

post if x < due then ui == -w * x - H / x && uv == 0 else ui == -w * x && uv == -H / x;

claim efficient_standard: given due == sqrt(H / w) every final(x) == due && ui + uv == -2 * sqrt(H * w);
claim harsh_standard: given due > 2 * sqrt(H / w) every final(x) == sqrt(H / w) && uv == 0;
claim always_complies: no final(x) < due;
