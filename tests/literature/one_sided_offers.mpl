// Fudenberg, Levine and Tirole (1985) with a known value: a seller who makes all the offers takes the whole surplus.
agents 2;
param value: real;
assume value > 0;
var f: real = 1;
var price: real = 0;
var sold: bool = false;
outcome u1, u2: real;
prefer 1 by u1;
prefer 2 by u2;
endless worst;
mechanism one_sided_offers {
  while !sold {
    choose price by 1 where 0 <= price <= value;
    choose sold by 2;
    if !sold { f := f * 0.9; }
  }
}
post u1 == f * price && u2 == f * (value - price);
claim takes_all: some u1 == value && u2 == 0;
claim always: given value == 1 every u2 == 0;
