(** Lower bounds by formulas (docs/formulas.md), in one case and for one outcome in question. Each hypothesis has the
    name of the checker's obligation or condition. *)

Require Import Reals Wellfounded.
Require Import MPL.Basics MPL.Measures MPL.Loops.

Section LowerFormulas.
Context `{setting} {G : game}.
Implicit Type p q : position G.

(** What the checker reads off the source and the derivation. FormulaClaims.v supplies it. *)
Record source_facts (start : position G) := {
  (** The statements that are run on the way to this position come to an end. *)
  arrives : position G -> Prop;
  has_loops : bool;
  loop_free : has_loops = false -> ends_within arrives start;
  finite_types : bool;
  finitely_many : finite_types = true -> exists all : list outcome, forall o, In o all;
  agent_number : agent -> nat;
}.

Record lower_bound := {
  formula : position G -> outcome -> Prop;
  moves : position G -> outcome -> profile;
  after_deviation : position G -> outcome -> agent -> profile -> outcome;
  after_profile : position G -> outcome -> profile -> outcome;
  rank_count : nat;
  rank_steps : nat -> list R;
  ranks : nat -> position G -> outcome -> list R;
}.

Context {start : position G} (facts : source_facts start) (L : lower_bound).

Definition rank_falls (r : nat) p (o : outcome) q (o' : outcome) : Prop :=
  falls (rank_steps L r) (ranks L r p o) (ranks L r q o') False.

Definition holds q (o : outcome) (falling : Prop) : Prop :=
  arrives _ facts q /\ if final q then post q o else formula L q o /\ falling.

Definition shows_ending : Prop := rank_count L <> 0 \/ has_loops _ facts = false.

Definition deviations_are_ranked : Prop :=
  has_loops _ facts = true /\ endless_worst = false /\ finite_types _ facts = false.

(** The checker asks [Deviation] and [Profile] of the witness too, which the proof does not need. *)
Record lower_checked : Prop := {
  EndlessPlay : endless_worst = true -> shows_ending;
  EndlessDeviation : deviations_are_ranked -> forall i, agent_number _ facts i < rank_count L;
  Played : forall p o, final p = false -> formula L p o ->
    let q := next p (moves L p o) in
    legal p (moves L p o) /\ playable p (moves L p o) /\
    holds q o (forall r, r < rank_count L -> rank_falls r p o q o);
  Deviation : forall p o, final p = false -> formula L p o ->
    forall i d, legal p d -> d <> moves L p o -> alone i d (moves L p o) ->
    let threat := after_deviation L p o i d in
    prefers i o threat /\
    holds (next p d) threat (deviations_are_ranked -> rank_falls (agent_number _ facts i) p o (next p d) threat);
  Profile : forall p o, final p = false -> formula L p o ->
    forall d, legal p d -> d <> moves L p o -> holds (next p d) (after_profile L p o d) True;
}.

Hypothesis checked : lower_checked.

Let lower p : value -> Prop := meets (fun o => holds p o True).
Let outcome_of (v : value) : outcome := match v with Worst => some_outcome | Proper o => o end.
Let chosen p (v : value) : profile := moves L p (outcome_of v).
Let below (r : nat) (y x : e_state) : Prop := rank_falls r (fst x) (outcome_of (snd x)) (fst y) (outcome_of (snd y)).
Let threatens i (y x : e_state) : Prop :=
  final (fst y) = false -> deviations_are_ranked -> below (agent_number _ facts i) y x.

Lemma holds_plainly q o falling : holds q o falling -> holds q o True.
Proof. unfold holds. destruct (final q); tauto. Qed.

Lemma holds_at_cut q o falling : holds q o falling -> final q = false -> formula L q o /\ falling.
Proof. intros [_ held] goes_on. now rewrite goes_on in held. Qed.

Lemma formulas_justified : justified lower chosen threatens.
Proof.
  split; intros p [| o] member over; try easy; simpl in member;
    try (destruct (holds_at_cut _ _ _ member over) as [is_in _]).
  - destruct member as [_ allowed]. now rewrite over in allowed.
  - now apply Played.
  - now apply Played.
  - eapply holds_plainly. now apply Played.
  - intros i d ? ? ?. destruct (Deviation checked p o over is_in i d) as [deters held]; auto.
    exists (Proper (after_deviation L p o i d)). split; [exact (holds_plainly _ _ _ held) | split; [assumption |]].
    intros goes_on. now apply (holds_at_cut _ _ _ held).
  - intros d ? ?. exists (Proper (after_profile L p o d)). now apply Profile.
Qed.

Lemma played_ranks_fall r p v (q := next p (chosen p v)) :
  r < rank_count L -> lower p v -> final p = false -> final q = false -> below r (q, v) (p, v).
Proof.
  destruct v as [| o]; [easy |]. intros ? member goes_on still.
  destruct (Played checked p o goes_on) as (_ & _ & held); [now apply (holds_at_cut _ _ _ member) |].
  now apply (holds_at_cut _ _ _ held).
Qed.

Lemma ranks_end_play : rank_count L <> 0 -> all_chosen_plays_end lower chosen.
Proof.
  intros ranked p v member.
  apply (ranked_play_ends _ _ _ formulas_justified v (fun q p => below 0 (q, v) (p, v)) (fun _ => True)); auto.
  - apply (falls_well_founded _ (fun q => ranks L 0 q (outcome_of v))).
  - split; [easy |]. apply played_ranks_fall; auto with arith. lia.
Qed.

Theorem lower_bound_is_sound o : holds start o True -> achieved shows_ending start (Proper o).
Proof.
  intros member. destruct (has_loops _ facts) eqn:loops.
  2: { apply (achieved_weaken True); [easy |].
       apply (loop_free_rule (arrives _ facts) _ _ _ formulas_justified); auto using loop_free. now intros q [|] []. }
  assert (ending : shows_ending -> all_chosen_plays_end lower chosen).
  { intros [? | ?]; [now apply ranks_end_play | congruence]. }
  apply (achieved_weaken _ _ _ _ ending).
  destruct endless_worst eqn:is_worst; [| destruct (finite_types _ facts) eqn:finite].
  - apply (loop_rule_endless_worst _ _ _ formulas_justified); auto. intros q o'. now apply ending, EndlessPlay.
  - destruct (finitely_many _ facts finite) as [all complete].
    apply (loop_rule_finitely_many _ _ _ formulas_justified (map Proper all)); auto.
    intros q [| o'] ? _; [easy | auto using in_map].
  - assert (ranked : deviations_are_ranked) by now repeat split.
    apply (loop_rule_ranked_deviations _ _ _ formulas_justified (fun i => below (agent_number _ facts i))); auto.
    + intros i. apply (falls_well_founded _ (fun x : e_state => ranks L _ (fst x) (outcome_of (snd x)))).
    + intros i q v. apply played_ranks_fall. now apply EndlessDeviation.
Qed.

Corollary play_ends_by_formulas o : shows_ending -> holds start o True -> ending_equilibrium_outcome start (Proper o).
Proof. intros ending member. now apply (achieved_ending _ _ _ ending), lower_bound_is_sound. Qed.

End LowerFormulas.
