(** If all play ends or fades, each behaviour has a value, and nothing can be put off for ever. *)

Require Import Wf_nat MPL.Lotteries.
Local Open Scope R_scope.

Lemma powers_vanish r C e : 0 <= r < 1 -> 0 <= C -> 0 < e -> exists n, C * r ^ n < e.
Proof.
  intros ? ? ?. destruct (pow_lt_1_zero r) with (y := e / (C + 1)) as [n small].
  - rewrite Rabs_pos_eq; lra.
  - apply Rdiv_lt_0_compat; lra.
  - exists n. specialize (small n (le_n n)). pose proof (pow_le r n). rewrite Rabs_pos_eq in small by tauto.
    assert ((C + 1) * (e / (C + 1)) = e) by (field; lra). nra.
Qed.

Section Fading.
Context `{names} {G : game} (start : position G).
Implicit Types (p q : position G) (h : history) (L : lottery profile).
Notation after := (after start).
Notation possible := (possible start).

(** ** Steps *)

(** A lottery by which play may go on. *)
Definition fits p L : Prop := is_lottery L /\ (forall d, among L d -> way p d) /\ chances p L = L.

Definition in_menus (b : behaviour) : Prop :=
  forall h, at_choice start h -> is_lottery (b h) /\ forall d, among (b h) d -> legal (after h) d.

Lemma way_goes_on p d : way p d -> over p = false.
Proof. unfold way, over. now destruct (turn_at p). Qed.

Lemma fits_goes_on p L : fits p L -> over p = false.
Proof. intros ([d ?%likely_among]%some_is_likely & ways & _). eauto using way_goes_on. Qed.

Lemma fits_possible h L d : possible h -> fits (after h) L -> likely L d -> possible (d :: h).
Proof. intros ? (_ & ways & _) ?%likely_among. simpl. auto. Qed.

Lemma chances_fit p L :
  over p = false -> (turn_at p = Choosing -> is_lottery L /\ forall d, among L d -> legal p d) -> fits p (chances p L).
Proof.
  unfold over, fits, chances, way. pose proof (draws_are_lotteries G p). destruct (turn_at p); intuition auto; easy.
Qed.

Lemma behaviour_fits b h :
  in_menus b -> possible h -> over (after h) = false -> fits (after h) (chances (after h) (b h)).
Proof. intros menus ? ?. apply chances_fit; [easy |]. intros ?. now apply menus. Qed.

Lemma move_fits p d : over p = false -> (turn_at p = Choosing -> legal p d) -> fits p (chances p (surely d)).
Proof. intros ? ?. apply chances_fit; [easy |]. split; [apply surely_is_lottery | intros e ->%among_surely; auto]. Qed.

Lemma pure_in_menus s : within_menus start s -> in_menus (pure s).
Proof. intros menus h ?. split; [apply surely_is_lottery | intros e ->%among_surely; auto]. Qed.

(** ** Ending and fading *)

Definition ends_from : position G -> Prop := Acc (fun q p => exists d, way p d /\ q = next p d).

Lemma over_ends p : over p = true -> ends_from p.
Proof. intros ?. constructor. intros q (d & ?%way_goes_on & _). congruence. Qed.

Lemma ending_induction (P : history -> Prop) : ends_from start ->
  (forall h, possible h -> (forall d, way (after h) d -> P (d :: h)) -> P h) -> forall h, possible h -> P h.
Proof.
  intros ends onward h is_possible.
  assert (later : ends_from (after h)).
  { induction h as [| d h IH]; [easy |]. destruct is_possible as [[smaller]%IH ?]. apply smaller. now exists d. }
  remember (after h) as p eqn:at_p. revert h is_possible at_p. induction later as [p _ IH]. intros h ? ->.
  apply onward; [easy |]. intros d ?. apply (IH (next (after h) d)); simpl; eauto.
Qed.

(** The expected value of [x] after a step, discounted on each way as the cell [pace] is. *)
Definition discounted p L (pace : profile -> cell) (x : profile -> R) : R :=
  weighted L (fun d => factor (step p d) (pace d) * x d).

Lemma discounted_le p L pace x y :
  is_lottery L -> (forall d, likely L d -> x d <= y d) -> discounted p L pace x <= discounted p L pace y.
Proof.
  intros lot below. apply weighted_le; [apply lot |]. intros d ?%below. pose proof (factor_range G p d (pace d)). nra.
Qed.

Lemma discounted_scale p L pace r x : discounted p L pace (fun d => r * x d) = r * discounted p L pace x.
Proof. unfold discounted. rewrite <- weighted_scale. apply weighted_ext. intros. lra. Qed.

(** [duration] bounds the expected discounted number of steps that are left, whatever the agents do. Each way is
    discounted as any cell that [pick] may give. *)
Record fading (pick : cell -> cell) (duration : history -> R) (longest largest : R) : Prop := {
  duration_range : forall h, possible h -> 1 <= duration h <= longest;
  duration_falls : forall h L pace, possible h -> fits (after h) L ->
    1 + discounted (after h) L (fun d => pick (pace d)) (fun d => duration (d :: h)) <= duration h;
  largest_sign : 0 <= largest;
  small_earnings : forall h d c, possible (d :: h) -> Rabs (earned (step (after h) d) c) <= largest;
  small_outcomes : forall h o c, possible h -> over (after h) = true -> post (after h) o -> Rabs (o c) <= largest;
}.

(** Each cell may fade on steps of its own. *)
Definition fades : Prop := exists longest largest, 1 <= longest /\ 0 <= largest /\
  forall c, exists duration, fading (fun _ => c) duration longest largest.

(** The evidence shows more: even the slowest cell of each step fades. *)
Definition fades_together : Prop := exists duration longest largest, fading (fun c => c) duration longest largest.

Lemma each_cell_fades : fades_together -> fades.
Proof.
  intros (T & K & B & [range falls ? ? ?]). exists K, B. pose proof (range [] I). split; [lra | split; [easy |]].
  intros c. exists T. split; auto.
Qed.

Definition settles : Prop := ends_from start \/ fades.

(** Where all play ends, nothing needs to be bounded. *)
Definition tame (x : history -> R) : Prop := ends_from start \/ exists B, forall h, possible h -> Rabs (x h) <= B.

Definition tame_outcomes (V : history -> outcome) : Prop :=
  ends_from start \/ exists B, forall h c, possible h -> Rabs (V h c) <= B.

Lemma tame_constant r : tame (fun _ => r).
Proof. right. exists (Rabs r). intros. lra. Qed.

Lemma tame_sum r x y : tame x -> tame y -> tame (fun h => r * x h + y h).
Proof.
  intros [? | [A small_x]] [? | [B small_y]]; try (left; assumption). right.
  exists (Rabs r * A + B). intros h is_possible.
  eapply Rle_trans; [apply Rabs_triang |]. rewrite Rabs_mult.
  apply Rplus_le_compat; auto using Rmult_le_compat_l, Rabs_pos.
Qed.

Lemma tame_ext x y : tame x -> (forall h, x h = y h) -> tame y.
Proof. now intros ? <-%functional_extensionality. Qed.

Lemma tame_minus x y : tame x -> tame y -> tame (fun h => x h - y h).
Proof. intros tx ty. apply (tame_ext _ _ (tame_sum (-1) y x ty tx)). intros. lra. Qed.

Lemma tame_cell V c : tame_outcomes V -> tame (fun h => V h c).
Proof. intros [? | [B ?]]; [now left | right; exists B; auto]. Qed.

Lemma tame_eval V k : tame_outcomes V -> tame (fun h => eval k (V h)).
Proof.
  intros bounded. unfold eval. induction (terms k) as [| [w c] others IH]; simpl; [apply tame_constant |].
  apply (tame_ext _ _ (tame_sum w _ _ (tame_cell V c bounded) IH)). intros. lra.
Qed.

(** ** What is only ever put off comes to nothing *)

(** At [h], [x] is at most 0, or at most the discounted expectation of [y] one step on, within [X]. *)
Definition put_off (pick : cell -> cell) (X : history -> Prop) (x y : history -> R) h : Prop :=
  x h <= 0 \/ exists L pace, fits (after h) L /\ (forall d, likely L d -> X (d :: h)) /\
                             x h <= discounted (after h) L (fun d => pick (pace d)) (fun d => y (d :: h)).

Definition decays (pick : cell -> cell) (r K : R) : Prop :=
  forall (X : history -> Prop) (x : nat -> history -> R) C, 0 <= C ->
    (forall h, X h -> possible h /\ x 0%nat h <= C /\ forall n, put_off pick X (x (S n)) (x n) h) ->
    forall n h, X h -> x n h <= C * K * r ^ n.

Lemma rate_range K : 1 <= K -> 0 <= 1 - / K < 1.
Proof.
  intros ?. assert (K * / K = 1) by (apply Rinv_r; lra). assert (0 < / K) by (apply Rinv_0_lt_compat; lra). nra.
Qed.

Lemma fading_decays pick T K largest : fading pick T K largest -> decays pick (1 - / K) K.
Proof.
  intros [range falls _ _ _]. pose proof (range [] I).
  assert (K * / K = 1) by (apply Rinv_r; lra). assert (0 < / K) by (apply Rinv_0_lt_compat; lra).
  assert (rate : 0 <= 1 - / K < 1) by nra. intros X x C ? each.
  assert (signs : forall n, 0 <= C * (1 - / K) ^ n) by (intros; apply Rmult_le_pos, pow_le; lra).
  enough (sharp : forall n h, X h -> x n h <= C * (1 - / K) ^ n * T h).
  { intros n h member. specialize (sharp n h member). specialize (signs n).
    pose proof (range h (proj1 (each h member))). nra. }
  induction n as [| n IH]; intros h (is_possible & first & later)%each; pose proof (range h is_possible);
    [simpl; nra |].
  destruct (later n) as [? | (L & pace & fit & inside & below)]; [specialize (signs (S n)); nra |].
  eapply Rle_trans; [exact below |].
  eapply Rle_trans; [exact (discounted_le _ _ _ _ _ (proj1 fit) (fun d possibly => IH _ (inside d possibly))) |].
  rewrite discounted_scale. specialize (falls h L pace is_possible fit).
  replace (C * (1 - / K) ^ S n * T h) with (C * (1 - / K) ^ n * ((1 - / K) * T h)) by (simpl; lra).
  apply Rmult_le_compat_l; [easy | nra].
Qed.

Lemma geometric_decay : fades -> exists r K, 0 <= r < 1 /\ 0 <= K /\ forall c, decays (fun _ => c) r K.
Proof.
  intros (K & B & ? & _ & each). exists (1 - / K), K. split; [now apply rate_range | split; [lra |]].
  intros c. destruct (each c). eauto using fading_decays.
Qed.

Lemma put_off_by pick (X : history -> Prop) x : ends_from start \/ (exists T K B, fading pick T K B) ->
  tame x -> (forall h, X h -> possible h /\ put_off pick X x x h) -> forall h, X h -> x h <= 0.
Proof.
  intros settled bounded each. destruct (classic (ends_from start)) as [ends | endless].
  - intros h member. generalize member. apply (ending_induction (fun h => X h -> x h <= 0) ends); [| now apply each].
    clear h member. intros h _ IH [_ [? | (L & pace & (lot & ways & _) & inside & below)]]%each; [easy |].
    eapply Rle_trans; [exact below |]. apply weighted_at_most; [easy |]. intros d ?.
    assert (x (d :: h) <= 0) by auto using likely_among. pose proof (factor_range G (after h) d (pick (pace d))). nra.
  - destruct settled as [| (T & K & ? & faded)], bounded as [| [B small]]; try easy.
    pose proof (duration_range _ _ _ _ faded [] I). pose proof (rate_range K ltac:(lra)) as rate.
    apply fading_decays in faded as decay. set (r := 1 - / K) in *.
    assert (0 <= B) by (eapply Rle_trans; [apply Rabs_pos | apply (small [] I)]).
    intros h member. apply Rnot_lt_le. intros positive.
    destruct (powers_vanish r (B * K) (x h)) as [n ?]; [easy | nra | easy |].
    enough (x h <= B * K * r ^ n) by lra. apply (decay X (fun _ => x)); auto.
    intros g [is_possible ?]%each. pose proof (small g is_possible) as ?%abs_le. tauto.
Qed.

Theorem nothing_is_put_off c (X : history -> Prop) x :
  settles -> tame x -> (forall h, X h -> possible h /\ put_off (fun _ => c) X x x h) -> forall h, X h -> x h <= 0.
Proof.
  intros settled. apply put_off_by. destruct settled as [| (K & B & _ & _ & each)]; [| destruct (each c)]; eauto.
Qed.

Lemma mean_difference p L V U c : mean p L V c - mean p L U c = discounted p L (fun _ => c) (fun d => V d c - U d c).
Proof. unfold mean, mix, worth. rewrite <- weighted_minus. apply weighted_ext. intros. lra. Qed.

(** Two tame solutions of one recursion are the same. *)
Lemma solutions_agree (X : history -> Prop) V U : settles -> tame_outcomes V -> tame_outcomes U ->
  (forall h, X h -> possible h /\
     (V h = U h \/ exists L, fits (after h) L /\ (forall d, likely L d -> X (d :: h)) /\
                    V h = mean (after h) L (fun d => V (d :: h)) /\ U h = mean (after h) L (fun d => U (d :: h)))) ->
  forall h, X h -> V h = U h.
Proof.
  intros ? ? ? each h ?. extensionality c. enough (V h c - U h c <= 0 /\ U h c - V h c <= 0) by lra.
  split; [apply (nothing_is_put_off c X (fun h => V h c - U h c)) |
    apply (nothing_is_put_off c X (fun h => U h c - V h c))];
    auto using tame_minus, tame_cell; intros g [? [same | (L & ? & ? & one & other)]]%each; (split; [easy |]).
  1, 3: left; rewrite same; lra.
  all: right; exists L, (fun _ => c); rewrite one, other, mean_difference; auto using Rle_refl.
Qed.

(** The probability that play goes on for [n] steps, times the discount of the cell [c]. *)
Fixpoint remaining (c : cell) h (steps : list profile) : R :=
  match steps with
  | [] => if over (after h) then 0 else 1
  | d :: later => factor (step (after h) d) c * remaining c (d :: h) later
  end.

Lemma weighted_plays b n h x : weighted (plays start b (S n) h) x =
  if over (after h) then x []
  else weighted (chances (after h) (b h)) (fun d => weighted (plays start b n (d :: h)) (fun later => x (d :: later))).
Proof.
  simpl plays. destruct (over (after h)); [apply weighted_surely |]. rewrite weighted_and_then.
  apply weighted_ext. intros d _. rewrite weighted_and_then. apply weighted_ext. intros. apply weighted_surely.
Qed.

Theorem fading_is_geometric : fades -> exists r K, 0 <= r < 1 /\
  forall b c n h, in_menus b -> possible h -> weighted (plays start b n h) (remaining c h) <= K * r ^ n.
Proof.
  intros (r & K & rate & _ & decay)%geometric_decay. exists r, (1 * K). split; [easy |]. intros b c n h menus.
  apply (decay c possible (fun n h => weighted (plays start b n h) (remaining c h))); [lra |]. clear n h.
  intros h ?. split; [easy | split; [simpl; destruct (over _); lra |]].
  intros n. unfold put_off. rewrite weighted_plays.
  simpl remaining. destruct (over (after h)) eqn:goes_on; [left; lra | right].
  exists (chances (after h) (b h)), (fun _ => c). split; [| split]; eauto using behaviour_fits, fits_possible.
  right. apply weighted_ext. intros. apply weighted_scale.
Qed.

(** ** Values *)

Section OneBehaviour.
Variables (f : history -> outcome) (b : behaviour) (menus : in_menus b).

Let onward h := chances (after h) (b h).
Let partial (n : nat) h : outcome := mix (plays start b n h) (total start f h).

Lemma plays_are_lotteries n : forall h, possible h -> is_lottery (plays start b n h).
Proof.
  induction n as [| n IH]; intros h ?; simpl; [| destruct (over (after h)) eqn:goes_on]; try apply surely_is_lottery.
  destruct (behaviour_fits b h) as (? & ways & _); auto. apply and_then_is_lottery; [easy |]. intros d ?.
  apply and_then_is_lottery; [apply IH; simpl; auto | auto using surely_is_lottery].
Qed.

Lemma partial_first h : partial 0 h = if over (after h) then f h else fun _ => 0.
Proof. apply (mix_surely [] (total start f h)). Qed.

Lemma partial_over n h : over (after h) = true -> partial n h = f h.
Proof. intros ended. unfold partial. destruct n; simpl; rewrite ?ended, mix_surely; simpl; now rewrite ended. Qed.

Lemma partial_next n h :
  possible h -> over (after h) = false -> partial (S n) h = mean (after h) (onward h) (fun d => partial n (d :: h)).
Proof.
  intros ? goes_on. extensionality c. unfold partial, mean, mix. rewrite weighted_plays, goes_on.
  apply weighted_ext. intros d ?. simpl. unfold worth.
  rewrite weighted_plus, weighted_scale, weighted_constant; [easy |].
  apply plays_are_lotteries. split; [easy | now apply (behaviour_fits b h)].
Qed.

Lemma value_when_over h : over (after h) = true -> has_value start f b h (f h).
Proof.
  intros ended c. apply (Un_cv_ext (fun _ => f h c)); [| apply steady].
  intros n. now rewrite <- (partial_over n h ended).
Qed.

Lemma value_by_step h V : possible h -> over (after h) = false ->
  (forall d, way (after h) d -> has_value start f b (d :: h) (V d)) ->
    has_value start f b h (mean (after h) (onward h) V).
Proof.
  intros ? ? later c. apply (CV_shift _ 1).
  apply (Un_cv_ext (fun n => mean (after h) (onward h) (fun d => partial n (d :: h)) c)).
  { intros n. now rewrite <- partial_next, Nat.add_1_r. }
  apply (weighted_limit _ (fun n d => worth (step (after h) d) (partial n (d :: h)) c)). intros d ?.
  apply CV_plus, CV_mult; try apply steady. now apply later, (behaviour_fits b h).
Qed.

Lemma value_unique h v u : has_value start f b h v -> has_value start f b h u -> v = u.
Proof. intros one other. extensionality c. eapply UL_sequence; [apply one | apply other]. Qed.

Variable allowed : respects_post start f.

Lemma partials_are_bounded : fades -> exists B, forall n h c, possible h -> Rabs (partial n h c) <= B.
Proof.
  intros (K & B & _ & _ & each). exists (B * K). intros n h c. revert n h.
  destruct (each c) as [T [range falls ? earnings outcomes]].
  enough (sharp : forall n h, possible h -> Rabs (partial n h c) <= B * T h).
  { intros n h is_possible. specialize (sharp n h is_possible). pose proof (range h is_possible). nra. }
  assert (ended : forall n h, possible h -> over (after h) = true -> Rabs (partial n h c) <= B * T h).
  { intros n h is_possible ?. rewrite partial_over by easy. pose proof (range h is_possible).
    assert (Rabs (f h c) <= B) by eauto. nra. }
  induction n as [| n IH]; intros h is_possible; destruct (over (after h)) eqn:goes_on; auto.
  - rewrite partial_first, goes_on, Rabs_R0. pose proof (range h is_possible). nra.
  - rewrite partial_next by easy. pose proof (behaviour_fits b h menus is_possible goes_on) as fit.
    eapply Rle_trans; [apply weighted_abs, fit |].
    apply Rle_trans with (weighted (onward h) (fun d => B + B * (factor (step (after h) d) c * T (d :: h)))).
    + apply weighted_le; [apply fit |]. intros d ?. assert (later : possible (d :: h)) by eauto using fits_possible.
      pose proof (earnings h d c later) as ?%abs_le. pose proof (IH _ later) as ?%abs_le.
      pose proof (factor_range G (after h) d c). apply abs_le. unfold worth. nra.
    + rewrite weighted_plus, weighted_scale, weighted_constant by apply fit.
      specialize (falls h _ (fun _ => c) is_possible fit). unfold discounted in falls. unfold onward. nra.
Qed.

Lemma partials_converge h c : fades -> possible h -> Cauchy_crit (fun n => partial n h c).
Proof.
  intros faded is_possible. destruct (partials_are_bounded faded) as [B small].
  destruct (geometric_decay faded) as (r & K & rate & ? & decay).
  assert (0 <= B) by (eapply Rle_trans; [apply Rabs_pos | apply (small 0%nat [] c I)]).
  assert (close : forall j k n, partial (n + j) h c - partial (n + k) h c <= 2 * B * K * r ^ n).
  { intros j k n. apply (decay c possible (fun n h => partial (n + j) h c - partial (n + k) h c)); [lra | | easy].
    clear h is_possible n. intros h is_possible. split; [easy | split].
    - pose proof (small j h c is_possible) as ?%abs_le. pose proof (small k h c is_possible) as ?%abs_le. simpl. lra.
    - intros n. destruct (over (after h)) eqn:goes_on; [left; rewrite !partial_over by easy; lra | right].
      exists (onward h), (fun _ => c). unfold onward at 1 2.
      split; [| split]; eauto using behaviour_fits, fits_possible.
      simpl Nat.add. rewrite !partial_next, mean_difference by easy. lra. }
  intros e ?. destruct (powers_vanish r (2 * B * K) e) as [n ?]; [easy | nra | easy |]. exists n. intros j k ? ?.
  pose proof (close (j - n)%nat (k - n)%nat n) as one. pose proof (close (k - n)%nat (j - n)%nat n) as other.
  replace (n + (j - n))%nat with j in * by lia. replace (n + (k - n))%nat with k in * by lia. apply Rabs_def1; lra.
Qed.

Lemma values_are_bounded : fades -> exists B, forall h v c, possible h -> has_value start f b h v -> Rabs (v c) <= B.
Proof.
  intros [B small]%partials_are_bounded. exists B. intros h v c ? valued.
  apply (@Rle_cv_lim (fun n => Rabs (partial n h c)) (fun _ => B)); [auto | apply cv_cvabs, valued | apply steady].
Qed.

(** The recursion that values obey. *)
Definition solves (V : history -> outcome) : Prop :=
  forall h, possible h -> V h = if over (after h) then f h else mean (after h) (onward h) (fun d => V (d :: h)).

Variable settled : settles.

Theorem values_exist h : possible h -> exists v, has_value start f b h v.
Proof.
  destruct settled as [ends | faded].
  - revert h. apply (ending_induction _ ends). intros h ? later.
    destruct (over (after h)) eqn:goes_on; [eauto using value_when_over |].
    destruct (choose_where (fun _ => 0) _ _ later) as [V ?]. eauto using value_by_step.
  - intros is_possible. exists (fun c => proj1_sig (R_complete _ (partials_converge h c faded is_possible))).
    intros c. now destruct (R_complete _ _).
Qed.

Lemma value_function : exists V, tame_outcomes V /\ solves V /\ forall h, possible h -> has_value start f b h (V h).
Proof.
  destruct (choose_where (fun _ => 0) _ _ values_exist) as [V valued]. exists V. split; [| split; [| easy]].
  - destruct settled as [? | [B small]%values_are_bounded]; [now left | right]. exists B. eauto.
  - intros h ?. apply (value_unique h); [auto |]. destruct (over (after h)) eqn:goes_on; [now apply value_when_over |].
    apply value_by_step; auto. intros. now apply valued.
Qed.

(** No other solution is tame. *)
Theorem tame_solution_is_the_value V h : tame_outcomes V -> solves V -> possible h -> has_value start f b h (V h).
Proof.
  intros ? one ?. destruct value_function as (U & ? & other & ?). replace (V h) with (U h); [auto |].
  apply (solutions_agree possible); auto. intros g known. split; [easy |].
  specialize (one g known). specialize (other g known).
  destruct (over (after g)) eqn:goes_on; [left; congruence | right].
  exists (onward g). unfold onward at 1 2. split; [| split]; eauto using behaviour_fits, fits_possible.
Qed.

End OneBehaviour.

(** A value rests only on what is done, and given, within a set that play does not leave. *)
Lemma value_within (X : history -> Prop) f f' b b' h v :
  (forall g, X g -> if over (after g) then f g = f' g else
     chances (after g) (b g) = chances (after g) (b' g) /\ forall d, among (chances (after g) (b g)) d -> X (d :: g)) ->
  X h -> has_value start f b h v -> has_value start f' b' h v.
Proof.
  intros same member valued c. eapply Un_cv_ext; [| apply valued]. intros n. simpl. clear valued.
  enough (all : forall x : R -> R, weighted (plays start b n h) (fun steps => x (total start f h steps c)) =
                                   weighted (plays start b' n h) (fun steps => x (total start f' h steps c)))
    by apply (all (fun r => r)).
  revert h member. induction n as [| n IH]; intros h agree%same x; rewrite ?weighted_plays; simpl;
    destruct (over (after h)); try now rewrite ?agree.
  destruct agree as [<- inside]. apply weighted_ext. intros d ?.
  apply (IH (d :: h) ltac:(auto) (fun r => x (earned (step (after h) d) c + factor (step (after h) d) c * r))).
Qed.

Definition extends (g h : history) : Prop := exists later, g = later ++ h.

Lemma value_is_local f f' b b' h v :
  (forall g, extends g h -> f g = f' g /\ b g = b' g) -> has_value start f b h v -> has_value start f' b' h v.
Proof.
  intros same. apply (value_within (fun g => extends g h)); [| now exists []]. intros g below.
  destruct (same g below) as [<- <-], below as [later ->], (over _); [easy |].
  split; [easy |]. intros d _. now exists (d :: later).
Qed.

(** ** Comparisons that hold for one step hold for ever *)

Theorem lex_comparison i V U : settles -> tame_outcomes V -> tame_outcomes U -> forall X : history -> Prop,
  (forall h, X h -> possible h /\
     (lex (order G i) (V h) (U h) \/
      exists L, fits (after h) L /\ (forall d, likely L d -> X (d :: h)) /\
                U h = mean (after h) L (fun d => U (d :: h)) /\
                lex (order G i) (V h) (mean (after h) L (fun d => V (d :: h))))) ->
  forall h, X h -> lex (order G i) (V h) (U h).
Proof.
  intros settled ? ?. generalize (@orders_are_paced _ G i).
  induction (order G i) as [| k ks IH]; intros all_paced X each; [easy |].
  destruct (all_paced k (or_introl eq_refl)) as [pace at_pace]. pose (gain h := eval k (U h) - eval k (V h)).
  assert (no_gain : forall h, X h -> gain h <= 0).
  { apply (nothing_is_put_off pace); [easy | apply tame_minus; now apply tame_eval |].
    intros h [? [better | (L & fit & inside & is_mean & better)]]%each; (split; [easy |]); simpl in better.
    - left. unfold gain. lra.
    - right. exists L, (fun _ => pace). do 2 (split; [easy |]). unfold discounted, gain.
      rewrite <- paced_mean, <- is_mean by (easy || apply fit). lra. }
  intros h member.
  destruct (no_gain h member) as [less | tie]; unfold gain in * |-; [left; lra | right; split; [lra |]].
  apply (IH ltac:(simpl in all_paced; auto) (fun h => X h /\ gain h = 0)); [| easy]. clear h member tie.
  intros h [[? [better | (L & fit & inside & is_mean & better)]]%each tie]; (split; [easy |]); unfold gain in tie.
  - left. destruct better as [? | []]; [lra | easy].
  - right. exists L. pose (loss d := factor (step (after h) d) pace * (eval k (V (d :: h)) - eval k (U (d :: h)))).
    assert (losses : forall d, likely L d -> 0 <= loss d).
    { intros d ?%inside%no_gain. pose proof (factor_range G (after h) d pace). unfold loss. nra. }
    pose proof (weighted_at_least L loss 0 (proj1 fit) losses).
    assert (eval k (mean (after h) L (fun d => V (d :: h))) - eval k (U h) = weighted L loss)
      by (rewrite is_mean; apply paced_mean; [easy | apply fit]).
    destruct better as [? | [? ?]]; [lra |]. split; [easy | split; [| easy]]. intros d ?. split; [auto |].
    assert (none : loss d = 0) by (apply (all_terms_vanish L); [apply fit | easy | lra | easy]).
    pose proof (factor_range G (after h) d pace). unfold gain, loss in *. nra.
Qed.

(** ** Heights *)

Section Heights.
Variables (height : position G -> nat) (highest : nat) (loss largest : R).

Definition sinks_or_shrinks p d : Prop :=
  over (next p d) = true \/ (height (next p d) < height p)%nat \/ forall c, factor (step p d) c <= 1 - loss.

Definition makes_progress p : Prop :=
  match turn_at p with
  | Drawing L => exists w d, In (w, d) L /\ loss <= w /\ sinks_or_shrinks p d
  | _ => forall d, way p d -> sinks_or_shrinks p d
  end.

Theorem heights_show_fading : 0 < loss ->
  (forall h, possible h -> over (after h) = false -> (height (after h) <= highest)%nat /\ makes_progress (after h)) ->
  (forall h d c, possible (d :: h) -> Rabs (earned (step (after h) d) c) <= largest) ->
  (forall h o c, possible h -> over (after h) = true -> post (after h) o -> Rabs (o c) <= largest) -> fades_together.
Proof.
  intros ? progress earnings outcomes.
  assert (exists q : R, 0 < q /\ 4 * q <= loss /\ 4 * q <= 1) as (q & ? & ? & ?).
  { destruct (Rle_dec loss 1); [exists (loss / 4) | exists (1 / 4)]; lra. }
  assert (powers : forall m n, (m <= n)%nat -> 0 < q ^ n <= q ^ m).
  { intros m n order. split; [now apply pow_lt |]. induction order; simpl; [lra |]. pose proof (pow_lt q m0). nra. }
  assert (small : forall n, 0 < q ^ S n <= q)
    by (intros n; pose proof (powers 1%nat (S n) ltac:(lia)); simpl in *; lra).
  (* The lower the height, the greater the chance of a loss soon. *)
  pose (W p := if over p then 1 / 2 else 1 - q ^ S (S (height p))).
  assert (range : forall p, 1 / 2 <= W p <= 1)
    by (intros p; pose proof (small (S (height p))); unfold W; destruct (over p); lra).
  pose (least := q ^ S (S highest)). assert (0 < least <= q) by apply small.
  assert (least * / least = 1) by (apply Rinv_r; lra). assert (0 < / least) by (apply Rinv_0_lt_compat; lra).
  exists (fun h => / least * W (after h)), (/ least), (Rmax 0 largest). split.
  - intros h _. specialize (range (after h)). assert (2 <= / least) by nra. nra.
  - intros h L pace is_possible fit. pose proof (fits_goes_on _ _ fit) as goes_on.
    destruct (progress h is_possible goes_on) as [low progresses]. rewrite discounted_scale. simpl Totals.after.
    set (p := after h) in *. pose (gone d := 1 - factor (step p d) (pace d) * W (next p d)).
    assert (signs : forall d, 0 <= gone d).
    { intros d. pose proof (factor_range G p d (pace d)). specialize (range (next p d)). unfold gone. nra. }
    pose proof (small (height p)).
    assert (good : forall d, sinks_or_shrinks p d -> q ^ S (height p) <= gone d).
    { intros d how. pose proof (factor_range G p d (pace d)). specialize (range (next p d)). unfold gone.
      destruct how as [ended | [lower | shrinks]]; [| | specialize (shrinks (pace d)); nra].
      - unfold W. rewrite ended. lra.
      - pose proof (powers (S (S (height (next p d)))) (S (height p)) ltac:(lia)).
        assert (W (next p d) <= 1 - q ^ S (height p)) by (unfold W; destruct (over (next p d)); lra). nra. }
    assert (lost : 2 * (q * q ^ S (height p)) <= weighted L gone).
    { destruct fit as (lot & ways & drawn). unfold makes_progress, chances in *.
      destruct (turn_at p) as [| | D]; [| | subst D; destruct progresses as (w & d & member & ? & ?%good)].
      1, 2: apply weighted_at_least; [easy |]; intros d ?%likely_among%ways%progresses%good; nra.
      pose proof (one_term L gone w d (proj1 lot) (fun d _ => signs d) member). nra. }
    unfold gone in lost. rewrite weighted_minus, weighted_constant in lost by apply fit.
    pose proof (powers (S (S (height p))) (S (S highest)) ltac:(lia)) as [_ above]. fold least in above.
    enough (least + discounted p L (fun d => pace d) (fun d => W (next p d)) <= W p) by nra.
    unfold discounted. unfold W at 2. rewrite goes_on. simpl pow in *. lra.
  - apply Rmax_l.
  - intros. eapply Rle_trans; [| apply Rmax_r]. auto.
  - intros. eapply Rle_trans; [| apply Rmax_r]. eauto.
Qed.

End Heights.
End Fading.
