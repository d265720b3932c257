// A rising clock with no cap: both bidders could stay in for ever.
// Equilibrium play ends all the same, at the lower value. No term of the program alone shows that it ends.
agents 2;
ghost param v1, v2: nat;
var price: nat = 0;
var winner: 0..2 = 0;
var stay1, stay2: bool;
outcome u1, u2: int;
prefer 1 by u1;
prefer 2 by u2;
endless worst;

mechanism english_open {
  while winner == 0 {
    choose stay1 by 1, stay2 by 2;
    if !stay2 { winner := 1; } else if !stay1 { winner := 2; } else { price := price + 1; }
  }
}

post if winner == 1 then u1 == v1 - price && u2 == 0 else u1 == 0 && u2 == v2 - price;

claim second_price: given v1 >= v2 attains u1 == v1 - v2 && u2 == 0;
