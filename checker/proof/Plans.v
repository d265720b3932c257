(** A plan describes an equilibrium without strategies or an outcome function. Each of its rows has a position, the
    value that play brings from there, the profile that is played, and a row to go on with after each profile.

    Sufficiency.v and Necessity.v show that the equilibrium outcomes are exactly the values of valid plans. Every
    other proof uses plans and never looks at a strategy. *)

Require Import MPL.Basics.

Section Plans.
Context `{setting}.

Record plan (G : game) := {
  row : Type;
  listed : row -> Prop;
  place : row -> position G;
  worth : row -> value;
  witness : row -> profile;
  successor : row -> profile -> row;
}.
Global Arguments row {G}.
Global Arguments listed {G}.
Global Arguments place {G}.
Global Arguments worth {G}.
Global Arguments witness {G}.
Global Arguments successor {G}.

Context {G : game} (P : plan G).

Definition active (x : row P) : Prop := listed P x /\ final (place P x) = false.

Definition played_from (y x : row P) : Prop := active x /\ y = successor P x (witness P x).

Definition ends : row P -> Prop := Acc played_from.

(** The rows to which one agent can steer play while the others keep to the plan. *)
Inductive steers (i : agent) (x : row P) : row P -> Prop :=
| steers_refl : steers i x x
| steers_step y d :
    steers i x y -> active y -> legal (place P y) d -> alone i d (witness P y) -> steers i x (successor P y d).

(** The conditions on one move. *)
Record consistent : Prop := {
  final_allowed : forall x, listed P x -> final (place P x) = true -> post_allows (place P x) (worth P x);
  witness_legal : forall x, active x -> legal (place P x) (witness P x);
  witness_playable : forall x, active x -> playable (place P x) (witness P x);
  successor_listed : forall x d, active x -> legal (place P x) d -> listed P (successor P x d);
  successor_place : forall x d, active x -> legal (place P x) d -> place P (successor P x d) = next (place P x) d;
  witness_keeps : forall x, active x -> worth P (successor P x (witness P x)) = worth P x;
  deviation_deterred : forall x i d,
    active x -> legal (place P x) d -> alone i d (witness P x) -> at_least i (worth P x) (worth P (successor P x d));
}.

(** An agent that deviates for ever meets a chain of threats. Its play needs an outcome that is no better than any. *)
Definition threats_have_floors : Prop :=
  forall i (chain : nat -> row P),
    listed P (chain 0) -> (forall n, steers i (chain n) (chain (S n))) ->
    exists o, forall n, at_least i (worth P (chain n)) (Proper o).

Record valid : Prop := {
  valid_consistent :> consistent;
  worst_needs_setting : forall x, listed P x -> worth P x = Worst -> endless_worst = true;
  proper_ends : forall x, listed P x -> must_end (worth P x) -> ends x;
  floors : endless_worst = false -> threats_have_floors;
}.

Lemma steers_trans i x y z : steers i x y -> steers i y z -> steers i x z.
Proof. induction 2; auto using steers_step. Qed.

Lemma steers_chain i chain :
  (forall n, steers i (chain n) (chain (S n))) -> forall n m, n <= m -> steers i (chain n) (chain m).
Proof. induction 2; eauto using steers_refl, steers_trans. Qed.

Hypothesis is_consistent : consistent.

Lemma steers_listed i x y : listed P x -> steers i x y -> listed P y.
Proof. destruct 2; auto using successor_listed. Qed.

Lemma steers_down i x y : steers i x y -> at_least i (worth P x) (worth P y).
Proof. induction 1; eauto using at_least_refl, at_least_trans, deviation_deterred. Qed.

Lemma steers_played i x : active x -> steers i x (successor P x (witness P x)).
Proof. auto using steers_step, steers_refl, witness_legal, alone_refl. Qed.

End Plans.
