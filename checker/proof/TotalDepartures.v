(** A strategy is dominant in expectation just if no first departure from it can pay. *)

Require Import MPL.Lotteries MPL.Fading MPL.Promises MPL.TotalStrategies.
Local Open Scope R_scope.

Section TotalDepartures.
Context `{names} {G : game} (start : position G) (rule : position G -> profile) (i : agent).
Implicit Type h : history.
Notation after := (after start).
Notation possible := (possible start).
Notation followed := (followed start rule).
Notation obeys := (obeys start rule).

(** The agent has followed, and each draw had a positive probability. *)
Fixpoint may_happen h : Prop :=
  match h with
  | [] => True
  | d :: earlier => may_happen earlier /\ over (after earlier) = false /\ allowed rule (only i) (after earlier) d /\
                    likely (chances (after earlier) (surely d)) d
  end.

Definition can_come (followers : agent -> Prop) h (v : outcome) : Prop :=
  exists f s, respects_post start f /\ within_menus start s /\ obeys followers s /\ has_value start f (pure s) h v.

(** The profile [e], with the agent's move taken back. *)
Definition taken_back (p : position G) (e : profile) : profile := but e i (rule p i).

Definition no_departure_pays : Prop :=
  forall h e v u, may_happen h -> turn_at (after h) = Choosing -> legal (after h) e -> e i <> rule (after h) i ->
    let d := taken_back (after h) e in
    can_come (only i) (d :: h) v -> can_come nobody (e :: h) u ->
    lex (order G i) (worth (step (after h) d) v) (worth (step (after h) e) u).

Lemma followed_is_possible followers h : followed followers h -> possible h.
Proof. induction h; simpl; tauto. Qed.

Lemma happens_when_followed h : may_happen h -> followed (only i) h.
Proof.
  induction h as [| d h IH]; [easy |]. intros (? & goes_on & obeyed & ?%likely_among). split; [auto | split; [| easy]].
  apply (move_fits _ d goes_on); [apply obeyed | easy].
Qed.

Lemma happens_next h w d : may_happen h -> over (after h) = false -> allowed rule (only i) (after h) w ->
  likely (chances (after h) (surely w)) d -> may_happen (d :: h).
Proof.
  intros ? ? ? drawn. do 2 (split; [easy |]). destruct (classic (turn_at (after h) = Choosing)).
  - pose proof drawn as same. rewrite choice_chances in same by easy.
    now apply likely_among, among_surely in same as ->.
  - split; [easy | now rewrite (draw_chances _ _ (surely w))].
Qed.

Lemma all_obey_nobody s : within_menus start s -> obeys nobody s.
Proof. intros menus h ?%followed_is_possible ?. split; [now apply menus | easy]. Qed.

Lemma taken_back_is_allowed p w e :
  turn_at p = Choosing -> allowed rule (only i) p w -> legal p e -> allowed rule (only i) p (taken_back p e).
Proof.
  intros choice [? follows]%(fun obeyed => obeyed choice) ? _. split; [| intros j <-; apply but_own].
  apply but_legal; [easy |]. now rewrite <- (follows i eq_refl).
Qed.

Variable settled : settles start.

Lemma pure_values f s : respects_post start f -> within_menus start s -> exists V, tame_outcomes start V /\
  (forall h, possible h -> V h = if over (after h) then f h
    else mean (after h) (chances (after h) (surely (s h))) (fun d => V (d :: h))) /\
  forall h, possible h -> has_value start f (pure s) h (V h).
Proof. intros ? ?. apply (value_function start f (pure s)); auto using pure_in_menus. Qed.

(** It is enough to compare [s] and [t] where they first part, within a set that holds the likely plays. *)
Lemma compare_at_departures (X : history -> Prop) f s t V U :
  obeys (only i) s -> (forall h, alone i (t h) (s h)) -> tame_outcomes start V -> tame_outcomes start U ->
  solves start f (pure s) V -> solves start f (pure t) U ->
  (forall h, X h -> followed (only i) h) ->
  (forall h d, X h -> over (after h) = false -> (turn_at (after h) = Choosing -> t h = s h) ->
               likely (chances (after h) (surely (s h))) d -> X (d :: h)) ->
  (forall h, X h -> turn_at (after h) = Choosing -> t h i <> rule (after h) i -> s h = taken_back (after h) (t h) ->
             lex (order G i) (worth (step (after h) (s h)) (V (s h :: h)))
                             (worth (step (after h) (t h)) (U (t h :: h)))) ->
  forall h, X h -> lex (order G i) (V h) (U h).
Proof.
  intros obeyed others ? ? solved_s solved_t follows closed departures. apply (lex_comparison start); auto.
  intros h member. pose proof (obeyed h (follows h member)) as obeying.
  assert (is_possible : possible h) by eauto using followed_is_possible. split; [easy |].
  specialize (solved_s h is_possible). specialize (solved_t h is_possible). unfold pure in solved_s, solved_t.
  destruct (over (after h)) eqn:goes_on; [left; rewrite solved_s, solved_t; apply lex_refl |].
  destruct (classic (turn_at (after h) = Choosing /\ t h i <> rule (after h) i)) as [[choice ?] | stays].
  - left. rewrite solved_s, solved_t, !choice_chances, !mean_surely by easy. apply departures; auto.
    apply (alone_same i); [intros j ?; unfold taken_back; rewrite but_alone; [symmetry; apply others |] |]; auto.
    unfold taken_back. rewrite but_own. now apply obeying.
  - assert (same : turn_at (after h) = Choosing -> t h = s h).
    { intros choice. apply (alone_same i); [easy |]. rewrite (proj2 (obeying choice) i eq_refl). apply NNPP. tauto. }
    right. exists (chances (after h) (surely (s h))). split; [apply move_fits; [easy | apply obeying] |].
    split; [auto |]. split; [| rewrite <- solved_s; apply lex_refl]. rewrite solved_t.
    destruct (classic (turn_at (after h) = Choosing));
      [now rewrite same | now rewrite (draw_chances _ _ (surely (s h)))].
Qed.

Lemma dominant_if_no_departure_pays : no_departure_pays -> dominant start rule i.
Proof.
  intros none f s t fitting menus_s obeyed menus_t others.
  destruct (pure_values f s) as (V & ? & ? & is_V), (pure_values f t) as (U & ? & ? & is_U); auto.
  exists (V []), (U []). split; [now apply is_V | split; [now apply is_U |]].
  apply (compare_at_departures may_happen f s t); auto using happens_when_followed; [| | easy].
  - intros h d ? ? _. apply happens_next; auto using happens_when_followed.
  - intros h happens choice ? back. pose proof (followed_is_possible _ _ (happens_when_followed h happens)).
    assert (at_choice start h) by easy.
    assert (possible (s h :: h) /\ possible (t h :: h)) as [? ?] by (simpl; rewrite !choice_way; auto).
    specialize (none h (t h)). simpl in none. rewrite <- back in none. apply none; auto.
    + exists f, s. auto.
    + exists f, t. auto using all_obey_nobody.
Qed.

Lemma branches_part g x y h : extends g (x :: h) -> extends g (y :: h) -> x = y.
Proof.
  intros [a ->] [b same]. change (a ++ [x] ++ h = b ++ [y] ++ h) in same. rewrite !app_assoc in same.
  now apply app_inv_tail, app_inj_tail in same.
Qed.

Lemma branch_is_not_root g x h : extends g (x :: h) -> g <> h.
Proof. intros [a ->] same%(f_equal (@length _)). rewrite app_length in same. simpl in same. lia. Qed.

Lemma branch_extends g x h : extends g (x :: h) -> extends g h.
Proof. intros [a ->]. exists (a ++ [x]). now rewrite <- app_assoc. Qed.

Lemma followed_before followers g h : extends g h -> followed followers g -> followed followers h.
Proof. intros [later ->]. induction later; simpl; tauto. Qed.

Lemma once_obeys followers s h d :
  obeys followers s -> allowed rule followers (after h) d -> obeys followers (once s h d).
Proof. intros ? ? g ?. unfold once. destruct (decide (g = h)) as [-> |]; auto. Qed.

(** From [h] on, the agent does better by [t] than by following, and elsewhere [t] is [s]. *)
Definition pays_from h : Prop := exists f s t v u,
  respects_post start f /\ within_menus start s /\ obeys (only i) s /\ within_menus start t /\
  (forall g, alone i (t g) (s g)) /\ (forall g, ~ extends g h -> t g = s g) /\
  has_value start f (pure s) h v /\ has_value start f (pure t) h u /\ ~ lex (order G i) v u.

Lemma pays_earlier x h : may_happen (x :: h) -> pays_from (x :: h) -> pays_from h.
Proof.
  intros happens (f & s & t & v & u & ? & ? & ? & ? & others & elsewhere & is_v & is_u & pays).
  pose proof (followed_is_possible _ _ (happens_when_followed _ happens)) as later. pose proof later as [is_possible _].
  destruct happens as (_ & goes_on & obeying & drawn).
  assert (offered : turn_at (after h) = Choosing -> legal (after h) x) by apply obeying.
  destruct (pure_values f (once s h x)) as (V & _ & solved_s & is_V), (pure_values f (once t h x))
    as (U & _ & solved_t & is_U);
    auto using once_within_menus.
  exists f, (once s h x), (once t h x), (V h), (U h). repeat (split; [now auto using once_within_menus, once_obeys |]).
  split; [intros g; unfold once; now destruct (decide _) |].
  split; [intros g ?; unfold once; destruct (decide _); eauto 6 using branch_extends |]. do 2 (split; [auto |]).
  assert (below : forall r y o, has_value start f (pure r) (y :: h) o ->
    has_value start f (pure (once r h x)) (y :: h) o).
  { intros r y o. apply value_is_local. intros g ?%branch_is_not_root. unfold pure. now rewrite once_elsewhere. }
  rewrite (solved_s h), (solved_t h), goes_on, !once_there by easy.
  destruct (move_fits _ x goes_on offered) as (lot & ways & _).
  set (L := chances (after h) (surely x)) in *. contradict pays. revert pays. apply lex_by_differences.
  intros k [pace at_pace]%orders_are_paced.
  pose (share y := if decide (y = x) then factor (step (after h) y) pace else 0).
  assert (positive : 0 < weighted L share).
  { destruct drawn as (w & member & ?). eapply Rlt_le_trans; [| apply (one_term L share w x); [apply lot | | easy]].
    - unfold share. destruct (decide (x = x)); [| easy]. pose proof (factor_range G (after h) x pace). nra.
    - intros y _. unfold share. pose proof (factor_range G (after h) y pace). destruct (decide _); lra. }
  exists (/ weighted L share). split; [now apply Rinv_0_lt_compat |]. rewrite (paced_mean k pace) by easy.
  rewrite (weighted_ext L (fun d => _ * _) (fun y => (eval k v - eval k u) * share y)), weighted_scale; [field; lra |].
  intros y ?. assert (possible (y :: h)) by (simpl; auto). unfold share. destruct (decide (y = x)) as [-> | other].
  - rewrite (value_unique _ _ _ _ _ _ (is_V _ later) (below _ _ _ is_v)),
      (value_unique _ _ _ _ _ _ (is_U _ later) (below _ _ _ is_u)). lra.
  - replace (U (y :: h)) with (V (y :: h)); [lra |].
    apply (value_unique start f (pure (once s h x)) (y :: h)); [auto |].
    apply (value_is_local start f f (pure (once t h x))); [| auto]. intros g ?. unfold pure, once.
    rewrite elsewhere; [easy |]. eauto using branches_part.
Qed.

Lemma no_departure_pays_if_dominant : dominant start rule i -> no_departure_pays.
Proof.
  intros dominates h e v u happens choice offered leaves d.
  intros (f1 & s1 & ? & ? & obeyed & is_v) (f2 & s2 & ? & ? & _ & is_u).
  apply NNPP. intros pays. assert (pays_from h) as from_h.
  2: { assert (pays_from []) as (f & s & t & a & b & ? & ? & ? & ? & ? & _ & is_a & is_b & worse).
       { clear - happens from_h settled. induction h as [| x h IH]; [easy |].
         apply IH; [apply happens | now apply (pays_earlier x)]. }
       destruct (dominates f s t) as (a' & b' & is_a' & is_b' & ?); auto.
       now rewrite (value_unique _ _ _ _ _ _ is_a is_a'), (value_unique _ _ _ _ _ _ is_b is_b') in worse. }
  pose proof (happens_when_followed h happens) as follows.
  assert (here : at_choice start h) by (split; eauto using followed_is_possible).
  pose proof (taken_back_is_allowed _ _ e choice (obeyed h follows) offered) as obeying. fold d in obeying.
  assert (legal (after h) d) by now apply obeying.
  pose (f g := if decide (extends g (e :: h)) then f2 g else f1 g).
  pose (s g := if decide (extends g (e :: h)) then s2 g else s1 g).
  assert (respects_post start f) by (intros g ? ?; unfold f; destruct (decide _); auto).
  assert (within_menus start s) by (intros g ?; unfold s; destruct (decide _); auto).
  assert (obeys (only i) s).
  { intros g followed_g. unfold s. destruct (decide _) as [below |]; [| auto].
    destruct (followed_before _ _ _ below followed_g) as (_ & _ & stays). destruct leaves. now apply stays. }
  destruct (pure_values f s) as (V & _ & _ & is_V); auto.
  exists f, (once s h d), (once s h e), (worth (step (after h) d) (V (d :: h))),
    (worth (step (after h) e) (V (e :: h))).
  repeat (split; [now auto using once_within_menus, once_obeys |]).
  split; [intros g j ?; unfold once; destruct (decide (g = h)); [symmetry; now apply but_alone | easy] |].
  split; [intros g outside; rewrite !once_elsewhere; [easy | |]; intros ->; apply outside; now exists [] |].
  do 2 (split; [now apply value_of_once |]).
  assert (forall y, legal (after h) y -> has_value start f (pure s) (y :: h) (V (y :: h))).
  { intros y ?. apply is_V. split; [apply here | now apply choice_way]. }
  replace (V (d :: h)) with v; [replace (V (e :: h)) with u; [easy |] |].
  - apply (value_unique start f (pure s) (e :: h)); [| auto]. revert is_u. apply value_is_local.
    intros g ?. unfold pure, f, s. now destruct (decide _).
  - apply (value_unique start f (pure s) (d :: h)); [| auto]. revert is_v. apply value_is_local.
    intros g ?. unfold pure, f, s. destruct (decide _); [| easy]. destruct leaves.
    rewrite (branches_part g e d h) by easy. apply but_own.
Qed.

Theorem dominance_by_departures : dominant start rule i <-> no_departure_pays.
Proof. split; [apply no_departure_pays_if_dominant | apply dominant_if_no_departure_pays]. Qed.

End TotalDepartures.
