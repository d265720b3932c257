// A swap of two coins with hashed time locks. Alice locks her coin, Bob locks his, Alice claims Bob's and so reveals
// the secret, and Bob claims hers. A coin that is locked and not claimed goes back, at a cost in time to its owner.
// The swap completes if both gain from it. But it is a free option: if the price moves against Alice, she walks away.
agents { alice, bob };
ghost param alice_gain, bob_gain, bob_coin: real;
// What Alice's gain has changed by when her turn to claim comes.
ghost param shift: real;
param delay: real;
assume alice_gain > 0 && bob_gain > 0 && bob_coin > 0 && delay > 0;
enum Stage { idle, alice_locked, both_locked, revealed, swapped }
var stage: Stage = idle;
var go: bool;
outcome reached: Stage;

prefer alice by [0, -delay, -delay, alice_gain + shift, alice_gain + shift][reached];
prefer bob by [0, 0, -delay, -bob_coin, bob_gain][reached];

mechanism atomic_swap {
  choose go by alice;
  if go {
    stage := alice_locked;
    choose go by bob;
    if go {
      stage := both_locked;
      choose go by alice;
      if go {
        stage := revealed;
        choose go by bob;
        if go { stage := swapped; }
      }
    }
  }
}

post reached == stage;

claim completes: given alice_gain + shift >= 0 attains reached == swapped;
claim unique: given alice_gain + shift > 0 every reached == swapped;
claim nobody_is_robbed: some reached != revealed;
// False: the protocol does not bind Alice to the price that was agreed.
claim completes_whatever_the_price: attains reached == swapped;
