// Brown (1973), Shavell (1980): when both sides can take care, negligence rules are efficient and plain strict liability is not.
agents { injurer, victim };
enum Rule { no_liability, strict, negligence, strict_with_defence }
param law: Rule;
param p, r, s, H, a, b: real;
assume r > 0 && s > 0 && r + s < p <= 1 && 0 < a < r * H && 0 < b < s * H;
var x, y, accident: bool = false;
outcome ui, uv: real;
prefer injurer by ui;
prefer victim by uv;
def risk = p - (if x then r else 0) - (if y then s else 0);
def liable = law == strict || (law == negligence && !x) || (law == strict_with_defence && y);

mechanism torts {
  choose x by injurer, y by victim;
  choose accident by chance with (if accident then risk else 1 - risk);
}

post ui == -(if x then a else 0) - (if accident && liable then H else 0)
  && uv == -(if y then b else 0) - (if accident && !liable then H else 0);

strategy due_care { x = true; y = true; }

claim efficient_rules: given law == negligence || law == strict_with_defence every ui + uv == -a - b - (p - r - s) * H;
claim careless_victim: given law == strict every probability(accident) == p - r;
claim injurer_always_careful: given law == negligence dominant due_care by injurer;
claim victim_always_careful: given law == negligence dominant due_care by victim;
