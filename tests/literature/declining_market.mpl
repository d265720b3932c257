// Ghemawat and Nalebuff (1985): in a declining market the large firm leaves first
agents { big, small };
param T1, T2: nat;      // the last dates at which each is viable alone; duopoly loses 1 a period
assume 0 < T1 && T1 + 1 < T2;
var t: nat = 0;
var in1, in2: bool = true;
var a, b: int = 0;
outcome u1, u2: int;
prefer big by u1; prefer small by u2;
mechanism decline {
  while (in1 || in2) && t < T2 {
    if in1 && in2 { choose in1 by big, in2 by small; }
    else if in1 { choose in1 by big; } else { choose in2 by small; }
    if in1 && in2 { a := a - 1; b := b - 1; }
    else if in1 { a := a + (if t < T1 then 2 else -1); }
    else if in2 { b := b + 2; }
    t := t + 1;
  }
}
post u1 == a && u2 == b;
claim exists: some u1 == 0 && u2 == 2 * T2;
claim unique: every u1 == 0 && u2 == 2 * T2;
claim big: some u1 > 0;
