// Selten (1978): the chain-store paradox in N markets, with one rival who may enter each.
agents { store, rival };
param N: nat;
param monopoly, duopoly, loss: real;
assume N >= 1 && monopoly > duopoly > 0 && loss > 0;
var market, wars: nat = 0;
var enters, fights: bool = false;
var store_profit, rival_profit: real = 0;
outcome us, ur: real;
prefer store by us;
prefer rival by ur;

mechanism markets {
  while market < N {
    choose enters by rival;
    if enters {
      choose fights by store;
      if fights {
        store_profit := store_profit - loss; rival_profit := rival_profit - loss; wars := wars + 1;
      } else {
        store_profit := store_profit + duopoly; rival_profit := rival_profit + duopoly;
      }
    } else {
      store_profit := store_profit + monopoly;
    }
    market := market + 1;
  }
}

post us == store_profit && ur == rival_profit;

claim always_entry: every us == N * duopoly && ur == N * duopoly;
claim never_fights: no final(wars) > 0;
claim reputation: given N >= 3 && monopoly > 2 * duopoly + loss some us > N * duopoly;
