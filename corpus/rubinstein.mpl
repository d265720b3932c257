// Rubinstein's alternating offers with no deadline, where the two agents discount the future by different factors.
// There is just one equilibrium outcome: they agree at once, and the more patient an agent is, the more it gets.
const D1 = 0.9;
const D2 = 0.8;
agents 2;
var worth1, worth2: real = 1; // what the whole pie is still worth to each
var share: real = 0;          // agent 1's, in the offer on the table
var proposer: 1..2 = 1;
var accepted: bool = false;
outcome u1, u2: real;
prefer 1 by u1;
prefer 2 by u2;
endless worst;

mechanism rubinstein {
  while !accepted {
    choose share by proposer where 0 <= share <= 1;
    choose accepted by 3 - proposer;
    if !accepted { worth1 := worth1 * D1; worth2 := worth2 * D2; proposer := 3 - proposer; }
  }
}

post u1 == worth1 * share && u2 == worth2 * (1 - share);

def first_share = (1 - D2) / (1 - D1 * D2);
claim agree_at_once: attains u1 == first_share && u2 == 1 - first_share;
claim unique: every u1 == first_share && u2 == 1 - first_share;
