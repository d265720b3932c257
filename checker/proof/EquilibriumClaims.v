(** `equilibrium S` holds just if `some true` does in its derived game. *)

From MPL Require Import Basics Programs Plays Choice Detours Strategies ClosedSets DerivedGames Nodes.

Section EquilibriumClaims.
Context `{source : setting} {G : game} (start : position G) (rule : position G -> profile).
Notation prescribed := (prescribed_game rule).
Implicit Types p : position G.

Lemma same_histories h : possible (G := prescribed) start h <-> possible start h.
Proof.
  split; induction 1.
  - apply (possible_start start).
  - now apply (possible_move start).
  - apply (possible_start (G := prescribed)).
  - now apply (possible_move (G := prescribed)).
Qed.

Lemma same_menus s : within_menus (G := prescribed) start s <-> within_menus start s.
Proof. split; intros within h can_happen%same_histories; exact (within h can_happen). Qed.

Lemma same_values f s h v : yields (G := prescribed) start f s h v <-> yields start f s h v.
Proof.
  split; (intros [z finished | play endless]; constructor; [| exact endless]); induction finished; now constructor.
Qed.

Lemma yields_if_agreeing f s t h v :
  within_menus start s -> (forall g, possible start g -> final (after start g) = false -> s g = t g) ->
  possible start h -> yields start f s h v -> yields start f t h v.
Proof. intros within agree. apply (yields_along start (possible start)); auto using possible_move. Qed.

Lemma prescribed_is_named v : equilibrium_outcome (G := prescribed) start v -> is_an_equilibrium start rule.
Proof.
  intros (f & s & (respects & within%same_menus & is_prescribed & perfect) & _).
  assert (agree : forall g, possible start g -> final (after start g) = false -> named start rule g = s g).
  { intros g ?%same_histories ?. symmetry. now apply is_prescribed. }
  exists f. split; [intros h ?%same_histories; now apply respects |]. intros h i t w u can_happen within_t lone ? ?.
  pose (t' g := if decide (named start rule g = s g) then t g else s g).
  assert (same : forall g, possible start g -> final (after start g) = false -> t g = t' g).
  { intros g ? ?. unfold t'. destruct (decide _) as [| []]; auto. }
  apply (perfect h i t').
  - now apply same_histories.
  - apply same_menus. intros g ? ?. rewrite <- same; auto.
  - intros g. unfold t'. destruct (decide _) as [<- |]; auto using alone_refl.
  - apply same_values, (yields_if_agreeing f (named start rule)); auto. intros g ? ?. rewrite agree; auto.
  - now apply same_values, (yields_if_agreeing f t).
Qed.

Lemma named_is_prescribed :
  within_menus start (named start rule) -> is_an_equilibrium start rule ->
  exists v, equilibrium_outcome (G := prescribed) start v.
Proof.
  intros within%same_menus (f & respects & perfect). destruct (yields_exists start f (named start rule) []) as [v ?].
  exists v, f, (named start rule). split; [| now apply same_values].
  split; [intros h ?%same_histories; now apply respects | split; [assumption | split; [easy |]]].
  intros h i t w u ?%same_histories ?%same_menus ? ?%same_values ?%same_values. now apply (perfect h i t).
Qed.

Lemma short_play_is_proper p : all_plays_end p -> ~ equilibrium_outcome (G := prescribed) p Worst.
Proof.
  induction 1 as [p _ IH]. intros follows%outcome_follows. unfold follows_from in follows. simpl in follows.
  destruct (final p) eqn:over; [assumption |]. destruct follows as [d [is_legal _ kept _ _]].
  apply (IH (next p d)); eauto.
Qed.

(** Under `endless any`, or with no loop. *)
Theorem equilibrium_agrees :
  within_menus start (named start rule) -> endless_worst = false \/ all_plays_end start ->
  claim_holds (G := prescribed) start ClaimSome (fun _ => True) <-> is_an_equilibrium start rule.
Proof.
  intros within setting. split; [now intros (v & ?%prescribed_is_named & _) |].
  intros [v is_outcome]%named_is_prescribed; [| assumption]. exists v. split; [assumption |]. destruct v; [| easy].
  destruct setting; [apply worst_outcome_needs_setting in is_outcome; congruence |].
  now apply (short_play_is_proper start).
Qed.

(** ** With the stopper *)

Hypothesis is_worst : endless_worst = true.

Notation larger := (extended (@one_stopper source G)).
Notation nodes := (stopper_node start rule).
Notation derived := (game_of_nodes (A := one_stopper) nodes).

Definition lift (v : value) : @value larger := match v with Worst => Worst | Proper o => @Proper larger o end.

Lemma lift_onto (u : @value larger) : exists v, u = lift v.
Proof. destruct u as [| o]; [now exists Worst | now exists (@Proper source o)]. Qed.

Lemma lift_order i v u : @at_least larger (inl i) (lift v) (lift u) <-> at_least i v u.
Proof. now destruct v, u. Qed.

Lemma lift_must_end v : must_end (lift v) <-> must_end v.
Proof. unfold must_end. simpl. destruct v; simpl; now intuition. Qed.

Lemma outcome_with_stopper p v :
  equilibrium_outcome (G := prescribed) p v -> equilibrium_outcome (G := derived) (Playing p) (lift v).
Proof.
  intros [n ?]%outcome_is_lasting.
  apply (ranked_are_outcomes (G := derived)
           (fun n q u => exists p v, q = Playing p /\ u = lift v /\ lasting (G := prescribed) n p v)
           (or_introl is_worst))
    with n; [| eauto].
  clear - is_worst. intros n q u (p & v & -> & -> & [_ step]%outcomes_are_ranked). split; [auto |].
  simpl final in *. destruct (final p) eqn:over; [destruct v; simpl; now rewrite ?over |].
  destruct step as (d & [is_legal is_playable [m kept] deterred no_gap] & falls).
  edestruct (node_gives_support (A := one_stopper) nodes) with (q := Playing p) (r := Playing (next p d))
    as (_ & D & supported & moved).
  2: { exists D. split; [exact supported |]. rewrite moved. intros (k & ? & ?)%lift_must_end%falls. eauto 7. }
  split; [eauto 6 |]. simpl. rewrite over. exists d. do 3 (split; [easy |]). intros e legal_e. split.
  - destruct (no_gap e legal_e) as (u & k & ?). eauto 7.
  - intros i lone. destruct (deterred i e legal_e lone) as (u & [k ?] & ?%lift_order). exists (lift u). eauto 7.
Qed.

Lemma outcome_without_stopper p v :
  equilibrium_outcome (G := derived) (Playing p) (lift v) -> equilibrium_outcome (G := prescribed) p v.
Proof.
  intros [n ?]%outcome_is_lasting.
  apply (ranked_are_outcomes (G := prescribed) (fun n p v => lasting (G := derived) n (Playing p) (lift v))
           (or_introl is_worst)) with n; [| assumption].
  clear - is_worst. intros n p v [_ step]%outcomes_are_ranked. split; [auto |]. simpl final in *.
  destruct (final (g := G) p) eqn:over; [destruct v; [| simpl in step; rewrite over in step]; exact step |].
  destruct step as (D & [kept conditions]%supports_at_node & falls); [| simpl; now rewrite over].
  cbn [stopper_node] in conditions. rewrite over in conditions. destruct conditions as (d & moved & ? & ? & answers).
  rewrite moved in *. exists d. split; [split; auto | now intros ?%lift_must_end%falls].
  - intros i e [_ deterred]%answers (u & ? & ?)%deterred. destruct (lift_onto u) as [w ->].
    exists w. split; [assumption | now apply lift_order].
  - intros e [[u ?] _]%answers. destruct (lift_onto u) as [w ->]. now exists w.
Qed.

Theorem equilibrium_agrees_with_stopper :
  within_menus start (named start rule) ->
  claim_holds (G := stopper_game start rule) Opening ClaimSome (fun _ => True) <-> is_an_equilibrium start rule.
Proof.
  intros within. split.
  - intros (v & at_root & _).
    destruct (conditions_are_necessary (G := derived) Opening v eq_refl at_root) as [D supported].
    destruct (supports_at_node (A := one_stopper) nodes _ Opening v D eq_refl supported) as (_ & _ & answers).
    destruct (answers (Playing start)) as (u & is_outcome & _); [auto |]. destruct (lift_onto u) as [w ->].
    now apply (prescribed_is_named w), outcome_without_stopper.
  - intros [v ?%outcome_with_stopper]%named_is_prescribed; [| assumption]. pose (halt := lift (Proper some_outcome)).
    assert (equilibrium_outcome (G := derived) Halted halt) by now apply allowed_is_outcome; [left | |].
    exists halt. split; [| easy].
    apply (closed_up_to_outcomes (G := derived) (fun q u => q = Opening /\ u = halt) (or_introl is_worst)); [| easy].
    intros q u [-> ->]. do 2 (split; [easy |]).
    edestruct (node_gives_support (A := one_stopper) nodes) with (q := @Opening _ G) (r := @Halted _ G)
      as (_ & D & supported & moved).
    2: { exists D. split; [exact supported | now rewrite moved]. }
    split; [auto |]. split; [auto |]. intros r [-> | ->]; [exists halt | exists (lift v); destruct v]; simpl; auto.
Qed.

End EquilibriumClaims.

(** A mechanism with no loop needs no stopper. *)
Section NoLoop.
Context `{setting} {state : Type} (postcondition : state -> outcome -> Prop).

Fixpoint has_no_loop (a : @statement agent move state) : Prop :=
  match a with While _ _ => False | Sequence a b | If _ a b => has_no_loop a /\ has_no_loop b | _ => True end.

Theorem play_ends_without_loops a s : has_no_loop a -> all_plays_end (G := program_game postcondition) ([a], s).
Proof.
  pose (short rest := forall s, all_plays_end (G := program_game postcondition) (rest, s)).
  enough (before : forall rest, has_no_loop a -> short rest -> short (a :: rest)).
  { intros ?. apply before; [assumption |]. constructor. now intros q (_ & ? & _). }
  clear s. induction a as [| | | a first b second | test a yes b no |]; intros rest free onwards s;
    constructor; intros q (_ & _ & d & _ & ->).
  1-3: exact (onwards _).
  - exact (first _ (proj1 free) (second _ (proj2 free) onwards) s).
  - simpl. destruct (test s); [exact (yes _ (proj1 free) onwards s) | exact (no _ (proj2 free) onwards s)].
  - destruct free.
Qed.

End NoLoop.
