// Diamond-Dybvig bank run as in Gibbons (1992), 2.2.B
agents 2;
param D, r, R: real;
assume D > 0 && D / 2 < r < D && R > D;
var w1, w2, x1, x2: bool = false;
outcome u1, u2: real;
prefer 1 by u1;
prefer 2 by u2;
mechanism bank {
  choose w1 by 1, w2 by 2;
  if !w1 && !w2 { choose x1 by 1, x2 by 2; }
}
post if w1 && w2 then u1 == r && u2 == r
 else if w1 then u1 == D && u2 == 2*r - D
 else if w2 then u2 == D && u1 == 2*r - D
 else if x1 == x2 then u1 == R && u2 == R
 else if x1 then u1 == 2*R - D && u2 == D
 else u2 == 2*R - D && u1 == D;
claim run: some final(w1) && final(w2);
claim two: every u1 == r && u2 == r || u1 == R && u2 == R;
claim norun: no final(w1);
claim both: attains u1 == r && u2 == r || u1 == R && u2 == R;
