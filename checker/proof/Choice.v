(** The choice rule: its three conditions are necessary in every game, and sufficient where all plays end. *)

Require Import MPL.Basics MPL.Plans MPL.Sufficiency MPL.Necessity MPL.Loops.

Section Choice.
Context `{setting} {G : game}.
Implicit Type p q : position G.

(** The three conditions on the profile [d], if [R] says which values each next position allows. *)
Record supports (R : position G -> value -> Prop) p (v : value) (d : profile) : Prop := {
  in_menus : legal p d;
  prescribed : playable p d;
  keeps : R (next p d) v;
  deters : forall i e, legal p e -> alone i e d -> exists u, R (next p e) u /\ at_least i v u;
  leaves_no_gap : forall e, legal p e -> exists u, R (next p e) u;
}.

Lemma row_is_outcome (P : plan G) x : valid P -> listed P x -> equilibrium_outcome (place P x) (worth P x).
Proof. intros. now eapply achieved_outcome, plan_gives_equilibrium. Qed.

Lemma row_is_supported (P : plan G) x :
  valid P -> active P x -> supports equilibrium_outcome (place P x) (worth P x) (witness P x).
Proof.
  intros is_valid is_active. pose proof (valid_consistent _ is_valid) as is_consistent.
  assert (onwards :
    forall d, legal (place P x) d -> equilibrium_outcome (next (place P x) d) (worth P (successor P x d))).
  { intros d ?. rewrite <- successor_place by assumption. auto using row_is_outcome, successor_listed. }
  split; eauto using witness_legal, witness_playable, deviation_deterred.
  rewrite <- (witness_keeps P) by assumption. auto using witness_legal.
Qed.

Theorem conditions_are_necessary p v :
  final p = false -> equilibrium_outcome p v -> exists d, supports equilibrium_outcome p v d.
Proof.
  intros goes_on (P & x & ? & ? & <- & <- & _)%outcome_achieved%equilibrium_gives_plan.
  exists (witness P x). now apply row_is_supported.
Qed.

Lemma worst_outcome_needs_setting p : equilibrium_outcome p Worst -> endless_worst = true.
Proof. intros (P & x & ? & ? & _ & ? & _)%outcome_achieved%equilibrium_gives_plan. eauto using worst_needs_setting. Qed.

Lemma final_outcome_allowed p v : final p = true -> equilibrium_outcome p v -> post_allows p v.
Proof.
  intros over (P & x & is_valid & ? & <- & <- & _)%outcome_achieved%equilibrium_gives_plan.
  now apply (final_allowed P is_valid).
Qed.

(** One step of backward induction. *)
Definition follows_from (R : position G -> value -> Prop) p v : Prop :=
  if final p then post_allows p v else exists d, supports R p v d.

Lemma outcome_follows p v : equilibrium_outcome p v -> follows_from equilibrium_outcome p v.
Proof. unfold follows_from. destruct (final p) eqn:?; auto using final_outcome_allowed, conditions_are_necessary. Qed.

Lemma follows_weaken (R R' : position G -> value -> Prop) p v :
  (forall q u, R q u -> R' q u) -> follows_from R p v -> follows_from R' p v.
Proof.
  unfold follows_from. intros within. destruct (final p); [auto |]. intros [d [? ? ? second third]]. exists d.
  split; auto.
  - intros i e ? ?. destruct (second i e) as (u & ? & ?); eauto.
  - intros e ?. destruct (third e); eauto.
Qed.

Lemma witnesses_exist (R : position G -> value -> Prop) :
  (forall p v, R p v -> follows_from R p v) ->
  exists chosen, forall p v, R p v -> final p = false -> supports R p v (chosen p v).
Proof.
  intros closed.
  destruct (choose_where (fun _ => some_move) (fun '(p, v) => R p v /\ final p = false) (fun '(p, v) => supports R p v))
    as [chosen good].
  - intros [p v] [follows%closed goes_on]. unfold follows_from in follows. now rewrite goes_on in follows.
  - exists (fun p v => chosen (p, v)). intros p v ? ?. now apply (good (p, v)).
Qed.

Lemma closed_set_is_justified (R : position G -> value -> Prop) :
  (forall p v, R p v -> follows_from R p v) -> exists chosen, justified R chosen (fun _ _ _ => True).
Proof.
  intros closed. destruct (witnesses_exist R closed) as [chosen good]. exists chosen.
  split; intros q u member over; try (destruct (good q u member over) as [? ? ? second ?]; auto).
  - apply closed in member. unfold follows_from in member. now rewrite over in member.
  - intros i d ? _ ?. destruct (second i d) as (w & ? & ?); eauto.
Qed.

(** The paper's completeness theorem: [wpre] itself is a lower bound that meets the three conditions. *)
Theorem all_outcomes_are_justified : exists chosen, justified (@equilibrium_outcome _ G) chosen (fun _ _ _ => True).
Proof. exact (closed_set_is_justified _ outcome_follows). Qed.

Theorem choice_rule p v : all_plays_end p -> equilibrium_outcome p v <-> follows_from equilibrium_outcome p v.
Proof.
  intros short. split; [apply outcome_follows |]. intros follows. set (R := follows_from equilibrium_outcome) in *.
  assert (closed : forall q u, R q u -> follows_from R q u) by (intros q u; apply follows_weaken, outcome_follows).
  destruct (closed_set_is_justified R closed) as [chosen is_justified].
  now apply (achieved_outcome True), (loop_free_rule (fun _ => True) _ _ _ is_justified).
Qed.

End Choice.
