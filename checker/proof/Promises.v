(** The equilibria of a game with totals are the tame plans from which no single deviation pays. *)

Require Import MPL.Lotteries MPL.Fading.
Local Open Scope R_scope.

Section Promises.
Context `{names} {G : game} (start : position G).
Implicit Types (p q : position G) (h : history).
Notation after := (after start).
Notation possible := (possible start).

(** If each way [d] is followed by [onward d], then playing [w] brings [o], and no deviation pays. A draw
    ignores [w]. *)
Definition supports p (o : outcome) (w : profile) (onward : profile -> outcome) : Prop :=
  o = mean p (chances p (surely w)) onward /\
  (turn_at p = Choosing -> legal p w /\ playable p w /\
     forall i d, legal p d -> alone i d w -> lex (order G i) o (worth (step p d) (onward d))).

Definition plan (V : history -> outcome) (s : strategies) : Prop :=
  forall h, possible h -> if over (after h) then post (after h) (V h)
    else supports (after h) (V h) (s h) (fun d => V (d :: h)).

Lemma choice_goes_on p : turn_at p = Choosing -> over p = false.
Proof. unfold over. now intros ->. Qed.

Lemma choice_way p d : turn_at p = Choosing -> way p d <-> legal p d.
Proof. unfold way. now intros ->. Qed.

Lemma choice_chances p L : turn_at p = Choosing -> chances p L = L.
Proof. unfold chances. now intros ->. Qed.

Lemma draw_chances p L M : over p = false -> turn_at p <> Choosing -> chances p L = chances p M.
Proof. unfold over, chances. now destruct (turn_at p). Qed.

Lemma supports_fits p o w onward : over p = false -> supports p o w onward -> fits p (chances p (surely w)).
Proof. intros ? [_ chosen]. apply move_fits; [easy | apply chosen]. Qed.

Lemma start_goes_on h : possible h -> over (after h) = false -> over start = false.
Proof. induction h as [| d h IH]; [easy |]. intros [? ?] _. eauto using way_goes_on. Qed.

(** The profile [d], but with the move [a] for agent [i]. *)
Definition but (d : profile) (i : agent) (a : move) : profile := fun j => if decide (j = i) then a else d j.

Lemma but_own d i a : but d i a i = a.
Proof. unfold but. now destruct (decide (i = i)). Qed.

Lemma but_alone d i a : alone i (but d i a) d.
Proof. intros j ?. unfold but. now destruct (decide (j = i)). Qed.

Lemma but_legal p d i a : legal p d -> menu p i a -> legal p (but d i a).
Proof. intros ? ? j. unfold but. destruct (decide (j = i)) as [-> |]; auto. Qed.

Lemma alone_same i d e : alone i d e -> d i = e i -> d = e.
Proof. intros ? ?. extensionality j. destruct (classic (j = i)) as [-> |]; auto. Qed.

(** The three conditions on a choice, or the one on a draw, give one outcome after each way. *)
Lemma gather_support (promised : position G -> outcome -> Prop) p o w kept : over p = false ->
  (turn_at p = Choosing -> legal p w /\ playable p w) -> o = mean p (chances p (surely w)) kept ->
  (forall d, among (chances p (surely w)) d -> promised (next p d) (kept d)) ->
  (turn_at p = Choosing -> forall i d, legal p d -> d <> w -> alone i d w ->
     exists u, promised (next p d) u /\ lex (order G i) o (worth (step p d) u)) ->
  (turn_at p = Choosing -> forall d, legal p d -> d <> w -> exists u, promised (next p d) u) ->
  exists onward, supports p o w onward /\ forall d, way p d -> promised (next p d) (onward d).
Proof.
  unfold supports, over, way, chances. destruct (turn_at p); [easy | | now exists kept].
  rewrite mean_surely. intros _ chosen is_worth played deterred no_gap. destruct (chosen eq_refl).
  destruct (choose_where o (legal p) (fun d u => promised (next p d) u /\ (d = w -> u = kept w) /\
                                                 forall i, alone i d w -> lex (order G i) o (worth (step p d) u)))
    as [onward good].
  - intros d ?. destruct (classic (d = w)) as [-> | other].
    { exists (kept w). rewrite <- is_worth. split; [now apply played, among_surely | auto using lex_refl]. }
    destruct (classic (exists i, alone i d w)) as [[i by_i] | joint].
    + destruct (deterred eq_refl i d) as (u & ? & ?); auto. exists u. do 2 (split; [easy |]). intros j by_j.
      destruct (classic (i = j)) as [<- |]; [easy |]. destruct other. apply (alone_same i); auto.
    + destruct (no_gap eq_refl d) as [u ?]; auto. exists u. do 2 (split; [easy |]). intros i ?. destruct joint. eauto.
  - exists onward. split; [split | now apply good].
    + rewrite mean_surely. now replace (onward w) with (kept w) by (symmetry; now apply good).
    + intros _. do 2 (split; [easy |]). intros. now apply good.
Qed.

Section OnePlan.
Variables (V : history -> outcome) (s : strategies) (planned : plan V s).

Lemma plan_supports h : possible h -> over (after h) = false -> supports (after h) (V h) (s h) (fun d => V (d :: h)).
Proof. intros held%planned goes_on. now rewrite goes_on in held. Qed.

Lemma plan_respects_post : respects_post start V.
Proof. intros h held%planned ended. now rewrite ended in held. Qed.

Lemma plan_within_menus : within_menus start s.
Proof. intros h [? ?]. apply plan_supports; auto using choice_goes_on. Qed.

Variables (settled : settles start) (bounded : tame_outcomes start V).

Lemma plan_is_kept f h :
  (forall g, possible g -> over (after g) = true -> f g = V g) -> possible h -> has_value start f (pure s) h (V h).
Proof.
  intros same. apply tame_solution_is_the_value; auto using pure_in_menus, plan_within_menus.
  - intros g ? ?. rewrite same by easy. now apply plan_respects_post.
  - intros g ?. destruct (over (after g)) eqn:goes_on; [symmetry; auto | now apply plan_supports].
Qed.

(** The agent may deviate for ever, and at random. *)
Theorem one_shot_deviation f b i h : (forall g, possible g -> over (after g) = true -> f g = V g) ->
  in_menus start b -> (forall g d, at_choice start g -> among (b g) d -> alone i d (s g)) -> possible h ->
  no_worse start i f h (pure s) b.
Proof.
  intros same menus deviates is_possible.
  assert (allowed : respects_post start f) by (intros g ? ?; rewrite same by easy; now apply plan_respects_post).
  destruct (value_function start f b menus allowed settled) as (U & ? & solved & ?).
  exists (V h), (U h). split; [now apply plan_is_kept | split; [auto |]].
  apply (lex_comparison start i V U) with (X := possible); auto. clear h is_possible.
  intros h is_possible. split; [easy |]. specialize (solved h is_possible). simpl in solved.
  destruct (over (after h)) eqn:goes_on; [left; rewrite solved, same by easy; apply lex_refl | right].
  pose proof (behaviour_fits start b h menus is_possible goes_on) as fit.
  exists (chances (after h) (b h)). split; [easy | split; [eauto using fits_possible | split; [easy |]]].
  destruct (plan_supports h is_possible goes_on) as [is_mean chosen].
  destruct (classic (turn_at (after h) = Choosing)) as [choice | draw].
  - rewrite choice_chances by easy. destruct (menus h) as [? ?]; [easy |]. apply lex_mix; [easy |].
    intros d ?%likely_among. apply chosen; auto. now apply deviates.
  - rewrite (draw_chances _ _ (surely (s h))), <- is_mean by easy. apply lex_refl.
Qed.

Theorem tame_plan_is_an_equilibrium : equilibrium start V s /\ has_value start V (pure s) [] (V []).
Proof.
  split; [| now apply plan_is_kept]. split; [apply plan_respects_post | split; [apply plan_within_menus | split]].
  - intros h [? ?]. apply plan_supports; auto using choice_goes_on.
  - intros h i t ? ? ?. apply one_shot_deviation; auto using pure_in_menus. now intros g d _ ->%among_surely.
Qed.

End OnePlan.

(** [s], but with [d] after [h]. *)
Definition once (s : strategies) h (d : profile) : strategies := fun g => if decide (g = h) then d else s g.

Lemma once_there s h d : once s h d h = d.
Proof. unfold once. now destruct (decide (h = h)). Qed.

Lemma once_elsewhere s h d g : g <> h -> once s h d g = s g.
Proof. unfold once. now destruct (decide (g = h)). Qed.

Lemma once_within_menus s h d :
  within_menus start s -> (turn_at (after h) = Choosing -> legal (after h) d) -> within_menus start (once s h d).
Proof. intros ? ? g here. unfold once. destruct (decide (g = h)) as [-> |]; [destruct here |]; auto. Qed.

Lemma value_of_once f s h d V : within_menus start s -> at_choice start h -> legal (after h) d ->
  (forall g, possible g -> has_value start f (pure s) g (V g)) ->
  has_value start f (pure (once s h d)) h (worth (step (after h) d) (V (d :: h))).
Proof.
  intros ? [? choice] ? valued. rewrite <- (mean_surely _ d (fun d => V (d :: h))).
  replace (surely d) with (chances (after h) (pure (once s h d) h))
    by (unfold pure; now rewrite choice_chances, once_there).
  apply value_by_step; auto using pure_in_menus, once_within_menus, choice_goes_on. intros e ?.
  apply (value_is_local start f f (pure s)); [| now apply valued]. intros g [later ->].
  unfold pure. rewrite once_elsewhere; [easy |].
  intros same%(f_equal (@length _)). rewrite app_length in same. simpl in same. lia.
Qed.

Variable settled : settles start.

Theorem equilibrium_is_a_tame_plan f s : equilibrium start f s ->
  exists V, plan V s /\ tame_outcomes start V /\ forall h, possible h -> has_value start f (pure s) h (V h).
Proof.
  intros (allowed & menus & prescribed & perfect).
  destruct (value_function start f (pure s)) as (V & ? & solved & valued); auto using pure_in_menus.
  exists V. split; [| auto]. intros h is_possible. specialize (solved h is_possible). simpl in solved.
  destruct (over (after h)) eqn:goes_on; [rewrite solved; auto |]. split; [easy |]. intros choice.
  assert (here : at_choice start h) by easy. do 2 (split; [auto |]). intros i d ? ?.
  destruct (perfect h i (once s h d)) as (v & u & is_v & is_u & ?); auto using once_within_menus.
  { intros g. unfold once. now destruct (decide (g = h)) as [-> |]. }
  rewrite <- (value_unique _ _ _ _ _ _ is_v (valued h is_possible)).
  now rewrite <- (value_unique _ _ _ _ _ _ is_u (value_of_once f s h d V menus here ltac:(easy) valued)).
Qed.

Lemma outcome_has_plan v : equilibrium_outcome start v -> exists V s, plan V s /\ tame_outcomes start V /\ V [] = v.
Proof.
  intros (f & s & (V & ? & ? & valued)%equilibrium_is_a_tame_plan & ?). exists V, s. do 2 (split; [easy |]).
  eapply value_unique; [now apply valued | easy].
Qed.

(** Each promise in the set is kept by further promises in it. *)
Definition self_generating (promised : position G -> outcome -> Prop) : Prop :=
  forall p o, promised p o ->
    if over p then post p o
    else exists w onward, supports p o w onward /\ forall d, way p d -> promised (next p d) (onward d).

Lemma promises_give_plan promised o : self_generating promised -> promised start o ->
  exists V s, plan V s /\ V [] = o /\ forall h, possible h -> promised (after h) (V h).
Proof.
  intros generates first.
  destruct (choose_where ((fun _ => some_move, fun _ _ => 0) : profile * (profile -> outcome))
    (fun x => promised (fst x) (snd x) /\ over (fst x) = false)
    (fun x y => supports (fst x) (snd x) (fst y) (snd y) /\ forall d, way (fst x) d ->
      promised (next (fst x) d) (snd y d)))
    as [pick picked].
  { intros [p v] [held%generates goes_on]. simpl in *. rewrite goes_on in held.
    destruct held as (w & onward & ?). now exists (w, onward). }
  pose (V := fix V h := match h with [] => o | d :: g => snd (pick (after g, V g)) d end).
  assert (kept : forall h, possible h -> promised (after h) (V h)).
  { induction h as [| d h IH]; [easy |]. intros [? ?]. apply (picked (after h, V h)); simpl; eauto using way_goes_on. }
  exists V, (fun h => fst (pick (after h, V h))). split; [| easy]. intros h held%kept.
  pose proof (generates _ _ held). destruct (over (after h)) eqn:goes_on; [easy |]. now apply (picked (after h, V h)).
Qed.

Theorem self_generation promised o : self_generating promised -> promised start o ->
  ends_from start \/ (exists B, forall p v c, promised p v -> Rabs (v c) <= B) -> equilibrium_outcome start o.
Proof.
  intros generates first bounded. destruct (promises_give_plan _ _ generates first) as (V & s & ? & <- & ?).
  exists V, s. apply tame_plan_is_an_equilibrium; auto.
  destruct bounded as [? | [B ?]]; [left; assumption | right; eauto].
Qed.

(** ** Pure strategies among the mixed ones *)

Variables (agents : list agent) (same : forall i j : agent, {i = j} + {i <> j}) (all_agents : forall i, In i agents).

Definition degenerate (s : strategies) : mixed_strategies := fun h i => surely (s h i).

Lemma degenerate_is_pure s : mixed agents same (degenerate s) = pure s.
Proof.
  extensionality h. unfold mixed, degenerate, pure.
  enough (forall movers, exists d, independently same (fun i => surely (s h i)) movers = surely d /\
                                   forall i, In i movers -> d i = s h i) as some.
  { destruct (some agents) as (d & -> & ?). f_equal. extensionality i. auto. }
  induction movers as [| i others (d & drawn & ?)]; simpl; [now eexists |]. rewrite drawn. simpl. rewrite !Rmult_1_l.
  eexists. split; [reflexivity |]. intros j member. simpl. destruct (same j i) as [-> |]; [easy |].
  destruct member; [congruence | auto].
Qed.

Lemma independent_draws own movers : (forall i, is_lottery (own i)) ->
  is_lottery (independently same own movers) /\
  forall d i, among (independently same own movers) d -> In i movers -> among (own i) (d i).
Proof.
  intros each.
  induction movers as [| j others [? IH]]; simpl; split; auto using and_then_is_lottery, surely_is_lottery; [easy |].
  intros d i (w & (u & a & v & ? & (v' & e & ? & ? & [[= _ <-] | []] & _)%in_and_then & _)%in_and_then) member.
  destruct (same i j) as [-> |]; [now exists u |]. apply IH; [now exists v' |]. destruct member; congruence.
Qed.

Lemma mixed_in_menus t : mixes_within_menus start t -> in_menus start (mixed agents same t).
Proof.
  intros menus h here. destruct (independent_draws (t h) agents) as [? drawn]; [intros; now apply menus |].
  split; [easy |]. intros d ? i. apply menus; auto.
Qed.

Lemma degenerate_within_menus s : mixes_within_menus start (degenerate s) <-> within_menus start s.
Proof.
  split; [intros menus h ? i; apply menus; [easy | now apply among_surely] |].
  intros menus h i ?. split; [apply surely_is_lottery | intros a ->%among_surely; now apply menus].
Qed.

Theorem pure_equilibria_are_mixed_ones f s :
  equilibrium start f s <-> mixed_equilibrium start agents same f (degenerate s).
Proof.
  unfold mixed_equilibrium. rewrite degenerate_is_pure, degenerate_within_menus. split.
  - intros is_one. destruct (equilibrium_is_a_tame_plan f s is_one) as (V & ? & ? & valued).
    destruct is_one as (? & ? & ? & _). do 2 (split; [easy |]). split; [intros h d ? ->%among_surely; auto |].
    intros h i t ? menus others. apply (one_shot_deviation V); auto using mixed_in_menus.
    + intros g ? ?. eapply value_unique; [now apply (value_when_over start f (pure s) g) | auto].
    + intros g d ? drawn j ?. apply among_surely. fold (degenerate s g j). rewrite <- others by easy.
      apply (independent_draws (t g) agents); auto. intros. now apply menus.
  - intros (? & ? & prescribed & perfect). do 2 (split; [easy |]).
    split; [intros h ?; apply prescribed; [easy | now apply among_surely] |]. intros h i t ? ? others.
    rewrite <- (degenerate_is_pure t). apply perfect; [easy | now apply degenerate_within_menus |].
    intros g j ?. unfold degenerate. now rewrite others.
Qed.

End Promises.
