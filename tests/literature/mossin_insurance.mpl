// Mossin (1968): a risk averter buys full cover at a fair premium, and less than full cover at a loaded one.
agents 1;
param W, L, p, load, a: real;
assume 0 < L < W && 0 < p < 1 && load >= 0 && (1 + load) * p < 1 && a > 0 && a * W < 1;
var cover: real = 0;
var loss: bool = false;
outcome u: real;
prefer 1 by u;
def utility(x: real) = x - a * x ^ 2 / 2;

mechanism insurance {
  choose cover by 1 where 0 <= cover <= L;
  choose loss by chance with (if loss then p else 1 - p);
}

post u == utility(W - (1 + load) * p * cover - (if loss then L - cover else 0));

claim full_if_fair: given load == 0 every expected(cover) == L && u == utility(W - p * L);
claim partial_if_loaded: given load > 0 every expected(cover) < L;
claim always_some_cover: some expected(cover) > 0;
