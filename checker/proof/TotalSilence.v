(** In a game with totals, steps at which nobody has a say can be merged into the step before them. *)

Require Import MPL.Lotteries MPL.Fading MPL.Promises.
Local Open Scope R_scope.

Section Accounts.
Context `{names}.

(** The account [a], and then [b]. *)
Definition compose (a b : account) : account :=
  {| earned c := earned a c + factor a c * earned b c; factor c := factor a c * factor b c |}.

Lemma same_account a b : (forall c, earned a c = earned b c /\ factor a c = factor b c) -> a = b.
Proof. destruct a, b. intros same. f_equal; extensionality c; apply same. Qed.

Lemma empty_first a : compose empty_account a = a.
Proof. apply same_account. simpl. split; lra. Qed.

Lemma empty_last a : compose a empty_account = a.
Proof. apply same_account. simpl. split; lra. Qed.

Lemma compose_assoc a b c : compose (compose a b) c = compose a (compose b c).
Proof. apply same_account. simpl. split; lra. Qed.

Lemma worth_empty o : worth empty_account o = o.
Proof. extensionality c. unfold worth. simpl. lra. Qed.

Lemma worth_compose a b o : worth (compose a b) o = worth a (worth b o).
Proof. extensionality c. unfold worth. simpl. lra. Qed.

Definition pass : profile := fun _ => some_move.

Definition at_most (limit : option nat) (n : nat) : Prop :=
  match limit with Some most => (n <= most)%nat | None => True end.

Section OneGame.
Context {G : game}.
Implicit Types p q : position G.

Definition silent p : Prop := turn_at p = Choosing /\ playable p pass /\ forall d, legal p d <-> d = pass.

(** So many silent steps lead from one position to the other, with this account. *)
Inductive glides : nat -> position G -> account -> position G -> Prop :=
| glides_not p : glides 0 p empty_account p
| glides_on n p a q : silent p -> glides n (next p pass) a q -> glides (S n) p (compose (step p pass) a) q.

Lemma silent_way p d : silent p -> way p d <-> d = pass.
Proof. intros (choice & _ & only). now rewrite choice_way. Qed.

Lemma glide_factors n p a q c : glides n p a q -> 0 < factor a c <= 1.
Proof. induction 1; simpl; [lra |]. pose proof (factor_range G p pass c). nra. Qed.

Lemma glide_ends n p a q : glides n p a q -> ends_from q -> ends_from p.
Proof.
  induction 1; [easy |]. intros ?. constructor. intros r (d & ->%silent_way & ->); [now apply IHglides | easy].
Qed.

Variable start : position G.

Lemma silent_next h : possible start h -> silent (after start h) -> possible start (pass :: h).
Proof. intros ? ?. split; [easy | now apply silent_way]. Qed.

(** What holds of each silent step, and is kept by composing, holds of a glide. *)
Lemma along_glide (P : history -> account -> history -> Prop) : (forall h, P h empty_account h) ->
  (forall h a g, possible start h -> silent (after start h) -> P (pass :: h) a g ->
                 P h (compose (step (after start h) pass) a) g) ->
  forall n h a q, possible start h -> glides n (after start h) a q ->
    exists g, possible start g /\ after start g = q /\ P h a g.
Proof.
  intros none more. induction n as [| n IH]; intros h a q ?; inversion 1; subst; [now exists h |].
  destruct (IH (pass :: h) a0 q) as (g & ? & ? & ?); auto using silent_next. exists g. auto.
Qed.

Lemma glide_values V s n h a q : plan start V s -> possible start h -> glides n (after start h) a q ->
  exists g, possible start g /\ after start g = q /\ V h = worth a (V g).
Proof.
  intros planned. apply (along_glide (fun h a g => V h = worth a (V g))); [intros; now rewrite worth_empty |].
  intros g b e known (choice & _ & only) later.
  destruct (plan_supports start V s planned g known (choice_goes_on _ choice))
    as [-> (played%only & _)%(fun x => x choice)].
  now rewrite choice_chances, mean_surely, played, worth_compose, later.
Qed.

Lemma glide_durations c T K B n h a q : fading start (fun _ => c) T K B -> possible start h ->
  glides n (after start h) a q -> exists g, possible start g /\ after start g = q /\
    factor a c * T g <= T h /\ Rabs (earned a c) <= B * (T h - factor a c * T g).
Proof.
  intros [_ falls ? earnings _].
  apply (along_glide (fun h a g => factor a c * T g <= T h /\ Rabs (earned a c) <= B * (T h - factor a c * T g))).
  { intros g. simpl. rewrite Rabs_R0. lra. }
  intros g b e known quiet [? small%abs_le]. pose proof quiet as (choice & _ & only).
  pose proof (move_fits _ pass (choice_goes_on _ choice) (fun _ => proj2 (only _) eq_refl)) as fit.
  apply (falls g _ (fun _ => c) known) in fit. unfold discounted in fit.
  rewrite choice_chances, weighted_surely in fit by easy.
  pose proof (earnings g pass c (silent_next g known quiet)) as ?%abs_le.
  pose proof (factor_range G (after start g) pass c). simpl. set (f := factor (step _ _) c) in *.
  split; [nra |]. apply abs_le.
  assert (B * (1 + f * T (pass :: g)) <= B * T g) by now apply Rmult_le_compat_l. nra.
Qed.

(** Durations may be promised step by step, as outcomes are. *)
Lemma promised_durations c (promised : position G -> R -> Prop) first :
  promised start first ->
  (forall p t, promised p t -> exists later, (forall d, way p d -> promised (next p d) (later d)) /\
     forall L, fits p L -> 1 + discounted p L (fun _ => c) later <= t) ->
  exists T, forall h, possible start h -> promised (after start h) (T h) /\
    forall L, fits (after start h) L -> 1 + discounted (after start h) L (fun _ => c) (fun d => T (d :: h)) <= T h.
Proof.
  intros ? kept.
  destruct (choose_where (fun _ => 0) (fun x => promised (fst x) (snd x)) _ (fun x => kept (fst x) (snd x)))
    as [pick picked].
  pose (T := fix T h := match h with [] => first | d :: g => pick (after start g, T g) d end).
  assert (each : forall h, possible start h -> promised (after start h) (T h)).
  { induction h as [| d h IH]; [easy |]. intros [? ?]. apply (picked (after start h, T h)); auto. }
  exists T. intros h ?. split; [auto |]. apply (picked (after start h, T h)). now apply each.
Qed.

Definition small_steps (B : R) : Prop :=
  forall h d c, possible start (d :: h) -> Rabs (earned (step (after start h) d) c) <= B.

End OneGame.

Section TwoGames.
Context {G K : game} (like : position G -> position K -> Prop).

(** Each glides to one of two positions that are alike. The [limit] is on the steps of the second. *)
Definition joins (limit : option nat) (p : position G) (a : account) (q : position K) (b : account) : Prop :=
  exists m n p' q', glides m p a p' /\ glides n q b q' /\ at_most limit n /\ like p' q'.

Record alike (limit : option nat) (p : position G) (q : position K) : Prop := {
  same_turn : turn_at p = turn_at q;
  same_post : over p = true -> forall o, post p o <-> post q o;
  same_menus : turn_at p = Choosing -> forall d, (legal p d <-> legal q d) /\ (legal p d ->
    playable p d <-> playable q d);
  same_accounts : forall d, way p d -> exists a b,
    joins limit (next p d) a (next q d) b /\ compose (step p d) a = compose (step q d) b;
}.

Definition in_step (limit : option nat) : Prop :=
  (forall i, order G i = order K i) /\ forall p q, like p q -> alike limit p q.

Section Alike.
Variables (limit : option nat) (p : position G) (q : position K) (same : alike limit p q).

Lemma same_over : over p = over q.
Proof. unfold over. now rewrite (same_turn _ _ _ same). Qed.

Lemma same_chances L : chances p L = chances q L.
Proof. unfold chances. now rewrite (same_turn _ _ _ same). Qed.

Lemma same_way d : way p d <-> way q d.
Proof.
  pose proof (same_menus _ _ _ same) as menus. unfold way. rewrite <- (same_turn _ _ _ same).
  destruct (turn_at p); try easy. now apply menus.
Qed.

Lemma same_fits L : fits q L -> fits p L.
Proof. unfold fits. rewrite same_chances. now setoid_rewrite same_way. Qed.

End Alike.

Variables (limit : option nat) (stepping : in_step limit).

Lemma ending_carries_over p a q b : joins limit p a q b -> ends_from p -> ends_from q.
Proof.
  intros joined ends. revert a q b joined. induction ends as [p _ IH].
  intros a q b (m & n & p' & q' & left & right & short & liked). destruct left as [p | m p a p' quiet left].
  - apply (glide_ends _ _ _ _ right). apply stepping in liked. constructor.
    intros r (d & is_way%(same_way _ _ _ liked) & ->). destruct (same_accounts _ _ _ liked d is_way) as (a & c & ? & _).
    apply (IH (next p d)) with a c; eauto.
  - apply (IH (next p pass)) with a b; [exists pass; now rewrite silent_way | now exists m, n, p', q'].
Qed.

Variables (start : position G) (other : position K) (before opening : account).
Variable joined : joins limit start before other opening.

(** The position glides, with this account, to one that is like the end of the history. *)
Definition heads_for (q : position K) (n : nat) (b : account) (h : history) : Prop :=
  (exists z, possible other z /\ after other z = q) /\ possible start h /\ at_most limit n /\
  exists q', glides n q b q' /\ like (after start h) q'.

Lemma reached_next q d : (exists z, possible other z /\ after other z = q) -> way q d ->
  exists z, possible other z /\ after other z = next q d.
Proof. intros (z & ? & <-) ?. now exists (d :: z). Qed.

Lemma heads_on q n b h : heads_for q n b h ->
  n = 0%nat /\ b = empty_account /\ alike limit (after start h) q \/
  exists m a, n = S m /\ b = compose (step q pass) a /\ silent q /\ heads_for (next q pass) m a h.
Proof.
  intros (reached & ? & short & q' & glide & liked). destruct glide as [| m q a q' quiet ?]; [left | right].
  - now apply stepping in liked.
  - exists m, a. do 3 (split; [easy |]). split; [now apply reached_next, silent_way |].
    split; [easy | split; [destruct limit; simpl in *; [lia | easy] | eauto]].
Qed.

Lemma plans_carry_over V s : settles other -> plan start V s -> tame_outcomes start V ->
  exists v, equilibrium_outcome other (worth opening v) /\ V [] = worth before v.
Proof.
  intros settled planned bounded. pose (promised q o := exists n b h, heads_for q n b h /\ o = worth b (V h)).
  destruct joined as (m & n & p' & q' & left & right & short & liked).
  destruct (glide_values start V s m [] _ _ planned I left) as (first & ? & <- & ?). exists (V first). split; [| easy].
  apply (self_generation other settled promised).
  - clear dependent n. intros q o (n & b & h & heading & ->). pose proof heading as (reached & known & _).
    destruct (heads_on _ _ _ _ heading) as [(_ & -> & same) | (k & a & _ & -> & quiet & ?)].
    + rewrite worth_empty, <- (same_over _ _ _ same). pose proof (planned h known) as held.
      destruct (over (after start h)) eqn:goes_on; [now apply (same_post _ _ _ same) |].
      destruct (choose_where (V h) (way (after start h))
        (fun d u => promised (next q d) u /\ worth (step q d) u = worth (step (after start h) d) (V (d :: h))))
        as [onward good].
      { intros d is_way.
        destruct (same_accounts _ _ _ same d is_way) as (a & b & (j & k & r & r' & glide & ? & ? & ?) & sum).
        destruct (glide_values start V s j (d :: h) a r planned ltac:(easy) glide) as (g & ? & <- & ->).
        exists (worth b (V g)). split; [| now rewrite <- !worth_compose, sum]. exists k, b, g. split; [| easy].
        split; [now apply reached_next, (same_way _ _ _ same) | eauto]. }
      exists (s h), onward. split; [| intros d ?%(same_way _ _ _ same); now apply good].
      destruct (supports_fits _ _ _ _ goes_on held) as (_ & ways & _). destruct held as [is_mean chosen]. split.
      * rewrite is_mean, <- (same_chances _ _ _ same). extensionality c. apply weighted_ext.
        now intros d [_ ->]%ways%good.
      * rewrite <- (same_turn _ _ _ same). intros choice. pose proof (same_menus _ _ _ same choice) as menus.
        destruct (chosen choice) as (? & ? & deterred). do 2 (split; [now apply menus |]).
        intros i d offered%menus ?. destruct (good d) as [_ ->]; [now apply choice_way |]. rewrite <- (proj1 stepping).
        auto.
    + pose proof quiet as (choice & ? & only). rewrite choice_goes_on, worth_compose by easy.
      exists pass, (fun _ => worth a (V h)). split; [| intros d ->%silent_way; [now exists k, a, h | easy]].
      split; [now rewrite choice_chances, mean_surely |]. intros _. split; [now apply only | split; [easy |]].
      intros i d ->%only _. apply lex_refl.
  - exists n, opening, first. split; [| easy]. split; [now exists [] | eauto].
  - destruct settled as [| (L & B & ? & ? & each)]; [now left |].
    destruct bounded as [| [A small]]; [left; now apply (ending_carries_over _ _ _ _ joined) | right].
    exists (B * L + A). intros q v c (k & b & h & ((z & known & <-) & ? & _ & r & glide & _) & ->).
    destruct (each c) as [T faded].
    destruct (glide_durations other c T L B k z b r faded known glide) as (g & later & _ & _ & near%abs_le).
    pose proof (duration_range _ _ _ _ _ faded z known). pose proof (duration_range _ _ _ _ _ faded g later).
    pose proof (glide_factors _ _ _ _ c glide). pose proof (small h c ltac:(easy)) as ?%abs_le.
    assert (B * (T z - factor b c * T g) <= B * L) by (apply Rmult_le_compat_l; nra). apply abs_le. unfold worth. nra.
Qed.

(** Fading carries over if the second game's glides are short, and each of its steps earns a bounded amount. *)
Lemma fading_carries_over most A : limit = Some most -> small_steps other A -> fades start -> fades other.
Proof.
  intros limited small (L & B & ? & ? & each). pose (M := INR most + 1). pose proof (pos_INR most).
  assert (short : forall n, at_most limit n -> 0 <= INR n <= INR most) by (rewrite limited; auto using pos_INR, le_INR).
  assert (1 <= M) by (unfold M; lra). exists (M + M * L), (Rmax A B).
  assert (sign : 0 <= Rmax A B) by (pose proof (Rmax_r A B); lra). split; [nra | split; [easy |]].
  intros c. destruct (each c) as [T faded]. pose proof faded as [range falls _ _ outcomes].
  pose (promised q t := exists n b h, heads_for q n b h /\ t = 1 + INR n + M * (factor b c * T h)).
  destruct joined as (m & n & p' & q' & left & right & ? & liked).
  destruct (glide_durations start c T L B m [] _ _ faded I left) as (first & ? & <- & _).
  destruct (promised_durations other c promised (1 + INR n + M * (factor opening c * T first))) as [U kept].
  { exists n, opening, first. split; [| easy]. split; [now exists [] | eauto]. }
  - clear dependent n. intros q t (n & b & h & heading & ->). pose proof heading as (reached & known & _).
    destruct (heads_on _ _ _ _ heading) as [(-> & -> & same) | (k & a & -> & -> & quiet & ?)].
    + destruct (choose_where 0 (way (after start h)) (fun d t => promised (next q d) t /\
        factor (step q d) c * t <= M + M * (factor (step (after start h) d) c * T (d :: h)))) as [later good].
      { intros d is_way.
        destruct (same_accounts _ _ _ same d is_way) as (a & b & (j & k & r & r' & glide & ? & few & ?) & sum).
        destruct (glide_durations start c T L B j (d :: h) a r faded ltac:(easy) glide) as (g & ? & <- & ? & _).
        exists (1 + INR k + M * (factor b c * T g)). split.
        - exists k, b, g. split; [| easy]. split; [now apply reached_next, (same_way _ _ _ same) | eauto].
        - apply (f_equal (fun a => factor a c)) in sum. simpl in sum. apply short in few.
          pose proof (factor_range K q d c). pose proof (factor_range G (after start h) d c).
          assert (factor (step q d) c * (1 + INR k) <= M) by (unfold M; nra).
          assert (factor (step q d) c * factor b c * T g <= factor (step (after start h) d) c * T (d :: h))
            by (rewrite <- sum; nra). nra. }
      exists later. split; [intros d ?%(same_way _ _ _ same); now apply good |]. intros D fit%(same_fits _ _ _ same).
      specialize (falls h D (fun _ => c) known fit). unfold discounted in *.
      pose proof (weighted_le D _ _ (proj1 (proj1 fit))
        (fun d drawn => proj2 (good d (proj1 (proj2 fit) d (likely_among _ _ drawn))))) as below.
      rewrite weighted_plus, weighted_scale, weighted_constant in below by apply fit. simpl. nra.
    + exists (fun _ => 1 + INR k + M * (factor a c * T h)).
      split; [intros d ->%silent_way; [now exists k, a, h | easy] |].
      intros D (lot & ways & _). apply Rplus_le_reg_l with (-1). rewrite <- Rplus_assoc. replace (-1 + 1) with 0 by lra.
      rewrite Rplus_0_l. apply weighted_at_most; [easy |]. intros d ->%likely_among%ways%silent_way; [| easy].
      rewrite S_INR. simpl. pose proof (factor_range K q pass c). pose proof (pos_INR k). nra.
  - exists U. split; [| intros; now apply kept | easy | |].
    + intros z ((k & b & h & (_ & ?%range & ?%short & r & ?%(glide_factors _ _ _ _ c) & _) & ->) & _)%kept.
      assert (0 <= factor b c * T h <= L) by nra. unfold M in *. nra.
    + intros. eapply Rle_trans; [| apply Rmax_l]. auto.
    + intros z o e ((k & b & h & heading & _) & _)%kept ended ?. eapply Rle_trans; [| apply Rmax_r].
      destruct (heads_on _ _ _ _ heading) as [(_ & _ & same) | (_ & _ & _ & _ & (?%choice_goes_on & _) & _)];
        [| congruence].
      rewrite <- (same_over _ _ _ same) in ended.
      apply (outcomes h); [apply heading | easy | now apply (same_post _ _ _ same)].
Qed.

End TwoGames.

Lemma joins_swap {G K : game} (like : position G -> position K -> Prop) limit p a q b :
  joins like limit p a q b -> joins (fun q p => like p q) None q b p a.
Proof. intros (m & n & p' & q' & ? & ? & _ & ?). now exists n, m, q', p'. Qed.

Lemma in_step_swap {G K : game} (like : position G -> position K -> Prop) limit :
  in_step like limit -> in_step (fun q p => like p q) None.
Proof.
  intros [orders each]. split; [auto |]. intros q p same%each. split.
  - symmetry. apply same.
  - rewrite <- (same_over _ _ _ _ same). intros ? o. symmetry. now apply (same_post _ _ _ _ same).
  - rewrite <- (same_turn _ _ _ _ same). intros choice d. pose proof (same_menus _ _ _ _ same choice d). tauto.
  - intros d (a & b & ?%joins_swap & ?)%(same_way _ _ _ _ same)%(same_accounts _ _ _ _ same). eauto.
Qed.

Section Merging.
Context {G K : game} (like : position G -> position K -> Prop) (limit : option nat) (stepping : in_step like limit).
Variables (start : position G) (other : position K) (a b : account) (joined : joins like limit start a other b).

Theorem silence_keeps_ending : ends_from start <-> ends_from other.
Proof.
  split; [now apply (ending_carries_over like limit stepping _ a _ b) |].
  exact (ending_carries_over _ None (in_step_swap _ _ stepping) _ _ _ _ (joins_swap _ _ _ _ _ _ joined)).
Qed.

Theorem silence_keeps_fading most B : limit = Some most -> small_steps other B -> fades start -> fades other.
Proof. exact (fading_carries_over like limit stepping start other a b joined most B). Qed.

Theorem silence_keeps_results before opening : compose before a = compose opening b -> settles start -> settles other ->
  forall o, results start before o <-> results other opening o.
Proof.
  intros sum one two o. split.
  - intros (v & (V & s & planned & bounded & <-)%(outcome_has_plan _ one) & ->).
    destruct (plans_carry_over like limit stepping _ _ _ _ joined V s) as (v & ? & ->); auto.
    exists (worth b v). now rewrite <- !worth_compose, sum.
  - intros (v & (V & s & planned & bounded & <-)%(outcome_has_plan _ two) & ->).
    destruct (plans_carry_over _ None (in_step_swap _ _ stepping) _ _ _ _ (joins_swap _ _ _ _ _ _ joined) V s)
      as (v & ? & ->); auto.
    exists (worth a v). now rewrite <- !worth_compose, sum.
Qed.

End Merging.
End Accounts.
