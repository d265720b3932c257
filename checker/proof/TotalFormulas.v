(** Evidence by formulas for a game with totals (docs/totals.md), in one case. Each hypothesis has the name of the
    checker's obligation or condition. *)

Require Import Wf_nat MPL.Measures MPL.Lotteries MPL.Fading MPL.Promises.
Local Open Scope R_scope.

(** A bounded tuple can fall only a bounded number of times. *)
Lemma bounded_ranks_are_heights steps B : exists (height : list R -> nat) highest,
  (forall a, (height a <= highest)%nat) /\
  forall a b, (forall x, In x a -> x <= B) -> falls steps a b False -> (height b < height a)%nat.
Proof.
  induction steps as [| e steps (height & highest & low & drops)].
  - exists (fun _ => 0%nat), 0%nat. split; [easy | now intros [|] [|]].
  - destruct (steps_left e) as (count & never_rises & counts_down).
    exists (fun a => count (Rmin (hd 0%R a) B) * S highest + height (tl a))%nat, (count B * S highest + highest)%nat.
    split.
    + intros a. pose proof (Rmin_r (hd 0 a) B). pose proof (never_rises B (Rmin (hd 0 a) B) ltac:(lra)).
      specialize (low (tl a)). nia.
    + intros [| x a] [| y b] small; simpl; try easy. pose proof (small x (or_introl eq_refl)).
      intros [(? & ? & ?) | [? fell]]; rewrite !Rmin_left by lra.
      * assert (count y < count x)%nat by auto. specialize (low b). nia.
      * assert (count y <= count x)%nat by auto. apply drops in fell; [nia | simpl in small; auto].
Qed.

Section TotalFormulas.
Context `{names} {G : game} (start : position G).
Implicit Types (p q : position G) (h : history).
Notation after := (after start).
Notation possible := (possible start).

(** What the checker reads off the derivation. *)
Variables (has_loops : bool) (loop_free : has_loops = false -> ends_from start).

(** Its moves may read the outcome in the state, the profile that is played, and the replies to earlier probes. *)
Record probe := {
  mover : option agent;
  probe_moves : outcome -> profile -> list outcome -> profile;
}.

(** A natural number in a field is that of a layer, and a real one is the slack. *)
Record upper_bound := {
  reach : position G -> Prop;
  rank_steps : list R;
  rank : position G -> list R;
  written_loss : option R;
  (** The greatest of `sizes`. A number that passes `bounded` at a size lies within the ceiling of that size
      (Sizes.v). *)
  least_size : R;
  ceiling : R -> R;
  (** The length of the longest `draws`. *)
  most_draws : nat;

  layers : nat;
  stage_steps : nat -> list R;
  stage : nat -> position G -> list R;
  bound_formula : nat -> R -> position G -> outcome -> Prop;
  probes : nat -> R -> position G -> list probe;
  has_shrink : nat -> bool;
  shrink : nat -> R -> R;
  written_gaps : nat -> position G -> outcome -> list R;
}.

Record lower_bound := {
  formula : position G -> outcome -> Prop;
  moves : position G -> outcome -> profile;
  onward : position G -> outcome -> profile -> outcome;
  after_deviation : position G -> outcome -> agent -> profile -> outcome;
  after_profile : position G -> outcome -> profile -> outcome;
  first_onward : outcome;
}.

Section OneOutcomeInQuestion.
Variable U : upper_bound.

(** Only loops have a `loss`, only a `loss` has a `shrink`, and only a `shrink` has `gaps`. *)
Definition loss : option R := if has_loops then written_loss U else None.
Definition shrinks (l : nat) : Prop := loss <> None /\ has_shrink U l = true.
Definition is_gap (l : nat) p (o : outcome) (g : R) : Prop := shrinks l /\ In g (written_gaps U l p o).

Definition bounded (size x : R) : Prop := Rabs x <= ceiling U size.

Definition reached q : Prop := over q = false -> reach U q.

(** ** Fading *)

Definition sinks p (d : profile) : Prop :=
  over (next p d) = true \/ falls (rank_steps U) (rank U p) (rank U (next p d)) False \/
  exists lost, loss = Some lost /\ forall c, 1 - lost >= factor (step p d) c.

(** Its probability is at least the loss, or it is that of a draw with no `with`. *)
Definition likely_enough (lost : R) (L : lottery profile) (w : R) : Prop :=
  w >= lost \/ w = / INR (length L) /\ (length L <= most_draws U)%nat.

Definition tame_way (size : R) p (d : profile) : Prop :=
  (forall c, bounded size (earned (step p d) c)) /\
  (over (next p d) = true -> forall o c, post (next p d) o -> bounded size (o c)).

Definition fades_with (lost size : R) p : Prop :=
  match turn_at p with
  | Drawing L => exists w d, In (w, d) L /\ likely_enough lost L w /\ sinks p d
  | _ => forall d, way p d -> sinks p d
  end /\
  lost > 0 /\ (forall x, In x (rank U p) -> bounded size x) /\ (forall d, way p d -> tame_way size p d) /\
  forall o, (forall c, Rabs (o c) <= size) -> forall l g, (l < layers U)%nat -> is_gap l p o g -> bounded size g.

Record fading_checked : Prop := {
  FirstReach : reached start;
  Reach : forall p d, reach U p -> way p d -> reached (next p d);
  Fade : has_loops = true -> forall p, over p = false -> reach U p ->
    match loss with
    | None => forall d, way p d -> sinks p d
    | Some lost => forall size, size >= least_size U -> fades_with lost size p
    end;
}.

Hypothesis fade_checked : fading_checked.

Lemma all_is_reached h : possible h -> reached (after h).
Proof.
  induction h as [| d h IH]; [intros _; apply fade_checked |]. intros [? ?].
  apply (Reach fade_checked); [apply IH |]; eauto using way_goes_on.
Qed.

Theorem ranks_show_ending : loss = None -> ends_from start.
Proof.
  intros lossless. destruct (Bool.bool_dec has_loops false) as [none | loops%Bool.not_false_is_true].
  { exact (loop_free none). }
  enough (each : forall p, reached p -> ends_from p) by apply each, fade_checked. intros p.
  induction (falls_well_founded (rank_steps U) (rank U) p) as [p _ IH]. intros is_reached. constructor.
  intros q (d & is_way & ->). pose proof (way_goes_on _ _ is_way) as goes_on.
  pose proof (Fade fade_checked loops p goes_on (is_reached goes_on)) as all_sink. rewrite lossless in all_sink.
  destruct (all_sink d is_way) as [? | [? | (? & ? & _)]]; [apply over_ends; assumption | | congruence].
  apply IH; [assumption |]. apply (Reach fade_checked); auto.
Qed.

Lemma fades_at lost size h :
  loss = Some lost -> size >= least_size U -> possible h -> over (after h) = false -> fades_with lost size (after h).
Proof.
  intros lossy ? ? goes_on. assert (loops : has_loops = true) by (revert lossy; unfold loss; now case has_loops).
  pose proof (Fade fade_checked loops _ goes_on) as fade. rewrite lossy in fade.
  apply fade; [| easy]. now apply all_is_reached.
Qed.

Theorem loss_shows_fading : loss <> None -> over start = false -> fades start.
Proof.
  destruct loss as [lost |] eqn:lossy; [| easy]. intros _ goes_on.
  pose proof (fun h => fades_at lost _ h lossy (Rge_refl _)) as each. destruct (each [] I goes_on) as (_ & ? & _).
  destruct (bounded_ranks_are_heights (rank_steps U) (ceiling U (least_size U))) as (height & highest & low & drops).
  pose (share := / INR (S (most_draws U))). assert (0 < share) by (apply Rinv_0_lt_compat, lt_0_INR; lia).
  pose proof (Rmin_l lost share). pose proof (Rmin_r lost share).
  apply each_cell_fades.
  apply (heights_show_fading start (fun p => height (rank U p)) highest (Rmin lost share) (ceiling U (least_size U))).
  - now apply Rmin_pos.
  - intros h ? ?. split; [easy |]. destruct (each h) as (progress & _ & small & _); auto.
    assert (good : forall d, sinks (after h) d ->
      sinks_or_shrinks (fun p => height (rank U p)) (Rmin lost share) (after h) d).
    { intros d [? | [? | (other & ? & shrunk)]]; [now left | right; left | right; right].
      - apply drops; [| easy]. now intros x ?%small%abs_le.
      - intros c. specialize (shrunk c). replace other with lost in shrunk by congruence. lra. }
    unfold makes_progress. destruct (turn_at (after h)) as [| | L]; auto.
    destruct progress as (w & d & member & enough & ?). exists w, d. split; [easy | split; [| auto]].
    destruct enough as [? | [-> ?]]; [lra |]. apply Rle_trans with share; [easy |].
    apply Rinv_le_contravar; [apply lt_0_INR; destruct L; simpl in *; [easy | lia] | apply le_INR; lia].
  - intros h d c [? ?]. destruct (each h) as (_ & _ & _ & small & _); eauto using way_goes_on. now apply small.
  - intros [| d h] o c; simpl; [congruence |]. intros [? ?] ? ?.
    destruct (each h) as (_ & _ & _ & small & _); eauto using way_goes_on. now apply (small d).
Qed.

Lemma formulas_settle : settles start.
Proof.
  destruct (classic (loss = None)); [left; apply ranks_show_ending; assumption |].
  destruct (over start) eqn:?; [left; apply over_ends; assumption | right; auto using loss_shows_fading].
Qed.

Corollary formulas_show_values f b h :
  respects_post start f -> in_menus start b -> possible h -> exists v, has_value start f b h v.
Proof. auto using values_exist, formulas_settle. Qed.

(** ** Lower bounds *)

Section Lower.
Variable L : lower_bound.

(** `all(bounded(o), holds(...))`. The proof needs only the least size. *)
Definition holds q (o : outcome) : Prop :=
  (loss <> None -> forall c, bounded (least_size U) (o c)) /\ if over q then post q o else formula L q o.

(** The checker asks [Deviation] and [Profile] of the witness too, which the proof does not need. *)
Record lower_checked : Prop := {
  Played : forall p o, over p = false -> reach U p -> formula L p o ->
    let w := moves L p o in
    (turn_at p = Choosing -> legal p w /\ playable p w) /\ o = mean p (chances p (surely w)) (onward L p o) /\
    forall d, among (chances p (surely w)) d -> holds (next p d) (onward L p o d);
  Deviation : forall p o, turn_at p = Choosing -> reach U p -> formula L p o ->
    forall i d, legal p d -> d <> moves L p o -> alone i d (moves L p o) ->
    let threat := after_deviation L p o i d in lex (order G i) o (worth (step p d) threat) /\ holds (next p d) threat;
  Profile : forall p o, turn_at p = Choosing -> reach U p -> formula L p o ->
    forall d, legal p d -> d <> moves L p o -> holds (next p d) (after_profile L p o d);
}.

Theorem lower_bound_with_totals o : lower_checked -> holds start o -> equilibrium_outcome start o.
Proof.
  intros checked first. apply (self_generation start formulas_settle (fun p o => reached p /\ holds p o)).
  - intros p v (is_reached & _ & member). unfold reached in is_reached. destruct (over p) eqn:goes_on; [easy |].
    specialize (is_reached eq_refl). destruct (Played checked p v goes_on is_reached member) as (? & ? & ?).
    exists (moves L p v). apply (gather_support (fun q o => reached q /\ holds q o) p v _ (onward L p v)); auto.
    + intros d drawn. split; [| auto]. apply (Reach fade_checked); [easy |]. revert d drawn. apply move_fits; tauto.
    + intros choice i d ? ? ?. exists (after_deviation L p v i d).
      destruct (Deviation checked p v choice is_reached member i d); auto.
      split; [split |]; auto. now apply (Reach fade_checked), choice_way.
    + intros choice d ? ?. exists (after_profile L p v d).
      split; [now apply (Reach fade_checked), choice_way | now apply Profile].
  - split; [apply fade_checked | easy].
  - destruct (classic (loss = None)); [left; apply ranks_show_ending; assumption | right].
    exists (ceiling U (least_size U)). intros p v c (_ & small & _). now apply small.
Qed.

End Lower.

(** ** Upper bounds *)

Definition within (l : nat) (slack : R) q (o : outcome) : Prop := forall g, is_gap l q o g -> slack >= g.

(** What a layer says once it has been shown. *)
Definition says (l : nat) q (o : outcome) : Prop := bound_formula U l 0 q o /\ within l 0 q o.

(** What the first [count] layers say of an outcome, with one [more] member at a cut. *)
Definition bounds q (o : outcome) (count : nat) (more : Prop) : Prop :=
  if over q then post q o else (forall l, (l < count)%nat -> says l q o) /\ more.

Section OneObligation.
(** The layer, the slack, the cut, the outcome in the state, and the profile that is played. *)
Variables (l : nat) (slack : R) (p : position G) (o : outcome) (m : profile).

(** `next` of docs/formulas.md. *)
Definition next_bounds (d : profile) (reply : outcome) : Prop :=
  let q := next p d in
  bounds q reply l
    ((falls (stage_steps U l) (stage U l p) (stage U l q) False -> bound_formula U l slack q reply) /\
      within l slack q reply).

Definition answers (asked : probe) (before : list outcome) (reply : outcome) : Prop :=
  let written := probe_moves asked o m before in
  match mover asked with
  | None => legal p written -> next_bounds written reply
  | Some i => let d := but m i (written i) in
    menu p i (written i) -> next_bounds d reply /\ lex (order G i) o (worth (step p d) reply)
  end.

Fixpoint all_answered (asked : list probe) (before : list outcome) : Prop :=
  match asked with
  | [] => True
  | one :: others => exists reply, answers one before reply /\ all_answered others (before ++ [reply])
  end.

Definition assumed : Prop :=
  over p = false /\ reach U p /\ (forall k, (k < l)%nat -> says k p o) /\
  (exists replies, o = mean p (chances p (surely m)) replies /\
                   forall d, among (chances p (surely m)) d -> next_bounds d (replies d)) /\
  (turn_at p = Choosing -> legal p m /\ playable p m /\ all_answered (probes U l slack p) []).

Lemma probes_are_answered replies : turn_at p = Choosing -> supports p o m replies ->
  (forall d, legal p d -> next_bounds d (replies d)) -> forall asked before, all_answered asked before.
Proof.
  intros choice [_ (? & _ & deterred)%(fun chosen => chosen choice)] known.
  induction asked as [| one others IH]; simpl; [easy |]. intros before. unfold answers.
  generalize (probe_moves one o m before). intros written.
  destruct (mover one) as [i |]; [| exists (replies written); auto].
  exists (replies (but m i (written i))). split; [| easy]. auto 6 using but_legal, but_alone.
Qed.

End OneObligation.

Record upper_checked : Prop := {
  Bound : forall l slack p o m, (l < layers U)%nat -> slack = 0 \/ shrinks l /\ slack >= 0 -> assumed l slack p o m ->
    bound_formula U l slack p o /\
    forall g, is_gap l p o g -> slack > 0 -> shrink U l slack > 0 /\ slack - shrink U l slack >= g;
}.

Section OneEquilibrium.
Hypothesis layers_checked : upper_checked.
Variables (V : history -> outcome) (s : strategies) (planned : plan start V s).
Variable small : fades start -> exists B, forall h c, possible h -> Rabs (V h c) <= B.

Let at_cut h : Prop := possible h /\ over (after h) = false.
Let layer_is_right (l : nat) : Prop := forall h, at_cut h -> says l (after h) (V h).

Lemma stages_are_assumed l slack : (l < layers U)%nat -> (forall k, (k < l)%nat -> layer_is_right k) ->
  slack = 0 \/ shrinks l /\ slack >= 0 -> (forall h, at_cut h -> within l slack (after h) (V h)) ->
  forall h, at_cut h -> assumed l slack (after h) (V h) (s h).
Proof.
  intros ? before ? covered h.
  induction (falls_well_founded (stage_steps U l) (fun h => stage U l (after h)) h) as [h _ IH].
  intros [is_possible goes_on]. pose proof (plan_supports start V s planned h is_possible goes_on) as supported.
  assert (known : forall d, way (after h) d -> next_bounds l slack (after h) d (V (d :: h))).
  { intros d ?. pose proof (planned (d :: h) ltac:(easy)) as kept. unfold next_bounds, bounds. simpl in kept.
    destruct (over (next (after h) d)) eqn:still; [easy |]. assert (later : at_cut (d :: h)) by easy.
    split; [intros k ?; now apply (before k) with (h := d :: h) | split; [| now apply (covered (d :: h))]].
    intros fell. now apply (Bound layers_checked l slack _ _ (s (d :: h))), (IH (d :: h)). }
  split; [easy | split; [now apply all_is_reached | split; [intros k ?; now apply before | split]]].
  - exists (fun d => V (d :: h)). split; [apply supported |]. intros d ?.
    now apply known, (supports_fits _ _ _ _ goes_on supported).
  - intros choice. split; [| split]; try now apply supported.
    apply (probes_are_answered _ _ _ _ _ _ choice supported). intros d ?. now apply known, choice_way.
Qed.

Lemma each_layer_is_right l : (l < layers U)%nat -> layer_is_right l.
Proof.
  induction (lt_wf l) as [l _ IH]. intros exists_layer.
  assert (before : forall k, (k < l)%nat -> layer_is_right k) by (intros; apply IH; lia).
  pose proof (fun slack => stages_are_assumed l slack exists_layer before) as assume.
  enough (no_gap : forall h, at_cut h -> within l 0 (after h) (V h)).
  { intros h ?. split; [apply (Bound layers_checked l 0 _ _ (s h)) |]; auto. }
  intros h here g gap. pose proof gap as [shrinking _]. pose proof shrinking as [lossy _].
  (* The slack is the supremum of 0 and of the gaps throughout this equilibrium. *)
  pose (gaps x := x = 0 \/ exists h, at_cut h /\ is_gap l (after h) (V h) x).
  destruct (completeness gaps) as (slack & above & least); [| exists 0; now left |].
  { destruct small as [B values]; [apply loss_shows_fading; [easy | now apply (start_goes_on start h); apply here] |].
    destruct loss as [lost |] eqn:is_lost; [| easy]. pose (size := Rmax B (least_size U)).
    exists (Rmax 0 (ceiling U size)). intros x [-> | (h' & [? ?] & ?)]; [apply Rmax_l |].
    destruct (fades_at lost size h') as (_ & _ & _ & _ & tamed); auto; [apply Rle_ge, Rmax_r |].
    eapply Rle_trans; [apply Rle_abs |]. eapply Rle_trans; [| apply Rmax_r]. apply (tamed (V h')) with (l := l); auto.
    intros c. eapply Rle_trans; [| apply Rmax_l]. auto. }
  assert (covered : forall h, at_cut h -> within l slack (after h) (V h))
    by (intros ? ? ? ?; apply Rle_ge, above; right; eauto).
  pose proof (covered h here g gap). destruct (Rle_dec slack 0); [lra | exfalso].
  assert (allowed : slack = 0 \/ shrinks l /\ slack >= 0) by (right; split; [easy | lra]).
  assert (shrunk : forall h x, at_cut h -> is_gap l (after h) (V h) x -> shrink U l slack > 0 /\
    slack - shrink U l slack >= x).
  { intros h' x ? ?. apply (Bound layers_checked l slack (after h') (V h') (s h')); auto. lra. }
  destruct (shrunk h g here gap) as [? _].
  enough (slack <= Rmax 0 (slack - shrink U l slack)) by (unfold Rmax in *; destruct (Rle_dec 0 _); lra).
  apply least. intros x [-> | (h' & ? & ?)]; [apply Rmax_l |].
  eapply Rle_trans; [| apply Rmax_r]. now apply Rge_le, (shrunk h').
Qed.

End OneEquilibrium.

Theorem upper_bound_with_totals v : upper_checked -> equilibrium_outcome start v -> bounds start v (layers U) True.
Proof.
  intros checked (f & s & is_one & is_v).
  destruct (equilibrium_is_a_tame_plan start formulas_settle f s is_one) as (V & planned & _ & valued).
  rewrite (value_unique _ _ _ _ _ _ is_v (valued [] I)).
  pose proof (planned [] I) as first. unfold bounds. simpl in first.
  destruct (over start) eqn:goes_on; [easy |]. split; [| easy]. intros l ?.
  apply (each_layer_is_right checked V s planned) with (h := []); [| easy | easy]. destruct is_one as (? & ? & _).
  intros faded. destruct (values_are_bounded start f (pure s)) as [B ?]; eauto using pure_in_menus.
Qed.

End OneOutcomeInQuestion.

(** ** Verdicts. The bounds may read the outcome in question, so there is one of each for each such outcome. *)

Variables (opening : account) (k : kind) (F : outcome -> Prop).

Inductive shown := EachThatMeets | OneThatMeets | OneThatBreaks | AnyOne.
Inductive excluded := Meeting | Breaking.

(** [missing] is the outcome in a counterexample to an `attains`. *)
Variables (is_refutation : bool) (missing : outcome).
Variables (lower : option (outcome -> lower_bound)) (upper : outcome -> upper_bound) (written_outcome : outcome ->
  outcome).

Definition to_show : option shown :=
  match k, is_refutation, lower with
  | ClaimAttains, false, _ => Some EachThatMeets
  | ClaimSome, false, _ | ClaimNo, true, _ => Some OneThatMeets
  | ClaimEvery, false, _ => Some AnyOne
  | ClaimEvery, true, Some _ => Some OneThatBreaks
  | _, _, _ => None
  end.

Definition to_exclude : option excluded :=
  match to_show with Some AnyOne => Some Breaking | Some _ => None | None => Some Meeting end.

Definition in_question (g : outcome) : Prop :=
  match k, is_refutation with ClaimAttains, true => g = missing | ClaimAttains, false => F g | _, _ => True end.

Definition start_outcome (how : shown) (g : outcome) : outcome :=
  match how with EachThatMeets => g | _ => written_outcome g end.

Definition as_wanted (how : shown) (o : outcome) : Prop :=
  match how with OneThatMeets => F o | OneThatBreaks => ~ F o | _ => True end.

Definition is_ruled_out (which : excluded) (g : outcome) : Prop :=
  match which with Meeting => ~ F g | Breaking => F g end.

Record start_checked : Prop := {
  WrongBounds : to_show <> None -> lower <> None;
  CaseNotCovered : k = ClaimAttains -> is_refutation = true -> F missing;
  Start : forall how L g, to_show = Some how -> lower = Some L -> in_question g ->
    as_wanted how (start_outcome how g) /\ start_outcome how g = worth opening (first_onward (L g)) /\
    holds (upper g) (L g) start (first_onward (L g));
  Excluded : forall which g reply, to_exclude = Some which -> in_question g ->
    g = worth opening reply -> bounds (upper g) start reply (layers (upper g)) True -> is_ruled_out which g;
}.

Definition formulas_checked : Prop :=
  start_checked /\ forall g, in_question g ->
    fading_checked (upper g) /\ upper_checked (upper g) /\ forall L, lower = Some L -> lower_checked (upper g) (L g).

Hypothesis checked : formulas_checked.

Lemma is_shown how g : to_show = Some how -> in_question g ->
  as_wanted how (start_outcome how g) /\ results start opening (start_outcome how g).
Proof.
  intros wanted asked. destruct checked as [at_start (? & _ & ?)%(fun cuts => cuts g asked)].
  assert (exists L, lower = Some L) as [L is_L].
  { pose proof (WrongBounds at_start) as present. rewrite wanted in present. clear - present.
    destruct lower; [eauto | now destruct present]. }
  destruct (Start at_start how L g wanted is_L asked) as (? & ? & ?). split; [easy |].
  exists (first_onward (L g)). split; [apply (lower_bound_with_totals (upper g)) with (L := L g) |]; auto.
Qed.

Lemma is_excluded which g : to_exclude = Some which -> in_question g -> results start opening g -> is_ruled_out which g.
Proof.
  intros ? asked (v & ? & ?). destruct checked as [at_start (? & ? & _)%(fun cuts => cuts g asked)].
  apply (Excluded at_start which g v); auto using upper_bound_with_totals.
Qed.

Theorem verdict_by_formulas_with_totals :
  if is_refutation then ~ claim_holds start opening k F else claim_holds start opening k F.
Proof.
  generalize is_shown is_excluded (CaseNotCovered (proj1 checked)). clear. unfold to_exclude, to_show, in_question.
  intros shown excluded covered. pose (any := missing). destruct k, is_refutation; simpl.
  - (* attains, refuted *) intros attained. apply (excluded Meeting missing); auto.
  - (* attains, proved *) intros o ?. now apply (shown EachThatMeets o).
  - (* some, refuted *) intros (o & ? & ?). now apply (excluded Meeting o).
  - (* some, proved *) destruct (shown OneThatMeets any); eauto.
  - (* every, refuted *) intros [[o ?] all_meet]. destruct lower.
    + destruct (shown OneThatBreaks any) as [breaks met%all_meet]; auto.
    + apply (excluded Meeting o); auto.
  - (* every, proved *) split; [destruct (shown AnyOne any); eauto |]. intros o. now apply (excluded Breaking o).
  - (* no, refuted *) intros none. destruct (shown OneThatMeets any) as [? ?%none]; auto.
  - (* no, proved *) intros o. now apply (excluded Meeting o).
Qed.

End TotalFormulas.
