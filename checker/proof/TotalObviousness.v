(** In a game with totals, `obviously dominant S by i` agrees with `no leaves > 0` in the derived game in which the
    judge rules before the choice and each draw is a choice. *)

Require Import MPL.Lotteries MPL.Fading MPL.Promises MPL.TotalStrategies MPL.TotalDepartures MPL.TotalDominance.
Local Open Scope R_scope.

Section TotalObviousness.
Context {source : names} {G : game} (start : position G) (rule : position G -> profile) (i : agent).
Implicit Types (p : position G) (h : history).

(** ** The derived game. Its agents, moves and cells are those of TotalDominance.v. *)

Variables (leaves_factor : position G -> profile -> R) (leaves_range : forall p d, 0 < leaves_factor p d <= 1).

(** Agent 1, who announces trials. The values of a draw are moves of this agent. *)
Variable picker : agent.
Variable one_move : forall p L d e, turn_at p = Drawing L -> among L d -> among L e -> alone picker d e.

(** At [Asking] a trial may be announced. If none is, one step is played at [Staying]. If one is, the judge binds the
    agent for good, or lets it play as it likes at [Trying]. *)
Inductive phase := Asking | Staying | Judging | Trying | Bound | Gone.

Definition acts (st : phase) : bool := match st with Asking | Judging => false | _ => true end.
Definition binds (st : phase) : Prop := st = Staying \/ st = Bound.
Definition speaker (st : phase) : option agent := match st with Judging => None | _ => Some picker end.
Definition says (st : phase) (b : bool) : @profile wider :=
  fun j => (some_move, if decide (j = speaker st) then b else false).

Definition open_menu p (j : agent) (a : move) : Prop :=
  match turn_at p with Drawing L => exists d, among L d /\ d j = a | _ => menu p j a end.

Definition tried_menu (at_ : phase * position G) (j : option agent) (a : move * bool) : Prop :=
  let (st, p) := at_ in
  if acts st then
    match j with
    | None => a = (some_move, false)
    | Some j => snd a = false /\ open_menu p j (fst a) /\ (binds st -> turn_at p = Choosing -> i = j ->
      fst a = rule p j)
    end
  else fst a = some_move /\ (snd a = true -> j = speaker st /\ (st = Asking -> turn_at p = Choosing)).

Definition next_phase (st : phase) p (x : @profile wider) : phase :=
  match st with
  | Asking => if snd (x (speaker st)) then Judging else Staying
  | Judging => if snd (x (speaker st)) then Trying else Bound
  | Staying => Asking
  | Trying => if decide (departs rule i p (lower x)) then Gone else Bound
  | _ => st
  end.

Definition gain (st : phase) p (x : @profile wider) : R :=
  match st, next_phase st p x with Trying, Gone => 1 | _, _ => 0 end.

Definition tried_step (at_ : phase * position G) (x : @profile wider) : @account wider :=
  let (st, p) := at_ in
  if acts st then @Build_account wider (extend (earned (step p (lower x))) (gain st p x))
                                       (extend (factor (step p (lower x))) (leaves_factor p (lower x)))
  else @Build_account wider (fun _ => 0) (fun _ => 1).

Definition tried_turn (at_ : phase * position G) : @turn wider := if over (snd at_) then Finished else Choosing.

Lemma tried_draws at_ L : tried_turn at_ = Drawing L -> is_lottery L.
Proof. unfold tried_turn. now destruct (over _). Qed.

Lemma tried_factors at_ x c : 0 < factor (tried_step at_ x) c <= 1.
Proof. destruct at_ as [st p]. simpl. destruct (acts st), c; simpl; auto using factor_range; lra. Qed.

Lemma tried_alike j k : In k (judged_order (G := G) i j) ->
  exists pace, forall c at_ x, among (terms k) c -> factor (tried_step at_ x) c = factor (tried_step at_ x) pace.
Proof.
  destruct j; [easy |]. intros [(own & <- & [pace alike]%discounted_alike)%in_map_iff | [<- | []]]%in_app_or.
  - exists (Some pace). intros ? [st p] x (w & (c & -> & ?)%(in_mapped Some)). simpl.
    destruct (acts st); [| easy]. apply alike. now exists w.
  - exists None. now intros c at_ x (w & [[= _ <-] | []]).
Qed.

Definition tried : @game wider :=
  @Build_game wider (phase * position G) tried_turn tried_menu (fun _ _ => True)
    (fun at_ x => (next_phase (fst at_) (snd at_) x, if acts (fst at_) then next (snd at_) (lower x) else snd at_))
    tried_step (fun at_ o => post (snd at_) (restrict o) /\ o None = 0) (judged_order (G := G) i)
    tried_draws tried_factors tried_alike.

Definition phased (st : phase) p : position tried := (st, p).

Let first := phased Asking start.

(** ** Its steps *)

Implicit Type z : @history wider.

Lemma phased_over st p : over (phased st p) = over p.
Proof. unfold over at 1. simpl. unfold tried_turn. simpl. now destruct (over p). Qed.

Lemma all_are_choices (q : position tried) : over q = false -> turn_at q = Choosing.
Proof. unfold over. simpl. unfold tried_turn. now destruct (over (snd q)). Qed.

Lemma tried_way (q : position tried) x : way q x <-> over q = false /\ legal q x.
Proof.
  split; [intros is_way; pose proof (way_goes_on _ _ is_way) | intros [? ?]; apply choice_way;
    auto using all_are_choices].
  split; [easy | apply choice_way; auto using all_are_choices].
Qed.

Lemma open_way p d : over p = false -> (forall j, open_menu p j (d j)) <-> way p d.
Proof.
  unfold over, way, open_menu. destruct (turn_at p) eqn:turn; [easy | easy |]. intros _. split; [| eauto].
  intros each. destruct (each picker) as (e & ? & ?). replace d with e; [easy |]. apply (alone_same picker); [| easy].
  intros j ?. destruct (each j) as (e' & ? & <-). now apply (one_move p L).
Qed.

Definition follows p (d : profile) : Prop := turn_at p = Choosing -> d i = rule p i.

Lemma acting_legal st p x : acts st = true -> over p = false ->
  legal (phased st p) x <-> x = lift (lower x) false /\ way p (lower x) /\ (binds st -> follows p (lower x)).
Proof.
  intros acting goes_on. rewrite <- open_way by easy. unfold legal, follows. simpl. rewrite acting. split.
  - intros each. split; [| split; [intros j; apply (each (Some j)) | intros; now apply (each (Some i))]].
    extensionality j. specialize (each j). destruct j; [| easy]. unfold lower. simpl.
    destruct (x _). simpl in *. now destruct each as [-> _].
  - intros (shape & ? & ?) j. rewrite shape. destruct j; simpl; [| easy]. do 2 (split; [easy |]). intros ? ? <-. auto.
Qed.

Lemma said st b : snd (says st b (speaker st)) = b.
Proof. simpl. now destruct (decide _). Qed.

Lemma speaking_legal st p x : acts st = false ->
  legal (phased st p) x <-> exists b, x = says st b /\ (b = true -> st = Asking -> turn_at p = Choosing).
Proof.
  intros speaking. unfold legal. simpl. rewrite speaking. split.
  - intros each. exists (snd (x (speaker st))). split; [| intros; now apply (each (speaker st))].
    extensionality j. specialize (each j). unfold says. destruct (decide _) as [<- |], (x j) as [a []];
      simpl in *; destruct each as [-> ?]; tauto.
  - intros (b & -> & ?) j. simpl. destruct (decide _); now auto.
Qed.

Definition phase_of z : phase := fst (after first z).

(** The history of the source. *)
Fixpoint trace z : history :=
  match z with [] => [] |
    x :: earlier => if acts (phase_of earlier) then lower x :: trace earlier else trace earlier end.

Notation spot z := (after start (trace z)).

Lemma located z : after first z = phased (phase_of z) (spot z).
Proof.
  apply injective_projections; [easy |]. induction z as [| x z IH]; [easy |]. simpl in *. fold (phase_of z).
  rewrite IH. now destruct (acts _).
Qed.

Lemma over_there z : over (after first z) = over (spot z).
Proof. now rewrite located, phased_over. Qed.

Lemma phase_next x z : phase_of (x :: z) = next_phase (phase_of z) (spot z) x.
Proof. unfold phase_of at 1. cbn [after]. now rewrite located. Qed.

Lemma may_act z d : possible first z -> acts (phase_of z) = true -> way (spot z) d ->
  (binds (phase_of z) -> follows (spot z) d) -> possible first (lift d false :: z).
Proof.
  intros ? ? is_way ?. pose proof (way_goes_on _ _ is_way). split; [easy |]. apply tried_way.
  rewrite over_there, located.
  split; [easy | now apply acting_legal].
Qed.

Lemma may_speak z st b : possible first z -> phase_of z = st -> acts st = false -> over (spot z) = false ->
  (b = true -> st = Asking -> turn_at (spot z) = Choosing) -> possible first (says st b :: z).
Proof.
  intros ? <- ? ? ?. split; [easy |]. apply tried_way. rewrite over_there, located. split; [easy |].
  apply speaking_legal; eauto.
Qed.

Lemma has_acted x z : possible first (x :: z) -> acts (phase_of z) = true ->
  way (spot z) (lower x) /\ (binds (phase_of z) -> follows (spot z) (lower x)).
Proof.
  intros [_ [goes_on offered]%tried_way] ?. rewrite over_there in goes_on. rewrite located in offered.
  now apply acting_legal in offered.
Qed.

Lemma after_speaking z st b : phase_of z = st -> acts st = false -> trace (says st b :: z) = trace z /\
  phase_of (says st b :: z) = match st with Asking => if b then Judging else Staying |
    _ => if b then Trying else Bound end.
Proof.
  intros here speaking. rewrite phase_next. cbn [trace]. rewrite here, speaking. split; [easy |].
  destruct st; try easy; unfold next_phase; now rewrite said.
Qed.

Lemma follows_is_allowed p d : way p d -> follows p d -> allowed rule (only i) p d.
Proof. intros ? ? choice. split; [now apply choice_way | intros j <-; auto]. Qed.

Lemma allowed_follows p d : allowed rule (only i) p d -> follows p d.
Proof. intros obeying choice. now apply obeying. Qed.

Lemma traced z :
  possible first z -> possible start (trace z) /\ (phase_of z <> Gone -> followed start rule (only i) (trace z)).
Proof.
  induction z as [| x z IH]; [easy |]. intros known. destruct (IH (proj1 known)) as [? before].
  pose proof (has_acted x z known) as acted. rewrite phase_next. cbn [trace].
  destruct (acts (phase_of z)) eqn:acting; [| split; [easy | intros _; apply before; now destruct (phase_of z)]].
  destruct (acted eq_refl) as [? bound]. split; [easy |]. intros stays.
  split; [apply before; now destruct (phase_of z) | split; [easy | apply follows_is_allowed; [easy |]]].
  unfold binds in bound. destruct (phase_of z); try easy; auto. simpl in stays.
  destruct (decide _) as [| same]; [easy |]. intros ?. apply NNPP. intros ?. now apply same.
Qed.

(** Each history of the source can be played. *)
Lemma each_is_traced h : possible start h -> exists z, possible first z /\ trace z = h /\
  (phase_of z = Gone \/ phase_of z = Asking).
Proof.
  induction h as [| d h IH]; [exists []; simpl; auto |]. intros [(z & known & <- & [here | here])%IH is_way].
  - exists (lift d false :: z). split; [apply may_act; rewrite ?here; now auto; intros [|] |].
    rewrite phase_next. cbn [trace]. rewrite here. auto.
  - pose proof (way_goes_on _ _ is_way). destruct (classic (departs rule i (spot z) d)) as [leaving | stays].
    + destruct (after_speaking z Asking true here eq_refl) as [same there].
      assert (possible first (says Asking true :: z)) by (apply may_speak; auto; intros; apply leaving).
      set (y := says Asking true :: z) in *. destruct (after_speaking y Judging true there eq_refl) as [still trying].
      assert (possible first (says Judging true :: y)) by (apply may_speak; now rewrite ?same).
      rewrite same in still. generalize dependent (says Judging true :: y). intros w still trying ?.
      exists (lift d false :: w). split; [apply may_act; rewrite ?trying, ?still; now auto; intros [|] |].
      rewrite phase_next. cbn [trace]. rewrite trying, still. simpl. destruct (decide _); now auto.
    + destruct (after_speaking z Asking false here eq_refl) as [same there].
      assert (possible first (says Asking false :: z)) by now apply may_speak.
      generalize dependent (says Asking false :: z). intros w same there ?. exists (lift d false :: w). split.
      * apply may_act; rewrite ?there, ?same; auto. intros _ ?. apply NNPP. intros ?. now apply stays.
      * rewrite phase_next. cbn [trace]. rewrite there, same. auto.
Qed.

Lemma total_unique f s h v u : has_total start f s h v -> has_total start f s h u -> v = u.
Proof. intros one other. extensionality c. eapply UL_sequence; [apply one | apply other]. Qed.

Lemma judge_likes a x b y :
  lex (order tried None) (extend a x) (extend b y) <-> lex (order G i) a b /\ (lex (order G i) b a -> x <= y).
Proof. exact (judge_prefers rule i leaves_factor leaves_range a x b y). Qed.

Lemma split_outcome (o : @outcome wider) : o = extend (restrict o) (o None).
Proof. extensionality c. now destruct c. Qed.

Variable settled : settles first.

(** ** The values of any strategies in the derived game *)

Section Values.
Variables (F : @history wider -> @outcome wider) (r : @strategies wider) (W : @history wider -> @outcome wider).
Variables (fitting : respects_post first F) (menus : within_menus first r).
Variables (bounded : tame_outcomes first W) (solved : solves first F (pure r) W).

Lemma play_goes_on z : possible first z -> over (spot z) = false -> possible first (r z :: z).
Proof.
  rewrite <- over_there. intros ? ?. split; [easy |]. apply tried_way.
  split; [| apply menus; split]; auto using all_are_choices.
Qed.

Lemma one_step z : possible first z -> over (spot z) = false -> W z = worth (step (after first z) (r z)) (W (r z :: z)).
Proof.
  rewrite <- over_there. intros known goes_on.
  rewrite (solved z known), goes_on, choice_chances by now apply all_are_choices.
  apply (mean_surely (after first z) (r z) (fun x => W (x :: z))).
Qed.

Lemma speaking_is_free z x o : acts (phase_of z) = false -> worth (step (after first z) x) o = o.
Proof. intros speaking. rewrite located. extensionality c. unfold worth. simpl. rewrite speaking. simpl. lra. Qed.

Lemma leaves_earn z x : earned (step (after first z) x) None = gain (phase_of z) (spot z) x.
Proof. rewrite located. now destruct (phase_of z). Qed.

Lemma no_leaves_within (X : @history wider -> Prop) sign :
  (forall z, possible first z -> X z -> over (spot z) = false ->
     sign * W z None <= 0 \/ X (r z :: z) /\ phase_of z <> Trying) ->
  forall z, possible first z -> X z -> sign * W z None <= 0.
Proof.
  intros closed z ? ?.
  apply (nothing_is_put_off first None (fun z => possible first z /\ X z) (fun z => sign * W z None)); auto.
  { apply (tame_ext _ _ _ (tame_sum _ sign _ _ (tame_cell first W None bounded) (tame_constant _ 0))). intros. lra. }
  intros y [known member]. split; [easy |]. destruct (over (spot y)) eqn:goes_on.
  { left. rewrite <- over_there in goes_on. rewrite (solved y known), goes_on, (proj2 (fitting y known goes_on)). lra. }
  destruct (closed y known member goes_on) as [| [? ?]]; [now left | right].
  pose proof (play_goes_on y known goes_on) as later. exists (surely (r y)), (fun _ => None). split; [| split].
  - split; [apply surely_is_lottery | split; [intros x ->%among_surely; apply later |]].
    apply choice_chances, all_are_choices. now rewrite over_there.
  - now intros x ->%likely_among%among_surely.
  - unfold discounted. rewrite weighted_surely, (one_step y) by easy. unfold worth. rewrite leaves_earn.
    replace (gain _ _ _) with 0 by now destruct (phase_of y). lra.
Qed.

Lemma no_more_leaves z : possible first z -> phase_of z = Bound \/ phase_of z = Gone -> W z None = 0.
Proof.
  intros ? ?. enough (below : forall sign, sign * W z None <= 0) by (pose proof (below 1); pose proof (below (-1));
    lra).
  intros sign. apply (no_leaves_within (fun z => phase_of z = Bound \/ phase_of z = Gone)); auto.
  intros y _ here _. right. rewrite phase_next. destruct here as [-> | ->]; split; now auto.
Qed.

Lemma leaves_of_a_trial z : possible first z -> over (spot z) = false -> phase_of z = Trying ->
  W z None = if decide (departs rule i (spot z) (lower (r z))) then 1 else 0.
Proof.
  intros ? ? here. rewrite one_step by easy. unfold worth. rewrite leaves_earn, no_more_leaves; auto using play_goes_on.
  - rewrite here. unfold gain. simpl. destruct (decide _); lra.
  - rewrite phase_next, here. simpl. destruct (decide _); auto.
Qed.

(** Where the derived game plays a scenario of the source step by step, they have the same total. *)
Lemma same_totals (X : @history wider -> Prop) f s :
  (forall z, possible first z -> X z -> acts (phase_of z) = true /\
     if over (spot z) then f (trace z) = restrict (F z) else s (trace z) = lower (r z) /\ X (r z :: z)) ->
  forall z, possible first z -> X z -> has_total start f s (trace z) (restrict (W z)).
Proof.
  intros closed z known member c.
  eapply Un_cv_ext; [| exact (tame_solution_is_the_value first F _ (pure_in_menus _ _ menus) fitting settled W z
                                bounded solved known (Some c))].
  intros n. cbv beta.
  enough (all : forall x : R ->
    R, weighted (plays first (pure r) n z) (fun steps => x (total first F z steps (Some c))) =
                                   x (total start f (trace z) (course start s n (trace z)) c)) by apply (all (fun a =>
                                     a)).
  revert z known member.
  induction n as [| n IH]; intros z known member x; destruct (closed z known member) as [acting same].
  - cbn [plays course]. rewrite weighted_surely. cbn [total]. rewrite over_there.
    destruct (over (spot z)); now rewrite ?same.
  - rewrite weighted_plays. cbn [course]. rewrite over_there. destruct (over (spot z)) eqn:goes_on.
    { cbn [total]. now rewrite over_there, goes_on, same. }
    destruct same as [-> ?]. rewrite choice_chances by (apply all_are_choices; now rewrite over_there).
    unfold pure at 1. rewrite weighted_surely. cbn [total]. unfold worth.
    rewrite (IH (r z :: z) (play_goes_on z known goes_on) ltac:(easy)
      (fun a => x (earned (step (after first z) (r z)) (Some c) + factor (step (after first z) (r z)) (Some c) * a))).
    rewrite located. simpl. now rewrite acting.
Qed.

End Values.

(** ** If the strategy is obviously dominant, no equilibrium leaves it *)

Section OneEquilibrium.
Variables (W : @history wider -> @outcome wider) (r : @strategies wider).
Variables (planned : plan first W r) (bounded : tame_outcomes first W).

Let fitting := plan_respects_post first W r planned.
Let menus := plan_within_menus first W r planned.

Lemma plan_solves : solves first W (pure r) W.
Proof. intros z known. destruct (over (after first z)) eqn:?; [easy | now apply (plan_supports first W r planned)]. Qed.

Lemma plan_ends z : possible first z -> over (spot z) = true -> post (spot z) (restrict (W z)).
Proof.
  rewrite <- over_there. intros known ended. pose proof (fitting z known ended) as held. rewrite located in held.
  apply held.
Qed.

Lemma some_outcomes : exists f, respects_post start f.
Proof.
  destruct (choose_where (fun _ => 0) (possible start) (fun h o => over (after start h) = true ->
    post (after start h) o))
    as [f ?]; [| now exists f].
  intros h (z & ? & <- & _)%each_is_traced. eauto using plan_ends.
Qed.

Lemma some_scenario : exists s, scenario start s /\ obeys start rule (only i) s.
Proof.
  destruct (choose_where (fun _ => some_move) (fun h => possible start h /\ over (after start h) = false)
    (fun h d => way (after start h) d /\ (followed start rule (only i) h -> follows (after start h) d))) as [s good].
  2: { exists s. split; [intros h ? ?; now apply good |]. intros h obeyed choice.
       destruct (good h); eauto using followed_is_possible, choice_goes_on. apply follows_is_allowed; auto. }
  intros h [(z & known & <- & here)%each_is_traced goes_on]. destruct here as [here | here].
  - exists (lower (r z)). split; [apply has_acted; [now apply play_goes_on | now rewrite here] |]. intros obeyed.
    exfalso. clear goes_on. induction z as [| x z IH]; [easy |]. rewrite phase_next in here. cbn [trace] in obeyed.
    destruct (phase_of z); simpl in *; try easy; try (now destruct (snd _)); [| tauto].
    destruct (decide _) as [[? []] |]; [| easy]. now apply obeyed.
  - destruct (after_speaking z Asking false here eq_refl) as [same there].
    assert (possible first (says Asking false :: z)) by now apply may_speak.
    generalize dependent (says Asking false :: z). intros w same there ?. rewrite <- same in *. exists (lower (r w)).
    destruct (has_acted (r w) w) as [? bound]; [now apply play_goes_on | now rewrite there |].
    split; [easy |]. intros _. apply bound. now left.
Qed.

(** After the ruling, an equilibrium plays a scenario of the source. *)
Lemma ruled_is_a_scenario base : possible first base -> over (spot base) = false ->
  phase_of base = Trying \/ phase_of base = Bound ->
  exists f s, respects_post start f /\ scenario start s /\ (phase_of base = Bound -> obeys start rule (only i) s) /\
              s (trace base) = lower (r base) /\ has_total start f s (trace base) (restrict (W base)).
Proof.
  intros known goes_on done. destruct some_outcomes as [f0 ?], some_scenario as (s0 & ? & ?).
  pose (node h := Nat.iter (length h - length (trace base)) (fun z => r z :: z) base).
  pose (X z := (phase_of z = Trying \/ phase_of z = Bound \/ phase_of z = Gone) /\
               (phase_of base = Bound -> phase_of z = Bound) /\
               (length (trace base) <= length (trace z))%nat /\ node (trace z) = z).
  pose (inside h := exists z, possible first z /\ X z /\ trace z = h).
  assert (acting : forall z, X z -> acts (phase_of z) = true) by now intros z [[-> | [-> | ->]] _].
  assert (at_base : X base) by (unfold X, node; rewrite Nat.sub_diag; intuition).
  assert (pick : forall A (a b : history -> A) z, possible first z -> X z ->
                 (if decide (inside (trace z)) then a (trace z) else b (trace z)) = a (trace z)).
  { intros A a b z ? ?. destruct (decide _) as [| []]; [easy | now exists z]. }
  assert (back : forall z, X z -> node (trace z) = z) by (intros z member; apply member).
  exists (fun h => if decide (inside h) then restrict (W (node h)) else f0 h),
         (fun h => if decide (inside h) then lower (r (node h)) else s0 h).
  split; [| split; [| split; [| split]]].
  - intros h ? ?. destruct (decide _) as [(z & ? & ? & <-) |]; [rewrite back by easy; now apply plan_ends | auto].
  - intros h ? ?. destruct (decide _) as [(z & ? & ? & <-) |]; [rewrite back by easy | auto].
    apply has_acted; auto using play_goes_on.
  - intros bound h ?. destruct (decide _) as [(z & ? & member & <-) |]; [rewrite back by easy | auto]. intros choice.
    destruct (has_acted (r z) z) as [? obeying]; auto using play_goes_on, choice_goes_on.
    apply follows_is_allowed; auto. apply obeying. right. now apply member.
  - now rewrite (pick _ (fun h => lower (r (node h))) s0), back.
  - apply (same_totals W r W fitting menus bounded plan_solves X); auto. intros z ? member. split; [auto |].
    rewrite (pick _ (fun h => lower (r (node h))) s0), (pick _ (fun h => restrict (W (node h))) f0), back by easy.
    destruct (over (spot z)); [easy |]. split; [easy |]. unfold X. rewrite phase_next. cbn [trace].
    rewrite acting by easy.
    destruct member as (here & bound & longer & same). split; [| split; [now intros ->%bound | split; [simpl; lia |]]].
    + destruct here as [-> | [-> | ->]]; simpl; try destruct (decide _); auto.
    + unfold node in *. cbn [length]. rewrite Nat.sub_succ_l by easy. simpl. now rewrite same.
Qed.

Variable obvious : obviously_dominant start rule i.

Lemma no_trial_succeeds z : possible first z -> over (spot z) = false -> phase_of z = Judging ->
  r z = says Judging true -> W z None = 0.
Proof.
  intros known goes_on here played. assert (speaking : acts (phase_of z) = false) by now rewrite here.
  pose proof (fun b => may_speak z Judging b known here eq_refl goes_on ltac:(easy)) as later.
  destruct (plan_supports first W r planned z known) as [_ (_ & _ & best)]; [now rewrite over_there | |].
  { apply all_are_choices. now rewrite over_there. }
  specialize (best None (says Judging false) (proj2 (proj1 (tried_way _ _) (proj2 (later false))))).
  rewrite (one_step W r W plan_solves z), !speaking_is_free, played in * by easy.
  specialize (best ltac:(intros j ?; unfold says; now destruct (decide _))).
  destruct (after_speaking z Judging true here eq_refl) as [same trying].
  destruct (after_speaking z Judging false here eq_refl) as [still bound].
  pose proof (later true) as known_y. specialize (later false).
  generalize dependent (says Judging true :: z). intros y. generalize dependent (says Judging false :: z). intros w.
  intros.
  rewrite (split_outcome (W y)), (split_outcome (W w)), judge_likes in best.
  rewrite (no_more_leaves W r W fitting menus bounded plan_solves w) in best by auto.
  rewrite (leaves_of_a_trial W r W fitting menus bounded plan_solves y), same in * by now rewrite ?same.
  destruct (decide _) as [[choice leaves] |]; [| easy]. enough (1 <= 0) by lra. apply best.
  destruct (ruled_is_a_scenario w) as (f & s & ? & ? & ? & _ & is_v); rewrite ?still; auto.
  destruct (ruled_is_a_scenario y) as (g & t & ? & ? & _ & first_move & is_u); rewrite ?same; auto.
  rewrite still in is_v. rewrite same in is_u, first_move.
  destruct (obvious (trace z) f s g t) as (v & u & is_v' & is_u' & ?); auto; [apply traced; congruence | congruence |].
  now rewrite (total_unique _ _ _ _ _ is_v is_v'), (total_unique _ _ _ _ _ is_u is_u').
Qed.

Lemma nothing_leaves : 1 * W [] None <= 0.
Proof.
  apply (no_leaves_within W r W fitting menus bounded plan_solves (fun z => phase_of z <> Trying)); [| easy | easy].
  intros z known ? goes_on. rewrite phase_next. pose proof (no_trial_succeeds z known goes_on) as fails.
  destruct (play_goes_on r menus z known goes_on) as [_ [_ offered]%tried_way]. rewrite located in offered.
  destruct (phase_of z); try easy; try (right; simpl; now try destruct (snd _)).
  apply speaking_legal in offered as ([] & played & _); [left; rewrite fails by easy; lra | right | easy].
  unfold next_phase. now rewrite played, said.
Qed.

End OneEquilibrium.

(** ** If no equilibrium leaves it, the strategy is obviously dominant *)

Section TwoScenarios.
Variables (h : history) (f g : history -> outcome) (s t : strategies).
Variables (obeyed_so_far : followed start rule (only i) h) (choice : turn_at (after start h) = Choosing).
Variables (fitting_f : respects_post start f) (plays_s : scenario start s) (obeyed : obeys start rule (only i) s).
Variables (fitting_g : respects_post start g) (plays_t : scenario start t) (leaves : t h i <> rule (after start h) i).

(** Play is steered to [h]. There is a trial there, and the judge lets the agent play [t]. *)
Variable toward : strategies.
Variable steers : forall e, (forall d, extends h (d :: e) ->
  toward e = d) /\ (extends h (toward e :: e) \/ toward e = s e).

Let at_h z : bool := if decide (trace z = h) then true else false.
Let leaving z : Prop := phase_of z = Gone \/ phase_of z = Trying /\ trace z = h.

Let r : @strategies wider := fun z =>
  if acts (phase_of z)
  then lift ((if decide (leaving z) then t else if decide (phase_of z = Staying) then toward else s) (trace z)) false
  else says (phase_of z) (at_h z).

Let F z : @outcome wider := extend ((if decide (leaving z) then g else f) (trace z)) 0.

Lemma steered_outcomes : respects_post first F.
Proof.
  intros z [? _]%traced. rewrite over_there, located. intros ?. split; [| easy]. unfold F.
  destruct (decide _); [now apply fitting_g | now apply fitting_f].
Qed.

Lemma steered_menus : within_menus first r.
Proof.
  intros z [known goes_on%choice_goes_on]. rewrite over_there in goes_on. destruct (traced z known) as [? before].
  enough (later : possible first (r z :: z)) by now destruct later as [_ ?%tried_way].
  unfold r. destruct (acts (phase_of z)) eqn:acting.
  - destruct (decide (leaving z)) as [gone | stays].
    { apply may_act; auto. destruct gone as [-> | [-> _]]; now intros [|]. }
    assert (follows (spot z) (s (trace z))) by (apply allowed_follows, obeyed, before; unfold leaving in stays; tauto).
    destruct (decide _); [destruct (steers (trace z)) as [_ [on_way | ->]] |]; try (apply may_act; now auto).
    destruct (followed_before _ _ _ _ _ on_way obeyed_so_far) as (_ & ? & ?). apply may_act; auto using allowed_follows.
  - apply may_speak; auto. unfold at_h. now destruct (decide _) as [-> |].
Qed.

Variables (W : @history wider -> @outcome wider) (bounded : tame_outcomes first W) (solved : solves first F (pure r) W).

Lemma bound_total z : possible first z -> phase_of z = Bound \/ phase_of z = Trying /\ trace z <> h ->
  has_total start f s (trace z) (restrict (W z)).
Proof.
  revert z. apply (same_totals F r W steered_outcomes steered_menus bounded solved). intros z known here.
  assert (acting : acts (phase_of z) = true) by now destruct here as [-> | [-> _]]. split; [easy |].
  rewrite phase_next. unfold F, r. rewrite acting.
  destruct (decide (leaving z)) as [[| []] |]; try (destruct here as [| []]; congruence).
  destruct (decide (_ = Staying)); [destruct here as [| []]; congruence |].
  destruct (over (spot z)); [easy |]. split; [easy | left]. destruct here as [-> | [here _]]; [easy |].
  rewrite here. simpl. destruct (decide _) as [[? []] |]; [| easy].
  apply obeyed; [apply traced; congruence | easy | easy].
Qed.

Lemma gone_total z : possible first z -> leaving z -> has_total start g t (trace z) (restrict (W z)).
Proof.
  revert z. apply (same_totals F r W steered_outcomes steered_menus bounded solved). intros z known here.
  assert (acting : acts (phase_of z) = true) by now destruct here as [-> | [-> _]]. split; [easy |].
  unfold F, r. rewrite acting. destruct (decide (leaving z)); [| easy].
  destruct (over (spot z)); [easy |]. split; [easy | left]. rewrite phase_next.
  destruct here as [-> | [-> ->]]; [easy |].
  simpl. now destruct (decide _) as [| []].
Qed.

Lemma rulings z : possible first z -> over (spot z) = false -> phase_of z = Judging ->
  exists v u, has_total start f s (trace z) v /\ W (says Judging false :: z) = extend v 0 /\
    if at_h z then has_total start g t h u /\ W (says Judging true :: z) = extend u 1
    else W (says Judging true :: z) = extend v 0.
Proof.
  intros known goes_on here.
  pose proof (fun b => may_speak z Judging b known here eq_refl goes_on ltac:(easy)) as later.
  destruct (after_speaking z Judging true here eq_refl) as [same trying].
  destruct (after_speaking z Judging false here eq_refl) as [still bound].
  pose proof (later true) as known_y. specialize (later false).
  generalize dependent (says Judging true :: z). intros y. generalize dependent (says Judging false :: z). intros w.
  intros.
  exists (restrict (W w)), (restrict (W y)).
  assert (is_v : has_total start f s (trace z) (restrict (W w))) by (rewrite <- still; apply bound_total; auto).
  split; [easy | split].
  { rewrite <- (no_more_leaves F r W steered_outcomes steered_menus bounded solved w) by auto. apply split_outcome. }
  pose proof (split_outcome (W y)) as parts.
  rewrite (leaves_of_a_trial F r W steered_outcomes steered_menus bounded solved y) in parts by now rewrite ?same.
  unfold r in parts. rewrite trying, same in parts. cbn [acts] in parts. unfold at_h.
  destruct (decide (trace z = h)) as [there |].
  - assert (leaving y) by (right; split; congruence). split; [rewrite <- there, <- same; now apply gone_total |].
    destruct (decide (leaving y)); [| easy]. rewrite there in parts. now destruct (decide _) as [| []].
  - destruct (decide (leaving y)) as [[| []] |]; try congruence. destruct (decide (Trying = Staying)); [easy |].
    destruct (decide _) as [[? []] |]; [apply obeyed; [apply traced; congruence | easy | easy] |].
    rewrite parts. f_equal. apply (total_unique f s (trace z)); [| easy]. rewrite <- same. apply bound_total; [easy |].
    right. split; congruence.
Qed.

Lemma steered_there e : extends h e -> exists z, possible first z /\ phase_of z = Asking /\ trace z = e /\
  (W z None > 0 -> W [] None > 0).
Proof.
  induction e as [| d e IH]; intros on_way; [now exists [] |].
  destruct IH as (z & known & here & <- & positive); [eauto using branch_extends |].
  destruct (followed_before _ _ _ _ _ on_way obeyed_so_far) as (_ & goes_on%way_goes_on & _).
  assert (waits : r z = says Asking false).
  { unfold r, at_h. rewrite here. simpl. destruct (decide _); [| easy]. now destruct (branch_is_not_root _ _ _ on_way).
    }
  destruct (after_speaking z Asking false here eq_refl) as [same there]. rewrite <- waits in same, there.
  pose proof (play_goes_on r steered_menus z known goes_on) as later.
  rewrite (one_step F r W solved z), speaking_is_free in positive by now rewrite ?here.
  generalize dependent (r z :: z). intros y. intros. rewrite <- same in *. exists (r y :: y).
  split; [now apply play_goes_on; [apply steered_menus | |] |]. rewrite phase_next. cbn [trace].
  rewrite (one_step F r W solved y) in positive by easy. unfold worth in positive. rewrite leaves_earn, there in *.
  split; [easy | split].
  - unfold r. rewrite there. simpl. destruct (decide (leaving y)) as [[| []] |]; try congruence.
    destruct (decide _); [| easy]. f_equal. now apply steers.
  - intros ?. apply positive. pose proof (factor_range tried (after first y) (r y) None). unfold gain. nra.
Qed.

Lemma judge_rules_well v u :
  has_total start f s h v -> has_total start g t h u -> ~ lex (order G i) v u -> plan first W r.
Proof.
  intros is_v is_u pays z known. pose proof (solved z known) as recursion. destruct (over (after first z)) eqn:goes_on.
  { rewrite recursion. now apply steered_outcomes. }
  split; [easy |]. intros chosen. pose proof (steered_menus z (conj known chosen)) as in_menu. do 2 (split; [easy |]).
  intros [j |] x offered others; [easy |]. rewrite over_there in goes_on. rewrite (one_step F r W solved z) by easy.
  destruct (classic (x = r z)) as [-> | other]; [apply lex_refl |]. rewrite located in offered, in_menu.
  destruct (classic (phase_of z = Judging)) as [here |].
  - rewrite !speaking_is_free by now rewrite here. unfold r in other |- *. rewrite here in *. cbn [acts] in *.
    apply speaking_legal in offered as (b & -> & _); [| easy].
    destruct (rulings z known goes_on here) as (v' & u' & is_v' & bound & trial). unfold at_h in *.
    destruct (decide (trace z = h)) as [there |], b; try easy; rewrite bound; [| rewrite trial; apply lex_refl].
    destruct trial as [is_u' ->]. rewrite there in is_v'.
    rewrite (total_unique _ _ _ _ _ is_v' is_v), (total_unique _ _ _ _ _ is_u' is_u). apply judge_likes.
    split; [now destruct (lex_total (order G i) u v) | easy].
  - destruct other. apply (@alone_same wider None); [easy |]. destruct (acts (phase_of z)) eqn:acting.
    + apply acting_legal in offered as [-> _], in_menu as [-> _]; easy.
    + apply speaking_legal in offered as (a & -> & _), in_menu as (b & -> & _); try easy.
      unfold says. destruct (decide _); [now destruct (phase_of z) | easy].
Qed.

Lemma trial_at_h : exists v u, has_total start f s h v /\ has_total start g t h u /\ W [] None > 0.
Proof.
  destruct (steered_there h) as (z & known & here & there & positive); [now exists [] |].
  assert (goes_on : over (spot z) = false) by (rewrite there; now apply choice_goes_on).
  assert (speaks : forall y, trace y = h -> acts (phase_of y) = false -> r y = says (phase_of y) true).
  { intros y ? speaking. unfold r, at_h. rewrite speaking. now destruct (decide _). }
  pose proof (play_goes_on r steered_menus z known goes_on) as later.
  rewrite (one_step F r W solved z), speaking_is_free in positive by now rewrite ?here.
  rewrite speaks, here in later, positive by now rewrite ?here.
  destruct (after_speaking z Asking true here eq_refl) as [same judging].
  generalize dependent (says Asking true :: z). intros y. intros. rewrite <- same in *.
  destruct (rulings y) as (v & u & is_v & _ & trial); auto. unfold at_h in trial. destruct (decide _); [| easy].
  destruct trial as [? stands]. exists v, u. rewrite there in is_v. do 2 (split; [easy |]). apply positive.
  rewrite (one_step F r W solved y), speaking_is_free, speaks, judging, stands by now rewrite ?judging. simpl. lra.
Qed.

End TwoScenarios.

(** The statements before the start earn no `leaves`. *)
Theorem obvious_dominance_agrees_with_totals (opening : @account wider) :
  earned opening None = 0 -> 0 < factor opening None ->
  obviously_dominant start rule i <-> claim_holds first opening ClaimNo (fun o => o None > 0).
Proof.
  intros nothing positive. split.
  - intros obvious o (v & (W & r & planned & bounded & <-)%(outcome_has_plan first settled) & ->).
    pose proof (nothing_leaves W r planned bounded obvious). unfold worth. nra.
  - intros none h f s g t so_far choice fitting_f plays_s obeyed fitting_g plays_t leaves.
    destruct (choose_where (fun _ => some_move) (fun _ => True)
      (fun e x => (forall d, extends h (d :: e) -> x = d) /\ (extends h (x :: e) \/ x = s e))) as [toward steering].
    { intros e _. destruct (classic (exists d, extends h (d :: e))) as [[d ?] | off].
      - exists d. eauto using branches_part.
      - exists (s e). split; [intros d ?; destruct off |]; eauto. }
    pose proof (fun e => steering e I) as steers.
    destruct (value_function first _ _
      (pure_in_menus _ _ (steered_menus h f g s t so_far choice plays_s obeyed plays_t toward steers))
      (steered_outcomes h f g fitting_f fitting_g) settled) as (W & bounded & solved & _).
    destruct (trial_at_h h f g s t) with (toward := toward) (W := W) as (v & u & ? & ? & ?); auto.
    exists v, u. do 2 (split; [easy |]). apply NNPP. intros pays.
    apply (none (worth opening (W []))); [| unfold worth; nra]. exists (W []). split; [| easy]. eexists W, _.
    apply tame_plan_is_an_equilibrium; [eapply (judge_rules_well h f g s t); eassumption | easy | easy].
Qed.

End TotalObviousness.
