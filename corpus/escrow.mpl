// An escrow with a bonded arbiter, audited for three properties of its honest strategy, in which everyone says yes:
// it is an equilibrium, whoever follows it loses nothing, and no two who leave it together gain in sum.
agents { buyer, seller, arbiter };
ghost param cost, price, worth, fee, bond: real;
ghost param me: buyer..arbiter;
assume 0 < cost < price < worth && fee > 0 && bond > 0;

var pays, ships, confirms, rules_justly: bool = false;
outcome u: [real; 3];
prefer player by u[player] for player in buyer..arbiter;

// The buyer pays, the seller ships, and the buyer confirms. If either of the last two fails, the arbiter rules against
// the one who failed, who pays its fee. After a wrong ruling, the arbiter's bond goes to the wronged.
mechanism escrow {
  choose pays by buyer;
  if pays {
    choose ships by seller;
    if ships { choose confirms by buyer; }
    if !confirms { choose rules_justly by arbiter; }
  }
}

def trade = [worth - price, price - cost, 0];
post u == if !pays then [0, 0, 0]
  else if confirms then trade
  else if ships && rules_justly then [worth - price - fee, price - cost, fee]
  else if ships then [worth, bond - cost, -bond]
  else if rules_justly then [0, -fee, fee]
  else [bond - price, price, -bond];

strategy honest { pays = true; ships = true; confirms = true; rules_justly = true; }
def gain_of_the_others = sum(if p == me then 0 else u[p] - trade[p] for p in buyer..arbiter);

claim practical: equilibrium honest;
claim immune: given bond >= price playing honest by me yields u[me] >= 0;
claim resilient: given bond >= price playing honest by me yields gain_of_the_others <= 0;
// False: a bond below the price does not make good what the buyer can lose.
claim immune_with_any_bond: playing honest by me yields u[me] >= 0;
