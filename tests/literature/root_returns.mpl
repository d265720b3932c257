// Grout (1984), Hart (1995): hold-up of a specific investment when the seller gets a share theta of the surplus.
agents { seller, buyer };
param A, theta: real;
assume A > 0 && 0 < theta < 1;
var i: real = 0;
var trades: bool = false;
outcome us, ub: real;
prefer seller by us;
prefer buyer by ub;

mechanism holdup {
  choose i by seller where i >= 0;
  choose trades by buyer;
}

def surplus = if trades then 2 * A * sqrt(i) else 0;
post us == theta * surplus - i && ub == (1 - theta) * surplus;

claim investment: every final(i) == (theta * A) ^ 2 && final(trades);
claim underinvestment: no us + ub >= A ^ 2;
