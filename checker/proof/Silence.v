(** Steps at which nobody has a say do not matter: two games that differ only in those have the same equilibrium
    outcomes. *)

Require Import Relations Wellfounded Wf_nat.
Require Import MPL.Basics MPL.Plans MPL.Sufficiency MPL.Necessity.

Section Silence.
Context `{setting}.

Definition pass : profile := fun _ => some_move.

Definition silent {G : game} (p : position G) : Prop :=
  final p = false /\ playable p pass /\ forall d, legal p d <-> d = pass.

Section TwoGames.
Context {A B : game} (related : position A -> position B -> Prop).

(** After finitely many silent steps on each side, both games are over, or both make the same move. *)
Inductive in_step : position A -> position B -> Prop :=
| both_end p q : final p = true -> final q = true -> (forall o, post p o <-> post q o) -> in_step p q
| both_move p q :
    final p = false -> final q = false -> (forall d, legal p d <-> legal q d) ->
    (forall d, legal p d -> playable p d <-> playable q d) ->
    (forall d, legal p d -> related (next p d) (next q d)) -> in_step p q
| left_waits p q : silent q -> in_step p (next q pass) -> in_step p q
| right_waits p q : silent p -> in_step (next p pass) q -> in_step p q.

Hypothesis stay_in_step : forall p q, related p q -> in_step p q.

(** The same, with a bound on the number of those silent steps. *)
Fixpoint in_step_within (n : nat) (p : position A) (q : position B) : Prop :=
  match n with
  | 0 => (final p = true /\ final q = true /\ forall o, post p o <-> post q o) \/
         (final p = false /\ final q = false /\ (forall d, legal p d <-> legal q d) /\
          (forall d, legal p d -> playable p d <-> playable q d) /\
          forall d, legal p d -> related (next p d) (next q d))
  | S m => (silent q /\ in_step_within m p (next q pass)) \/ (silent p /\ in_step_within m (next p pass) q)
  end.

Lemma count_silent_steps p q : in_step p q -> exists n, in_step_within n p q.
Proof. induction 1 as [| | ? ? ? _ [n ?] | ? ? ? _ [n ?]]; [exists 0 | exists 0 | exists (S n) ..]; simpl; auto 6. Qed.

(** A plan for the second game is copied to the first. *)
Section Copy.
Variables (P : plan B) (is_valid : valid P).
Let is_consistent : consistent P := is_valid.

Record copy := { here : position A; original : row P; patience : nat }.

Definition fits (r : copy) : Prop :=
  listed P (original r) /\ in_step_within (patience r) (here r) (place P (original r)).

Let later : row P -> row P -> Prop := clos_trans _ (played_from P).

Definition imitates (r : copy) (w : profile) (d : profile) (r' : copy) : Prop :=
  fits r' /\ here r' = next (here r) d /\
  (forall i, alone i d w -> steers P i (original r) (original r')) /\
  (d = w -> later (original r') (original r) \/ original r' = original r /\ patience r' < patience r).

Lemma silent_row x : listed P x -> silent (place P x) ->
  let y := successor P x (witness P x) in active P x /\ listed P y /\ place P y = next (place P x) pass.
Proof.
  intros is_listed (goes_on & _ & only) y. assert (is_active : active P x) by now split.
  pose proof (witness_legal P is_consistent x is_active) as is_legal.
  rewrite <- (proj1 (only _) is_legal). subst y. auto using successor_listed, successor_place.
Qed.

Lemma copy_at_the_end r : fits r -> final (here r) = true -> post_allows (here r) (worth P (original r)).
Proof.
  destruct r as [p x n]. unfold fits. simpl. revert x. induction n as [| n IH]; simpl; intros x [is_listed near] over.
  - destruct near as [(_ & over' & same) | [? _]]; [| congruence].
    pose proof (final_allowed P is_consistent x is_listed over'). destruct (worth P x); [easy | now apply same].
  - destruct near as [[is_silent near] | [[? _] _]]; [| congruence].
    destruct (silent_row x is_listed is_silent) as (? & ? & moved).
    rewrite <- (witness_keeps P is_consistent x) by assumption. apply IH; [now rewrite moved | assumption].
Qed.

Lemma copy_moves_on r : fits r -> final (here r) = false ->
  exists w, legal (here r) w /\ playable (here r) w /\ forall d, legal (here r) d -> exists r', imitates r w d r'.
Proof.
  destruct r as [p x n]. unfold imitates, fits. simpl. revert x.
  induction n as [| n IH]; simpl; intros x [is_listed near] goes_on.
  - destruct near as [[? _] | (_ & goes_on' & same & same_playable & onwards)]; [congruence |].
    assert (is_active : active P x) by now split.
    assert (legal p (witness P x)) by now apply same, witness_legal.
    exists (witness P x). split; [assumption | split; [now apply same_playable, witness_playable |]]. intros d is_legal.
    destruct (count_silent_steps _ _ (stay_in_step _ _ (onwards d is_legal))) as [m ?]. apply same in is_legal.
    exists {| here := next p d; original := successor P x d; patience := m |}. simpl.
    rewrite successor_place by assumption. repeat split; auto using successor_listed, steers_step, steers_refl.
    intros ->. left. now apply t_step.
  - destruct near as [[is_silent near] | [(_ & ? & only) near]].
    + destruct (silent_row x is_listed is_silent) as (is_active & ? & moved). rewrite <- moved in near.
      destruct (IH (successor P x (witness P x))) as (w & ? & ? & onwards); auto. exists w.
      do 2 (split; [assumption |]).
      intros d (r' & ? & ? & steered & progress)%onwards. exists r'. do 2 (split; [assumption |]). split.
      * intros i ?. eapply steers_trans; [apply steers_played |]; auto.
      * assert (later (successor P x (witness P x)) x) by now apply t_step.
        intros [? | [-> _]]%progress; left; [eapply t_trans |]; eassumption.
    + exists pass. split; [now apply only | split; [assumption |]]. intros d ->%only.
      exists {| here := next p pass; original := x; patience := n |}. simpl. repeat split; auto using steers_refl.
Qed.

Lemma later_keeps y x : later y x -> worth P y = worth P x.
Proof. induction 1 as [y x [? ->] |]; [now apply witness_keeps | congruence]. Qed.

Section Chosen.
Variables (w : copy -> profile) (go : copy * profile -> copy).
Hypothesis is_good : forall r, fits r /\ final (here r) = false ->
  legal (here r) (w r) /\ playable (here r) (w r) /\ forall d, legal (here r) d -> imitates r (w r) d (go (r, d)).

Definition copies : plan A := {|
  row := copy; listed := fits; place := here; worth r := worth P (original r); witness := w; successor r d := go (r, d);
|}.

Lemma copy_progress r (r' := go (r, w r)) : active copies r ->
  later (original r') (original r) \/ original r' = original r /\ patience r' < patience r.
Proof. intros (is_legal & _ & imitation)%is_good. now apply (imitation _ is_legal). Qed.

Lemma copy_steers i r r' : steers copies i r r' -> steers P i (original r) (original r').
Proof. induction 1 as [| r' d _ IH ? ? ?]; [constructor |]. apply (steers_trans _ _ _ _ _ IH). now apply is_good. Qed.

Lemma copy_ends r : ends P (original r) -> ends copies r.
Proof.
  intros ending%Acc_clos_trans. remember (original r) as x eqn:is_x. revert r is_x. induction ending as [x _ outer].
  intros r. induction (well_founded_ltof _ patience r) as [r _ inner]. intros ->. constructor. intros r' [is_active ->].
  destruct (copy_progress r is_active) as [? | [? ?]]; [eapply outer | apply inner]; eauto.
Qed.

Lemma copies_valid : valid copies.
Proof.
  split; [split | ..].
  - exact copy_at_the_end.
  - intros r ?. now apply is_good.
  - intros r ?. now apply is_good.
  - intros r d ? ?. now apply is_good.
  - intros r d ? ?. now apply is_good.
  - intros r [? | [same _]]%copy_progress; simpl; [now apply later_keeps | now rewrite same].
  - intros r i d ? ? ?. apply (steers_down P is_consistent). now apply is_good.
  - intros r [? _]. now apply (worst_needs_setting P).
  - intros r [? _] ?. now apply copy_ends, proper_ends.
  - intros any i chain [? _] linked.
    apply (floors P is_valid any i (fun n => original (chain n))); auto using copy_steers.
Qed.

End Chosen.

Lemma copy_achieved r : fits r -> achieved (forall x, listed P x -> ends P x) (here r) (worth P (original r)).
Proof.
  intros is_listed.
  destruct (choose_where pass (fun r => fits r /\ final (here r) = false) _ (fun r '(conj a b) => copy_moves_on r a b))
    as [w good_w].
  destruct (choose_where r (fun '(r, d) => (fits r /\ final (here r) = false) /\ legal (here r) d)
                           (fun '(r, d) => imitates r (w r) d)) as [go good_go].
  { intros [r' d] [? ?]. now apply good_w. }
  assert (good : forall r, fits r /\ final (here r) = false ->
    legal (here r) (w r) /\ playable (here r) (w r) /\ forall d, legal (here r) d -> imitates r (w r) d (go (r, d))).
  { intros r' ?. do 2 (split; [now apply good_w |]). intros d ?. now apply (good_go (r', d)). }
  eapply achieved_weaken; [| exact (plan_gives_equilibrium _ (copies_valid w go good) r is_listed)].
  intros all_end r' [? _]. apply copy_ends; auto.
Qed.

End Copy.

Lemma achieved_in_first ending p q v : related p q -> achieved ending q v -> achieved ending p v.
Proof.
  intros [n near]%stay_in_step%count_silent_steps.
  intros (P & x & is_valid & is_listed & <- & <- & all_end)%equilibrium_gives_plan.
  apply (achieved_weaken _ _ _ _ all_end), (copy_achieved P is_valid {| here := p; original := x; patience := n |}).
  now split.
Qed.

End TwoGames.

Lemma in_step_flip {A B : game} (related : position A -> position B -> Prop) p q :
  in_step related p q -> in_step (fun q p => related p q) q p.
Proof.
  induction 1 as [| p q ? ? same ? ? | |]; [apply both_end | apply both_move | apply right_waits | apply left_waits];
    auto; try easy; intros d ?%same; [symmetry |]; auto.
Qed.

Theorem silence_does_not_matter {A B : game} (related : position A -> position B -> Prop) :
  (forall p q, related p q -> in_step related p q) ->
  forall ending p q v, related p q -> achieved ending p v <-> achieved ending q v.
Proof.
  intros stay ending p q v is_related. split; [| now apply (achieved_in_first related)].
  apply (achieved_in_first (fun q p => related p q)); auto using in_step_flip.
Qed.

End Silence.
