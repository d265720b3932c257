(** For games that end, the rules are complete: some evidence lists exactly the equilibrium outcomes. A [height] that
    falls with each move serves as rank and as stage. Evidence is any set or function here; whether a table is small
    enough, or a formula can be written, is another matter. *)

Require Import Reals Lra Wf_nat.
Require Import MPL.Basics MPL.Measures MPL.Choice MPL.Tables MPL.LowerFormulas MPL.UpperFormulas.

Section Completeness.
Context `{setting} {G : game} (height : position G -> nat).
Implicit Type p q start : position G.
Hypothesis height_falls : forall p d, final p = false -> legal p d -> height (next p d) < height p.

Lemma game_ends p : all_plays_end p.
Proof.
  induction (well_founded_ltof _ height p) as [p _ IH]. constructor. intros q (_ & ? & d & ? & ->).
  now apply IH, height_falls.
Qed.

Lemma outcome_comes_from_post p v : equilibrium_outcome p v -> exists q, final q = true /\ post_allows q v.
Proof.
  induction (game_ends p) as [p _ IH]. intros is_outcome.
  destruct (final p) eqn:over; [eauto using final_outcome_allowed |].
  destruct (conditions_are_necessary p v over is_outcome) as [d [? _ ? _ _]]. eauto 7.
Qed.

Lemma never_worst p : ~ equilibrium_outcome p Game.Worst.
Proof. now intros (q & _ & ?)%outcome_comes_from_post. Qed.

Lemma at_the_end q v : final q = true -> post_allows q v <-> equilibrium_outcome q v.
Proof. intros over. rewrite (choice_rule q v (game_ends q)). unfold follows_from. now rewrite over. Qed.

Lemma supported_is_outcome p v d : final p = false -> supports equilibrium_outcome p v d -> equilibrium_outcome p v.
Proof. intros goes_on ?. apply (choice_rule p v (game_ends p)). unfold follows_from. rewrite goes_on. eauto. Qed.

(** ** Tables, if `post` allows finitely many outcomes *)

Section ExactTables.
Variables (chosen : position G -> value -> profile) (all : list value).
Hypothesis is_witness :
  forall p v, equilibrium_outcome p v -> final p = false -> supports equilibrium_outcome p v (chosen p v).
Hypothesis finite : forall p v, equilibrium_outcome p v -> In v all.

Definition exact_tables : tables := {|
  has_row := equilibrium_outcome; row_witness := chosen; row_rank p _ := 2 + height p;
  bound_of_stage p n := if n =? S (height p) then Some (equilibrium_outcome p) else None;
  tables_are_finite := finite;
|}.

Lemma exact_rows q v : rows exact_tables q v <-> equilibrium_outcome q v.
Proof. unfold rows. destruct (final q) eqn:over; [now apply at_the_end | reflexivity]. Qed.

Lemma exact_bound q n :
  height q < n -> exists U, bound_up_to exact_tables q n = Some U /\ forall v, U v <-> equilibrium_outcome q v.
Proof.
  intros late. unfold bound_up_to. destruct (final q) eqn:over; [eauto using at_the_end |].
  exists (equilibrium_outcome q). split; [| reflexivity].
  induction late; simpl; [now rewrite Nat.eqb_refl | now destruct (_ =? _)].
Qed.

Lemma exact_row_checked p v : final p = false -> equilibrium_outcome p v -> row_checked exact_tables p v (chosen p v).
Proof.
  intros goes_on is_outcome. destruct (is_witness p v is_outcome goes_on) as [is_legal ? ? ? ?].
  split; unfold deter; simpl; try setoid_rewrite exact_rows; auto.
  - intros ->. now apply never_worst in is_outcome.
  - intros _. pose proof (height_falls p _ goes_on is_legal). unfold rank. destruct (final (next _ _)); simpl; lia.
Qed.

Lemma exact_bound_checked p : final p = false ->
  some_successor_is_empty exact_tables p (height p) \/ bound_checked exact_tables p (height p) (equilibrium_outcome p).
Proof.
  intros goes_on. apply NNPP. intros [no_gap unchecked]%not_or_and. apply unchecked.
  pose proof (fun d is_legal => exact_bound _ _ (height_falls p d goes_on is_legal)) as earlier.
  pose proof (fun d is_legal => exact_bound _ _ (le_S _ _ (height_falls p d goes_on is_legal))) as same_stage.
  split; [intros _ d (U & -> & _)%same_stage; discriminate |]. intros d v is_legal is_playable is_candidate.
  destruct (classic (blocked exact_tables p (height p) d v)) as [| unblocked]; [auto | left].
  assert (onwards : forall e, legal p e -> exists u, equilibrium_outcome (next p e) u).
  { intros e legal_e. destruct (earlier e legal_e) as (U & ? & exact_U). setoid_rewrite <- exact_U.
    apply NNPP. intros ?. apply no_gap. exists e, U. repeat split; eauto. }
  apply (supported_is_outcome p v d goes_on). split; [assumption | assumption | | |].
  - destruct (earlier d is_legal) as (U & is_U & exact_U), (same_stage d is_legal) as (V & is_V & exact_V).
    unfold candidate in is_candidate. rewrite is_U, is_V in is_candidate.
    destruct v, endless_worst; try contradiction; try now apply exact_U.
    destruct is_candidate as (? & [= <-] & ?). now apply exact_V.
  - intros i e legal_e ?. destruct (earlier e legal_e) as (U & ? & exact_U). setoid_rewrite <- exact_U.
    destruct (classic (deter U i v)) as [[? |] | ?]; [| assumption | destruct unblocked; now exists i, e, U].
    destruct (onwards e legal_e) as [u ?%exact_U]. eauto using at_least_careless.
  - exact onwards.
Qed.

Lemma exact_tables_checked : records_checked exact_tables.
Proof.
  intros p goes_on. split; [intros v; now apply exact_row_checked |]. simpl. intros n U.
  destruct (Nat.eqb_spec n (height p)) as [-> |]; [| discriminate]. intros [= <-]. now apply exact_bound_checked.
Qed.

Lemma exact_last_bound start wanted :
  last_bound_within exact_tables start (S (height start)) wanted <-> forall v, equilibrium_outcome start v -> wanted v.
Proof.
  unfold last_bound_within. destruct (exact_bound start (S (height start))) as (U & -> & exact_U); [lia |].
  simpl. now setoid_rewrite exact_U.
Qed.

End ExactTables.

(** Each true claim has a proof by tables, and each false one a refutation. *)
Theorem tables_are_complete (all : list outcome) start :
  (forall q o, final q = true -> post q o -> In o all) ->
  exists T last, records_checked T /\ forall k F,
    (claim_holds start k F -> proof_checked T start F last k) /\
    (~ claim_holds start k F -> exists missing, refutation_checked T start F last k missing).
Proof.
  intros few. destruct (witnesses_exist (@equilibrium_outcome _ G) outcome_follows) as [chosen is_witness].
  assert (finite : forall p v, equilibrium_outcome p v -> In v (map Proper all)).
  { intros p [| o] (q & ? & ?)%outcome_comes_from_post; [contradiction | eauto using in_map]. }
  exists (exact_tables chosen _ finite), (S (height start)). split; [now apply exact_tables_checked |]. intros k F.
  split.
  - intros is_true. split; intros ->; rewrite ?exact_last_bound; try setoid_rewrite exact_rows; apply is_true.
  - intros is_false. destruct k; simpl in is_false.
    1: apply not_all_ex_not in is_false as [missing [? ?]%imply_to_and]; exists missing.
    2-4: exists some_outcome.
    all: split; try discriminate; auto; rewrite ?exact_last_bound; try setoid_rewrite exact_rows.
    + congruence.
    + intros v ? ?. eauto.
    + apply NNPP. intros [inhabited none_breaks]%not_or_and. apply is_false.
      split; [| intros v ?]; apply NNPP; intros ?; eauto 6.
    + apply NNPP. intros none. apply is_false. intros v ? ?. eauto.
Qed.

(** ** Formulas, with any menus and any outcomes *)

Let tuple p : list R := [INR (height p)].

Lemma tuple_falls p d tie : final p = false -> legal p d -> falls [1%R] (tuple p) (tuple (next p d)) tie.
Proof.
  intros goes_on is_legal. pose proof (le_INR _ _ (height_falls p d goes_on is_legal)) as lower. rewrite S_INR in lower.
  pose proof (pos_INR (height p)). left. lra.
Qed.

(** One lower bound shows all equilibrium outcomes. It has the same rank for each of the agents. *)
Theorem lower_bounds_are_complete start (facts : source_facts start) (agents : nat) :
  (forall q, arrives _ facts q) -> (forall i, agent_number _ facts i <= agents) ->
  exists L, lower_checked facts L /\ forall o, equilibrium_outcome start (Proper o) -> holds facts L start o True.
Proof.
  intros arrive numbered. destruct (witnesses_exist (@equilibrium_outcome _ G) outcome_follows) as [chosen is_witness].
  pose (deterring := fun '(q, i, o) u => equilibrium_outcome (q : position G) (Proper u) /\ prefers i o u).
  destruct (choose_where some_outcome (fun x => exists u, deterring x u) deterring) as [threat is_threat]; [auto |].
  pose (possible q u := equilibrium_outcome q (Proper u)).
  destruct (choose_where some_outcome (fun q => exists u, possible q u) possible) as [any is_any]; [auto |].
  pose (L := {| formula := possible; moves p o := chosen p (Proper o);
                after_deviation p o i d := threat (next p d, i, o); after_profile p _ d := any (next p d);
                rank_count := S agents; rank_steps _ := [1%R]; ranks _ p _ := tuple p |}).
  assert (held : forall q o (falling : Prop), possible q o -> falling -> holds facts L q o falling).
  { intros q o falling is_outcome ?. split; [auto |].
    destruct (final q) eqn:over; [exact (final_outcome_allowed _ _ over is_outcome) | auto]. }
  exists L. split; [| auto]. split; [now left | intros _ i; apply le_n_S, numbered | ..];
    intros p o goes_on is_outcome; destruct (is_witness p _ is_outcome goes_on) as [? ? ? deterred no_gap].
  - do 2 (split; [assumption |]). apply held; [assumption |]. intros r _. now apply tuple_falls.
  - intros i d ? _ ?. destruct (is_threat (next p d, i, o)).
    { destruct (deterred i d) as ([| u] & is_u & ?); auto; [now apply never_worst in is_u | now exists u]. }
    split; [assumption |]. apply held; [assumption |]. intros _. now apply tuple_falls.
  - intros d ? _. apply held; [apply is_any | exact I].
    destruct (no_gap d) as [[| u] is_u]; auto; [now apply never_worst in is_u | now exists u].
Qed.

Lemma one_is_answered defined U l p o v m one asked : In one asked ->
  forall before, all_answered defined U l p o v m asked before ->
    exists seen reply, answers defined U l p o v m one seen reply.
Proof. induction asked; simpl; intros [-> | ?] before (reply & ? & ?) || contradiction; eauto. Qed.

(** One layer excludes all other values. It has a probe for each agent, and one for a subgame with no equilibrium. *)
Theorem upper_bounds_are_complete (agents : list agent) :
  (forall i, In i agents) ->
  exists U, upper_checked (fun _ _ _ => True) U /\
            forall p v, reached U p /\ (bounds U p v (layers U) True -> equilibrium_outcome p v).
Proof.
  intros listed.
  pose (pays := fun '(p, i, o, m) e => legal (p : position G) e /\ alone i e m /\
          ~ exists u, equilibrium_outcome (next p e) u /\ at_least i (Proper o) u).
  destruct (choose_where (fun _ => some_move) (fun x => exists e, pays x e) pays) as [best is_best]; [auto |].
  pose (gap p e := legal p e /\ ~ exists u, equilibrium_outcome (next p e) u).
  destruct (choose_where (fun _ => some_move) (fun p => exists e, gap p e) gap) as [hole is_hole]; [auto |].
  pose (deviation p i := {| mover := Some i; probe_moves o m _ := best (p, i, o, m) |}).
  pose (joint p := {| mover := None; probe_moves _ _ _ := hole p |}).
  pose (U := {| reach _ := True; layers := 1; stage_steps _ := [1%R]; stage _ := tuple;
                proper_formula _ p o := equilibrium_outcome p (Proper o); worst_formula _ _ := False;
                probes _ p := joint p :: map (deviation p) agents |}).
  assert (exact : forall q v count (more : Prop),
            bounds U q v count more -> ((forall l, l < count -> says U l q v) -> more -> says U 0 q v) ->
              equilibrium_outcome q v).
  { intros q v count more [_ bounded] said. destruct (final q) eqn:over; [now apply at_the_end |].
    destruct bounded as [all ?]. specialize (said all). destruct v; simpl in said; tauto. }
  assert (onwards : forall l p d v tie,
            final p = false -> legal p d -> next_bounds U l p d v tie -> equilibrium_outcome (next p d) v).
  { intros l p d v tie ? ? bounded. apply (exact _ _ _ _ bounded). intros _ said. now apply said, tuple_falls. }
  exists U. split; [split |].
  - easy.
  - intros l p o m _ (goes_on & _ & is_legal & ? & _ & kept & answered).
    apply (supported_is_outcome p _ m goes_on). split; [assumption | assumption | eauto | |].
    + intros i e ? ?. apply NNPP. intros ?.
      destruct (is_best (p, i, o, m)) as (legal_best & lone & paying); [now exists e |].
      eapply (one_is_answered _ _ _ _ _ _ _ (deviation p i)) in answered as (seen & reply & answer);
        [| right; now apply in_map].
      assert (same : probed m (Some i) (best (p, i, o, m)) = best (p, i, o, m)).
      { extensionality j. simpl. destruct (decide (j = i)) as [-> | ?]; [| symmetry]; auto. }
      unfold answers in answer. cbn [deviation mover probe_moves] in answer. rewrite same in answer.
      destruct answer as [refused | [bounded%onwards | [bounded%onwards no_more]]]; auto.
      * apply refused, legal_best.
      * now apply never_worst in bounded.
      * apply paying. exists (Proper reply). split; [assumption | now apply no_more].
    + intros e ?. apply NNPP. intros ?. destruct (is_hole p) as [? empty]; [now exists e |].
      destruct answered as (reply & [refused | [bounded%onwards | [bounded%onwards _]]] & _); eauto.
  - intros _ l p o m _ (goes_on & _ & is_legal & ? & _ & kept%onwards & _); auto. now apply never_worst in kept.
  - intros p v. split; [easy |]. intros bounded. apply (exact _ _ _ _ bounded). auto.
Qed.

End Completeness.
