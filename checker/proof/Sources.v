(** A source and its claims, as docs/language.md defines them. A source has one game for each value of its parameters,
    and a claim speaks of all its cases. *)

Require Import List Rdefinitions MPL.Game MPL.Programs MPL.Orders.
Import ListNotations.

Record source := {
  agent_type : Type;
  number_of_agent : agent_type -> nat;
  move_type : Type;
  a_move : move_type;
  outcome_type : Type;
  an_outcome : outcome_type;
  (** A value for each parameter, and one for each `var`, within their types. *)
  parameters : Type;
  state_type : Type;
  (** A cell is one scalar of a parameter or of a `var`. *)
  cell : Type;
  scalar : Type;
  read : parameters -> state_type -> cell -> scalar;

  assume : parameters -> Prop;
  (** [None] for a parameter, and for a `var` that is declared without one. *)
  start_value : parameters -> cell -> option scalar;
  prefer : parameters -> agent_type -> @order outcome_type;
  is_careless : agent_type -> bool;
  is_endless_worst : bool;
  mechanism : parameters -> @statement agent_type move_type state_type;
  postcondition : parameters -> state_type -> outcome_type -> Prop;
}.

(** The state that `given` and the formula read is the start state. *)
Record claim (src : source) := {
  given : parameters src -> state_type src -> Prop;
  claim_kind : kind;
  claim_formula : parameters src -> state_type src -> outcome_type src -> Prop;
}.
Arguments given {src}.
Arguments claim_kind {src}.
Arguments claim_formula {src}.

Section Meaning.
Context {src : source}.
Implicit Types (C : claim src) (p : parameters src) (s : state_type src).

Definition order_of p i : order := if is_careless src i then Number (fun _ => 0%R) else prefer src p i.

Lemma careless_order p i a b : is_careless src i = true -> good (order_of p i) a b.
Proof. unfold order_of. intros ->. now right. Qed.

Definition setting_of p : setting := {|
  agent := agent_type src;
  move := move_type src;
  outcome := outcome_type src;
  some_move := a_move src;
  some_outcome := an_outcome src;
  prefers i := good (order_of p i);
  prefers_refl i := proj1 (orders_are_preorders (order_of p i));
  prefers_trans i := proj2 (orders_are_preorders (order_of p i));
  careless i := is_careless src i = true;
  careless_prefers := careless_order p;
  endless_worst := is_endless_worst src;
|}.

Definition game_of p : @game (setting_of p) := @program_game (setting_of p) _ (postcondition src p).

Definition start_of p s : @position (setting_of p) (game_of p) := ([mechanism src p], s).

(** A `var` with no start value may start with any. *)
Definition is_start p s : Prop := forall c x, start_value src p c = Some x -> read src p s c = x.

Definition is_case C p s : Prop := assume src p /\ is_start p s /\ given C p s.

Definition holds_in C p s : Prop := @claim_holds (setting_of p) _ (start_of p s) (claim_kind C) (claim_formula C p s).

Definition is_true_claim C : Prop := forall p s, is_case C p s -> holds_in C p s.

End Meaning.

(** The source that a claim with `final(x)` is about (cert-format/src/finals.rs). [x] gives the `var`s that it names. *)
Definition with_finals (src : source) {X : Type} (an_x : X) (x : state_type src -> X) : source := {|
  outcome_type := outcome_type src * X;
  an_outcome := (an_outcome src, an_x);
  prefer p i := order_through fst (prefer src p i);
  postcondition p s o := postcondition src p s (fst o) /\ snd o = x s;

  number_of_agent := number_of_agent src; a_move := a_move src; read := read src; assume := assume src;
  start_value := start_value src; is_careless := is_careless src; is_endless_worst := is_endless_worst src;
  mechanism := mechanism src;
|}.
