(** Dominance without strategies. Two plays that part never meet again, so whatever can come of following and whatever
    can come of leaving can come at once. The two forms differ only in what the others may do where the plays part. *)

Require Import MPL.Basics MPL.Plays MPL.Detours MPL.Strategies.

Section Departures.
Context `{setting} {G : game} (start : position G) (rule : position G -> profile).
Notation allowed := (allowed rule).
Notation followed := (followed start rule).

Lemma allowed_freely p d : allowed nobody p d <-> legal p d.
Proof. split; [now intros [] | now split]. Qed.

Lemma followed_possible followers h : followed followers h -> possible start h.
Proof. induction 1 as [| h d _ ? ? []]; now constructor. Qed.

Lemma possible_followed h : possible start h -> followed nobody h.
Proof. induction 1; constructor; auto. now apply allowed_freely. Qed.

Lemma strategies_exist : no_fault start rule nobody -> exists s, within_menus start s.
Proof.
  intros live.
  destruct (choose_where (fun _ => some_move) (fun h => possible start h /\ final (after start h) = false)
              (fun h => allowed nobody (after start h))) as [s good].
  - intros h [?%possible_followed ?]. auto.
  - exists s. intros h ? ?. now apply good.
Qed.

Section Followers.
Variable followers : agent -> Prop.

Inductive may_end (o : outcome) (p : position G) : Prop :=
| ends_here : final p = true -> post p o -> may_end o p
| ends_later d : final p = false -> allowed followers p d -> may_end o (next p d) -> may_end o p.

Definition may_go_on (p : position G) : Prop :=
  exists set : position G -> Prop,
    set p /\ forall q, set q -> final q = false /\ exists d, allowed followers q d /\ set (next q d).

(** What can come of a position if the followers follow. *)
Definition may_bring p (v : value) : Prop := meets (fun o => may_end o p) v \/ may_go_on p /\ endless_value v.

Lemma yields_may_bring f s :
  respects_post start f ->
  (forall h, followed followers h -> final (after start h) = false -> allowed followers (after start h) (s h)) ->
  forall h v, followed followers h -> yields start f s h v -> may_bring (after start h) v.
Proof.
  intros respects obeys h v here [z finished | play endless]; [left | right; split].
  - induction finished as [| h z goes_on _ IH]; [apply ends_here; eauto using followed_possible |].
    apply (ends_later _ _ (s h)); auto. apply IH. constructor; auto.
  - exists (fun q => exists g, after start g = q /\ followed followers g /\ never_finishes start s g play).
    split; [eauto |]. intros q (g & <- & ? & [? ?]%never_finishes_step). split; [assumption |].
    exists (s g). split; [auto |]. exists (s g :: g). auto using followed_move.
  - unfold endless_value. now destruct endless_worst.
Qed.

Definition switched (t : strategies) : strategies :=
  fun h j => if decide (followers j) then rule (after start h) j else t h j.

Lemma switched_same t h : allowed followers (after start h) (t h) -> switched t h = t h.
Proof. intros [_ obeys]. extensionality j. unfold switched. destruct (decide _); [symmetry |]; auto. Qed.

Lemma switched_detour f t h d v :
  final (after start h) = false -> yields start f (switched t) (switched (fun _ => d) h :: h) v ->
  yields start f (switched (redirect t h d)) h v.
Proof.
  intros goes_on brings. apply (yields_after_detour _ _ (switched t)); [assumption | |].
  - intros g elsewhere. unfold switched. now rewrite <- redirect_elsewhere.
  - unfold switched at 2. now rewrite redirect_here.
Qed.

Lemma may_bring_yields f0 t0 h v :
  respects_post start f0 -> within_menus start t0 -> may_bring (after start h) v ->
  exists f t, respects_post start f /\ within_menus start t /\ yields start f (switched t) h v.
Proof.
  intros respects within [ending | [(set & here & onwards) fitting]].
  - destruct v as [| o]; [easy |]. simpl in ending. remember (after start h) as p eqn:is_p. revert h is_p.
    induction ending as [p | p d ? is_allowed _ IH]; intros h ->.
    + destruct (end_with start f0 h o) as (f & ? & ?); eauto.
    + destruct (IH (d :: h) eq_refl) as (f & t & ? & ? & ?). exists f, (redirect t h d).
      split; [assumption | split; [apply redirect_within, is_allowed; assumption |]].
      apply switched_detour; [| rewrite switched_same]; assumption.
  - destruct (go_on_with start f0 v respects fitting) as (f & ? & brings).
    destruct (choose_where (t0 []) set (fun q d => allowed followers q d /\ set (next q d))) as [way is_way];
      [apply onwards |].
    pose (t g := if decide (set (after start g)) then way (after start g) else t0 g).
    assert (on_way : forall g, set (after start g) -> switched t g = way (after start g)).
    { intros g ?. rewrite switched_same; unfold t; destruct (decide _); try easy. now apply is_way. }
    exists f, t. split; [assumption | split].
    { intros g. unfold t. destruct (decide _); [intros; now apply is_way | auto]. }
    destruct (some_play_follows h (switched t)) as (play & begins & follows).
    apply (brings _ _ play). split; [assumption |]. intros n later. split; [apply onwards | auto].
    induction later as [| n later IH]; [now rewrite begins |]. simpl. rewrite follows, on_way by assumption.
    now apply is_way.
Qed.

End Followers.

Lemma switched_nobody t : switched nobody t = t.
Proof. extensionality h. extensionality j. unfold switched. now destruct (decide _). Qed.

Variables (obviously : bool) (i : agent).

Lemma switched_switches t : switches start rule i t (switched (only i) t).
Proof.
  intros h. unfold switched, only. split; [| intros j ?]; destruct (decide _); try reflexivity; congruence.
Qed.

(** At [p] the agent follows in the profile [d], and leaves in [e]. *)
Definition departs p (d e : profile) : Prop :=
  final p = false /\ allowed (only i) p d /\ legal p e /\ e i <> rule p i /\ (obviously = false -> alone i d e).

(** Where the agent might first leave, [v] can come of following and [u] of leaving. *)
Definition rivals (v u : value) : Prop :=
  exists h d e, followed (only i) h /\ departs (after start h) d e /\
                may_bring (only i) (next (after start h) d) v /\ may_bring nobody (next (after start h) e) u.

Section Sufficient.
Hypothesis rule_in_menu : no_fault start rule (only i).

Lemma switch_is_allowed t s h :
  within_menus start t -> switches start rule i t s -> followed (only i) h -> final (after start h) = false ->
  allowed (only i) (after start h) (s h).
Proof.
  intros within switch here goes_on. destruct (switch h) as [own others]. split; [| now intros j <-].
  intros j. destruct (classic (j = i)) as [-> | other];
    [| rewrite others; [apply within |]; eauto using followed_possible].
  destruct (rule_in_menu h here goes_on) as (d & is_legal & obeys). rewrite own. unfold named. now rewrite <- obeys.
Qed.

Lemma parting_gives_rivals f h others s t v u :
  respects_post start f -> followed (only i) h -> final (after start h) = false ->
  within_menus start others -> switches start rule i others s -> within_menus start t ->
  t h i <> named start rule h i -> (obviously = false -> alone i (s h) (t h)) ->
  yields start f s h v -> yields start f t h u -> rivals v u.
Proof.
  intros respects here goes_on within switch within' leaves lone following%yields_step leaving%yields_step; auto.
  pose proof (fun g => switch_is_allowed others s g within switch) as obeys.
  pose proof (followed_possible _ _ here) as can_happen.
  exists h, (s h), (t h). split; [assumption | split; [unfold departs; auto 6 | split]].
  - apply (yields_may_bring _ f s respects obeys (s h :: h)); auto using followed_move.
  - apply (yields_may_bring _ f t respects) with (h := t h :: h); auto using possible_followed, possible_move.
    intros g ?%followed_possible ?. apply allowed_freely. auto.
Qed.

Lemma dominant_if_no_rival_is_better :
  (forall v u, rivals v u -> at_least i v u) -> dominant_in_form start rule obviously i.
Proof.
  intros no_better. generalize parting_gives_rivals. destruct obviously; intros parting.
  { intros f h others s t v u. intros. now apply no_better, (parting f h others s t). }
  intros f t s v u respects within switch following leaving. apply NNPP. intros better.
  enough (yields start f t [] v) as same.
  { apply better. rewrite (yields_unique _ _ _ _ _ _ same leaving). apply at_least_refl. }
  apply (yields_along start (fun h => followed (only i) h /\ yields start f s h v /\ yields start f t h u) f f s);
    auto using followed_start.
  intros h (here & by_s & by_t) goes_on. destruct (switch h) as [own others].
  assert (same : s h = t h).
  { extensionality j. destruct (classic (j = i)) as [-> |]; [| auto]. rewrite own. apply NNPP. intros ?.
    apply better, no_better, (parting f h t s t); auto. }
  split; [assumption | split; [constructor; eauto using switch_is_allowed |]].
  split; [| rewrite same]; now apply yields_step.
Qed.

End Sufficient.

Lemma both_at_once f0 t0 h d e v u :
  respects_post start f0 -> within_menus start t0 -> d <> e ->
  may_bring (only i) (next (after start h) d) v -> may_bring nobody (next (after start h) e) u ->
  exists f t, respects_post start f /\ within_menus start t /\
              yields start f (switched (only i) t) (d :: h) v /\ yields start f t (e :: h) u.
Proof.
  intros respects within differ following leaving.
  destruct (may_bring_yields _ f0 t0 (d :: h) v respects within following) as (f & s & ? & ? & by_s).
  destruct (may_bring_yields _ f0 t0 (e :: h) u respects within leaving) as (f' & t & ? & ? & by_t).
  rewrite switched_nobody in by_t. exists (graft_outcomes (d :: h) f f'), (graft (d :: h) s t).
  split; [| split; [| split; [| now apply yields_outside]]].
  - intros g. simpl. unfold graft. destruct (decide _); auto.
  - intros g. unfold graft. destruct (decide _); auto.
  - revert by_s. apply yields_inside. intros g ?. unfold switched, graft. now destruct (decide (extends _ _)).
Qed.

Lemma dominant_in_subgames f h v u :
  dominant start rule i -> respects_post start f -> followed (only i) h ->
  forall t, within_menus start t -> yields start f (switched (only i) t) h v -> yields start f t h u -> at_least i v u.
Proof.
  intros is_dominant respects. induction 1 as [| h d _ IH goes_on is_allowed]; intros t within ? ?.
  - eapply is_dominant; eauto using switched_switches.
  - apply (IH (redirect t h d)); [apply redirect_within, is_allowed; assumption | | now apply yields_redirected].
    apply switched_detour; [| rewrite switched_same]; assumption.
Qed.

Lemma no_rival_is_better :
  post_is_total start -> no_fault start rule nobody -> dominant_in_form start rule obviously i ->
  forall v u, rivals v u -> at_least i v u.
Proof.
  intros [f0 respects0]%post_is_respected [t0 within0]%strategies_exist is_dominant v u.
  intros (h & d & e & here & (goes_on & is_allowed & is_legal & leaves & lone) & following & leaving).
  pose proof (proj2 is_allowed i eq_refl) as obeys.
  destruct (both_at_once f0 t0 h d e v u) as (f & t & respects & within & by_s & by_t); auto; [congruence |].
  apply yields_redirected in by_t; [| assumption]. destruct obviously.
  - apply (is_dominant f h (redirect t h d) (switched (only i) (redirect t h d)) (redirect t h e));
      auto using redirect_within, switched_switches; [apply redirect_within, is_allowed; assumption | |].
    + now rewrite redirect_here.
    + apply switched_detour; [| rewrite switched_same]; assumption.
  - apply (dominant_in_subgames f h v u is_dominant respects here (redirect t h e)); auto using redirect_within.
    apply switched_detour; [assumption |]. replace (switched _ _ h) with d; [assumption |].
    extensionality j. unfold switched, only. destruct (decide _) as [<- |]; [| apply lone]; auto.
Qed.

End Departures.
