// Selten's chain store: in each town a rival may enter, and the store may then fight a price war or share the market.
// However many towns there are, the store never fights. That is the paradox: a reputation for toughness has no footing.
// One agent plays all the rivals, and maximises the sum of their payoffs.
agents { store, rivals };
param towns: nat;
var town: nat = 0;
var store_total, rivals_total: nat = 0;
var enter, fight: bool;
outcome store_profit, rivals_profit: nat;
prefer store by store_profit;
prefer rivals by rivals_profit;

mechanism chain_store {
  while town < towns {
    choose enter by rivals;
    if enter {
      choose fight by store;
      if !fight { store_total := store_total + 2; rivals_total := rivals_total + 2; }
    } else {
      store_total := store_total + 5;
      rivals_total := rivals_total + 1;
    }
    town := town + 1;
  }
}

post store_profit == store_total && rivals_profit == rivals_total;

claim shares_every_market: attains store_profit == 2 * towns && rivals_profit == 2 * towns;
claim unique: every store_profit == 2 * towns && rivals_profit == 2 * towns;
// False: the store cannot keep even one rival out.
claim deters_entry: given towns >= 1 some store_profit > 2 * towns;
