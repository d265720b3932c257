// An escrow with a bonded arbiter, audited for three properties of its honest play, in which everyone says yes.
//
// Practicality is a claim about the protocol as it stands. The other two are the value of a game on the same tree,
// between a defender, who stands for the honest strategy, and an attacker. The attacker wants harm and the defender
// does not, so the property holds if no equilibrium has any, and a refutation is an attack.
agents { buyer, seller, arbiter, defender, attacker };
enum Property {
  practicality, // The honest play is that of a subgame-perfect equilibrium.
  immunity,     // A player who follows the honest strategy loses nothing, whatever the others do.
  resilience    // No group, short of everyone, gains in sum by leaving it.
}
param audit: Property;
ghost param cost, price, worth, fee, bond: real;
assume 0 < cost < price < worth && fee > 0 && bond > 0;

// The buyer pays, the seller ships, and the buyer confirms. If either of the last two fails, the arbiter rules against
// the one who failed, who pays its fee. After a wrong ruling, the arbiter's bond goes to the wronged.
enum Stage { offered, paid, shipped, withheld, disputed, declined, completed, refunded, stolen, enforced, robbed }
const MOVER = [buyer, seller, buyer, arbiter, arbiter];
const AFTER_YES = [paid, shipped, completed, refunded, enforced];
const AFTER_NO = [declined, withheld, disputed, stolen, robbed];
def payoff(at: Stage) =
  if at == completed then [worth - price, price - cost, 0]
  else if at == refunded then [0, -fee, fee]
  else if at == stolen then [bond - price, price, -bond]
  else if at == enforced then [worth - price - fee, price - cost, fee]
  else if at == robbed then [worth, bond - cost, -bond]
  else [0, 0, 0];

var stage: Stage = offered;
var yes, proposal: bool;
var victim: buyer..arbiter = buyer;
var deviates, group: [bool; 3] = [false, false, false];
def is_honest_so_far = stage <= shipped;

outcome reached: Stage;
outcome harmed: bool;
prefer player by payoff(reached)[player] for player in buyer..arbiter;
prefer defender by if harmed then 0 else 1;
prefer attacker by if harmed then 1 else 0;

mechanism escrow {
  if audit == immunity { choose victim by attacker; }
  while stage <= disputed {
    if audit == practicality {
      choose yes by MOVER[stage];
    } else if audit == immunity {
      // The victim follows the honest strategy, and all others attack it.
      if MOVER[stage] == victim { choose yes by defender where is_honest_so_far -> yes; }
      else { choose yes by attacker; }
    } else {
      // The defender does not know the group, so one strategy must serve against all groups.
      choose proposal by defender where is_honest_so_far -> proposal;
      choose yes by attacker;
      if yes != proposal { deviates[MOVER[stage]] := true; }
    }
    stage := if yes then AFTER_YES[stage] else AFTER_NO[stage];
  }
  if audit == resilience { choose group by attacker where forall(deviates[p] -> group[p] for p in buyer..arbiter); }
}

def gain = sum(if group[p] then payoff(stage)[p] - payoff(completed)[p] else 0 for p in buyer..arbiter);
post reached == stage && harmed == (
  if audit == immunity then payoff(stage)[victim] < 0 else group != [true, true, true] && gain > 0);

claim practical: given audit == practicality some reached == completed;
claim immune: given audit == immunity && bond >= price no harmed;
claim resilient: given audit == resilience && bond >= price no harmed;
// False: a bond below the price does not make good what the buyer can lose.
claim immune_with_any_bond: given audit == immunity no harmed;
