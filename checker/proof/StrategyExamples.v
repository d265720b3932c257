(** Small games, which show that the claims about strategies differ, that the hypotheses of their theorems can be met,
    and that a refutation of dominance under `endless any` must show that play ends. *)

Require Import Reals Lra.
From MPL Require Import Basics Orders Detours Strategies Departures DerivedGames Nodes Dominance.

(** The prisoner's dilemma. An outcome says who has confessed, and the strategy is to confess. *)
Module Dilemma.

Definition payoff (i : bool) (o : bool * bool) : R :=
  let (own, other) := if i then o else (snd o, fst o) in ((if own then 1 else 0) + (if other then 0 else 2))%R.

#[local] Program Instance prisoners : setting := {|
  agent := bool; move := bool; outcome := bool * bool; some_move := true; some_outcome := (true, true);
  prefers i := good (Number (payoff i)); careless _ := False; endless_worst := true;
|}.
Solve All Obligations with simpl; intros; lra.

Definition dilemma : game := {|
  position := option (bool * bool); final p := if p then true else false; menu _ _ _ := True; playable _ _ := True;
  next _ d := Some (d true, d false); post p o := p = Some o;
|}.

Definition start : position dilemma := None.
Definition confess (_ : position dilemma) : profile := fun _ => true.

Definition one_judge_each (obvious : bool) : @trial _ dilemma :=
  @Build_trial _ dilemma obvious (fun _ => True) true bool (fun j => j) (fun j => Number (payoff j))
    (fun _ _ => True) false.

Lemma never_a_fault followers : no_fault start confess followers.
Proof. intros h _ _. now exists (fun _ => true). Qed.

Lemma derived_claim_agrees obvious :
  no_leaves start confess (one_judge_each obvious) <-> forall i, dominant_in_form start confess obvious i.
Proof.
  rewrite dominance_agrees; [| | | now left].
  - split; intros each i; [exact (each i I) | intros _; exact (each i)].
  - split; simpl; [eauto | intros; lra |]. intros i a b. split; [now intros ? j -> | auto].
  - split; auto using never_a_fault; easy.
Qed.

Lemma at_the_end followers o v : may_bring confess followers (Some o) v -> v = @Proper prisoners o.
Proof.
  intros [ending | [(set & here & onwards) _]]; [| now apply onwards in here].
  destruct v; [easy |]. destruct ending as [_ [= ->] |]; easy.
Qed.

Theorem confessing_is_dominant : no_leaves start confess (one_judge_each false).
Proof.
  apply derived_claim_agrees. intros i. apply dominant_if_no_rival_is_better; [apply never_a_fault |].
  intros v u (h & d & e & _ & (_ & [_ obeys] & _ & _ & lone) & ->%at_the_end & ->%at_the_end).
  specialize (obeys i eq_refl). specialize (lone eq_refl (negb i) (Bool.no_fixpoint_negb i)).
  destruct i; simpl in *; rewrite obeys, lone; destruct (e true), (e false); unfold payoff; simpl; lra.
Qed.

Theorem but_not_obviously : ~ no_leaves start confess (one_judge_each true).
Proof.
  rewrite derived_claim_agrees. intros obvious.
  enough (at_least true (@Proper prisoners (true, true)) (@Proper prisoners (false, false))) by (cbn in *; lra).
  apply (no_rival_is_better start confess true); auto using never_a_fault.
  - intros z _. destruct (after start z) as [o |]; [now exists o | easy].
  - exists [], (fun _ => true), (fun _ => false). repeat split; try easy; [constructor | ..]; left; now apply ends_here.
Qed.

End Dilemma.

(** One agent makes the only move that it has, for ever. It cannot leave, but an endless play may be given `leaves`. *)
Module Treadmill.

#[local] Instance alone_for_ever : setting := {|
  agent := unit; move := unit; outcome := unit; some_move := tt; some_outcome := tt; endless_worst := false;
  prefers _ _ _ := True; prefers_refl _ _ := I; prefers_trans _ _ _ _ _ _ := I;
  careless _ := False; careless_prefers _ _ _ _ := I;
|}.

Definition treadmill : game := {|
  position := unit; final _ := false; menu _ _ _ := True; playable _ _ := True; next p _ := p; post _ _ := True;
|}.

Definition start : position treadmill := tt.
Definition walk (_ : position treadmill) : profile := fun _ => tt.

Definition no_stopper : @trial _ treadmill :=
  @Build_trial _ treadmill false (fun _ => True) tt unit (fun j => j) (fun _ => Number (fun _ => 0%R))
    (fun _ _ => False) false.

Theorem endless_play_refutes_nothing : all_dominant start walk no_stopper /\ ~ no_leaves start walk no_stopper.
Proof.
  split.
  { intros i _. apply dominant_if_no_rival_is_better; [intros h _ _; now exists (walk tt) |].
    intros v u (h & d & e & _ & (_ & _ & _ & differs & _) & _). now destruct (e i). }
  intros none. pose (o := @Build_judged_outcome alone_for_ever tt true false).
  apply (none (@Proper (extended (judges no_stopper)) o)); [| easy].
  apply (endless_play_is_outcome (A := judges no_stopper) _ (fun _ => I) (all_playable start walk no_stopper) _
           (level_falls start walk no_stopper) (fun q => level no_stopper q = 4)); try easy.
  setoid_rewrite leads_steps. intros [] early; try easy; (split; [exact I | split]); simpl.
  - eexists. split; [now exists tt | reflexivity].
  - intros r (j & _ & ->). now left.
  - eauto.
  - intros r [_ [-> | [[] _]]]. now left.
  - eexists. split; [now exists (walk tt) | reflexivity].
  - intros r (d & _ & ->). now left.
Qed.

End Treadmill.
