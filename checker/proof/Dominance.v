(** `dominant S` and `obviously dominant S` hold just if `no leaves` does in their derived game. *)

Require Import Reals Lra.
From MPL Require Import Basics Orders Choice Detours Strategies Departures DerivedGames Guarantees ClosedSets Nodes.

Section Dominance.
Context `{source : setting} {G : game} (start : position G) (rule : position G -> profile) (T : @trial _ G).
Hypotheses (fair : fair_judges T) (formed : well_formed start rule T).

Notation added := (judges T).
Notation larger := (extended added).
Notation nodes := (judged_node start rule T).
Notation derived := (judged_game start rule T).
Notation leads := (leads (A := added) nodes).
Notation backs := (backs (A := added) nodes).
Notation carefree := (carefree (A := added) nodes).
Notation is_outcome := (is_outcome (A := added) nodes).
Notation has_outcome := (has_outcome (A := added) nodes).
Notation client := (client T).
Notation bound := (bound T).
Notation after_trial := (after_trial T).
Notation allowed := (allowed rule).
Notation Judge j := (inr (Some j)).
Notation judged o gone cut := (@Proper larger (Build_judged_outcome o gone cut)).
Implicit Types (p : position G) (q r : judged_spot T) (j : judge T) (gone : bool) (d e : @profile source).
Implicit Types (v u : @value source) (V U : @value larger).

(** ** The shape of the game *)

Definition steps q r : Prop :=
  let is_rule j p d := decide (d (client j) = rule p (client j)) in
  match q with
  | Picking _ => exists j, concerned T (client j) /\ r = Asking T j start
  | Asking _ j p => final p = false /\ (r = Before T j p \/ is_mover T p (client j) /\ r = Trying T j p)
  | Before _ j p => exists d, allowed (bound j false) p d /\ r = Asking T j (next p d)
  | Trying _ j p =>
      if obviously T then r = Ruled T j false p \/ r = Ruled T j true p
      else exists d, allowed (bound j true) p d /\
                     r = if is_rule j p d then after_trial j false (next p d) else Ruling T j p d
  | Ruling _ j p d => r = after_trial j false (next p (taken_back rule T j p d)) \/ r = after_trial j true (next p d)
  | Ruled _ j gone p =>
      exists d, allowed (bound j gone) p d /\ r = after_trial j (if is_rule j p d then false else gone) (next p d)
  | Stopping _ j gone p => r = Stopped T gone \/ r = Later T j gone p
  | Stopped _ _ => False
  | Later _ j gone p => final p = false /\ exists d, allowed (bound j gone) p d /\ r = Later T j gone (next p d)
  end.

Lemma leads_steps q r : leads q r <-> steps q r.
Proof.
  unfold Nodes.leads. destruct q; simpl; try destruct (final p); try destruct (obviously T); simpl;
    try setoid_rewrite bound_menus; intuition congruence.
Qed.

Definition level q : nat :=
  match q with
  | Picking _ | Asking _ _ _ | Before _ _ _ => 4
  | Trying _ _ _ => 3
  | Ruling _ _ _ _ | Ruled _ _ _ _ => 2
  | Stopping _ _ _ _ => 1
  | Stopped _ _ | Later _ _ _ _ => 0
  end.

Lemma asking_is_carefree j p : carefree (Asking T j p).
Proof. unfold Nodes.carefree. simpl. now destruct (final p). Qed.

Lemma later_is_carefree j gone p : carefree (Later T j gone p).
Proof. unfold Nodes.carefree. simpl. now destruct (final p). Qed.

Lemma level_falls q r : leads q r -> level r < level q \/ level r = level q /\ carefree q.
Proof.
  assert (low : forall j gone p, level (after_trial j gone p) < 2).
  { intros. unfold DerivedGames.after_trial. destruct (may_be_stopped T); simpl; lia. }
  rewrite leads_steps. destruct q; simpl.
  - intros (j & _ & ->). now right.
  - intros [_ [-> | [_ ->]]]; auto using asking_is_carefree.
  - intros (d & _ & ->). now right.
  - destruct (obviously T); [intros [-> | ->] | intros (d & _ & ->); destruct (decide _)]; auto using Nat.lt_lt_succ_r.
  - intros [-> | ->]; auto.
  - intros (d & _ & ->). auto.
  - intros [-> | ->]; auto.
  - easy.
  - intros (_ & d & _ & ->). auto using later_is_carefree.
Qed.

Lemma all_playable q : match nodes q with Moves _ _ may_play _ => forall d, may_play d | _ => True end.
Proof. destruct q; simpl; try destruct (final p); try destruct (obviously T); easy. Qed.

Let careless_agents i : new_careless added (inl i) := I.
Let at_end := outcome_at_end (A := added) nodes careless_agents level level_falls.
Let back := step_back (A := added) nodes careless_agents all_playable level level_falls.
Let at_node := achieved_at_node (A := added) nodes careless_agents all_playable.
Let along := along_nodes (A := added) nodes careless_agents all_playable.

(** ** The orders of the judges and of the stopper *)

Lemma dislike_good flag (a b : judged_outcome) : good (dislike flag) a b <-> (flag a = true -> flag b = true).
Proof. simpl. destruct (flag a), (flag b); intuition (lra || congruence). Qed.

Lemma judge_good j a b :
  good (judged_order T (Judge j)) a b <->
  good (ranking T j) (source_outcome a) (source_outcome b) /\
  (good (ranking T j) (source_outcome b) (source_outcome a) -> leaves a = true -> leaves b = true).
Proof. cbn -[dislike]. rewrite !good_through, dislike_good. tauto. Qed.

Lemma new_agents_compare (who : option (judge T)) V U :
  @at_least larger (inr who) V U \/ @at_least larger (inr who) U V.
Proof.
  destruct V as [| a], U as [| b]; cbn -[judged_order]; auto. destruct who as [j |].
  - rewrite !judge_good. pose proof (rankings_are_total T fair j (source_outcome a) (source_outcome b)).
    destruct (leaves a), (leaves b); tauto.
  - cbn -[dislike]. rewrite !dislike_good. destruct (cut_short a), (cut_short b); auto.
Qed.

(** The value in the derived game that stands for one of the source. *)
Definition stands_for gone V v : Prop :=
  match v with Worst => V = Worst | Proper o => exists cut, V = judged o gone cut end.

Lemma judge_lets_leave j V U v u :
  stands_for false V v -> stands_for true U u -> U <> Worst -> @at_least larger (Judge j) U V ->
  ~ at_least (client j) v u.
Proof.
  destruct u as [| b]; [easy |]. intros by_v [cut ->] _.
  destruct v as [| a]; [intros _; apply (nobody_is_careless _ _ _ formed) |].
  destruct by_v as [cut' ->]. intros [_ tie]%judge_good no_worse. simpl in tie.
  now specialize (tie (proj1 (rankings_agree T fair _ _ _) no_worse j eq_refl) eq_refl).
Qed.

Lemma some_judge_lets_leave i v u : ~ at_least i v u ->
  exists j, client j = i /\ forall V U, stands_for false V v -> stands_for true U u ->
    @at_least larger (Judge j) U V /\ @meets larger (fun o => leaves o = true) U.
Proof.
  intros better. destruct u as [| b]; [destruct better; apply at_least_worst |]. destruct v as [| a].
  { destruct (each_has_a_judge T fair i) as [j ?]. exists j. split; [assumption |]. now intros V U -> [cut ->]. }
  simpl in better. rewrite (rankings_agree T fair) in better.
  apply not_all_ex_not in better as [j [? ?]%imply_to_and]. exists j. split; [assumption |].
  intros V U [cut ->] [cut' ->]. split; [| reflexivity]. apply judge_good. simpl.
  pose proof (rankings_are_total T fair j a b). tauto.
Qed.

(** ** Each spot that play can reach has an equilibrium *)

Definition reached j gone p : Prop :=
  concerned T (client j) /\ exists h, followed start rule (bound j gone) h /\ after start h = p.

Lemma reached_next j gone p d :
  reached j gone p -> final p = false -> allowed (bound j gone) p d -> reached j gone (next p d).
Proof. intros (? & h & ? & <-) ? ?. split; [assumption |]. exists (d :: h). auto using followed_move. Qed.

Lemma reached_anyway j gone p : reached j false p -> reached j gone p.
Proof. destruct gone; [| auto]. intros (? & h & ?%followed_possible%(possible_followed _ rule) & ?). split; eauto. Qed.

Lemma reached_goes_on j gone p : reached j gone p -> final p = false -> exists d, allowed (bound j gone) p d.
Proof.
  intros (? & h & here & <-). destruct gone; [now apply (no_empty_menu _ _ _ formed) |].
  now apply (rules_in_menus _ _ _ formed).
Qed.

Lemma rule_is_allowed j gone p d :
  allowed (bound j gone) p d -> d (client j) = rule p (client j) -> allowed (bound j false) p d.
Proof. intros [? _] ?. split; [assumption | now intros i <-]. Qed.

Lemma taken_back_is_allowed j p d :
  reached j false p -> final p = false -> legal p d -> allowed (bound j false) p (taken_back rule T j p d).
Proof.
  intros here goes_on is_legal. destruct (reached_goes_on j false p here goes_on) as (e & ? & obeys).
  split; intros i; unfold taken_back; destruct (decide _) as [-> |]; auto; [now rewrite <- obeys | now intros <-].
Qed.

Definition sound q : Prop :=
  match q with
  | Picking _ => exists j, concerned T (client j)
  | Asking _ j p => reached j false p
  | Before _ j p | Trying _ j p | Ruled _ j _ p => reached j false p /\ final p = false
  | Ruling _ j p d => reached j false p /\ final p = false /\ allowed nobody p d /\ d (client j) <> rule p (client j)
  | Stopping _ j gone p | Later _ j gone p => reached j gone p
  | Stopped _ _ => True
  end.

Lemma sound_after_trial j gone p : sound (after_trial j gone p) <-> reached j gone p.
Proof. unfold DerivedGames.after_trial. now destruct (may_be_stopped T). Qed.

Lemma stays_sound q r : sound q -> leads q r -> sound r.
Proof.
  rewrite leads_steps. destruct q; simpl.
  - intros _ (j & ? & ->). split; [assumption |]. exists []. auto using followed_start.
  - now intros ? [? [-> | [_ ->]]].
  - intros [? ?] (d & ? & ->). now apply reached_next.
  - intros [? ?]. destruct (obviously T); [now intros [-> | ->] |]. intros (d & ? & ->). destruct (decide _); [| easy].
    apply sound_after_trial, reached_next; auto. now apply (rule_is_allowed j true).
  - intros (? & ? & is_allowed & _) [-> | ->]; apply sound_after_trial, reached_next; auto using reached_anyway.
    now apply taken_back_is_allowed, is_allowed.
  - intros [? ?] (d & ? & ->). apply sound_after_trial.
    destruct (decide _); apply reached_next; eauto using reached_anyway, rule_is_allowed.
  - now intros ? [-> | ->].
  - easy.
  - intros ? (? & d & ? & ->). now apply reached_next.
Qed.

Lemma stopping_gives o gone : is_outcome (Stopped T gone) (judged o gone true).
Proof. now eapply at_end. Qed.

Section PostIsTotal.
Hypothesis total : post_is_total start.

Lemma sound_has_outcome : forall q, sound q -> has_outcome q.
Proof.
  apply (outcomes_exist (A := added) nodes careless_agents all_playable level level_falls sound stays_sound).
  assert (over : forall q j gone p, reached j gone p -> final p = true -> nodes q = source_post T gone p ->
            has_outcome q).
  { intros q j gone p (_ & h & ?%followed_possible & <-) ? is_node. destruct (total h) as [o ?]; auto.
    exists (judged o gone false). now apply (at_end _ _ _ is_node). }
  assert (ruling : forall q who a b, nodes q = Decides added (inr who) (fun r => r = a \/ r = b) ->
            is_ruling (A := added) nodes q).
  { intros q who a b is_node. exists a, b. unfold Nodes.leads, content. rewrite is_node.
    split; [reflexivity | apply new_agents_compare]. }
  setoid_rewrite leads_steps. intros q. destruct q; simpl sound; simpl steps.
  - intros [j ?]. right. left. split; [exact I | eauto].
  - intros here. destruct (final p) eqn:ended; [left | eauto 7 using asking_is_carefree].
    apply (over _ j false p); auto. simpl. now rewrite ended.
  - intros [here [d ?]%(reached_goes_on _ _ _ here)]. right. left. split; [exact I | eauto].
  - intros [here%(reached_anyway j true) [d ?]%(reached_goes_on _ _ _ here)]. right.
    destruct (obviously T) eqn:form; [right; eapply ruling | left; split; [unfold Nodes.carefree | eauto]];
      simpl; now rewrite form.
  - right. right. now eapply ruling.
  - intros [here%(reached_anyway j gone) [d ?]%(reached_goes_on _ _ _ here)]. right. left. split; [exact I | eauto].
  - right. right. now eapply ruling.
  - left. eexists. apply (stopping_gives some_outcome).
  - intros here. destruct (final p) eqn:ended; [left; apply (over _ j gone p); auto; simpl; now rewrite ended |].
    destruct (reached_goes_on _ _ _ here ended). eauto 8 using later_is_carefree.
Qed.

(** ** What can come of the source is an equilibrium outcome *)

Lemma pass_back q r V : sound q -> carefree q -> steps q r -> (sound r -> is_outcome r V) -> is_outcome q V.
Proof.
  intros ? ? step%leads_steps ?. apply (back q V r). split; [assumption | split; [eauto using stays_sound |]].
  intros r' ?. destruct (sound_has_outcome r') as [U ?]; eauto using stays_sound, carefree_is_content.
Qed.

Lemma decide_for q who a b V U :
  nodes q = Decides added who (fun r => r = a \/ r = b) ->
  is_outcome a V -> is_outcome b U ->
  (@at_least larger who V U -> is_outcome q V) /\ (@at_least larger who U V -> is_outcome q U).
Proof.
  intros is_node ? ?. split; intros ?; [apply (back q V a) | apply (back q U b)];
    unfold Nodes.backs, Nodes.leads, content; rewrite is_node; repeat split; auto;
    intros r [-> | ->]; eauto using (@at_least_refl larger).
Qed.

Lemma ending_is_outcome j gone o p :
  may_end rule (bound j gone) o p -> reached j gone p -> is_outcome (Later T j gone p) (judged o gone false).
Proof.
  induction 1 as [p over ? | p d ? ? _ IH]; intros here; [eapply at_end; simpl; now rewrite ?over |].
  apply (pass_back _ (Later T j gone (next p d))); simpl; eauto using later_is_carefree.
Qed.

Lemma going_on_is_outcome j gone p V :
  may_go_on rule (bound j gone) p -> reached j gone p -> endless_value V -> is_outcome (Later T j gone p) V.
Proof.
  intros (set & ? & onwards) ? fitting.
  apply (endless_play_is_outcome (A := added) nodes careless_agents all_playable level level_falls
           (fun q => exists p, q = Later T j gone p /\ set p /\ reached j gone p) V fitting); [| eauto].
  intros q (p' & -> & (? & d & ? & ?)%onwards & ?). split; [apply later_is_carefree | split].
  - exists (Later T j gone (next p' d)). rewrite leads_steps. simpl. split; eauto 6 using reached_next.
  - intros r step. right. now apply sound_has_outcome, (stays_sound (Later T j gone p')).
Qed.

Lemma brought_is_outcome j gone p v :
  may_bring rule (bound j gone) p v -> reached j gone p ->
  exists V, stands_for gone V v /\ is_outcome (after_trial j gone p) V.
Proof.
  unfold DerivedGames.after_trial. intros [ending | [endless fitting]] here.
  - destruct v as [| o]; [easy |]. apply ending_is_outcome in ending; [| assumption].
    exists (judged o gone false). split; [now exists false |]. destruct (may_be_stopped T); [| assumption].
    apply (decide_for (Stopping T j gone p) _ _ _ _ _ eq_refl (stopping_gives o gone) ending). simpl. lra.
  - pose proof (fun V => going_on_is_outcome j gone p V endless here) as any. unfold endless_value in *. simpl in any.
    generalize (stops_only_under_any _ _ _ formed). destruct (may_be_stopped T), endless_worst; intros setting.
    + now specialize (setting eq_refl).
    + destruct v as [| o]; [easy |]. exists (judged o gone true). split; [now exists true |].
      now apply (decide_for (Stopping T j gone p) _ _ _ _ _ eq_refl (stopping_gives o gone) (any Worst eq_refl)).
    + subst v. exists Worst. split; [| apply any]; reflexivity.
    + destruct v as [| o]; [easy |]. exists (judged o gone false). split; [now exists false | now apply any].
Qed.

Lemma outcome_from_start j h V :
  concerned T (client j) -> followed start rule (bound j false) h ->
  is_outcome (Asking T j (after start h)) V -> is_outcome (Picking T) V.
Proof.
  intros in_question. induction 1 as [| h d here IH ? ?]; intros onwards.
  - apply (pass_back _ (Asking T j start)); simpl; eauto. exact I.
  - assert (reached j false (after start h)) by (split; eauto).
    apply IH, (pass_back _ (Before T j (after start h))); simpl; auto using asking_is_carefree. intros ?.
    apply (pass_back _ (Asking T j (after start (d :: h)))); simpl; eauto. exact I.
Qed.

Lemma better_rival_leaves i v u :
  concerned T i -> rivals start rule (obviously T) i v u -> ~ at_least i v u ->
  exists U, is_outcome (Picking T) U /\ @meets larger (fun o => leaves o = true) U.
Proof.
  intros in_question (h & d & e & here & (goes_on & is_allowed & is_legal & differs & lone) & following & leaving).
  intros (j & <- & lets_leave)%some_judge_lets_leave. set (p := after start h) in *.
  assert (is_reached : reached j false p) by (split; eauto). pose proof (proj2 is_allowed _ eq_refl) as obeys.
  assert (allowed nobody p e) by now apply allowed_freely.
  destruct (brought_is_outcome j false _ v following) as (V & by_v & follows); [now apply reached_next |].
  destruct (brought_is_outcome j true _ u leaving) as (U & by_u & left);
    [apply reached_next; auto using reached_anyway |].
  destruct (lets_leave V U by_v by_u) as [better ?]. exists U. split; [| assumption].
  apply (outcome_from_start j h U in_question here), (pass_back _ (Trying T j p)); auto using asking_is_carefree.
  { split; [assumption |]. right. split; [| reflexivity].
    now apply (only_movers_leave _ _ _ formed _ _ (e (client j))). }
  intros is_sound. destruct (obviously T) eqn:form.
  - apply (decide_for (Trying T j p) (Judge j) (Ruled T j false p) (Ruled T j true p) V U);
      [simpl; now rewrite form | | | assumption].
    + apply (pass_back _ (after_trial j false (next p d))); try easy. exists d. now destruct (decide _).
    + apply (pass_back _ (after_trial j true (next p e))); try easy. exists e. now destruct (decide _).
  - apply (pass_back _ (Ruling T j p e)); [assumption | unfold Nodes.carefree; simpl; now rewrite form | |].
    { simpl. rewrite form. exists e. now destruct (decide _). }
    intros _. replace d with (taken_back rule T j p e) in follows.
    + now apply (decide_for (Ruling T j p e) _ _ _ _ _ eq_refl follows left).
    + extensionality k. unfold taken_back. destruct (decide _) as [-> |]; symmetry; [| apply lone]; auto.
Qed.

End PostIsTotal.

Definition all_dominant : Prop := forall i, concerned T i -> dominant_in_form start rule (obviously T) i.
Definition no_leaves : Prop := claim_holds (G := derived) (Picking T) ClaimNo (fun o => leaves o = true).

(** A proof stands in every setting. *)
Theorem no_leaves_proves_dominance : no_leaves -> all_dominant.
Proof.
  intros none i in_question. destruct (classic (post_is_total start)) as [total | partial].
  2: { destruct (obviously T); intros f; intros; destruct partial; intros z ? ?; eauto. }
  apply dominant_if_no_rival_is_better; [now apply (rules_in_menus _ _ _ formed) |]. intros v u are_rivals.
  apply NNPP. intros (U & ? & ?)%(better_rival_leaves total i v u); auto. now apply (none U).
Qed.

(** ** Each equilibrium outcome comes of the source *)

Section Refutation.
Variable ending : Prop.
Hypothesis EndlessRefutation : @endless_worst larger = true \/ ending.
Notation shown := (achieved (G := derived) ending).

Lemma proper_play_ends o : must_end (@Proper larger o) \/ ending.
Proof. destruct EndlessRefutation; [left; now split | now right]. Qed.

Lemma later_proper j gone p o : shown (Later T j gone p) (@Proper larger o) ->
  leaves o = gone /\ cut_short o = false /\ may_end rule (bound j gone) (source_outcome o) p.
Proof.
  intros is_shown. generalize (eq_refl (Later T j gone p)). revert is_shown.
  generalize (Later T j gone p) at 1 2. intros q is_shown. revert p. pattern q. revert q is_shown.
  apply (along ending _ _ (proper_play_ends o)).
  - intros q allows is_node met p ->. simpl in is_node. destruct (final p) eqn:over; [| easy].
    injection is_node as <-. destruct met as (? & ? & ?). auto using ends_here.
  - intros q r [step%leads_steps _] IH p ->. destruct step as (? & d & ? & ->).
    destruct (IH _ eq_refl) as (? & ? & ?). eauto using ends_later.
Qed.

Lemma later_worst j gone p : shown (Later T j gone p) Worst -> may_go_on rule (bound j gone) p.
Proof.
  intros ?. exists (fun p => shown (Later T j gone p) Worst). split; [assumption |]. intros p' step%at_node.
  simpl in step. destruct (final p'); [easy |]. destruct step as (r & (_ & d & ? & ->)%leads_steps & ? & _). eauto.
Qed.

Lemma outcome_is_brought j gone p V :
  shown (after_trial j gone p) V -> exists v, stands_for gone V v /\ may_bring rule (bound j gone) p v.
Proof.
  assert (proper : forall o, shown (Later T j gone p) (@Proper larger o) ->
                             exists v, stands_for gone (@Proper larger o) v /\ may_bring rule (bound j gone) p v).
  { intros [o ? cut] (<- & _ & ?)%later_proper. exists (@Proper source o). split; [now exists cut | now left]. }
  unfold DerivedGames.after_trial. destruct (may_be_stopped T) eqn:stops.
  - intros (r & [-> | ->] & kept & answers)%at_node.
    + apply at_node in kept. destruct V as [| [o ? cut]]; [easy |]. destruct kept as [<- is_cut]. simpl in *. subst cut.
      exists (@Proper source o). split; [now exists true | right]. unfold endless_value.
      rewrite (stops_only_under_any _ _ _ formed stops). split; [| easy].
      edestruct answers as ([| o'] & onwards & no_better); [now right | now apply later_worst |].
      apply later_proper in onwards as (_ & not_cut & _). cbn in no_better. rewrite not_cut in no_better. lra.
    + destruct V; [| auto]. now destruct (answers (Stopped T gone)) as ([|] & ?%at_node & ?); [left | ..].
  - destruct V; [| auto]. intros is_shown. exists Worst. split; [reflexivity | right]. split; [now apply later_worst |].
    apply achieved_outcome, worst_outcome_needs_setting in is_shown. simpl in is_shown.
    rewrite stops, Bool.orb_false_r in is_shown. unfold endless_value. now rewrite is_shown.
Qed.

Definition some_rival_is_better : Prop :=
  exists i v u, concerned T i /\ rivals start rule (obviously T) i v u /\ ~ at_least i v u.

Section Leaving.
Variable o : @judged_outcome source.
Hypothesis has_left : leaves o = true.
Notation U := (@Proper larger o).

Lemma only_leaving_leaves j gone p : shown (after_trial j gone p) U -> gone = true.
Proof. intros ([| a] & stands & _)%outcome_is_brought; [easy |]. destruct stands as [cut [= ->]]. assumption. Qed.

Lemma ruling_shows_rival j p d e V :
  reached j false p -> departs rule (obviously T) (client j) p d e ->
  shown (after_trial j false (next p d)) V -> shown (after_trial j true (next p e)) U ->
  @at_least larger (Judge j) U V -> some_rival_is_better.
Proof.
  intros (? & h & ? & <-) ? (v & ? & ?)%outcome_is_brought (u & ? & ?)%outcome_is_brought ?.
  exists (client j), v, u. split; [assumption | split; [now exists h, d, e | now apply (judge_lets_leave j V U)]].
Qed.

Lemma trial_shows_rival j p : sound (Trying T j p) -> shown (Trying T j p) U -> some_rival_is_better.
Proof.
  intros [here goes_on] step%at_node. generalize (ruling_shows_rival j p). unfold departs. simpl in step.
  destruct (obviously T) eqn:form; intros ruling; destruct step as (r & step%leads_steps & kept & answers);
    simpl in step; rewrite form in step.
  - assert (exists gone, r = Ruled T j gone p) as [gone ->] by (destruct step; eauto).
    apply at_node in kept as (r & (e & [? _] & ->)%leads_steps & leaving & _).
    pose proof (only_leaving_leaves _ _ _ leaving) as is_gone. destruct (decide _); [easy | subst gone].
    destruct (answers (Ruled T j false p)) as (V & (r & (d & ? & ->)%leads_steps & following & _)%at_node & better).
    { apply leads_steps. simpl. rewrite form. auto. }
    unfold content in better. simpl in better. rewrite form in better.
    apply (ruling d e V); auto; [easy | now destruct (decide _)].
  - destruct step as (e & [is_legal _] & ->). destruct (decide _); [now apply only_leaving_leaves in kept |].
    apply at_node in kept as (r & [-> | ->] & leaving & threats); [now apply only_leaving_leaves in leaving |].
    edestruct threats as (V & following & better); [now left |].
    apply (ruling (taken_back rule T j p e) e V); auto.
    split; [assumption | split; [now apply taken_back_is_allowed |]].
    do 2 (split; [assumption |]). intros _ k ?. unfold taken_back. now destruct (decide _).
Qed.

Lemma leaving_shows_rival : forall q, shown q U -> level q = 4 -> sound q -> some_rival_is_better.
Proof.
  apply (along ending U (fun q => level q = 4 -> sound q -> some_rival_is_better) (proper_play_ends o)).
  - intros q allows is_node met early _. destruct q; try easy. simpl in is_node. destruct (final p); [| easy].
    injection is_node as <-. destruct met as (_ & ? & _). congruence.
  - intros q r (step & kept & _) IH early is_sound%(fun s => stays_sound q r s step). apply leads_steps in step.
    destruct q; try easy;
      [destruct step as (? & _ & ->) | destruct step as [_ [-> | [_ ->]]] | destruct step as (? & _ & ->)];
      eauto using trial_shows_rival.
Qed.

End Leaving.

(** Each play of the source is one of the derived game, so an equilibrium shows that `post` allows some outcome. *)
Lemma equilibrium_needs_post V : shown (Picking T) V -> post_is_total start.
Proof.
  pose (has q := exists V, shown q V).
  assert (onwards : forall q r, has q -> steps q r -> has r).
  { intros q r [U at_q%at_node] step%leads_steps. assert (exists r, backs shown q U r) as (_ & _ & _ & answers).
    { unfold Nodes.leads in step. now destruct (nodes q). }
    destruct (answers r step) as (W & ? & _). now exists W. }
  assert (unstopped : forall j p, has (after_trial j true p) -> has (Later T j true p)).
  { intros j p. unfold DerivedGames.after_trial. destruct (may_be_stopped T); [| auto].
    intros ?. apply (onwards (Stopping T j true p)); simpl; auto. }
  intros (r & (j & _ & ->) & at_start & _)%at_node.
  assert (all : forall h, possible start h -> has (Asking T j (after start h)) \/ has (Later T j true (after start h))).
  { induction 1 as [| h d _ IH goes_on is_legal]; [left; now exists V |]. simpl. set (p := after start h) in *.
    assert (allowed nobody p d) by now apply allowed_freely.
    destruct IH as [asking | later]; [| right; apply (onwards _ _ later); simpl; eauto].
    destruct (classic (d (client j) = rule p (client j))) as [obeys | differs].
    { left. apply (onwards (Before T j p)); [apply (onwards _ _ asking); simpl; auto |].
      exists d. split; [now apply (rule_is_allowed j true) | reflexivity]. }
    assert (trying : has (Trying T j p)).
    { apply (onwards _ _ asking). simpl. eauto 6 using (only_movers_leave _ _ _ formed). }
    right. apply unstopped. destruct (obviously T) eqn:form.
    - apply (onwards (Ruled T j true p)); [apply (onwards _ _ trying); simpl; rewrite form; auto |].
      exists d. now destruct (decide _).
    - apply (onwards (Ruling T j p d)); [apply (onwards _ _ trying) | now right].
      simpl. rewrite form. exists d. now destruct (decide _). }
  intros z [[U met%at_node] | [U met%at_node]]%all over; simpl in met; rewrite over in met;
    (destruct U; [easy | destruct met; eauto]).
Qed.

Lemma shown_leaving_refutes V : shown (Picking T) V -> @meets larger (fun o => leaves o = true) V -> ~ all_dominant.
Proof.
  intros is_shown has_left is_dominant. destruct V as [| o]; [easy |].
  destruct (leaving_shows_rival o has_left _ is_shown eq_refl) as (i & v & u & ? & ? & []).
  - apply at_node in is_shown as (r & (j & ? & _) & _). now exists j.
  - apply (no_rival_is_better start rule (obviously T)); eauto using equilibrium_needs_post, no_empty_menu.
Qed.

End Refutation.

(** If the derived game has `endless worst`: because the source has, or because play may be stopped. *)
Theorem dominance_agrees : endless_worst = true \/ may_be_stopped T = true -> no_leaves <-> all_dominant.
Proof.
  intros is_worst%Bool.orb_true_iff. split; [exact no_leaves_proves_dominance |].
  intros is_dominant V is_shown%outcome_achieved has_left.
  exact (shown_leaving_refutes False (or_introl is_worst) V is_shown has_left is_dominant).
Qed.

(** In any setting, `leaves` refutes if it comes from an equilibrium whose play ends from every subgame. *)
Theorem ending_play_refutes_dominance o :
  ending_equilibrium_outcome (G := derived) (Picking T) (@Proper larger o) -> leaves o = true -> ~ all_dominant.
Proof. intros is_shown%(achieved_ending True _ _ I). exact (shown_leaving_refutes True (or_intror I) _ is_shown). Qed.

End Dominance.
