(** Upper bounds, by induction on stages. To show that a bound holds of an equilibrium outcome, one may assume the
    three conditions for some profile, and all bounds of earlier stages. If the play must end, one may also assume a
    bound of the same stage, but only of that same value after that same profile. *)

Require Import MPL.Basics MPL.Plans MPL.Necessity MPL.Choice.

Section Stages.
Context `{setting} {G : game}.

(** [v] is an equilibrium outcome of [p], and if its play must end, that takes fewer than [n] moves. *)
Fixpoint lasts (n : nat) (p : position G) (v : value) : Prop :=
  match n with
  | 0 => False
  | S m => final p = false -> exists d, supports equilibrium_outcome p v d /\ (must_end v -> lasts m (next p d) v)
  end.

Lemma outcome_lasts p v : equilibrium_outcome p v -> exists n, lasts n p v.
Proof.
  intros is_outcome. destruct (classic (must_end v)) as [must | need_not].
  2: { exists 1. intros goes_on. destruct (conditions_are_necessary p v) as [d ?]; auto. exists d. tauto. }
  apply outcome_achieved, equilibrium_gives_plan in is_outcome as (P & x & is_valid & is_listed & <- & <- & _).
  pose proof (valid_consistent _ is_valid) as is_consistent.
  induction (proper_ends P is_valid x is_listed must) as [x _ IH].
  destruct (final (place P x)) eqn:over; [exists 1; simpl; congruence |].
  assert (is_active : active P x) by now split.
  destruct (IH (successor P x (witness P x))) as [n shorter];
    rewrite ?witness_keeps; auto using successor_listed, witness_legal; [now split |].
  rewrite successor_place, witness_keeps in shorter; auto using witness_legal.
  exists (S n). intros _. exists (witness P x). auto using row_is_supported.
Qed.

Variables (bound : Type) (about : bound -> position G) (allows : bound -> value -> Prop).
Variables earlier no_later : bound -> bound -> Prop.

Definition is_right (b : bound) : Prop :=
  forall v, final (about b) = false -> equilibrium_outcome (about b) v -> allows b v.

Theorem stage_induction :
  well_founded (fun y x => earlier (fst y) (fst x) \/ no_later (fst y) (fst x) /\ snd y < snd x) ->
  (forall b v d,
     final (about b) = false -> equilibrium_outcome (about b) v -> supports equilibrium_outcome (about b) v d ->
     (forall c, earlier c b -> is_right c) ->
     (must_end v -> forall c, no_later c b -> about c = next (about b) d -> final (about c) = false -> allows c v) ->
     allows b v) ->
  forall b, is_right b.
Proof.
  intros no_descent step.
  assert (timed : forall x v, lasts (snd x) (about (fst x)) v -> final (about (fst x)) = false ->
                              equilibrium_outcome (about (fst x)) v -> allows (fst x) v).
  { intros x. induction (no_descent x) as [[b [| n]] _ IH]; simpl; [easy |]. intros v lasting goes_on is_outcome.
    destruct (lasting goes_on) as (d & supported & shorter). apply (step b v d); auto.
    - intros c ? u ? is_outcome'. destruct (outcome_lasts _ _ is_outcome') as [m ?]. apply (IH (c, m)); auto.
    - intros must c ? is_next ?. apply (IH (c, n)); simpl; auto; rewrite is_next; [auto | apply supported]. }
  intros b v ? is_outcome. destruct (outcome_lasts _ _ is_outcome) as [n ?]. now apply (timed (b, n)).
Qed.

End Stages.
