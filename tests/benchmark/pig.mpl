// The dice game Pig. A player throws until it banks its points or a one wipes them out, and the first to GOAL wins.
// Each turn starts with a throw. The claim needs the exact value, whatever that is.
const GOAL = 20;
agents 2;
var banked: [0..GOAL; 2] = [0, 0];
var player: 1..2 = 1;
var at_stake: 0..GOAL + 5 = 0;
var face: 1..6 = 1;
var banks: bool = false;
outcome first_wins: real;
prefer 1 by first_wins;
prefer 2 by -first_wins;

def has_won = banked[player] + at_stake >= GOAL;

mechanism pig {
  while !has_won {
    choose face by chance;
    at_stake := if face == 1 then 0 else at_stake + face;
    banks := face == 1;
    if !banks && !has_won { choose banks by player; }
    if banks {
      banked[player] := banked[player] + at_stake;
      at_stake := 0;
      player := 3 - player;
    }
  }
}

post first_wins == (if player == 1 then 1 else 0);

claim starting_helps: every first_wins > 0.53;
