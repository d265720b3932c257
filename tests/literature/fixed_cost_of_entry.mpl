// Spence (1977), Dixit (1979), as in Tirole (1988, 8.2.1): capacity deters an entrant who has a fixed cost f.
agents { incumbent, entrant };
param f: real;
assume f > 0;
var k1, k2: real = 0;
var enters: bool = false;
outcome u1, u2: real;
prefer incumbent by u1;
prefer entrant by u2;

mechanism capacities {
  choose k1 by incumbent where k1 >= 0;
  choose enters by entrant;
  if enters { choose k2 by entrant where k2 >= 0; }
}

post u1 == k1 * (1 - k1 - k2) && u2 == (if enters then k2 * (1 - k1 - k2) - f else 0);

claim deterred: given f < 1 / 16 && 2 * sqrt(f) * (1 - 2 * sqrt(f)) > 1 / 8
  every final(k1) == 1 - 2 * sqrt(f) && !final(enters);
claim blockaded: given f > 1 / 16 every u1 == 1 / 4 && u2 == 0;
claim never_entry: no final(enters);
