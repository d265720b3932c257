(** The three conditions of the choice rule in a game with new agents, in terms of its nodes. *)

Require Import Wf_nat.
From MPL Require Import Basics Detours Choice ClosedSets DerivedGames.

Section Nodes.
Context `{source : setting} {A : additions} (node_at : spot A -> node A).
Notation larger := (extended A).
Notation G := (game_of_nodes node_at).
Implicit Types (q r : spot A) (v u : @value larger) (R : spot A -> @value larger -> Prop) (D : @profile larger).

Definition as_moves (d : @profile source) : @profile larger :=
  fun a => match a with inl i => inl (d i) | inr _ => inl some_move end.

Definition as_decision (who : agent + new_agent A) r : @profile larger :=
  fun a => if decide (a = who) then inr r else inl some_move.

Lemma legal_moves {q offers may_play onwards} : node_at q = Moves A offers may_play onwards ->
  forall D, legal (G := G) q D <-> exists d, D = as_moves d /\ forall i, offers i (d i).
Proof.
  intros is_node D. unfold legal. simpl. rewrite is_node. split.
  - intros each. exists (source_moves D). unfold source_moves. split.
    + extensionality a. specialize (each a). destruct a; simpl; [now destruct each as (m & -> & _) | assumption].
    + intros i. now destruct (each (inl i)) as (m & -> & ?).
  - intros (d & -> & ?) [i | ?]; simpl; eauto.
Qed.

Lemma legal_decision {q who options} : node_at q = Decides A who options ->
  forall D, legal (G := G) q D <-> exists r, D = as_decision who r /\ options r.
Proof.
  intros is_node D. unfold legal, as_decision. simpl. rewrite is_node. split.
  - intros each. pose proof (each who) as own. destruct (decide _); [| easy]. destruct own as (r & named & ?).
    exists r. split; [| assumption]. extensionality a. specialize (each a).
    destruct (decide _); [now subst | assumption].
  - intros (r & -> & ?) a. destruct (decide _); eauto.
Qed.

Lemma next_moves {q offers may_play onwards} : node_at q = Moves A offers may_play onwards ->
  forall d, next (g := G) q (as_moves d) = onwards d.
Proof. simpl. now intros ->. Qed.

Lemma next_decision {q who options} :
  node_at q = Decides A who options -> forall r, next (g := G) q (as_decision who r) = r.
Proof. simpl. intros -> r. unfold as_decision. now destruct (decide _). Qed.

Lemma only_the_decider who a r r' :
  @alone larger a (as_decision who r) (as_decision who r') -> a = who \/ r = r'.
Proof.
  intros lone. destruct (classic (who = a)) as [| other]; [auto | right]. specialize (lone who other).
  unfold as_decision in lone. destruct (decide _); congruence.
Qed.

(** The three conditions, for play that goes on to [r]. *)
Definition node_supports R q v r : Prop :=
  R r v /\
  match node_at q with
  | Over _ _ => False
  | Moves _ offers may_play onwards =>
      exists d, r = onwards d /\ (forall i, offers i (d i)) /\ may_play d /\
        forall e, (forall i, offers i (e i)) ->
          (exists u, R (onwards e) u) /\
          forall i, alone i e d -> exists u, R (onwards e) u /\ @at_least larger (inl i) v u
  | Decides _ who options => options r /\ forall r', options r' -> exists u, R r' u /\ @at_least larger who v u
  end.

Lemma supports_at_node R q v D :
  final (g := G) q = false -> supports (G := G) R q v D -> node_supports R q v (next (g := G) q D).
Proof.
  intros goes_on [is_legal is_playable kept deterred no_gap]. split; [exact kept |]. simpl in goes_on, is_playable.
  destruct (node_at q) as [| offers may_play onwards | who options] eqn:is_node; [easy | |].
  - apply (legal_moves is_node) in is_legal as (d & -> & ?). exists d. rewrite (next_moves is_node).
    do 3 (split; [easy |]). intros e ?. rewrite <- (next_moves is_node).
    assert (legal (G := G) q (as_moves e)) by (apply (legal_moves is_node); eauto). split; [auto |].
    intros i lone. apply deterred; [assumption |]. intros [j |] ?; simpl; [rewrite lone |]; congruence.
  - apply (legal_decision is_node) in is_legal as (r & -> & ?). rewrite (next_decision is_node). split; [assumption |].
    intros r' ?. rewrite <- (next_decision is_node r'). apply deterred; [apply (legal_decision is_node); eauto |].
    intros a ?. unfold as_decision. now destruct (decide _).
Qed.

Lemma node_gives_support R q v r :
  node_supports R q v r -> final (g := G) q = false /\ exists D, supports (G := G) R q v D /\ next (g := G) q D = r.
Proof.
  intros [kept conditions]. destruct (node_at q) as [| offers may_play onwards | who options] eqn:is_node; [easy | |];
    (split; [simpl; now rewrite is_node |]).
  - destruct conditions as (d & -> & ? & ? & answers). exists (as_moves d). split; [split | apply (next_moves is_node)].
    + apply (legal_moves is_node). eauto.
    + simpl. now rewrite is_node.
    + now rewrite (next_moves is_node).
    + intros a D (e & -> & ?)%(legal_moves is_node) lone. rewrite (next_moves is_node). destruct a as [i |].
      * apply answers; [assumption |]. intros j ?. now injection (lone (inl j) ltac:(simpl; congruence)).
      * replace e with d; [eauto using (@at_least_refl larger) |].
        extensionality j. now injection (lone (inl j) ltac:(easy)).
    + intros D (e & -> & ?)%(legal_moves is_node). rewrite (next_moves is_node). now apply answers.
  - destruct conditions as [? answers]. exists (as_decision who r). split; [split | apply (next_decision is_node)].
    + apply (legal_decision is_node). eauto.
    + simpl. now rewrite is_node.
    + now rewrite (next_decision is_node).
    + intros a D (r' & -> & ?)%(legal_decision is_node) [-> | ->]%only_the_decider; rewrite (next_decision is_node);
        eauto using (@at_least_refl larger).
    + intros D (r' & -> & (u & ? & _)%answers)%(legal_decision is_node). rewrite (next_decision is_node). eauto.
Qed.

(** ** If the source's agents are careless, and nothing is prescribed *)

Hypothesis all_are_careless : forall i, new_careless A (inl i).
Hypothesis all_playable : forall q, match node_at q with Moves _ _ may_play _ => forall d, may_play d | _ => True end.

Definition leads q r : Prop :=
  match node_at q with
  | Over _ _ => False
  | Moves _ offers _ onwards => exists d, (forall i, offers i (d i)) /\ r = onwards d
  | Decides _ _ options => options r
  end.

Definition content q v u : Prop := match node_at q with Decides _ who _ => @at_least larger who v u | _ => True end.

Definition carefree q : Prop := match node_at q with Decides _ who _ => new_careless A who | _ => True end.

Lemma carefree_is_content q v u : carefree q -> content q v u.
Proof. unfold carefree, content. destruct (node_at q); auto. apply (@at_least_careless larger). Qed.

Definition backs R q v r : Prop := leads q r /\ R r v /\ forall r', leads q r' -> exists u, R r' u /\ content q v u.

Lemma backs_iff R q v r : node_supports R q v r <-> backs R q v r.
Proof.
  unfold node_supports, backs, leads, content. specialize (all_playable q).
  destruct (node_at q); [tauto | split | tauto].
  - intros (? & d & -> & ? & _ & answers). split; [eauto | split; [assumption |]].
    intros r' (e & [[u ?] _]%answers & ->). eauto.
  - intros ((d & ? & ->) & ? & answers). split; [assumption |]. exists d. do 3 (split; [auto |]). intros e ?.
    destruct (answers (onwards e)) as (u & ? & _); [eauto |]. split; [eauto |].
    intros i _. exists u. split; [assumption | apply (@at_least_careless larger), all_are_careless].
Qed.

Lemma achieved_at_node ending q v : achieved (G := G) ending q v ->
  match node_at q with
  | Over _ allows => @meets larger allows v
  | _ => exists r, backs (achieved (G := G) ending) q v r
  end.
Proof.
  intros is_achieved. destruct (final (g := G) q) eqn:over.
  - apply achieved_outcome, final_outcome_allowed in is_achieved; [| assumption].
    unfold post_allows in is_achieved. simpl in *. now destruct (node_at q).
  - destruct (achieved_is_supported _ _ _ over is_achieved) as [D ?%supports_at_node%backs_iff]; [| assumption].
    simpl in over. destruct (node_at q); [easy | eauto ..].
Qed.

Lemma along_nodes (ending : Prop) v (Q : spot A -> Prop) :
  must_end v \/ ending -> (forall q allows, node_at q = Over A allows -> @meets larger allows v -> Q q) ->
  (forall q r, backs (achieved (G := G) ending) q v r -> Q r -> Q q) -> forall q, achieved (G := G) ending q v -> Q q.
Proof.
  intros sure at_end step. apply (along_play (G := G) ending v Q sure).
  - intros q. unfold post_allows. simpl. specialize (at_end q). destruct (node_at q); [eauto | easy ..].
  - intros q D ? ?%supports_at_node%backs_iff; eauto.
Qed.

Variable level : spot A -> nat.
Hypothesis level_falls : forall q r, leads q r -> level r < level q \/ level r = level q /\ carefree q.

Lemma nodes_are_tame : tame (G := G).
Proof.
  right. exists level. intros q D goes_on is_legal. generalize (level_falls q).
  unfold leads, carefree. simpl in goes_on.
  destruct (node_at q) as [| offers may_play onwards | who options] eqn:is_node; [easy | |]; intros falls.
  - apply (legal_moves is_node) in is_legal as (d & -> & ?). rewrite (next_moves is_node).
    split; [destruct (falls (onwards d)); [eauto | lia ..] |].
    intros [i |] E cares (e & -> & _)%(legal_moves is_node) lone []; [now destruct cares; apply all_are_careless |].
    f_equal. extensionality j. now injection (lone (inl j) ltac:(easy)).
  - apply (legal_decision is_node) in is_legal as (r & -> & ?%falls). rewrite (next_decision is_node). split; [lia |].
    intros a E cares (r' & -> & _)%(legal_decision is_node) [-> | ->]%only_the_decider; simpl in cares; tauto.
Qed.

Definition is_outcome : spot A -> @value larger -> Prop := equilibrium_outcome (G := G).
Definition has_outcome q : Prop := exists v, is_outcome q v.

Lemma outcome_at_end q allows o : node_at q = Over A allows -> allows o -> is_outcome q (@Proper larger o).
Proof. intros is_node ?. apply (allowed_is_outcome (G := G) _ _ nodes_are_tame); simpl; now rewrite is_node. Qed.

Lemma closed_nodes (X : spot A -> @value larger -> Prop) :
  (forall q v, X q v ->
     (v = Worst -> new_endless_worst A = true) /\
     exists r, backs (fun r u => X r u \/ is_outcome r u) q v r /\ (must_end v -> is_outcome r v)) ->
  forall q v, X q v -> is_outcome q v.
Proof.
  intros closed. apply (closed_up_to_outcomes (G := G) X nodes_are_tame).
  intros q v (? & r & (? & D & ? & <-)%backs_iff%node_gives_support & ?)%closed. eauto.
Qed.

Lemma step_back q v r : backs is_outcome q v r -> is_outcome q v.
Proof.
  intros (? & kept & answers). apply (closed_nodes (fun q' u => q' = q /\ u = v)); [| easy]. intros ? ? [-> ->].
  split; [intros ->; exact (worst_outcome_needs_setting _ kept) |]. exists r. repeat split; auto.
  intros r' (u & ? & ?)%answers. eauto.
Qed.

Lemma endless_play_is_outcome (set : spot A -> Prop) v : endless_value v ->
  (forall q, set q -> carefree q /\ (exists r, leads q r /\ set r) /\ forall r, leads q r -> set r \/ has_outcome r) ->
  forall q, set q -> is_outcome q v.
Proof.
  intros fitting closed q here. apply (closed_nodes (fun q u => set q /\ u = v)); [| easy]. clear q here.
  intros q u [(? & (r & ? & ?) & others)%closed ->]. unfold endless_value, must_end in *. simpl in *.
  split; [destruct (new_endless_worst A); tauto |]. exists r. split; [| intros [is_worst ?]; now rewrite is_worst in *].
  repeat split; auto. intros r' [? | [u ?]]%others; eauto 6 using carefree_is_content.
Qed.

(** An agent that cares picks one of two spots, and can compare any two values. *)
Definition is_ruling q : Prop :=
  exists a b, (forall r, leads q r <-> r = a \/ r = b) /\ forall v u, content q v u \/ content q u v.

Theorem outcomes_exist (sound : spot A -> Prop) :
  (forall q r, sound q -> leads q r -> sound r) ->
  (forall q, sound q -> has_outcome q \/ carefree q /\ (exists r, leads q r) \/ is_ruling q) ->
  forall q, sound q -> has_outcome q.
Proof.
  intros closed kinds.
  assert (gap : forall q, sound q -> ~ has_outcome q -> exists r, leads q r /\ ~ has_outcome r).
  { intros q is_sound none. apply NNPP. intros no_gap. apply none.
    assert (all : forall r, leads q r -> has_outcome r) by (intros r ?; apply NNPP; eauto).
    destruct (kinds q is_sound) as [| [[? [r ?]] | (a & b & options & total)]]; [assumption | |].
    - destruct (all r) as [v ?]; [assumption |]. exists v. apply (step_back q v r). repeat split; auto.
      intros r' [u ?]%all. eauto using carefree_is_content.
    - destruct (all a) as [v ?], (all b) as [u ?]; try (apply options; auto).
      assert (forall w, content q w w) by (intros w; now destruct (total w w)).
      destruct (total v u); [exists v; apply (step_back q v a) | exists u; apply (step_back q u b)];
        (split; [apply options; auto | split; [assumption |]]); intros r [-> | ->]%options; eauto. }
  assert (exists v, @endless_value larger v) as [v fitting].
  { unfold endless_value. destruct (@endless_worst larger); [eauto | now exists (Proper (@some_outcome larger))]. }
  intros q. induction (well_founded_ltof _ level q) as [q _ IH]. intros is_sound. apply NNPP. intros none. apply none.
  exists v. apply (endless_play_is_outcome (fun r => sound r /\ level r = level q /\ ~ has_outcome r)); auto.
  intros p (sound_p & same & none_p).
  assert (stays : forall r, leads p r -> ~ has_outcome r -> sound r /\ level r = level q /\ carefree p).
  { intros r step none_r. destruct (level_falls p r step) as [| []]; [destruct none_r; apply IH; unfold ltof |];
      eauto; [lia | rewrite <- same; eauto]. }
  destruct (gap p sound_p none_p) as (r & ? & ?). destruct (stays r) as (? & ? & ?); auto.
  split; [assumption | split; [eauto |]]. intros r' ?. specialize (stays r'). tauto.
Qed.

End Nodes.
