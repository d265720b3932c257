// Sandholm and Lesser (1995): exchange in instalments without enforcement unravels unless default costs as much as one payment.
agents { seller, buyer };
param N: nat;
param c, p, v, R: real;          // cost, price and value of a chunk; loss of reputation on default
assume N >= 1 && 0 < c < p < v && R >= 0;
var sent, paid: nat = 0;
var sends, pays: bool = true;
outcome us, ub: real;
prefer seller by us;
prefer buyer by ub;

mechanism exchange {
  while sent < N && sends && pays {
    choose sends by seller;
    if sends {
      sent := sent + 1;
      choose pays by buyer;
      if pays { paid := paid + 1; }
    }
  }
}

post us == p * paid - c * sent && ub == v * sent - p * paid - (if pays then 0 else R);

claim unravels: given R < p no final(sent) > 0;
claim safe_exchange: given R > p every us == N * (p - c) && ub == N * (v - p);
claim borderline: given R == p attains (us == 0 && ub == 0) || (us == N * (p - c) && ub == N * (v - p));
