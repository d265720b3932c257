(** A source with totals, the game of its mechanism, and its claims. Each statement is one step, with its own account.
    Expressions are total functions of the state, so there are no faults here. *)

Require Import List Reals Lra MPL.Totals.
Import ListNotations.
Local Open Scope R_scope.

Section Mechanisms.
Context `{names} {state : Type} (prefer : agent -> list number).

(** The factors of one `discount`. That of a cell which it does not name is 1. *)
Record rates := {
  rate : cell -> R;
  rate_range : forall c, 0 < rate c <= 1;
  rates_alike : forall i k c e, In k (prefer i) -> among (terms k) c -> among (terms k) e -> rate c = rate e;
}.

(** It is a draw if it has a lottery. *)
Record choice := {
  drawn : state -> option (lottery profile);
  offers : state -> agent -> move -> Prop;
  may_play : state -> profile -> Prop;
  effect : state -> profile -> state;
  drawn_by_lottery : forall s L, drawn s = Some L -> is_lottery L;
}.

(** A block is a list. *)
Inductive statement :=
| Assign (update : state -> state)
| Earn (amount : state -> outcome)
| Discount (factors : state -> rates)
| Choose (c : choice)
| If (test : state -> bool) (a b : list statement)
| While (test : state -> bool) (body : list statement).

(** What remains to be run, and the state. *)
Definition configuration : Type := list statement * state.

Definition advance (now : configuration) (d : profile) : configuration :=
  let (remaining, s) := now in
  match remaining with
  | [] => now
  | Assign update :: rest => (rest, update s)
  | (Earn _ | Discount _) :: rest => (rest, s)
  | Choose c :: rest => (rest, effect c s d)
  | If test a b :: rest => ((if test s then a else b) ++ rest, s)
  | While test body :: rest => (if test s then body ++ While test body :: rest else rest, s)
  end.

Definition entry (now : configuration) : account := {|
  earned c := match fst now with Earn amount :: _ => amount (snd now) c | _ => 0 end;
  factor c := match fst now with Discount factors :: _ => rate (factors (snd now)) c | _ => 1 end;
|}.

Definition turn_of (c : choice) (s : state) : turn := match drawn c s with Some L => Drawing L | None => Choosing end.

Definition no_say (_ : agent) (m : move) : Prop := m = some_move.

Definition mechanism_turn (now : configuration) : turn :=
  match fst now with [] => Finished | Choose c :: _ => turn_of c (snd now) | _ => Choosing end.

Variable a_cell : cell.

Lemma mechanism_draws now L : mechanism_turn now = Drawing L -> is_lottery L.
Proof.
  destruct now as [[| []] s]; try easy. unfold mechanism_turn, turn_of. simpl.
  destruct (drawn c s) eqn:is_drawn; intros [= <-]. exact (drawn_by_lottery _ _ _ is_drawn).
Qed.

Lemma entry_factors now (_ : profile) c : 0 < factor (entry now) c <= 1.
Proof. destruct now as [[| []] s]; simpl; auto using rate_range; lra. Qed.

Lemma entries_alike i k : In k (prefer i) ->
  exists pace, forall c now (_ : profile), among (terms k) c -> factor (entry now) c = factor (entry now) pace.
Proof.
  intros member. exists (snd (hd (0, a_cell) (terms k))). intros c [[| []] s] _ named; try easy.
  apply (rates_alike _ i k); auto. destruct named as [? ?], (terms k) as [| [w e]]; [easy | exists w; now left].
Qed.

Definition mechanism_game (postcondition : state -> outcome -> Prop) : game := {|
  position := configuration;
  turn_at := mechanism_turn;
  menu now := match fst now with Choose c :: _ => offers c (snd now) | _ => no_say end;
  playable now d := match fst now with Choose c :: _ => may_play c (snd now) d | _ => True end;
  next := advance;
  step now _ := entry now;
  post now := postcondition (snd now);
  order := prefer;
  draws_are_lotteries := mechanism_draws; factor_range := entry_factors; discounted_alike := entries_alike;
|}.

End Mechanisms.

Section Sources.
Context `{names}.

Record source := {
  (** A value for each parameter, and one for each `var`, within their types. *)
  parameters : Type;
  state_type : Type;
  first_cell : cell;
  assume : parameters -> Prop;
  (** A `var` with no start value may start with any. *)
  is_start : parameters -> state_type -> Prop;
  prefer : parameters -> agent -> list number;
  mechanism : forall p, list (statement (state := state_type) (prefer p));
  postcondition : parameters -> state_type -> outcome -> Prop;
}.

Context {src : source}.
Implicit Types (p : parameters src) (s : state_type src).

(** The state that `given` and the formula read is the start state. *)
Record claim := {
  given : parameters src -> state_type src -> Prop;
  claim_kind : kind;
  claim_formula : parameters src -> state_type src -> outcome -> Prop;
}.

Definition game_of p : game := mechanism_game (prefer src p) (first_cell src) (postcondition src p).

Definition start_of p s : position (game_of p) := (mechanism src p, s).

Definition is_case (C : claim) p s : Prop := assume src p /\ is_start src p s /\ given C p s.

Definition holds_in (C : claim) p s : Prop :=
  claim_holds (start_of p s) empty_account (claim_kind C) (claim_formula C p s).

Definition is_true_claim (C : claim) : Prop := forall p s, is_case C p s -> holds_in C p s.

End Sources.
