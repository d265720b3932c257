(** Each row of a valid plan is an equilibrium outcome. The strategies play the witness of the row that the history
    leads to. No strategy of one agent does better, even if it deviates infinitely often. *)

Require Import MPL.Basics MPL.Plays MPL.Plans.

Section Sufficiency.
Context `{setting} {G : game} (P : plan G) (is_valid : valid P) (root : row P) (root_listed : listed P root).

Let start := place P root.
Let is_consistent : consistent P := is_valid.

Fixpoint row_after (h : history) : row P :=
  match h with [] => root | d :: earlier => successor P (row_after earlier) d end.

Definition planned : strategies := fun h => witness P (row_after h).
Definition promised (h : history) : value := worth P (row_after h).

Lemma row_after_fits h : possible start h -> listed P (row_after h) /\ place P (row_after h) = after start h.
Proof.
  induction 1 as [| h d _ [is_listed same] goes_on is_legal]; simpl; [auto |]. rewrite <- same in *.
  split; [apply successor_listed | apply successor_place]; auto; now split.
Qed.

Lemma row_after_active h : possible start h -> final (after start h) = false -> active P (row_after h).
Proof. intros [? same]%row_after_fits ?. split; congruence. Qed.

Lemma planned_within_menus : within_menus start planned.
Proof.
  intros h can_happen goes_on. rewrite <- (proj2 (row_after_fits h can_happen)).
  apply witness_legal; auto using row_after_active.
Qed.

Lemma planned_as_prescribed : as_prescribed start planned.
Proof.
  intros h can_happen goes_on. rewrite <- (proj2 (row_after_fits h can_happen)).
  apply witness_playable; auto using row_after_active.
Qed.

Lemma move_steers i d h :
  possible start (d :: h) -> alone i d (planned h) -> steers P i (row_after h) (row_after (d :: h)).
Proof.
  inversion 1 as [| ? ? can_happen]; subst. intros lone. simpl.
  apply steers_step; [constructor | now apply row_after_active | | assumption].
  now rewrite (proj2 (row_after_fits h can_happen)).
Qed.

Lemma move_keeps h : possible start (planned h :: h) -> promised (planned h :: h) = promised h.
Proof. inversion 1; subst. apply witness_keeps; auto using row_after_active. Qed.

(** ** The outcome of an endless play, under `endless any` *)

Section EndlessPlay.
Variable play : nat -> profile.

Definition obeys_from (n : nat) : Prop := forall m, n <= m -> play m = planned (first m play).
Definition lone_from (i : agent) (n : nat) : Prop := forall m, n <= m -> alone i (play m) (planned (first m play)).

(** It keeps the promise if all agents obey from some time on, and it gives a lone deviator no more. *)
Definition suits (o : outcome) : Prop :=
  (forall n, obeys_from n -> promised (first n play) = Proper o) /\
  (forall i n, lone_from i n -> at_least i (promised (first n play)) (Proper o)).

Hypothesis can_happen : forall n, possible start (first n play).

Lemma obeying_keeps n m : obeys_from n -> n <= m -> promised (first m play) = promised (first n play).
Proof.
  intros obeys. induction 1 as [| m later IH]; [reflexivity |].
  pose proof (can_happen (S m)) as step. simpl in *. rewrite (obeys m later) in *. now rewrite move_keeps.
Qed.

Lemma lone_steers i n m : lone_from i n -> n <= m -> steers P i (row_after (first n play)) (row_after (first m play)).
Proof.
  intros lone. induction 1 as [| m later IH]; [constructor |].
  apply (steers_trans _ _ _ _ _ IH), move_steers; [apply (can_happen (S m)) | auto].
Qed.

Lemma lone_falls i n m : lone_from i n -> n <= m -> at_least i (promised (first n play)) (promised (first m play)).
Proof. intros. now apply steers_down, lone_steers. Qed.

Lemma some_outcome_suits : endless_worst = false -> exists o, suits o.
Proof.
  intros any.
  assert (proper : forall n, exists o, promised (first n play) = Proper o).
  { intros n. destruct (promised (first n play)) eqn:is_worst; [| eauto].
    apply (worst_needs_setting _ is_valid) in is_worst; [congruence | now apply row_after_fits]. }
  destruct (classic (exists k, obeys_from k)) as [[k obeys] | disobeys].
  { destruct (proper k) as [o kept]. exists o. split; rewrite <- kept.
    - intros n obeys'. now rewrite <- (obeying_keeps n (n + k)), (obeying_keeps k (n + k)) by (auto; lia).
    - intros i n lone. rewrite <- (obeying_keeps k (n + k)) by (auto; lia). apply lone_falls; [auto | lia]. }
  destruct (classic (exists i k, lone_from i k)) as [(i & k & lone) | several].
  2: { destruct (proper 0) as [o _]. exists o. split; intros; exfalso; eauto. }
  destruct (floors _ is_valid any i (fun n => row_after (first (n + k) play))) as [o floor].
  { now apply row_after_fits. }
  { intros n. apply lone_steers; [intros m ?; apply lone |]; lia. }
  exists o. split; [intros; exfalso; eauto |]. intros j n lone'.
  assert (j = i) as ->.
  { apply NNPP. intros distinct. apply disobeys. exists (n + k). intros m later. apply NNPP. intros differ.
    apply distinct, (one_deviator _ _ _ _ (lone' m ltac:(lia)) (lone m ltac:(lia)) differ). }
  apply (at_least_trans _ _ (promised (first (n + k) play))); [apply lone_falls; [auto | lia] | apply floor].
Qed.

End EndlessPlay.

(** ** The equilibrium *)

Lemma ending_row_finishes h : possible start h -> ends P (row_after h) -> exists z, finishes start planned h z.
Proof.
  intros can_happen ending. remember (row_after h) as x eqn:is_row. revert h can_happen is_row.
  induction ending as [x _ IH]. intros h can_happen ->.
  destruct (final (after start h)) eqn:over; [eauto using finishes_now |].
  destruct (IH (row_after (planned h :: h))) with (h := planned h :: h) as [z ?]; eauto using finishes_later.
  - split; auto using row_after_active.
  - constructor; auto using planned_within_menus.
Qed.

Section WithOutcomeFunction.
Variable f : outcome_function.
Hypothesis finished_as_promised :
  forall h, possible start h -> final (after start h) = true -> promised h = Proper (of_finished f h).
Hypothesis endless_suits :
  forall play, endless_worst = false /\ (forall n, possible start (first n play)) -> suits play (of_endless f play).

Lemma promise_is_kept h v : possible start h -> yields start f planned h v -> v = promised h.
Proof.
  intros can_happen [z finished | play endless].
  - induction finished as [| h z goes_on _ IH]; [symmetry; auto |].
    assert (possible start (planned h :: h)) by (constructor; auto; now apply planned_within_menus).
    rewrite <- move_keeps; auto.
  - destruct endless_worst eqn:is_worst.
    + apply NNPP. intros proper. destruct (ending_row_finishes h can_happen) as [z finished].
      * apply (proper_ends _ is_valid); [now apply row_after_fits | split; auto].
      * exact (finishes_or_never _ _ _ _ _ finished endless).
    + pose proof (never_finishes_possible _ _ _ _ planned_within_menus can_happen endless) as all_possible.
      destruct endless as [<- follows]. symmetry. apply endless_suits; [auto |].
      intros m later. apply follows. now rewrite first_length.
Qed.

Lemma no_strategy_gains h i t u :
  possible start h -> within_menus start t -> (forall g, alone i (t g) (planned g)) ->
  yields start f t h u -> at_least i (promised h) u.
Proof.
  intros can_happen in_menus lone [z finished | play endless].
  - induction finished as [| h z goes_on _ IH]; [rewrite finished_as_promised; auto using at_least_refl |].
    assert (step : possible start (t h :: h)) by (constructor; auto).
    apply (at_least_trans _ _ (promised (t h :: h))); [| auto]. now apply steers_down, move_steers.
  - destruct endless_worst eqn:is_worst; [apply at_least_worst |].
    pose proof (never_finishes_possible _ _ _ _ in_menus can_happen endless) as all_possible.
    destruct endless as [begins follows]. rewrite <- begins. apply endless_suits; [auto |].
    intros m later. now rewrite (proj2 (follows m later)).
Qed.

Lemma planned_is_equilibrium : equilibrium start f planned.
Proof.
  split; [| split; [exact planned_within_menus | split; [exact planned_as_prescribed |]]].
  - intros h can_happen over. change (post_allows (after start h) (Proper (of_finished f h))).
    rewrite <- finished_as_promised by assumption. destruct (row_after_fits h can_happen) as [? same].
    rewrite <- same in *. now apply final_allowed.
  - intros h i t v u can_happen in_menus lone ->%promise_is_kept; eauto using no_strategy_gains.
Qed.

End WithOutcomeFunction.

Theorem plan_gives_equilibrium : achieved (forall x, listed P x -> ends P x) start (worth P root).
Proof.
  destruct (choose_where some_outcome
    (fun play => endless_worst = false /\ forall n, possible start (first n play)) suits) as [endless suitable].
  { intros play [? ?]. now apply some_outcome_suits. }
  pose (f := {| of_finished h := match promised h with Proper o => o | Worst => some_outcome end;
                of_endless := endless |}).
  assert (finished :
    forall h, possible start h -> final (after start h) = true -> promised h = Proper (of_finished f h)).
  { intros h [is_listed <-]%row_after_fits over. pose proof (final_allowed _ is_consistent _ is_listed over) as allowed.
    simpl. unfold promised. now destruct (worth P (row_after h)). }
  exists f, planned. split; [now apply planned_is_equilibrium | split].
  - destruct (yields_exists start f planned []) as [v brought].
    now rewrite (promise_is_kept f finished suitable [] v (possible_start _) brought) in brought.
  - intros all_end h can_happen. apply ending_row_finishes, all_end, row_after_fits; assumption.
Qed.

End Sufficiency.
