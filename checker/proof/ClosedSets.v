(** The choice rule, and a coinductive one, for games with endless plays in which threats cannot fall for ever. *)

Require Import Wf_nat.
From MPL Require Import Basics Plans Sufficiency Necessity Loops Choice Stages.

Section ClosedSets.
Context `{setting} {G : game}.
Implicit Type p q : position G.

(** No move raises the level, and it falls wherever an agent that cares has a say. *)
Definition levels (level : position G -> nat) : Prop :=
  forall p d, final p = false -> legal p d ->
    level (next p d) <= level p /\
    forall i e, ~ careless i -> legal p e -> alone i d e -> d <> e -> level (next p d) < level p.

Lemma levels_give_floors level (P : plan G) :
  levels level -> consistent P -> (forall x, listed P x -> worth P x <> Worst) -> threats_have_floors P.
Proof.
  intros falling is_consistent proper i.
  destruct (classic (careless i)) as [| cares]; [exists some_outcome; auto using at_least_careless |].
  assert (descends : forall x y, steers P i x y ->
            level (place P y) < level (place P x) \/ level (place P y) <= level (place P x) /\ worth P y = worth P x).
  { induction 1 as [| y d _ IH is_active is_legal lone]; [auto |]. rewrite successor_place by assumption.
    destruct (falling _ d (proj2 is_active) is_legal) as [? drops].
    destruct (classic (d = witness P y)) as [-> | differs]; [rewrite witness_keeps by assumption; intuition lia |].
    specialize (drops i _ cares (witness_legal P is_consistent y is_active) lone differs). lia. }
  intros chain. remember (level (place P (chain 0))) as n eqn:is_n. revert chain is_n.
  induction (lt_wf n) as [n _ IH]. intros chain -> is_listed linked. pose proof (steers_chain _ _ _ linked) as ordered.
  destruct (classic (forall k, worth P (chain k) = worth P (chain 0))) as [stays | [j moved]%not_all_ex_not].
  - specialize (proper _ is_listed). destruct (worth P (chain 0)) as [| o]; [easy |].
    exists o. intros k. rewrite stays. apply at_least_refl.
  - destruct (descends (chain 0) (chain j)) as [lower |]; [auto with arith | | tauto].
    destruct (IH _ lower (fun k => chain (k + j))) as [o floor]; simpl; auto.
    { apply (steers_listed P is_consistent i (chain 0)); auto with arith. }
    exists o. intros k. apply (at_least_trans _ _ (worth P (chain (k + j)))); [| apply floor].
    apply (steers_down P is_consistent), ordered. lia.
Qed.

Definition tame : Prop := endless_worst = true \/ exists level, levels level.

Lemma supports_weaken (R R' : position G -> value -> Prop) p v d :
  (forall q u, R q u -> R' q u) -> supports R p v d -> supports R' p v d.
Proof.
  intros within [? ? ? second third]. split; auto.
  - intros i e ? ?. destruct (second i e) as (u & ? & ?); eauto.
  - intros e ?. destruct (third e); eauto.
Qed.

(** Each member meets the three conditions with the set itself, and has a rank that falls if its play must end. *)
Definition ranked (R : nat -> position G -> value -> Prop) : Prop :=
  forall n p v, R n p v ->
    (v = Worst -> endless_worst = true) /\
    if final p then post_allows p v
    else exists d, supports (fun q u => exists m, R m q u) p v d /\ (must_end v -> exists m, m < n /\ R m (next p d) v).

Theorem ranked_are_outcomes R : tame -> ranked R -> forall n p v, R n p v -> equilibrium_outcome p v.
Proof.
  intros is_tame is_ranked. pose (lower q u := exists m, R m q u).
  pose (best := fun '(p, v) d =>
    supports lower p v d /\ (must_end v -> forall n, R n p v -> exists m, m < n /\ R m (next p d) v)).
  destruct (choose_where (fun _ => some_move) (fun '(p, v) => lower p v /\ final p = false) best) as [pick is_best].
  { intros [p v] [member goes_on].
    destruct (dec_inh_nat_subset_has_unique_least_element _ (fun n => classic (R n p v)) member)
      as (n & [[_ step]%is_ranked least] & _).
    rewrite goes_on in step. destruct step as (d & ? & falls). exists d. split; [assumption |].
    intros (m & ? & ?)%falls k ?%least. exists m. split; [lia | assumption]. }
  pose (chosen p v := pick (p, v)).
  assert (is_justified : justified lower chosen (fun _ _ _ => True)).
  { split; intros p v member over; try (destruct (is_best (p, v) (conj member over)) as [[? ? ? second ?] _]; auto).
    - destruct member as [n [_ allowed]%is_ranked]. now rewrite over in allowed.
    - intros i d ? _ ?. destruct (second i d) as (w & ? & ?); eauto. }
  intros n p v member. assert (is_member : lower p v) by now exists n. clear n member.
  apply (achieved_outcome (all_chosen_plays_end lower chosen)). destruct endless_worst eqn:is_worst.
  - apply (loop_rule_endless_worst _ _ _ is_justified); auto. intros q o [n member]. revert q member.
    induction (lt_wf n) as [n _ IH]. intros q member. constructor. intros goes_on.
    destruct (is_best (q, Proper o)) as [_ falls]; [split; [exists n |]; assumption |].
    destruct (falls ltac:(now split) n member) as (m & ? & ?). eauto.
  - destruct is_tame as [| [level falling]]; [congruence |].
    destruct (replies_exist _ _ _ is_justified) as [reply good].
    pose proof (members_consistent _ _ _ is_justified reply good) as is_consistent.
    assert (proper : forall q u, lower q u -> u <> Worst).
    { intros q u [n [setting _]%is_ranked] ?%setting. congruence. }
    apply (members_achieved _ _ _ is_justified reply good); [| assumption].
    split; [assumption | now intros x ?%proper | intros x _ [? _]; congruence |].
    intros _. apply (levels_give_floors level); auto. intros x. apply proper.
Qed.

Definition lasting (n : nat) p (v : value) : Prop := equilibrium_outcome p v /\ lasts n p v.

Lemma outcome_is_lasting p v : equilibrium_outcome p v -> exists n, lasting n p v.
Proof. intros is_outcome. destruct (outcome_lasts p v is_outcome) as [n ?]. now exists n. Qed.

Lemma outcomes_are_ranked : ranked lasting.
Proof.
  intros [| n] p v [is_outcome short]; [easy |]. split; [intros ->; eauto using worst_outcome_needs_setting |].
  destruct (final p) eqn:over; [now apply final_outcome_allowed |]. destruct (short over) as (d & supported & shorter).
  exists d. split; [exact (supports_weaken _ _ _ _ _ outcome_is_lasting supported) |].
  intros ?. exists n. split; [auto | split; [apply supported | now apply shorter]].
Qed.

Lemma allowed_is_outcome p v : tame -> final p = true -> post_allows p v -> equilibrium_outcome p v.
Proof.
  intros is_tame over is_allowed.
  refine (ranked_are_outcomes (fun _ q u => q = p /\ u = v) is_tame _ 0 p v (conj eq_refl eq_refl)).
  intros n q u [-> ->]. rewrite over. split; [now intros -> | assumption].
Qed.

(** A set may rest on itself and on the equilibrium outcomes, but play that must end leaves it at once. *)
Theorem closed_up_to_outcomes (X : position G -> value -> Prop) : tame ->
  (forall p v, X p v ->
     (v = Worst -> endless_worst = true) /\ final p = false /\
     exists d, supports (fun q u => X q u \/ equilibrium_outcome q u) p v d /\
               (must_end v -> equilibrium_outcome (next p d) v)) ->
  forall p v, X p v -> equilibrium_outcome p v.
Proof.
  intros is_tame closed. pose (wider q u := X q u \/ equilibrium_outcome q u).
  pose (R n p v := lasting n p v \/
    X p v /\ exists d, supports wider p v d /\ (must_end v -> exists m, m < n /\ lasting m (next p d) v)).
  assert (all_ranked : forall q u, wider q u -> exists n, R n q u).
  { intros q u [member | [n ?]%outcome_is_lasting]; [| exists n; now left].
    destruct (closed q u member) as (_ & _ & d & ? & ending). destruct (classic (must_end u)) as [must |].
    - destruct (outcome_is_lasting _ _ (ending must)) as [m ?]. exists (S m). right. eauto 8.
    - exists 0. right. split; [assumption |]. now exists d. }
  intros p v member. destruct (all_ranked p v) as [n is_in]; [now left |]. clear member. revert n p v is_in.
  apply (ranked_are_outcomes R is_tame). intros n p v [[? step]%outcomes_are_ranked | (member & d & supported & falls)].
  - split; [assumption |]. destruct (final p); [assumption |]. destruct step as (d & supported & falls). exists d.
    split; [revert supported; apply supports_weaken; intros q u [m ?] | intros (m & ? & ?)%falls];
      exists m; unfold R; auto.
  - destruct (closed p v member) as (? & -> & _). split; [assumption |]. exists d.
    split; [exact (supports_weaken _ _ _ _ _ all_ranked supported) |].
    intros (m & ? & ?)%falls. exists m. unfold R. auto.
Qed.

(** ** The other way, for equilibria whose play ends if [ending] holds *)

Lemma row_is_achieved (ending : Prop) (P : plan G) x :
  valid P -> (ending -> forall x, listed P x -> ends P x) -> active P x ->
  supports (achieved ending) (place P x) (worth P x) (witness P x).
Proof.
  intros is_valid all_end is_active. pose proof (valid_consistent _ is_valid) as is_consistent.
  assert (onwards : forall d, legal (place P x) d -> achieved ending (next (place P x) d) (worth P (successor P x d))).
  { intros d ?. rewrite <- successor_place by assumption.
    apply (achieved_weaken _ _ _ _ all_end), plan_gives_equilibrium; auto using successor_listed. }
  split; eauto using witness_legal, witness_playable, deviation_deterred.
  rewrite <- (witness_keeps P) by assumption. auto using witness_legal.
Qed.

Lemma achieved_is_supported ending p v :
  final p = false -> achieved ending p v -> exists d, supports (achieved ending) p v d.
Proof.
  intros goes_on (P & x & ? & ? & <- & <- & ?)%equilibrium_gives_plan. exists (witness P x). now apply row_is_achieved.
Qed.

Lemma along_play (ending : Prop) v (Q : position G -> Prop) :
  must_end v \/ ending -> (forall p, final p = true -> post_allows p v -> Q p) ->
  (forall p d, final p = false -> supports (achieved ending) p v d -> Q (next p d) -> Q p) ->
  forall p, achieved ending p v -> Q p.
Proof.
  intros sure at_end step p (P & x & is_valid & is_listed & <- & is_worth & all_end)%equilibrium_gives_plan.
  pose proof (valid_consistent _ is_valid) as is_consistent.
  assert (finishing : ends P x) by (subst v; destruct sure; auto using proper_ends).
  induction finishing as [x _ IH]. destruct (final (place P x)) eqn:over; [subst v; auto using final_allowed |].
  assert (is_active : active P x) by now split.
  apply (step _ (witness P x) over); [rewrite <- is_worth; now apply row_is_achieved |].
  rewrite <- successor_place by auto using witness_legal.
  apply IH; [now split | auto using successor_listed, witness_legal | now rewrite witness_keeps].
Qed.

End ClosedSets.
