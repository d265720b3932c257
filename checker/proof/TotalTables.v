(** Evidence by tables for a game with totals (docs/totals.md), in one case, on the game of records. Each hypothesis has
    the name of the checker's condition. *)

Require Import Wf_nat MPL.Lotteries MPL.Fading MPL.Promises.
Local Open Scope R_scope.

(** ** Finitely many numbers have a common bound *)

Definition eventually (P : nat -> Prop) : Prop := exists n, forall m, (n <= m)%nat -> P m.

Lemma eventually_so (P Q : nat -> Prop) : eventually P -> (forall m, P m -> Q m) -> eventually Q.
Proof. intros [n ?] ?. exists n. auto. Qed.

Lemma eventually_both P Q : eventually P -> eventually Q -> eventually (fun m => P m /\ Q m).
Proof. intros [a p] [b q]. exists (a + b)%nat. split; [apply p | apply q]; lia. Qed.

Lemma eventually_all {A} (all : list A) (guard : A -> Prop) (P : A -> nat -> Prop) :
  (forall a, guard a -> In a all) -> (forall a, guard a -> eventually (P a)) ->
  eventually (fun m => forall a, guard a -> P a m).
Proof.
  intros listed each. apply (eventually_so (fun m => forall a, In a all -> guard a -> P a m)); [clear listed | auto].
  induction all as [| a others IH]; [now exists 0%nat |]. destruct (classic (guard a)) as [one%each |].
  - apply (eventually_so _ _ (eventually_both _ _ one IH)). intros m [? ?] b [<- | ?]; auto.
  - apply (eventually_so _ _ IH). intros m ? b [<- | ?]; [easy | auto].
Qed.

Lemma eventually_large x : eventually (fun m => x <= INR m).
Proof.
  exists (Z.to_nat (up x)). intros m ?. destruct (archimed x). rewrite INR_IZR_INZ.
  pose proof (IZR_le (up x) (Z.of_nat m) ltac:(lia)). lra.
Qed.

Lemma eventually_small x : 0 < x -> eventually (fun m => / INR (S m) <= x).
Proof.
  intros positive. apply (eventually_so _ _ (eventually_large (/ x))). intros m ?. rewrite <- (Rinv_inv x), S_INR.
  apply Rinv_le_contravar; [now apply Rinv_0_lt_compat | lra].
Qed.

Section TotalTables.
Context `{names} {G : game} (start : position G).
Implicit Types (p q : position G) (h : history).
Notation after := (after start).
Notation possible := (possible start).

(** The [entries] are the records, and the final positions that are looked up. All that is listed is finite. *)
Record tables := {
  entries : list (position G);
  rows : position G -> list outcome;
  witness : position G -> outcome -> profile;
  height : position G -> nat;
  mark : position G -> nat;

  root_is_found : In start entries;
  each_way_is_found : forall p d, In p entries -> way p d -> In (next p d) entries;
  post_is_listed : forall q o, In q entries -> over q = true -> post q o <-> In o (rows q);
  ways_are_listed : forall p, In p entries -> exists all, forall d, way p d -> In d all;
  cells_are_listed : exists all : list cell, forall c, In c all;
}.

Variable T : tables.

(** ** What is checked *)

(** A draw has one profile, so there it does not matter what [d] is. *)
Definition is_profile p (d : profile) : Prop := turn_at p = Choosing -> legal p d.

Definition row_after p (d : profile) (o : outcome) : Prop :=
  exists onward, o = mean p (chances p (surely d)) onward /\
                 forall e, among (chances p (surely d)) e -> In (onward e) (rows T (next p e)).

Definition careless (i : agent) : Prop := forall a b, lex (order G i) a b.

Definition deters p (d : profile) (i : agent) (o : outcome) : Prop :=
  careless i \/ exists u, row_after p d u /\ lex (order G i) o u.

Record row_checked p (o : outcome) (w : profile) : Prop := {
  ProfileWithoutOutcome : forall d, is_profile p d -> exists u, row_after p d u;
  WitnessOutsideMenu : is_profile p w;
  WitnessNotPrescribed : turn_at p = Choosing -> playable p w;
  WitnessMissesOutcome : row_after p w o;
  DeviationPays : turn_at p = Choosing -> forall i d, legal p d -> d <> w -> alone i d w -> deters p d i o;
}.

Definition sinks p (d : profile) : Prop := over (next p d) = true \/ (height T (next p d) < height T p)%nat.

Definition progresses p (d : profile) : Prop := sinks p d \/ forall c, factor (step p d) c < 1.

Definition blocked p (m : profile) (o : outcome) : Prop :=
  turn_at p = Choosing /\ exists i d, legal p d /\ alone i d m /\ ~ deters p d i o.

Definition rows_are_a_bound p : Prop :=
  (exists d, is_profile p d /\ forall u, ~ row_after p d u) \/
  forall m o, (turn_at p = Choosing -> legal p m /\ playable p m) -> row_after p m o -> In o (rows T p) \/
    blocked p m o.

Definition one_row q : Prop := exists o, rows T q = [o].

(** [i] and [j] are all the agents, and may be the same. The proof does not need their cells to have the same factor. *)
Definition opposed (i j : agent) (a b : number) : Prop :=
  (forall l, l = i \/ l = j) /\ order G i = [a] /\ order G j = [b] /\
  (i <> j -> forall p d e u v, In p (entries T) -> mark T p = 2%nat -> turn_at p = Choosing -> legal p d -> legal p e ->
     row_after p d u -> row_after p e v -> eval a u + eval b u = eval a v + eval b v).

Definition is_marked p : Prop := mark T p = 1%nat \/ mark T p = 2%nat.

Record record_checked p : Prop := {
  DoesNotFade :
    match turn_at p with
    | Drawing L => exists d, likely L d /\ progresses p d
    | _ => forall d, way p d -> progresses p d
    end;
  CircularBound : is_marked p -> forall d, way p d ->
    (over (next p d) = false -> mark T (next p d) = mark T p) /\ (mark T p = 1%nat -> sinks p d);
  NotOpposed : mark T p = 2%nat ->
    one_row p /\ (forall d, way p d -> one_row (next p d)) /\
      ((forall i, careless i) \/ exists i j a b, opposed i j a b);
  BoundTooSmall : is_marked p -> rows_are_a_bound p;
}.

Definition records_checked : Prop := forall p, In p (entries T) -> over p = false ->
  record_checked p /\ forall o, In o (rows T p) -> row_checked p o (witness T p o).

Hypothesis checked : records_checked.

(** ** Play fades *)

Lemma is_found h : possible h -> In (after h) (entries T).
Proof. induction h as [| d h IH]; [intros _; apply root_is_found | intros [? ?]; apply each_way_is_found; auto]. Qed.

Lemma record_is_checked h : possible h -> over (after h) = false -> record_checked (after h).
Proof. intros ?%is_found ?. now apply checked. Qed.

Lemma each_cell (P : cell -> nat -> Prop) : (forall c, eventually (P c)) -> eventually (fun m => forall c, P c m).
Proof.
  intros ?. destruct (cells_are_listed T) as [all ?].
  apply (eventually_so _ _ (eventually_all all (fun _ => True) P ltac:(auto) ltac:(auto))). auto.
Qed.

Lemma each_entry (P : position G -> nat -> Prop) :
  (forall p, In p (entries T) -> eventually (P p)) -> eventually (fun m => forall p, In p (entries T) -> P p m).
Proof. now apply (eventually_all (entries T)). Qed.

Lemma rows_are_bounded : exists B, forall p o c, In p (entries T) -> In o (rows T p) -> Rabs (o c) <= B.
Proof.
  destruct (each_entry (fun p m => forall o, In o (rows T p) -> forall c, Rabs (o c) <= INR m)) as [n ?]; [| eauto].
  intros p _. apply (eventually_all (rows T p)); [easy |]. intros o _. apply each_cell. intros. apply eventually_large.
Qed.

Theorem tables_show_fading : fades_together start.
Proof.
  pose (shape p m := (height T p <= m)%nat /\ (forall d, way p d -> forall c, Rabs (earned (step p d) c) <= INR m) /\
                     (over p = false -> makes_progress (height T) (/ INR (S m)) p)).
  destruct rows_are_bounded as [B small]. destruct (each_entry shape) as [n common].
  - intros p found. destruct (ways_are_listed T p found) as [all listed].
    assert (good : forall d, progresses p d -> eventually (fun m => sinks_or_shrinks (height T) (/ INR (S m)) p d)).
    { intros d [sunk | shrunk]; [exists 0%nat; unfold sinks_or_shrinks, sinks in *; tauto |].
      apply (eventually_so (fun m => forall c, / INR (S m) <= 1 - factor (step p d) c)).
      - apply each_cell. intros c. apply eventually_small. specialize (shrunk c). lra.
      - intros m each. right. right. intros c. specialize (each c). lra. }
    apply eventually_both; [now exists (height T p) | apply eventually_both].
    + apply (eventually_all all); [easy |]. intros d _. apply each_cell. intros. apply eventually_large.
    + destruct (over p) eqn:goes_on; [now exists 0%nat |].
      apply (eventually_so (fun m => makes_progress (height T) (/ INR (S m)) p)); [| easy].
      pose proof (DoesNotFade p (proj1 (checked p found goes_on))) as progress. unfold makes_progress.
      destruct (turn_at p); try (apply (eventually_all all); auto).
      destruct progress as (d & (w & ? & positive%eventually_small) & sunk%good).
      apply (eventually_so _ _ (eventually_both _ _ positive sunk)). eauto.
  - specialize (common n (le_n n)). apply (heights_show_fading start (height T) n (/ INR (S n)) (Rmax (INR n) B)).
    + apply Rinv_0_lt_compat, lt_0_INR. lia.
    + intros h (? & _ & ?)%is_found%common. auto.
    + intros h d c [(_ & ? & _)%is_found%common ?]. eapply Rle_trans; [| apply Rmax_l]. auto.
    + intros h o c found%is_found ? allowed%(post_is_listed T); auto. eapply Rle_trans; [| apply Rmax_r]. eauto.
Qed.

Let settled : settles start := or_intror (each_cell_fades start tables_show_fading).

Theorem heights_show_ending : (forall p d, In p (entries T) -> way p d -> sinks p d) -> ends_from start.
Proof.
  intros all_sink. enough (each : forall p, In p (entries T) -> ends_from p) by apply each, root_is_found.
  intros p. induction (well_founded_ltof _ (height T) p) as [p _ IH].
  intros found. constructor. intros q (d & is_way & ->).
  destruct (all_sink p d found is_way); [now apply over_ends | apply IH; auto using each_way_is_found].
Qed.

(** ** Rows are equilibrium outcomes *)

Lemma row_after_choice p d o :
  turn_at p = Choosing -> row_after p d o <-> exists u, In u (rows T (next p d)) /\ o = worth (step p d) u.
Proof.
  intros choice. unfold row_after. rewrite choice_chances by easy. split.
  - intros (onward & -> & member). exists (onward d). split; [now apply member, among_surely | apply mean_surely].
  - intros (u & ? & ->). exists (fun _ => u). rewrite mean_surely. split; [easy | now intros e ->%among_surely].
Qed.

Lemma rows_generate_themselves : self_generating (fun p o => In p (entries T) /\ In o (rows T p)).
Proof.
  intros p o [found member]. destruct (over p) eqn:goes_on; [now apply (post_is_listed T) |].
  destruct (proj2 (checked p found goes_on) o member) as [no_gap in_menu ? (kept & ? & ?) deterred].
  assert (some : turn_at p = Choosing -> forall d, legal p d -> exists u, In u (rows T (next p d))).
  { intros choice d ?. destruct (no_gap d) as (? & (u & ? & _)%row_after_choice); eauto. easy. }
  assert (onwards : turn_at p = Choosing -> forall d, legal p d -> In (next p d) (entries T)).
  { intros ? d ?. now apply each_way_is_found, choice_way. }
  exists (witness T p o). apply (gather_support (fun p o => In p (entries T) /\ In o (rows T p)) p o _ kept); auto.
  - intros d drawn. split; [| auto]. apply each_way_is_found; [easy |]. revert d drawn. now apply move_fits.
  - intros choice i d ? ? ?. destruct (deterred choice i d) as [? | (? & (u & ? & ->)%row_after_choice & ?)]; eauto.
    destruct (some choice d); eauto.
  - intros choice d ? _. destruct (some choice d); eauto.
Qed.

Theorem rows_with_totals o : In o (rows T start) -> equilibrium_outcome start o.
Proof.
  intros ?. apply (self_generation start settled _ _ rows_generate_themselves); [auto using root_is_found | right].
  destruct rows_are_bounded as [B ?]. exists B. intros p v c []. eauto.
Qed.

(** ** Marked rows are all the equilibrium outcomes *)

Lemma bound_holds p o m onward : over p = false -> rows_are_a_bound p -> supports p o m onward ->
  (forall d, way p d -> In (onward d) (rows T (next p d))) -> In o (rows T p).
Proof.
  intros goes_on valid [is_mean chosen] known.
  assert (each : forall d, is_profile p d -> row_after p d (mean p (chances p (surely d)) onward)).
  { intros d ?. exists onward. split; [easy |]. intros e ?. now apply known, (move_fits p d). }
  destruct valid as [(d & ?%each & none) | valid]; [now edestruct none; eauto |].
  destruct (valid m o) as [| (choice & i & d & ? & ? & [])]; [tauto | rewrite is_mean; apply each; red; tauto | easy |].
  right. exists (worth (step p d) (onward d)). split; [| now apply chosen].
  apply row_after_choice; [easy |]. exists (onward d). split; [now apply known, choice_way | easy].
Qed.

Lemma mark_stays h : is_marked start -> possible h -> over (after h) = false -> mark T (after h) = mark T start.
Proof.
  intros marked. induction h as [| d h IH]; [easy |]. intros [is_possible is_way] ?.
  pose proof (way_goes_on _ _ is_way) as goes_on. rewrite <- IH by easy.
  apply (CircularBound _ (record_is_checked h is_possible goes_on)); auto. unfold is_marked. now rewrite IH.
Qed.

Section OneEquilibrium.
Variables (V : history -> outcome) (s : strategies) (planned : plan start V s) (bounded : tame_outcomes start V).

Lemma final_is_a_row h : possible h -> over (after h) = true -> In (V h) (rows T (after h)).
Proof. intros ? ?. apply (post_is_listed T); auto using is_found. now apply (plan_respects_post start V s). Qed.

Lemma exact_by_heights h : mark T start = 1%nat -> possible h -> In (V h) (rows T (after h)).
Proof.
  intros one. induction (well_founded_ltof _ (fun h => height T (after h)) h) as [h _ IH]. intros is_possible.
  destruct (over (after h)) eqn:goes_on; [now apply final_is_a_row |].
  assert (still : mark T (after h) = 1%nat) by (rewrite mark_stays; unfold is_marked; auto).
  destruct (record_is_checked h is_possible goes_on) as [_ closed _ valid].
  apply (bound_holds _ _ (s h) (fun d => V (d :: h))); [easy | apply valid; now left | now apply plan_supports |].
  intros d is_way. destruct (proj2 (closed (or_introl still) d is_way) still).
  - now apply (final_is_a_row (d :: h)).
  - now apply (IH (d :: h)).
Qed.

Section Opposed.
Variables (two : mark T start = 2%nat) (begun : over start = false).

Let row q : outcome := hd (fun _ => 0) (rows T q).
Let next_row h (d : profile) : outcome := row (after (d :: h)).
Let after_row h (d : profile) : outcome := mean (after h) (chances (after h) (surely d)) (next_row h).
Let gap (k : number) h : R := eval k (V h) - eval k (row (after h)).

Lemma still_two h : possible h -> over (after h) = false -> mark T (after h) = 2%nat.
Proof. intros. rewrite mark_stays; unfold is_marked; auto. Qed.

Lemma only_row h o : possible h -> In o (rows T (after h)) <-> o = row (after h).
Proof.
  intros is_possible. enough (one_row (after h)) as [u one] by (unfold row; rewrite one; simpl; intuition).
  destruct h as [| d h]; [now apply (NotOpposed _ (record_is_checked [] I begun)) |].
  destruct is_possible as [is_possible is_way]. pose proof (way_goes_on _ _ is_way) as goes_on.
  apply (NotOpposed _ (record_is_checked h is_possible goes_on)); auto using still_two.
Qed.

Lemma only_row_after h d o :
  possible h -> over (after h) = false -> is_profile (after h) d -> row_after (after h) d o <-> o = after_row h d.
Proof.
  intros ? goes_on in_menu. destruct (move_fits _ d goes_on in_menu) as (_ & ways & _). split.
  - intros (onward & -> & member). apply mean_ext. intros e ?. apply (only_row (e :: h)); simpl; auto.
  - intros ->. exists (next_row h). split; [easy |]. intros e ?. apply (only_row (e :: h)); simpl; auto.
Qed.

Lemma rows_are_tame : tame_outcomes start (fun h => row (after h)).
Proof.
  right. destruct rows_are_bounded as [B small]. exists B. intros h c ?.
  apply (small (after h)); [now apply is_found | now apply only_row].
Qed.

Lemma gaps_are_tame k : tame start (gap k).
Proof. apply tame_minus; apply tame_eval; auto using rows_are_tame. Qed.

Lemma no_final_gap h : possible h -> over (after h) = true -> V h = row (after h).
Proof. intros. now apply only_row, final_is_a_row. Qed.

Lemma gap_step k pace h d : paced (G := G) k pace -> over (after h) = false -> is_profile (after h) d ->
  eval k (mean (after h) (chances (after h) (surely d)) (fun e => V (e :: h))) - eval k (after_row h d) =
  discounted (after h) (chances (after h) (surely d)) (fun _ => pace) (fun e => gap k (e :: h)).
Proof. intros. unfold after_row. rewrite (paced_mean k pace); [easy | easy | now apply move_fits]. Qed.

(** The witness [w] guarantees the row to each agent. *)
Lemma row_is_a_saddle i j a b h : opposed i j a b -> possible h -> over (after h) = false -> exists w,
  is_profile (after h) w /\
  (forall d, is_profile (after h) d -> (turn_at (after h) = Choosing -> d i = w i) ->
             eval a (row (after h)) <= eval a (after_row h d)) /\
  (forall d, is_profile (after h) d ->
             eval a (after_row h d) + eval b (after_row h d) <= eval a (row (after h)) + eval b (row (after h))).
Proof.
  intros (everyone & order_i & order_j & constant_sum) is_possible goes_on.
  pose (w := witness T (after h) (row (after h))).
  destruct (proj2 (checked _ (is_found h is_possible) goes_on) (row (after h))) as [_ in_menu _ played deterred];
    [now apply only_row |].
  fold w in in_menu, played, deterred. apply only_row_after in played; auto. exists w. split; [easy |].
  destruct (classic (turn_at (after h) = Choosing)) as [choice | draw].
  2: { rewrite played. unfold after_row. split; intros d; rewrite (draw_chances _ (surely d) (surely w)) by easy; lra. }
  assert (best : forall d, is_profile (after h) d -> alone j d w -> eval b (after_row h d) <= eval b (row (after h))).
  { intros d ? ?. destruct (classic (d = w)) as [-> |]; [rewrite played; lra |].
    assert (better : lex (order G j) (row (after h)) (after_row h d));
      [| rewrite order_j in better; simpl in better; lra].
    destruct (deterred choice j d) as [| (u & ->%only_row_after & ?)]; auto. }
  destruct (classic (i = j)) as [<- | distinct].
  - assert (everywhere : forall d, alone i d w) by (intros d l ?; now destruct (everyone l)).
    replace a with b by congruence. split; [| intros d ?%best; [lra | easy]].
    intros d _ ?. rewrite (alone_same i d w), played by auto. lra.
  - assert (sum : forall d, is_profile (after h) d ->
                  eval a (after_row h d) + eval b (after_row h d) = eval a (row (after h)) + eval b (row (after h))).
    { intros d ?.
      apply (constant_sum distinct (after h) d w); auto using is_found, still_two; now apply only_row_after. }
    split; intros d offered; specialize (sum d offered); [intros ? | lra].
    enough (eval b (after_row h d) <= eval b (row (after h))) by lra. apply best; [easy |].
    intros l ?. destruct (everyone l) as [-> |]; [auto | easy].
Qed.

Lemma opposed_swap i j a b : opposed i j a b -> opposed j i b a.
Proof.
  intros (everyone & ? & ? & sum). split; [intros l; specialize (everyone l); tauto |]. do 2 (split; [easy |]).
  intros ? p d e u v **. enough (eval a u + eval b u = eval a v + eval b v) by lra. apply (sum ltac:(auto) p d e); auto.
Qed.

Lemma opposed_pace i j a b : opposed i j a b -> exists pace, paced (G := G) a pace.
Proof. intros (_ & order_i & _). apply (orders_are_paced i). rewrite order_i. now left. Qed.

Lemma nobody_gets_less i j a b : opposed i j a b -> forall h, possible h -> 0 <= gap a h.
Proof.
  intros opposition. destruct (opposed_pace _ _ _ _ opposition) as [pace at_pace].
  enough (below : forall h, possible h -> -1 * gap a h <= 0) by (intros h ?%below; lra).
  apply (nothing_is_put_off start pace); [easy | |].
  { apply (tame_ext _ _ _ (tame_sum _ (-1) _ _ (gaps_are_tame a) (tame_constant _ 0))). intros. lra. }
  intros h is_possible. split; [easy |]. destruct (over (after h)) eqn:goes_on.
  { left. unfold gap. rewrite no_final_gap by easy. lra. }
  destruct (row_is_a_saddle i j a b h opposition is_possible goes_on) as (w & in_menu & secured & _).
  destruct (plan_supports start V s planned h is_possible goes_on) as [is_mean chosen]. pose (d := but (s h) i (w i)).
  assert (offered : is_profile (after h) d) by (intros ?; apply but_legal; [now apply chosen | now apply in_menu]).
  pose proof (move_fits _ d goes_on offered) as fit. right. exists (chances (after h) (surely d)), (fun _ => pace).
  split; [easy | split; [eauto using fits_possible |]]. rewrite discounted_scale, <- gap_step by easy.
  specialize (secured d offered (fun _ => but_own _ _ _)).
  assert (better : lex (order G i) (V h) (mean (after h) (chances (after h) (surely d)) (fun e => V (e :: h)))).
  { destruct (classic (turn_at (after h) = Choosing)).
    - rewrite choice_chances, mean_surely by easy. apply chosen; auto. apply but_alone.
    - rewrite (draw_chances _ _ (surely (s h))), <- is_mean by easy. apply lex_refl. }
  destruct opposition as (_ & order_i & _). rewrite order_i in better. simpl in better. unfold gap. lra.
Qed.

Lemma all_get_the_row i j a b : opposed i j a b -> forall h, possible h -> gap a h = 0.
Proof.
  intros opposition. pose proof (opposed_swap _ _ _ _ opposition) as swapped.
  pose proof (nobody_gets_less _ _ _ _ opposition) as sign_a. pose proof (nobody_gets_less _ _ _ _ swapped) as sign_b.
  destruct (opposed_pace _ _ _ _ opposition) as [x pace_a], (opposed_pace _ _ _ _ swapped) as [y pace_b].
  enough (below : forall h, possible h -> 1 * gap a h + gap b h <= 0).
  { intros h known. specialize (below h known). specialize (sign_a h known). specialize (sign_b h known). lra. }
  apply (put_off_by start (fun c => c)); [right; exact tables_show_fading | auto using tame_sum, gaps_are_tame |].
  intros h is_possible. split; [easy |]. destruct (over (after h)) eqn:goes_on.
  { left. unfold gap. rewrite no_final_gap by easy. lra. }
  destruct (row_is_a_saddle i j a b h opposition is_possible goes_on) as (_ & _ & _ & no_surplus).
  destruct (plan_supports start V s planned h is_possible goes_on) as [is_mean chosen].
  assert (offered : is_profile (after h) (s h)) by (red; tauto). specialize (no_surplus _ offered).
  pose proof (gap_step a x h _ pace_a goes_on offered) as step_a.
  pose proof (gap_step b y h _ pace_b goes_on offered) as step_b.
  rewrite <- is_mean in step_a, step_b. pose proof (move_fits _ _ goes_on offered) as fit.
  set (L := chances (after h) (surely (s h))) in *.
  right. exists L, (fun d => if Rle_dec (factor (step (after h) d) x) (factor (step (after h) d) y) then y else x).
  split; [easy | split; [eauto using fits_possible |]].
  apply Rle_trans with (discounted (after h) L (fun _ => x) (fun e => gap a (e :: h)) +
                        discounted (after h) L (fun _ => y) (fun e => gap b (e :: h))); [unfold gap at 1 2; lra |].
  unfold discounted. rewrite <- weighted_plus. apply weighted_le; [apply fit |]. intros d ?.
  assert (later : possible (d :: h)) by eauto using fits_possible.
  specialize (sign_a _ later). specialize (sign_b _ later). destruct (Rle_dec _ _); nra.
Qed.

Lemma nobody_tells_them_apart i k h : In k (order G i) -> possible h -> careless i \/ gap k h = 0.
Proof.
  intros member ?.
  destruct (NotOpposed _ (record_is_checked [] I begun) two) as (_ & _ & [| (l & j & a & b & opposition)]); [auto |].
  right. pose proof opposition as (everyone & order_l & order_j & _).
  destruct (everyone i) as [-> | ->]; rewrite ?order_l, ?order_j in member; destruct member as [<- | []];
    eauto using all_get_the_row, opposed_swap.
Qed.

(** So the rows support what the equilibrium plays, and the bound says that this brings the row. *)
Lemma plays_for_the_row h : possible h -> over (after h) = false -> after_row h (s h) = row (after h).
Proof.
  intros is_possible goes_on. apply only_row; [easy |].
  destruct (plan_supports start V s planned h is_possible goes_on) as [is_mean chosen].
  apply (bound_holds _ _ (s h) (next_row h)); [easy | | | intros d ?; now apply (only_row (d :: h))].
  { apply (record_is_checked h is_possible goes_on). right. now apply still_two. }
  split; [easy |]. intros choice. destruct (chosen choice) as (in_menu & ? & deterred). do 2 (split; [easy |]).
  intros i d offered deviates. destruct (classic (careless i)) as [| cares]; [auto |].
  specialize (deterred i d offered deviates).
  rewrite is_mean in deterred. unfold after_row. rewrite choice_chances, mean_surely in * by easy. revert deterred.
  apply lex_by_differences. intros k member. exists 1. split; [lra |].
  destruct (orders_are_paced i k member) as [pace at_pace].
  assert (same : forall e, legal (after h) e ->
                 eval k (worth (step (after h) e) (V (e :: h))) = eval k (worth (step (after h) e) (next_row h e))).
  { intros e ?%choice_way; [| easy]. apply Rminus_diag_uniq. rewrite at_pace.
    destruct (nobody_tells_them_apart i k (e :: h)) as [| none]; try easy.
    unfold gap in none. unfold next_row. rewrite none. lra. }
  rewrite !same by easy. lra.
Qed.

Lemma exact_by_opposition : In (V []) (rows T start).
Proof.
  apply (only_row []); [easy |]. apply (value_unique start V (pure s) []); [now apply (plan_is_kept start V s) |].
  apply (tame_solution_is_the_value start V (pure s)) with (V := fun h => row (after h));
    eauto using pure_in_menus, plan_within_menus, plan_respects_post, rows_are_tame; [| easy].
  intros h ?. symmetry. destruct (over (after h)) eqn:?; [now apply no_final_gap | now apply plays_for_the_row].
Qed.

End Opposed.
End OneEquilibrium.

(** The entry of the root has its rows as its bound. *)
Definition has_bound : Prop := over start = true \/ is_marked start.

Theorem marked_rows_are_all v : has_bound -> equilibrium_outcome start v -> In v (rows T start).
Proof.
  intros exact (V & s & planned & ? & <-)%(outcome_has_plan start settled). unfold has_bound in exact.
  destruct (over start) eqn:begun; [now apply (final_is_a_row V s planned []) |].
  destruct exact as [| [|]]; [easy | now apply (exact_by_heights V s planned []) | now apply (exact_by_opposition V s)].
Qed.

(** ** Verdicts *)

Variables (opening : account) (F : outcome -> Prop).

Definition root_row (o : outcome) : Prop := exists v, In v (rows T start) /\ o = worth opening v.

Record proof_checked (k : kind) : Prop := {
  OutcomeNotAttained : k = ClaimAttains -> forall o, F o -> root_row o;
  NoOutcomeMeetsFormula : k = ClaimSome -> exists o, root_row o /\ F o;
  NoEquilibriumShown : k = ClaimEvery -> exists o, root_row o;
  BoundBreaksFormula : k = ClaimEvery -> has_bound /\ forall o, root_row o -> F o;
  BoundMeetsFormula : k = ClaimNo -> has_bound /\ forall o, root_row o -> ~ F o;
}.

Record refutation_checked (k : kind) : Prop := {
  NotRefuted :
    match k with
    | ClaimAttains => has_bound /\ exists o, F o /\ ~ root_row o
    | ClaimSome => has_bound /\ forall o, root_row o -> ~ F o
    | ClaimEvery => has_bound /\ (forall o, ~ root_row o) \/ exists o, root_row o /\ ~ F o
    | ClaimNo => exists o, root_row o /\ F o
    end;
}.

Lemma root_row_results o : root_row o -> results start opening o.
Proof. intros (v & ?%rows_with_totals & ?). now exists v. Qed.

Lemma result_is_root_row o : has_bound -> results start opening o -> root_row o.
Proof. intros ? (v & ? & ?). exists v. auto using marked_rows_are_all. Qed.

Theorem proof_by_tables_with_totals k : proof_checked k -> claim_holds start opening k F.
Proof.
  generalize root_row_results result_is_root_row. intros lower upper [attained met shown all_meet none_meets].
  destruct k; simpl.
  - auto.
  - destruct met as (o & ? & ?); eauto.
  - destruct shown, all_meet; eauto 6.
  - destruct none_meets; auto.
Qed.

Theorem refutation_by_tables_with_totals k : refutation_checked k -> ~ claim_holds start opening k F.
Proof.
  generalize root_row_results result_is_root_row. intros lower upper [refuted]. destruct k; simpl.
  - destruct refuted as (? & o & ? & ?). auto.
  - destruct refuted as [? none]. intros (o & ? & ?). apply (none o); auto.
  - intros [[o ?] ?]. destruct refuted as [[? none] | (u & ? & ?)]; [apply (none o) |]; auto.
  - destruct refuted as (o & ? & ?). intros none. apply (none o); auto.
Qed.

End TotalTables.
