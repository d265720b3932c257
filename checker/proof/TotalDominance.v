(** In a game with totals, `dominant S by i` agrees with `no leaves > 0` in the derived game with a judge. *)

Require Import MPL.Lotteries MPL.Fading MPL.Promises MPL.TotalStrategies MPL.TotalDepartures.
Local Open Scope R_scope.

Section TotalDominance.
Context {source : names} {G : game} (start : position G) (rule : position G -> profile) (i : agent).
Implicit Types (p : position G) (h : history).

(** ** The derived game *)

(** How each step of the source discounts `leaves`. *)
Variables (leaves_factor : position G -> profile -> R) (leaves_range : forall p d, 0 < leaves_factor p d <= 1).

(** The new agent [None] is the judge, and the new cell [None] is `leaves`. A ruling is the second half of a move. *)
Definition wider : names :=
  {| agent := option agent; move := move * bool; cell := option cell; some_move := (some_move, false) |}.

Definition lift (d : profile) (ruling : bool) : @profile wider :=
  fun j => match j with Some j => (d j, false) | None => (some_move, ruling) end.
Definition lower (x : @profile wider) : profile := fun j => fst (x (Some j)).
Definition stands (x : @profile wider) : bool := snd (x None).
Definition lifted (L : lottery profile) : lottery (@profile wider) := map (fun x => (fst x, lift (snd x) false)) L.

Definition extend (o : outcome) (leaves : R) : @outcome wider :=
  fun c => match c with Some c => o c | None => leaves end.
Definition restrict (o : @outcome wider) : outcome := fun c => o (Some c).

(** At [Ruling e] the agent has first left the strategy, in the profile [e], which has yet to take effect. *)
Inductive stage := Before | Ruling (e : profile) | Following | Left.

Definition departs p (d : profile) : Prop := turn_at p = Choosing /\ d i <> rule p i.

Definition judged_turn (at_ : stage * position G) : @turn wider :=
  match fst at_, turn_at (snd at_) with
  | Ruling _, _ | _, Choosing => Choosing
  | _, Finished => Finished
  | _, Drawing L => Drawing (lifted L)
  end.

Definition judged_menu (at_ : stage * position G) (j : option agent) (a : move * bool) : Prop :=
  match j, fst at_ with
  | None, Ruling _ => fst a = some_move
  | None, _ => a = (some_move, false)
  | Some j, Ruling e => a = (e j, false)
  | Some j, st => snd a = false /\ menu (snd at_) j (fst a) /\ (st = Following -> i = j -> fst a = rule (snd at_) j)
  end.

(** The next stage, the way that the source takes, if any, and what `leaves` earns. *)
Definition effect (at_ : stage * position G) (x : @profile wider) : stage * option profile * R :=
  match fst at_ with
  | Before => if decide (departs (snd at_) (lower x)) then (Ruling (lower x), None, 0) else (Before, Some (lower x), 0)
  | Ruling e => if stands x then (Left, Some e, 1) else (Following, Some (taken_back rule i (snd at_) e), 0)
  | st => (st, Some (lower x), 0)
  end.

Definition judged_next (at_ : stage * position G) (x : @profile wider) : stage * position G :=
  match effect at_ x with (st, Some d, _) => (st, next (snd at_) d) | (st, None, _) => (st, snd at_) end.

Definition judged_step (at_ : stage * position G) (x : @profile wider) : @account wider :=
  match effect at_ x with
  | (_, Some d, gain) =>
    @Build_account wider (extend (earned (step (snd at_) d)) gain)
                         (extend (factor (step (snd at_) d)) (leaves_factor (snd at_) d))
  | (_, None, _) => @Build_account wider (fun _ => 0) (fun _ => 1)
  end.

Definition widen (k : number) : @number wider :=
  @Build_number wider (constant k) (map (fun x => (fst x, Some (snd x))) (terms k)).

Definition judged_order (j : option agent) : list (@number wider) :=
  match j with None => map widen (order G i) ++ [@Build_number wider 0 [(-1, None)]] | Some _ => [] end.

Lemma weighted_map {A B} (g : A -> B) L x :
  weighted (map (fun y => (fst y, g (snd y))) L) x = weighted L (fun a => x (g a)).
Proof. induction L as [| [w a] L IH]; simpl; congruence. Qed.

Lemma in_mapped {A B} (g : A -> B) L (w : R) b :
  In (w, b) (map (fun y => (fst y, g (snd y))) L) <-> exists a, b = g a /\ In (w, a) L.
Proof. rewrite in_map_iff. split; [intros ([v a] & [= <- <-] & ?); eauto | intros (a & -> & ?); now exists (w, a)]. Qed.

Lemma weighted_lifted L x : weighted (lifted L) x = weighted L (fun d => x (lift d false)).
Proof. apply (weighted_map (fun d => lift d false)). Qed.

Lemma among_lifted L x : among (lifted L) x <-> exists d, x = lift d false /\ among L d.
Proof. unfold among, lifted. setoid_rewrite (in_mapped (fun d => lift d false)). firstorder. Qed.

Lemma likely_lifted L x : likely (lifted L) x <-> exists d, x = lift d false /\ likely L d.
Proof. unfold likely, lifted. setoid_rewrite (in_mapped (fun d => lift d false)). firstorder. Qed.

Lemma lifted_is_lottery L : is_lottery L -> is_lottery (lifted L).
Proof.
  intros [signs ?]. split; [| now rewrite weighted_lifted].
  intros w x (d & _ & ?)%(in_mapped (fun d => lift d false)). eauto.
Qed.

Lemma judged_draws at_ L : judged_turn at_ = Drawing L -> is_lottery L.
Proof.
  unfold judged_turn. destruct (fst at_), (turn_at (snd at_)) eqn:drawn; intros [= <-];
    eapply lifted_is_lottery, draws_are_lotteries, drawn.
Qed.

Lemma judged_factors at_ x c : 0 < factor (judged_step at_ x) c <= 1.
Proof. unfold judged_step. destruct (effect at_ x) as [[? [d |]] ?], c; simpl; auto using factor_range; lra. Qed.

Lemma judged_alike j k : In k (judged_order j) ->
  exists pace, forall c at_ x, among (terms k) c -> factor (judged_step at_ x) c = factor (judged_step at_ x) pace.
Proof.
  destruct j; [easy |]. intros [(own & <- & [pace alike]%discounted_alike)%in_map_iff | [<- | []]]%in_app_or.
  - exists (Some pace). intros ? at_ x (w & (c & -> & ?)%(in_mapped Some)). unfold judged_step.
    destruct (effect at_ x) as [[? [d |]] ?]; [| easy]. apply alike. now exists w.
  - exists None. now intros c at_ x (w & [[= _ <-] | []]).
Qed.

Definition judged : @game wider :=
  @Build_game wider (stage * position G) judged_turn judged_menu (fun _ _ => True) judged_next judged_step
    (fun at_ o => post (snd at_) (restrict o) /\ o None = 0) judged_order judged_draws judged_factors judged_alike.

Definition staged (st : stage) p : position judged := (st, p).

Let first := staged Before start.

(** ** Its steps *)

Definition in_play (st : stage) : Prop := match st with Ruling _ => False | _ => True end.
Definition ruled (st : stage) : Prop := st = Following \/ st = Left.
Definition bound_at (st : stage) : agent -> Prop := fun j => st = Following /\ i = j.

Lemma staged_over st p : in_play st -> over (staged st p) = over p.
Proof. unfold over. simpl. unfold judged_turn. simpl. now destruct st, (turn_at p). Qed.

Lemma staged_choice st p : in_play st -> turn_at (staged st p) = Choosing <-> turn_at p = Choosing.
Proof. simpl. unfold judged_turn. simpl. now destruct st, (turn_at p). Qed.

Lemma staged_chances st p L : in_play st -> chances (staged st p) (lifted L) = lifted (chances p L).
Proof. unfold chances. simpl. unfold judged_turn. simpl. now destruct st, (turn_at p). Qed.

Lemma staged_legal st p x : in_play st ->
  legal (staged st p) x <-> x = lift (lower x) false /\ legal p (lower x) /\ forall j, bound_at st j -> lower x j =
    rule p j.
Proof.
  intros playing. unfold legal, bound_at. simpl. unfold judged_menu. simpl. split.
  - intros each.
    split; [extensionality j; specialize (each j); unfold lower; destruct j; simpl | split; intros j;
      specialize (each (Some j))].
    all: destruct st; try easy; try tauto; destruct (x _); simpl in *; now destruct each as [-> _].
  - intros (shape & ? & ?) j. rewrite shape. destruct j, st; simpl; auto; easy.
Qed.

Lemma staged_way st p x :
  in_play st -> way (staged st p) x <-> exists d, x = lift d false /\ way p d /\ allowed rule (bound_at st) p d.
Proof.
  intros playing. pose proof (staged_legal st p x playing) as is_legal. unfold way, allowed.
  replace (turn_at (staged st p)) with (judged_turn (Before, p)) by now destruct st.
  unfold judged_turn. simpl. destruct (turn_at p).
  - split; [easy | now intros (? & _ & ? & _)].
  - rewrite is_legal. split; [intros (? & ? & ?); exists (lower x); auto |].
    intros (d & -> & _ & obeyed). split; [easy | now apply obeyed].
  - rewrite among_lifted. split; intros (d & ? & ?); now exists d.
Qed.

Lemma ruling_way e p x : way (staged (Ruling e) p) x <-> exists b, x = lift e b.
Proof.
  split; [| now intros [b ->] [j |]]. intros each. exists (stands x). extensionality j. specialize (each j).
  destruct j; [easy |]. unfold stands. simpl in *. unfold judged_menu in each.
  destruct (x None). simpl in *. congruence.
Qed.

Lemma staged_fits st p L :
  in_play st -> fits p L -> (forall d, among L d -> allowed rule (bound_at st) p d) -> fits (staged st p) (lifted L).
Proof.
  intros ? (? & ? & same) ?. split; [now apply lifted_is_lottery | split; [| now rewrite staged_chances, same]].
  intros x (d & -> & ?)%among_lifted. apply staged_way; [easy |]. exists d. auto.
Qed.

(** The stage stays as it is. *)
Definition plain (st : stage) p (d : profile) : Prop := in_play st /\ (st = Before -> ~ departs p d).

Lemma ruled_is_plain st p d : ruled st -> plain st p d.
Proof. now intros [-> | ->]. Qed.

Lemma plain_effect st p d : plain st p d -> effect (staged st p) (lift d false) = (st, Some d, 0).
Proof.
  intros [? stays]. destruct st; try easy. unfold effect. simpl. destruct (decide _); [now destruct stays | easy].
Qed.

Lemma plain_next st p d : plain st p d -> next (staged st p) (lift d false) = staged st (next p d).
Proof. intros ?. simpl. unfold judged_next. now rewrite plain_effect. Qed.

Lemma departing_effect p e : departs p e -> effect (staged Before p) (lift e false) = (Ruling e, None, 0).
Proof. intros ?. unfold effect. simpl. now destruct (decide _). Qed.

Lemma departing_next p e : departs p e -> next (staged Before p) (lift e false) = staged (Ruling e) p.
Proof. intros ?. simpl. unfold judged_next. now rewrite departing_effect. Qed.

Lemma departing_mean p e W :
  departs p e -> mean (staged Before p) (chances (staged Before p) (surely (lift e false))) W = W (lift e false).
Proof.
  intros leaving. rewrite choice_chances, mean_surely by (now apply staged_choice, leaving). extensionality c.
  unfold worth. simpl. unfold judged_step. rewrite departing_effect by easy. simpl. lra.
Qed.

Lemma plain_drawn st p w d : plain st p w -> among (chances p (surely w)) d -> plain st p d.
Proof.
  intros [? stays] drawn. split; [easy |]. intros ? [choice ?]. rewrite choice_chances in drawn by easy.
  apply among_surely in drawn as ->. now apply stays.
Qed.

Lemma allowed_drawn followers p w d :
  allowed rule followers p w -> among (chances p (surely w)) d -> allowed rule followers p d.
Proof. intros ? drawn choice. rewrite choice_chances in drawn by easy. apply among_surely in drawn as ->. auto. Qed.

Lemma plain_mean st p w W : plain st p w -> let L := chances p (surely w) in
  mean (staged st p) (chances (staged st p) (surely (lift w false))) W =
  extend (mean p L (fun d => restrict (W (lift d false)))) (weighted L (fun d =>
    leaves_factor p d * W (lift d false) None)).
Proof.
  intros stays L. change (surely (lift w false)) with (lifted (surely w)). rewrite staged_chances by apply stays.
  extensionality c. unfold mean, mix. rewrite weighted_lifted.
  destruct c; apply weighted_ext; intros d ?; unfold worth; simpl; unfold judged_step;
    rewrite plain_effect by (now apply (plain_drawn st p w)); simpl; unfold restrict; lra.
Qed.

Definition ruled_way p (e : profile) (b : bool) : profile := if b then e else taken_back rule i p e.

Lemma ruling_next e p b :
  next (staged (Ruling e) p) (lift e b) = staged (if b then Left else Following) (next p (ruled_way p e b)).
Proof. now destruct b. Qed.

Lemma ruling_worth e p b o :
  worth (step (staged (Ruling e) p) (lift e b)) (extend o 0) =
    extend (worth (step p (ruled_way p e b)) o) (if b then 1 else 0).
Proof. extensionality c. destruct b, c; unfold worth; simpl; lra. Qed.

Lemma judge_prefers a x b y :
  lex (order judged None) (extend a x) (extend b y) <-> lex (order G i) a b /\ (lex (order G i) b a -> x <= y).
Proof.
  assert (same : forall k o z, eval (widen k) (extend o z) = eval k o)
    by (intros; unfold eval; simpl; now rewrite (weighted_map Some)).
  simpl. induction (order G i) as [| k ks IH]; simpl.
  - unfold eval. simpl. split; [intros [? | [? _]]; split; auto; lra |]. intros [_ [? | ?]]; auto; [left | right]; lra.
  - rewrite !same, IH. clear same IH. split.
    + intros [? | (? & ? & ?)]; (split; [tauto |]); intros [? | [? ?]]; auto; lra.
    + intros [[? | [? ?]] ?]; [now left | right; auto 7].
Qed.

(** ** Each history of the source has one in which the departure stands, so the source fades if the derived game does *)

Definition stage_of (z : @history wider) : stage := fst (after first z).

Fixpoint embed h : @history wider :=
  match h with
  | [] => []
  | d :: earlier =>
    if decide (stage_of (embed earlier) = Before /\ departs (after start earlier) d)
    then lift d true :: lift d false :: embed earlier else lift d false :: embed earlier
  end.

Definition is_at (z : @history wider) (st : stage) p : Prop := possible first z /\ after first z = staged st p.

Lemma is_at_next z st p x st' q :
  is_at z st p -> way (staged st p) x -> next (staged st p) x = staged st' q -> is_at (x :: z) st' q.
Proof. intros [? there] ? ?. unfold is_at. cbn [possible after]. now rewrite there. Qed.

Lemma plain_step z st p d :
  is_at z st p -> plain st p d -> way p d -> allowed rule (bound_at st) p d -> is_at (lift d false :: z) st (next p d).
Proof.
  intros here stays ? ?.
  apply (is_at_next _ _ _ _ _ _ here); [apply staged_way; [apply stays | now exists d] | now apply plain_next].
Qed.

Lemma free_is_allowed st p d : st <> Following -> way p d -> allowed rule (bound_at st) p d.
Proof. intros ? ? choice. split; [now apply choice_way | now intros j []]. Qed.

Lemma departing_step z p e : is_at z Before p -> departs p e -> way p e -> is_at (lift e false :: z) (Ruling e) p.
Proof.
  intros here ? ?. apply (is_at_next _ _ _ _ _ _ here); [| now apply departing_next].
  apply staged_way; [easy |]. exists e. now split; [| split; [| apply free_is_allowed]].
Qed.

Lemma ruling_step z p e b :
  is_at z (Ruling e) p -> is_at (lift e b :: z) (if b then Left else Following) (next p (ruled_way p e b)).
Proof. intros here. apply (is_at_next _ _ _ _ _ _ here); [apply ruling_way; eauto | apply ruling_next]. Qed.

Lemma embed_step h d st : is_at (embed h) st (after start h) -> st = Before \/ st = Left -> way (after start h) d ->
  plain st (after start h) d /\ embed (d :: h) = lift d false :: embed h /\
    is_at (embed (d :: h)) st (after start (d :: h)) \/
  st = Before /\ departs (after start h) d /\ embed (d :: h) = lift d true :: lift d false :: embed h /\
  is_at (lift d false :: embed h) (Ruling d) (after start h) /\ is_at (embed (d :: h)) Left (after start (d :: h)).
Proof.
  intros here free ?. cbn [embed]. unfold stage_of. rewrite (proj2 here).
  simpl fst. destruct (decide _) as [[-> ?] | stays].
  - right. assert (ruling : is_at (lift d false :: embed h) (Ruling d) (after start h)) by now apply departing_step.
    pose proof (ruling_step _ _ _ true ruling). auto.
  - left. assert (plain st (after start h) d) by (split; [now destruct free as [-> | ->] | tauto]).
    do 2 (split; [easy |]).
    apply plain_step; auto. apply free_is_allowed; [now destruct free as [-> | ->] | easy].
Qed.

Lemma embedded h : possible start h -> exists st, is_at (embed h) st (after start h) /\ (st = Before \/ st = Left).
Proof.
  induction h as [| d h IH]; [exists Before; now split; [| left] |]. intros [(st & here & free)%IH is_way].
  destruct (embed_step h d st here free is_way); [exists st | exists Left]; tauto.
Qed.

Lemma source_ends : ends_from first -> ends_from start.
Proof.
  intros ends.
  enough (each : forall z, possible first z -> forall st p, is_at z st p -> st <> Following ->
                 match st with Ruling e => ends_from (next p e) | _ => ends_from p end) by now apply (each [] I Before).
  refine (ending_induction first _ ends _). intros z _ IH st p here free.
  assert (later : forall x st' q, is_at (x :: z) st' q -> st' <> Following ->
                  match st' with Ruling e => ends_from (next q e) | _ => ends_from q end).
  { intros x st' q there. apply (IH x); [apply there | exact there]. }
  destruct st as [| e | |]; [| now apply (later _ _ _ (ruling_step z p e true here)) | congruence |];
    constructor; intros q (d & is_way & ->).
  - destruct (classic (departs p d)) as [leaving |];
      [now apply (later _ _ _ (departing_step z p d here leaving is_way)) |].
    apply (later (lift d false) Before); [| exact free]. now apply plain_step, free_is_allowed.
  - apply (later (lift d false) Left); [| exact free]. now apply plain_step, free_is_allowed.
Qed.

Lemma source_fades : fades first -> fades start.
Proof.
  intros (K & B & ? & ? & each). exists K, B. do 2 (split; [easy |]). intros slow.
  destruct (each (Some slow)) as [T [range falls _ earnings outcomes]]. clear each.
  exists (fun h => T (embed h)). split; [| | easy | |].
  - intros h (st & [? _] & _)%embedded. auto.
  - intros h L pace (st & here & free)%embedded fit. pose proof here as [known there].
    assert (playing : in_play st /\ st <> Following) by now destruct free as [-> | ->].
    specialize (falls (embed h) (lifted L) (fun _ => None) known) as bound. rewrite there in bound.
    eapply Rle_trans; [| apply bound, staged_fits; try easy; intros d ?; now apply free_is_allowed, fit].
    apply Rplus_le_compat_l. unfold discounted. rewrite weighted_lifted. apply weighted_le; [apply fit |].
    intros d is_way%likely_among%(proj1 (proj2 fit)). cbn [step judged]. unfold judged_step.
    destruct (embed_step h d st here free is_way) as [(? & -> & _) | (-> & ? & -> & [ruling at_ruling] & _)].
    + rewrite plain_effect by easy. apply Rle_refl.
    + rewrite departing_effect by easy. specialize (falls _ (surely (lift d true)) (fun _ => None) ruling).
      rewrite at_ruling in falls. unfold discounted in falls. rewrite weighted_surely in falls.
      assert (fit' : fits (staged (Ruling d) (after start h)) (surely (lift d true))).
      { apply (move_fits (staged (Ruling d) (after start h))); [easy |]. intros _.
        apply (ruling_way d (after start h)). eauto. }
      specialize (falls fit'). simpl in falls |- *. lra.
  - intros h d c [(st & here & free)%embedded is_way].
    destruct (embed_step h d st here free is_way) as [(? & -> & later & _) | (_ & _ & -> & [_ there] & later & _)];
      apply (earnings _ _ (Some c)) in later.
    + rewrite (proj2 here) in later. cbn [step judged] in later.
      unfold judged_step in later. now rewrite plain_effect in later.
    + now rewrite there in later.
  - intros h o c (st & [known there] & free)%embedded ? ?.
    apply (outcomes (embed h) (extend o 0) (Some c) known); rewrite there; [| easy].
    rewrite staged_over; [easy | now destruct free as [-> | ->]].
Qed.

Variable settled : settles first.

Theorem source_settles : settles start.
Proof. destruct settled as [?%source_ends | ?%source_fades]; [left | right]; assumption. Qed.

(** ** If the strategy is dominant, no equilibrium leaves it *)

Section OneEquilibrium.
Variables (W : @history wider -> @outcome wider) (r : @strategies wider).
Variables (planned : plan first W r) (bounded : tame_outcomes first W).

Lemma plan_ends z st p : is_at z st p -> in_play st -> over p = true -> post p (restrict (W z)) /\ W z None = 0.
Proof. intros [held%planned there] ? ended. now rewrite there, staged_over, ended in held. Qed.

Lemma plan_goes_on z st p : is_at z st p -> in_play st -> over p = false ->
  allowed rule (bound_at st) p (lower (r z)) /\
  W z = mean (staged st p) (chances (staged st p) (surely (lift (lower (r z)) false))) (fun x => W (x :: z)).
Proof.
  intros [held%planned there] playing goes_on. rewrite there, staged_over, goes_on in held by easy.
  destruct held as [is_mean chosen].
  rewrite staged_choice in chosen by easy. destruct (classic (turn_at p = Choosing)) as [choice | draw].
  - destruct (chosen choice) as [(shape & ?)%staged_legal _]; [| easy]. split; [easy | now rewrite <- shape].
  - split; [easy |].
    rewrite (draw_chances _ _ (surely (r z))); [easy | now rewrite staged_over | now rewrite staged_choice].
Qed.

Lemma plain_leaves (X : @history wider -> Prop) sign z st p : is_at z st p -> plain st p (lower (r z)) ->
  (forall d, over p = false -> allowed rule (bound_at st) p (lower (r z)) ->
    likely (chances p (surely (lower (r z)))) d ->
             is_at (lift d false :: z) st (next p d) -> X (lift d false :: z)) ->
  put_off first (fun _ => None) X (fun z => sign * W z None) (fun z => sign * W z None) z.
Proof.
  intros here stays closed. pose proof stays as [playing _]. destruct (over p) eqn:goes_on.
  { left. rewrite (proj2 (plan_ends z st p here playing goes_on)). lra. }
  destruct (plan_goes_on z st p here playing goes_on) as [obeying is_mean]. rewrite plain_mean in is_mean by easy.
  assert (fit : fits p (chances p (surely (lower (r z))))) by (apply move_fits; [easy | apply obeying]).
  right. exists (lifted (chances p (surely (lower (r z))))), (fun _ => None). rewrite (proj2 here). split; [| split].
  - apply staged_fits; eauto using allowed_drawn.
  - intros x (d & -> & drawn)%likely_lifted. apply closed; auto. apply likely_among in drawn.
    apply plain_step; eauto using plain_drawn, allowed_drawn. now apply fit.
  - rewrite discounted_scale, is_mean. right. f_equal. unfold discounted. rewrite weighted_lifted. apply weighted_ext.
    intros d ?. cbn [step judged]. unfold judged_step. now rewrite plain_effect by eauto using plain_drawn.
Qed.

Lemma leaves_are_tame sign : tame first (fun z => sign * W z None).
Proof.
  apply (tame_ext _ _ _ (tame_sum _ sign _ _ (tame_cell first W None bounded) (tame_constant _ 0))). intros. lra.
Qed.

Lemma nothing_after_the_ruling z st p : is_at z st p -> ruled st -> W z = extend (restrict (W z)) 0.
Proof.
  intros here done. extensionality c. destruct c; [easy |]. simpl.
  enough (below : forall sign, sign * W z None <= 0) by (pose proof (below 1); pose proof (below (-1)); lra).
  intros sign.
  apply (nothing_is_put_off first None (fun z => exists p, is_at z st p) _ settled (leaves_are_tame sign)); [| eauto].
  intros y [q there]. split; [apply there |]. apply (plain_leaves _ sign y st q); eauto using ruled_is_plain.
Qed.

Variable faultless : no_fault start rule (only i).

Lemma some_strategies : exists s, within_menus start s /\ obeys start rule (only i) s.
Proof.
  destruct (choose_where (fun _ => some_move) _ _ faultless) as [s obeyed].
  exists (fun h => if decide (followed start rule (only i) h) then s h else lower (r (embed h))).
  split; [intros h [known choice] | intros h ?]; destruct (decide _); auto; [now apply obeyed | | easy].
  destruct (embedded h known) as (st & here & free).
  apply (plan_goes_on _ _ _ here); [now destruct free as [-> | ->] | now apply choice_goes_on | easy].
Qed.

Lemma some_outcomes : respects_post start (fun h => restrict (W (embed h))).
Proof.
  intros h (st & here & free)%embedded ?. apply (plan_ends _ _ _ here); [now destruct free as [-> | ->] | easy].
Qed.

(** After the ruling, what an equilibrium brings can come of the source. *)
Lemma ruled_can_come base st root : is_at base st (after start root) -> ruled st -> possible start root ->
  can_come start rule (bound_at st) root (restrict (W base)).
Proof.
  intros at_base done ?. destruct some_strategies as (s0 & menus & obeyed).
  assert (playing : in_play st) by now destruct done as [-> | ->].
  pose (graft := fix graft h := if decide (h = root) then base else match h
    with [] => [] | d :: g => lift d false :: graft g end).
  pose (inside h := extends h root /\ possible start h /\ is_at (graft h) st (after start h)).
  pose (V h := restrict (W (if decide (inside h) then graft h else embed h))).
  pose (s h := if decide (inside h) then lower (r (graft h)) else s0 h).
  assert (at_root : graft root = base) by (destruct root; simpl; now destruct (decide _)).
  assert (first_inside : inside root) by (split; [now exists [] | now rewrite at_root]).
  assert (V_inside : forall h, inside h -> V h = restrict (W (graft h))) by (intros; unfold V; now destruct (decide _)).
  assert (fitting : respects_post start V).
  { intros h ? ?. unfold V.
    destruct (decide _) as [(_ & _ & here) |]; [now apply (plan_ends _ _ _ here) | now apply some_outcomes]. }
  assert (in_menu : within_menus start s).
  { intros h [? ?]. unfold s. destruct (decide _) as [(_ & _ & here) |]; [| now apply menus].
    apply (plan_goes_on _ _ _ here); auto using choice_goes_on. }
  exists V, s. do 2 (split; [easy |]). split.
  { intros h follows choice. unfold s. destruct (decide _) as [(_ & _ & here) |].
    - apply (plan_goes_on _ _ _ here); auto using choice_goes_on.
    - split; [apply menus; split; eauto using followed_is_possible |].
      intros j [bound <-]. apply obeyed; [| easy | easy].
      clear - follows bound. induction h; simpl in *; unfold allowed, bound_at, only in *; intuition. }
  destruct (pure_values start source_settles V s fitting in_menu) as (U & ? & solved & valued).
  rewrite <- at_root, <- V_inside by easy. replace (V root) with (U root); [auto |].
  apply (solutions_agree start inside); auto using source_settles.
  { destruct bounded as [?%source_ends | [B small]]; [left; assumption | right]. exists B. intros h c known.
    apply small. destruct (decide _) as [(_ & _ & ? & _) |]; [easy |].
    now destruct (embedded h known) as (? & [? _] & _). }
  intros h member. pose proof member as ([later below] & known & here). split; [easy |]. specialize (solved h known).
  destruct (over (after start h)) eqn:goes_on; [now left | right].
  destruct (plan_goes_on _ _ _ here playing goes_on) as [obeying is_mean].
  rewrite plain_mean in is_mean by now apply ruled_is_plain.
  replace (lower (r (graft h))) with (s h) in * by (unfold s; now destruct (decide _)).
  assert (fit : fits (after start h) (chances (after start h) (surely (s h))))
    by (apply move_fits; [easy | apply obeying]).
  assert (grows : forall d, graft (d :: h) = lift d false :: graft h).
  { intros d. simpl. destruct (decide _) as [same |]; [| easy]. apply (f_equal (@length _)) in same.
    rewrite below in same. simpl in same. rewrite app_length in same. lia. }
  assert (closed : forall d, among (chances (after start h) (surely (s h))) d -> inside (d :: h)).
  { intros d ?. assert (way (after start h) d) by now apply fit.
    split; [exists (d :: later); now rewrite below | split; [easy |]].
    rewrite grows. apply plain_step; eauto using ruled_is_plain, allowed_drawn. }
  exists (chances (after start h) (surely (s h))). split; [easy | split; [auto using likely_among | split; [easy |]]].
  rewrite V_inside, is_mean by easy. apply (mean_ext (after start h)). intros d ?. now rewrite V_inside, grows by auto.
Qed.

Lemma can_come_weaken (many few : agent -> Prop) h v :
  (forall j, many j <-> few j) -> can_come start rule many h v -> can_come start rule few h v.
Proof.
  intros same (f & s & ? & ? & obeyed & ?). exists f, s. do 2 (split; [easy |]). split; [| easy]. intros g follows.
  assert (both : forall p d, allowed rule many p d <-> allowed rule few p d)
    by (unfold allowed; now setoid_rewrite same).
  apply both, obeyed. induction g; simpl in *; [easy |]. rewrite both. tauto.
Qed.

Variable none_pays : no_departure_pays start rule i.

Lemma judge_takes_it_back z h e : is_at z (Ruling e) (after start h) -> may_happen start rule i h ->
  departs (after start h) e -> legal (after start h) e -> W z None = 0.
Proof.
  intros here happens [choice ?] offered. pose proof (happens_when_followed _ _ _ _ happens) as follows.
  pose proof (planned z (proj1 here)) as held. rewrite (proj2 here) in held. destruct held as [is_mean chosen].
  destruct (chosen eq_refl) as ([b played]%(ruling_way e (after start h)) & _ & best).
  rewrite choice_chances, mean_surely, played in is_mean by easy.
  assert (then_nothing : forall b, W (lift e b :: z) = extend (restrict (W (lift e b :: z))) 0).
  { intros c. apply (nothing_after_the_ruling _ _ _ (ruling_step z _ e c here)). destruct c; unfold ruled; auto. }
  rewrite then_nothing, ruling_worth in is_mean. destruct b; [exfalso | now rewrite is_mean].
  specialize (best None (lift e false)).
  rewrite is_mean, played, (then_nothing false), ruling_worth, judge_prefers in best.
  destruct best as [_ tie]; [now intros [j |] | now intros [j |] |]. enough (1 <= 0) by lra. apply tie.
  assert (comes : forall b, can_come start rule (bound_at (if b : bool then Left
    else Following)) (ruled_way (after start h) e b :: h)
                                     (restrict (W (lift e b :: z)))).
  { intros b. apply ruled_can_come; [now apply ruling_step | destruct b; unfold ruled; auto |].
    split; [eauto using followed_is_possible | apply choice_way; [easy |]]. destruct b; [easy |].
    destruct (faultless h follows) as [w ?]. now apply (taken_back_is_allowed rule i _ w). }
  apply none_pays; auto; [generalize (comes false) | generalize (comes true)]; apply can_come_weaken;
    unfold bound_at, only, nobody; now intuition.
Qed.

Lemma nothing_leaves : W [] None <= 0.
Proof.
  rewrite <- (Rmult_1_l (W [] None)).
  apply (nothing_is_put_off first None (fun z => exists h, is_at z Before (after start h) /\
    may_happen start rule i h) _
                            settled (leaves_are_tame 1)); [| now exists []].
  intros z (h & here & happens). split; [apply here |].
  destruct (classic (departs (after start h) (lower (r z)))) as [leaving | stays].
  - pose proof leaving as [choice _].
    destruct (plan_goes_on _ _ _ here I (choice_goes_on _ choice)) as [obeying is_mean].
    destruct (obeying choice) as [offered _]. left. rewrite is_mean, departing_mean by easy.
    rewrite (judge_takes_it_back _ h (lower (r z))); auto; [lra | now apply departing_step, choice_way].
  - apply (plain_leaves _ 1 z Before (after start h)); [easy | easy |].
    intros d ? obeying ? ?. exists (d :: h). split; [easy |].
    apply (happens_next start rule i h (lower (r z))); auto. intros choice. split; [now apply obeying |].
    intros j <-. apply NNPP. intros ?. now apply stays.
Qed.

End OneEquilibrium.

(** ** If no equilibrium leaves it, the strategy is dominant *)

Section TwoStrategies.
Variables (f : history -> outcome) (s t : strategies) (V U : history -> outcome).
Variables (fitting : respects_post start f) (menus_s : within_menus start s) (menus_t : within_menus start t).
Variables (obeyed : obeys start rule (only i) s) (solved_s : solves start f (pure s) V) (solved_t :
  solves start f (pure t) U).
Variable small : fades start -> exists B, forall h c, possible start h -> Rabs (V h c) <= B /\ Rabs (U h c) <= B.

Fixpoint track (z : @history wider) : history :=
  match z with
  | [] => []
  | x :: earlier => match effect (after first earlier) x
    with (_, Some d, _) => d :: track earlier | _ => track earlier end
  end.

Definition tracks (st : stage) h : Prop :=
  possible start h /\ (st <> Left -> followed start rule (only i) h) /\
  forall e, st = Ruling e -> turn_at (after start h) = Choosing /\ legal (after start h) e.

Lemma track_plain z st p d : is_at z st p -> plain st p d -> track (lift d false :: z) = d :: track z.
Proof. intros [_ there] ?. cbn [track]. now rewrite there, plain_effect. Qed.

Lemma track_departing z p e : is_at z Before p -> departs p e -> track (lift e false :: z) = track z.
Proof. intros [_ there] ?. cbn [track]. now rewrite there, departing_effect. Qed.

Lemma track_ruling z p e b : is_at z (Ruling e) p -> track (lift e b :: z) = ruled_way p e b :: track z.
Proof. intros [_ there]. cbn [track]. rewrite there. now destruct b. Qed.

Lemma tracked z : possible first z -> exists st, is_at z st (after start (track z)) /\ tracks st (track z).
Proof.
  induction z as [| x z IH]; [now exists Before |]. intros [(st & here & known & follows & pending)%IH is_way].
  rewrite (proj2 here) in is_way. set (p := after start (track z)) in *.
  destruct (classic (in_play st)) as [playing | ruling].
  - apply staged_way in is_way as (d & -> & is_way & obeying); [| easy].
    destruct (classic (st = Before /\ departs p d)) as [[-> leaving] | stays].
    + exists (Ruling d). rewrite (track_departing z p) by easy. split; [now apply departing_step |].
      split; [easy | split; [intros _; now apply follows |]]. intros e [= <-]. split; [| apply obeying]; apply leaving.
    + assert (plain st p d) by (split; tauto). exists st. rewrite (track_plain z st p) by easy.
      split; [now apply plain_step |].
      split; [easy | split; [| now intros e ->]]. intros ?. split; [auto | split; [easy |]].
      intros choice. split; [now apply obeying |].
      intros j <-. destruct st; try easy; [apply NNPP; intros ?; now apply stays | now apply obeying].
  - destruct st as [| e | |]; try now destruct ruling. apply ruling_way in is_way as [b ->].
    destruct (pending e eq_refl) as [choice offered].
    specialize (follows ltac:(easy)).
    pose proof (taken_back_is_allowed rule i p _ e choice (obeyed _ follows) offered) as back.
    assert (way p (ruled_way p e b)) by (apply choice_way; [easy |]; destruct b; [easy | now apply back]).
    exists (if b then Left else Following). rewrite (track_ruling z p) by easy.
    split; [now apply ruling_step |]. now destruct b.
Qed.

Let better h (e : profile) : Prop :=
  let d := taken_back rule i (after start h) e in
  lex (order G i) (worth (step (after start h) d) (V (d :: h))) (worth (step (after start h) e) (U (e :: h))).
Let verdict h (e : profile) : bool := if decide (better h e) then false else true.
Let played (st : stage) : strategies := match st with Following => s | _ => t end.
Let brought (st : stage) : history -> outcome := match st with Following => V | _ => U end.

(** All play [t], but [s] once the move is taken back. The judge lets a departure stand if it pays. *)
Let r : @strategies wider :=
  fun z => match stage_of z with Ruling e => lift e (verdict (track z) e) | st => lift (played st (track z)) false end.

Lemma r_in_play z st p : is_at z st p -> in_play st -> r z = lift (played st (track z)) false.
Proof. intros [_ there] ?. unfold r, stage_of. rewrite there. now destruct st. Qed.

Lemma r_at_ruling z e p : is_at z (Ruling e) p -> r z = lift e (verdict (track z) e).
Proof. intros [_ there]. unfold r, stage_of. now rewrite there. Qed.

Lemma played_is_allowed st h : tracks st h -> allowed rule (bound_at st) (after start h) (played st h).
Proof.
  intros (? & follows & _) choice. split; [destruct st; first [now apply menus_t | now apply menus_s] |].
  intros j [-> <-]. apply obeyed; [now apply follows | easy | easy].
Qed.

Lemma r_within_menus : within_menus first r.
Proof.
  intros z [(st & here & tracking)%tracked choice]. rewrite (proj2 here) in *.
  destruct (classic (in_play st)) as [playing | ruling].
  - rewrite (r_in_play _ _ _ here playing). apply staged_legal; [easy |]. split; [easy |].
    apply played_is_allowed; [easy | now apply (staged_choice st)].
  - destruct st as [| e | |]; try now destruct ruling. rewrite (r_at_ruling _ _ _ here). now intros [j |].
Qed.

Lemma ends_in_play st p : over (staged st p) = true -> in_play st /\ over p = true.
Proof. intros ended. assert (in_play st) by now destruct st. now rewrite staged_over in ended. Qed.

Lemma tracked_outcomes : respects_post first (fun z => extend (f (track z)) 0).
Proof. intros z (st & [_ ->] & ? & _)%tracked [_ ?]%ends_in_play. split; [now apply fitting | easy]. Qed.

Variables (W : @history wider -> @outcome wider) (bounded : tame_outcomes first W).
Variable solved : solves first (fun z => extend (f (track z)) 0) (pure r) W.

Lemma W_goes_on z st p : is_at z st p -> over (staged st p) = false ->
  W z = mean (staged st p) (chances (staged st p) (surely (r z))) (fun x => W (x :: z)).
Proof. intros [is_mean%solved there] goes_on. now rewrite there, goes_on in is_mean. Qed.

Lemma r_fits z :
  possible first z -> over (after first z) = false -> fits (after first z) (chances (after first z) (surely (r z))).
Proof. apply (behaviour_fits first (pure r)), pure_in_menus, r_within_menus. Qed.

Lemma same_stage z st st' p q : is_at z st p -> is_at z st' q -> st' = st /\ q = p.
Proof. intros [_ one] [_ other]. rewrite one in other. now injection other. Qed.

Lemma ruled_brings z st p : is_at z st p -> ruled st -> W z = extend (brought st (track z)) 0.
Proof.
  intros here done. assert (playing : in_play st) by now destruct done as [-> | ->].
  apply (solutions_agree first (fun z => exists p, is_at z st p) W (fun z => extend (brought st (track z)) 0)); eauto.
  { destruct settled as [? | [B within]%source_fades%small]; [left; assumption | right]. exists (Rmax 0 B).
    intros y [c |] (_ & _ & known & _)%tracked; simpl; [| rewrite Rabs_R0; apply Rmax_l].
    eapply Rle_trans; [| apply Rmax_r]. destruct st; now apply within. }
  clear z p here. intros z [p here]. pose proof here as [known there]. split; [easy |].
  destruct (tracked z known) as (st' & [-> <-]%(same_stage _ _ _ _ _ here) & tracking).
  set (p := after start (track z)) in *.
  assert (recursion : brought st (track z) = if over p then f (track z)
            else mean p (chances p (surely (played st (track z)))) (fun d => brought st (d :: track z))).
  { destruct st; first [apply solved_t | apply solved_s]; apply tracking. }
  destruct (over p) eqn:goes_on; [left; now rewrite recursion, (solved z known), there, staged_over, goes_on | right].
  rewrite <- (staged_over st) in goes_on by easy. pose proof (r_fits z known) as fit.
  rewrite there in *. specialize (fit goes_on).
  exists (chances (staged st p) (surely (r z))). split; [easy | split; [| split; [now apply W_goes_on |]]].
  - intros x (d & -> & ? & ?)%likely_among%(proj1 (proj2 fit))%staged_way; [| easy].
    exists (next p d). apply plain_step; auto using ruled_is_plain.
  - rewrite (r_in_play z st p), plain_mean, recursion by auto using ruled_is_plain. f_equal.
    + apply mean_ext. intros d _. now rewrite (track_plain z st p) by auto using ruled_is_plain.
    + rewrite <- (weighted_zero (chances p (surely (played st (track z))))) at 1.
      apply weighted_ext. intros. simpl. lra.
Qed.

Lemma ruling_brings z e b : let p := after start (track z) in is_at z (Ruling e) p ->
  worth (step (staged (Ruling e) p) (lift e b)) (W (lift e b :: z)) =
  extend (worth (step p (ruled_way p e b)) ((if b then U else V) (ruled_way p e b :: track z))) (if b then 1 else 0).
Proof.
  intros p here. rewrite (ruled_brings _ _ _ (ruling_step z p e b here)) by (destruct b; unfold ruled; auto).
  rewrite ruling_worth, (track_ruling z p) by easy. now destruct b.
Qed.

Lemma W_at_ruling z e p : is_at z (Ruling e) p ->
  W z = worth (step (staged (Ruling e) p) (lift e (verdict (track z) e))) (W (lift e (verdict (track z) e) :: z)).
Proof.
  intros here. now rewrite (W_goes_on _ _ _ here eq_refl), choice_chances, mean_surely, (r_at_ruling _ _ _ here).
Qed.

Lemma judges_rule_well : plan first W r.
Proof.
  intros z known. pose proof (solved z known) as recursion. destruct (over (after first z)) eqn:goes_on.
  { rewrite recursion. now apply tracked_outcomes. }
  split; [easy |]. intros choice. pose proof (r_within_menus z (conj known choice)) as in_menu. do 2 (split; [easy |]).
  intros [j |] x offered others; [easy |]. destruct (tracked z known) as (st & here & _). pose proof here as [_ there].
  destruct (classic (in_play st)) as [playing | ruling].
  - replace x with (r z); [rewrite recursion, choice_chances by easy; unfold pure; rewrite mean_surely;
      apply lex_refl |].
    symmetry. apply (@alone_same wider None); [easy |]. rewrite there in offered, in_menu.
    apply staged_legal in offered as [-> _], in_menu as [-> _]; easy.
  - destruct st as [| e | |]; try now destruct ruling. rewrite there in *.
    apply (ruling_way e (after start (track z))) in offered as [b ->].
    rewrite (W_at_ruling _ _ _ here), !ruling_brings, judge_prefers by easy. unfold verdict.
    destruct (decide _) as [? | pays], b; split; auto using lex_refl; try (intros; lra); [| easy].
    edestruct lex_total; [eassumption | destruct pays; eassumption].
Qed.

Lemma leaves_are_not_negative z : possible first z -> 0 <= W z None.
Proof.
  intros known. enough (-1 * W z None <= 0) by lra. revert z known.
  apply (nothing_is_put_off first None (possible first) _ settled (leaves_are_tame W bounded (-1))).
  intros z known. split; [easy |].
  unfold put_off. rewrite (solved z known). destruct (over (after first z)) eqn:goes_on; [left; simpl; lra | right].
  pose proof (r_fits z known goes_on) as fit. exists (chances (after first z) (surely (r z))), (fun _ => None).
  split; [easy | split; [intros x; now apply (fits_possible first) |]]. unfold mean, mix.
  rewrite <- weighted_scale. apply weighted_le; [apply fit |].
  intros x _. unfold worth. enough (0 <= earned (step (after first z) x) None) by lra.
  cbn [step judged]. unfold judged_step, effect.
  destruct (fst (after first z)); [destruct (decide _) | destruct (stands x) | |]; simpl; lra.
Qed.

Lemma following_is_no_worse : (forall h, alone i (t h) (s h)) -> tame_outcomes start V -> tame_outcomes start U ->
  W [] None <= 0 -> lex (order G i) (V []) (U []).
Proof.
  intros others ? ? ?.
  apply (compare_at_departures start rule i source_settles
           (fun h => exists z, track z = h /\ is_at z Before (after start h) /\ W z None <= 0) f s t); auto;
             [| | | now exists []].
  - intros h (z & <- & here & _).
    destruct (tracked z (proj1 here)) as (st & [-> _]%(same_stage _ _ _ _ _ here) & _ & follows & _).
    now apply follows.
  - intros h d (z & <- & here & nothing) goes_on same drawn. set (p := after start (track z)) in *.
    destruct (tracked z (proj1 here)) as (st & [-> _]%(same_stage _ _ _ _ _ here) & known & follows & _).
    pose proof (obeyed _ (follows ltac:(easy))) as obeying. fold p in obeying.
    assert (stays : plain Before p (t (track z))).
    { split; [easy |]. intros _ [choice []]. rewrite same by easy. now apply obeying. }
    replace (chances p (surely (s (track z)))) with (chances p (surely (t (track z)))) in drawn
      by (destruct (classic (turn_at p = Choosing)); [now rewrite same | now apply draw_chances]).
    destruct (move_fits p (t (track z)) goes_on) as (lot & ways & _); [intros ?; now apply menus_t |].
    assert (later : forall e, likely (chances p (surely (t (track z)))) e ->
      is_at (lift e false :: z) Before (next p e)).
    { intros e ?%likely_among. apply plain_step; eauto using plain_drawn. apply free_is_allowed; [easy | auto]. }
    exists (lift d false :: z).
    split; [apply (track_plain z Before p); eauto using plain_drawn, likely_among | split; [now apply later |]].
    rewrite (W_goes_on _ _ _ here), (r_in_play _ _ _ here I), plain_mean in nothing by now rewrite ?staged_over.
    enough (leaves_factor p d * W (lift d false :: z) None = 0) by (pose proof (leaves_range p d); nra).
    apply (all_terms_vanish _ (fun e => leaves_factor p e * W (lift e false :: z) None) d (proj1 lot));
      [| exact nothing | easy].
    intros e [?%leaves_are_not_negative _]%later. pose proof (leaves_range p e). nra.
  - intros h (z & <- & here & nothing) choice ? ->. set (p := after start (track z)) in *. set (e := t (track z)) in *.
    destruct (tracked z (proj1 here)) as (_ & _ & known & _). assert (leaving : departs p e) by easy.
    rewrite (W_goes_on _ _ _ here), (r_in_play _ _ _ here I), departing_mean in nothing
      by (easy || now apply choice_goes_on, staged_choice).
    assert (ruling : is_at (lift e false :: z) (Ruling e) p)
      by (apply departing_step, choice_way; auto; now apply menus_t).
    change (played Before (track z)) with e in nothing. rewrite (W_at_ruling _ _ _ ruling) in nothing.
    unfold p in ruling, nothing.
    rewrite <- (track_departing z p e) in ruling, nothing by easy. rewrite ruling_brings in nothing by easy.
    rewrite (track_departing z p e) in nothing by easy. unfold verdict in nothing.
    destruct (decide _); [easy | simpl in nothing; lra].
Qed.

End TwoStrategies.

(** The statements before the start earn no `leaves`. *)
Theorem dominance_agrees_with_totals (opening : @account wider) :
  earned opening None = 0 -> 0 < factor opening None -> no_fault start rule (only i) ->
  dominant start rule i <-> claim_holds first opening ClaimNo (fun o => o None > 0).
Proof.
  intros nothing positive faultless. split.
  - intros none%(dominance_by_departures start rule i source_settles) o.
    intros (v & (W & r & planned & bounded & <-)%(outcome_has_plan first settled) & ->).
    pose proof (nothing_leaves W r planned bounded faultless none). unfold worth. nra.
  - intros none f s t fitting menus_s obeyed menus_t others. pose proof (pure_in_menus _ _ menus_s) as pure_s.
    pose proof (pure_in_menus _ _ menus_t) as pure_t.
    destruct (value_function start f _ pure_s fitting source_settles) as (V & ? & solved_s & is_V).
    destruct (value_function start f _ pure_t fitting source_settles) as (U & ? & solved_t & is_U).
    exists (V []), (U []). split; [now apply is_V | split; [now apply is_U |]].
    assert (small : fades start -> exists B, forall h c, possible start h -> Rabs (V h c) <= B /\ Rabs (U h c) <= B).
    { intros faded.
      destruct (values_are_bounded start f _ pure_s fitting faded)
        as [A ?], (values_are_bounded start f _ pure_t fitting faded) as [B ?].
      exists (Rmax A B). split; (eapply Rle_trans; [| apply Rmax_l + apply Rmax_r]; now eauto). }
    destruct (value_function first _ _ (pure_in_menus _ _ (r_within_menus s t V U menus_s menus_t obeyed))
                             (tracked_outcomes f s fitting obeyed) settled) as (W & bounded & solved & _).
    apply following_is_no_worse with (f := f) (s := s) (t := t) (W := W); auto. apply Rnot_gt_le. intros ?.
    apply (none (worth opening (W []))); [| unfold worth; nra]. exists (W []). split; [| easy]. eexists W, _.
    apply tame_plan_is_an_equilibrium;
      [eapply judges_rule_well with (f := f) (s := s) (t := t); eassumption | easy | easy].
Qed.

End TotalDominance.
