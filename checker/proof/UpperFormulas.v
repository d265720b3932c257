(** Upper bounds by formulas (docs/formulas.md), in one case and for one outcome in question. Each hypothesis has the
    name of the checker's obligation. *)

Require Import Reals Wf_nat Wellfounded.
Require Import MPL.Basics MPL.Measures MPL.Choice MPL.Stages.

Section UpperFormulas.
Context `{setting} {G : game}.
Implicit Type p q : position G.

(** Its moves may read the outcome in the state, the profile that is played, and the replies to earlier probes. *)
Record probe := {
  mover : option agent;
  probe_moves : outcome -> profile -> list outcome -> profile;
}.

(** The number in each field is that of a layer. *)
Record upper_bound := {
  reach : position G -> Prop;
  layers : nat;
  stage_steps : nat -> list R;
  stage : nat -> position G -> list R;
  proper_formula : nat -> position G -> outcome -> Prop;
  worst_formula : nat -> position G -> Prop;
  probes : nat -> position G -> list probe;
}.

(** Where the agent's order can be evaluated. The proof holds whatever this may be. *)
Variable order_is_defined : agent -> outcome -> outcome -> Prop.
Variable U : upper_bound.

Definition reached q : Prop := final q = false -> reach U q.

Definition says (l : nat) q (v : value) : Prop :=
  match v with Worst => worst_formula U l q | Proper o => proper_formula U l q o end.

(** What the first [count] layers say of a value, with one [more] member at a cut. *)
Definition bounds q (v : value) (count : nat) (more : Prop) : Prop :=
  (v = Worst -> endless_worst = true) /\
  if final q then post_allows q v else (forall l, l < count -> says l q v) /\ more.

Definition stage_falls (l : nat) p q (tie : Prop) : Prop := falls (stage_steps U l) (stage U l p) (stage U l q) tie.

(** `next` of docs/formulas.md. *)
Definition next_bounds (l : nat) p (d : profile) (v : value) (tie : Prop) : Prop :=
  bounds (next p d) v l (stage_falls l p (next p d) tie -> says l (next p d) v).

Section OneObligation.
(** The layer, the cut, the outcome in the state, the value that is spoken of, and the profile that is played. *)
Variables (l : nat) (p : position G) (o : outcome) (v : value) (m : profile).

Definition probed (by_agent : option agent) (written : profile) : profile :=
  match by_agent with None => written | Some i => fun j => if decide (j = i) then written i else m j end.

Definition offered (by_agent : option agent) (written : profile) : Prop :=
  match by_agent with None => legal p written | Some i => menu p i (written i) end.

Definition no_better (by_agent : option agent) (reply : outcome) : Prop :=
  match by_agent, v with
  | None, _ => True
  | Some i, Worst => careless i
  | Some i, Proper own => order_is_defined i own reply -> prefers i own reply
  end.

Definition answers (asked : probe) (before : list outcome) (reply : outcome) : Prop :=
  let written := probe_moves asked o m before in
  let d := probed (mover asked) written in
  ~ offered (mover asked) written \/ next_bounds l p d Worst False \/
  next_bounds l p d (Proper reply) False /\ no_better (mover asked) reply.

Fixpoint all_answered (asked : list probe) (before : list outcome) : Prop :=
  match asked with
  | [] => True
  | one :: others => exists reply, answers one before reply /\ all_answered others (before ++ [reply])
  end.

Definition assumed : Prop :=
  final p = false /\ reach U p /\ legal p m /\ playable p m /\ (forall k, k < l -> says k p v) /\
  next_bounds l p m v (must_end v) /\ all_answered (probes U l p) [].

Lemma probes_are_answered :
  supports equilibrium_outcome p v m ->
  (forall d u, legal p d -> equilibrium_outcome (next p d) u -> next_bounds l p d u False) ->
  forall asked before, all_answered asked before.
Proof.
  intros [is_legal _ _ deterred no_gap] known.
  assert (one_reply : forall asked before, exists reply, answers asked before reply).
  { intros [by_agent write] before. unfold answers. simpl. generalize (write o m before). intros written.
    destruct (classic (offered by_agent written)) as [is_offered |]; [| exists some_outcome; auto].
    assert (in_menus : legal p (probed by_agent written)).
    { destruct by_agent as [i |]; [| assumption]. intros j. simpl. destruct (decide (j = i)) as [-> |]; auto. }
    assert (exists u, equilibrium_outcome (next p (probed by_agent written)) u /\
                      forall i, by_agent = Some i -> at_least i v u) as (u & is_outcome & deters).
    { destruct by_agent as [i |]; [| destruct (no_gap _ in_menus) as [u ?]; now exists u].
      destruct (deterred i _ in_menus) as (u & ? & ?); [intros j ?; simpl; now destruct (decide (j = i)) |].
      exists u. split; congruence. }
    apply (known _ _ in_menus) in is_outcome. destruct u as [| reply]; [exists some_outcome; auto |].
    exists reply. right. right. split; [assumption |]. unfold no_better.
    destruct by_agent as [i |]; [| easy]. specialize (deters i eq_refl). now destruct v. }
  induction asked as [| one others IH]; simpl; [easy |]. intros before. destruct (one_reply one before); eauto.
Qed.

End OneObligation.

Record upper_checked : Prop := {
  Reach : forall p m, final p = false -> reach U p -> legal p m -> reached (next p m);
  Bound : forall l p o m, l < layers U -> assumed l p o (Proper o) m -> proper_formula U l p o;
  Worst : endless_worst = true -> forall l p o m, l < layers U -> assumed l p o Game.Worst m -> worst_formula U l p;
}.

Hypothesis checked : upper_checked.

Definition layer_is_right (l : nat) : Prop :=
  forall p v, final p = false -> equilibrium_outcome p v -> reach U p -> says l p v.

Lemma bounds_by_layers q v count (more : Prop) :
  (forall l, l < count -> layer_is_right l) -> reached q -> equilibrium_outcome q v -> (final q = false -> more) ->
  bounds q v count more.
Proof.
  intros right is_reached is_outcome ?. split; [intros ->; eauto using worst_outcome_needs_setting |].
  destruct (final q) eqn:over; [now apply final_outcome_allowed |]. split; [| auto]. intros l ?. apply right; auto.
Qed.

Lemma falls_without_tie steps (tie : Prop) a b : falls steps a b tie -> falls steps a b False \/ tie.
Proof. destruct (classic tie); [auto |]. left. now apply (falls_weaken _ tie). Qed.

Lemma each_layer_is_right l : l < layers U -> layer_is_right l.
Proof.
  induction (lt_wf l) as [l _ IH]. intros exists_layer.
  assert (before : forall k, k < l -> layer_is_right k) by (intros; apply IH; lia).
  unfold layer_is_right.
  apply (stage_induction _ (fun p => p) (fun p v => reach U p -> says l p v)
           (fun q p => stage_falls l p q False) (fun q p => stage_falls l p q True)).
  { eapply wf_incl; [| apply (falls_or_tie_well_founded _ (stage_steps U l) (well_founded_ltof _ snd)
                                                          (fun x => stage U l (fst x)))].
    intros y x [fell | [fell ?]]; (eapply falls_weaken; [| exact fell]); easy. }
  intros p v m goes_on is_outcome supported lower_stage same_stage is_reached.
  assert (onwards : forall d, legal p d -> reached (next p d)) by (intros; now apply Reach).
  assert (hypotheses : forall o, assumed l p o v m).
  { intros o. pose proof supported as [is_legal is_playable kept _ _]. repeat (split; [assumption |]). split; [| split].
    - intros k ?. now apply before.
    - apply bounds_by_layers; auto. intros still fell. destruct (falls_without_tie _ _ _ _ fell) as [? | must].
      + apply lower_stage; auto. now apply onwards.
      + apply same_stage; auto; [eapply falls_weaken; [| exact fell]; easy | now apply onwards].
    - apply probes_are_answered; [assumption |]. intros d u ? ?. apply bounds_by_layers; auto.
      intros ? ?. apply lower_stage; auto. now apply onwards. }
  destruct v as [| o]; simpl.
  - apply (Worst checked (worst_outcome_needs_setting _ is_outcome) l p some_outcome m); auto.
  - apply (Bound checked l p o m); auto.
Qed.

Theorem upper_bound_is_sound start v : reached start -> equilibrium_outcome start v -> bounds start v (layers U) True.
Proof. auto using bounds_by_layers, each_layer_is_right. Qed.

End UpperFormulas.
