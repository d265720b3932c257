(** Small games, which show that the hypotheses can be met and that some of them cannot be dropped. *)

From MPL Require Import Basics Plans Necessity Loops Choice Tables LowerFormulas UpperFormulas FormulaVerdicts.

(** Two agents each say yes or no, and `post` allows no outcome if both say yes. *)
Module ThirdCondition.

#[local] Instance indifferent : setting := {|
  agent := bool; move := bool; outcome := unit; some_move := false; some_outcome := tt; endless_worst := false;
  prefers _ _ _ := True; prefers_refl _ _ := I; prefers_trans _ _ _ _ _ _ := I;
|}.

Definition vote : game := {|
  position := option bool;
  final p := match p with Some _ => true | None => false end;
  menu _ _ _ := True;
  next _ d := Some (d true && d false)%bool;
  post p _ := p = Some false;
|}.

Definition start : position vote := None.
Definition both_say_no : profile := fun _ => false.

Theorem two_conditions_are_not_enough :
  post (next start both_say_no) tt /\
  (forall i d, alone i d both_say_no -> post (next start d) tt /\ prefers i tt tt) /\
  forall v, ~ equilibrium_outcome start v.
Proof.
  split; [reflexivity | split].
  - intros [|] d lone; simpl; [rewrite (lone false), Bool.andb_false_r | rewrite (lone true)]; easy.
  - intros v [d [_ _ _ third]]%conditions_are_necessary; [| reflexivity].
    destruct (third (fun _ => true)) as [[|] allowed%final_outcome_allowed]; easy.
Qed.

End ThirdCondition.

(** One agent may stop and get 1, or go on and face the same choice again. *)
Module StopOrGoOn.

Definition more_is_better (worst : bool) : setting := {|
  agent := unit; move := bool; outcome := nat; some_move := true; some_outcome := 0; endless_worst := worst;
  prefers _ a b := b <= a; prefers_refl _ := le_n; prefers_trans _ a b c ab bc := Nat.le_trans c b a bc ab;
|}.

Definition loop (worst : bool) : @game (more_is_better worst) :=
  let _ := more_is_better worst in
  {| position := bool; final stopped := stopped; menu _ _ _ := True; next _ d := d tt; post _ o := o = 1 |}.

Section EndlessWorst.
#[local] Instance with_worst : setting := more_is_better true.
Let start : position (loop true) := false.

Definition facts : source start.
Proof. now refine {| arrives _ := True; has_loops := true; finite_types := false; agent_number _ := 0 |}. Defined.

Definition stop_at_once : @lower_bound _ (loop true) := {|
  formula _ o := o = 1; moves _ _ _ := true; after_deviation _ _ _ _ := 1; after_profile _ _ _ := 1;
  rank_count := 1; rank_steps _ := []; ranks _ _ _ := [];
|}.

(** There is one stage, so the bound cites itself. The probe of stopping excludes the worst value. *)
Definition only_one : @upper_bound _ (loop true) := {|
  reach _ := True; layers := 1; stage_steps _ := []; stage _ _ := [];
  proper_formula _ _ o := o = 1; worst_formula _ _ := False;
  probes _ _ := [{| mover := Some tt; probe_moves _ _ _ _ := true |}];
|}.

Lemma stop_at_once_checked : lower_checked facts stop_at_once.
Proof.
  split; [now left | now intros (_ & ? & _) | ..]; intros p o _ is_one; simpl in is_one; subst o; unfold holds; simpl.
  - easy.
  - intros i d _ _ _. destruct (d tt); repeat split; auto. now intros (_ & ? & _).
  - intros d _ _. now destruct (d tt).
Qed.

Lemma only_one_checked : upper_checked (fun _ _ _ => True) only_one.
Proof.
  split; [easy | |].
  - intros l p o m _ (_ & _ & _ & _ & [_ played] & _). simpl in played. destruct (m tt); [exact played |].
    now apply played.
  - intros _ l p o m _ (_ & _ & _ & _ & _ & reply & [refused | [[_ worst] | [_ []]]] & _); [now apply refused |].
    simpl in worst. now destruct (decide _).
Qed.

Theorem every_outcome_is_one : claim_holds start ClaimEvery (fun o => o = 1).
Proof.
  apply (verdict_by_formulas start facts (fun _ _ _ => True) ClaimEvery _ false 0
           (Some (fun _ => stop_at_once)) (Some (fun _ => only_one)) (fun _ => 1)); try easy.
  - now intros how L g [= <-] [= <-] _.
  - intros L g [= <-] _. exact stop_at_once_checked.
  - now intros U g [= <-].
  - intros which U g [= <-] [= <-] _ [_ [said _]]. exact (said 0 (le_n 1)).
  - intros U g _ [= <-] _ [_ [said _]]. exact (said 0 (le_n 1)).
  - intros U g [= <-] _. exact only_one_checked.
Qed.

End EndlessWorst.

(** Under `endless any`, going on for ever may bring 5. So there a stage must not cite itself. *)
Section EndlessAny.
#[local] Instance with_any : setting := more_is_better false.
Let start : position (loop false) := false.

Definition go_on : @tables _ (loop false) := {|
  has_row _ v := Proper 5 = v; row_witness _ _ _ := false; row_rank _ _ := 0; bound_of_stage _ _ := None;
  row_values := [Proper 5]; tables_are_finite _ _ is_five := or_introl is_five;
|}.

Lemma go_on_checked : records_checked go_on.
Proof.
  intros p _. split; [| easy]. intros v <-.
  assert (threat : forall stopped : position (loop false), deter (rows go_on stopped) tt (Proper 5)).
  { intros [|]; [exists (@Proper with_any 1) | exists (@Proper with_any 5)]; split; simpl; easy || lia. }
  split; try easy.
  - intros e _. destruct (threat (e tt)) as (u & ? & _). now exists u.
  - intros [] e _ _ _. apply threat.
Qed.

Theorem five_is_an_outcome : claim_holds start ClaimAttains (fun o => o = 5).
Proof. apply (proof_by_tables go_on go_on_checked _ _ 0). split; try easy. now intros _ o ->. Qed.

End EndlessAny.

End StopOrGoOn.

(** In round [n], agent [true] may stop and pay [n + 1] to agent [false], who may otherwise grab [n]. To stop at once
    meets the three conditions in each round, and play then ends. But the threats against [true] fall without bound,
    and under `endless any` there is no equilibrium. So deviations need ranks too. *)
Module FallingThreats.

#[local] Program Instance payment : setting := {|
  agent := bool; move := bool; outcome := nat; some_move := false; some_outcome := 0; endless_worst := false;
  prefers pays a b := if pays then a <= b else b <= a;
|}.
Next Obligation. now destruct i. Qed.
Next Obligation. destruct i; lia. Qed.

Inductive round := Round (n : nat) | Paid (n : nat).

Definition standoff : game := {|
  position := round;
  final p := match p with Paid _ => true | Round _ => false end;
  menu _ _ _ := True;
  next p d :=
    match p with Round n => if d true then Paid (S n) else if d false then Paid n else Round (S n) | _ => p end;
  post p o := p = Paid o;
|}.

Definition due (p : position standoff) : value := @Proper payment match p with Round n => S n | Paid n => n end.
Definition both (stops grabs : bool) : profile := fun pays : bool => if pays then stops else grabs.

Lemma stopping_is_justified : justified (fun p v => v = due p) (fun _ _ => both true false) (fun _ _ _ => True).
Proof.
  split; intros [n | n] v -> over; try easy; [| eauto]. intros i d _ _ lone. eexists. repeat split. simpl.
  destruct i; [rewrite (lone false) by easy; destruct (d true) | rewrite (lone true) by easy]; simpl; lia.
Qed.

Lemma paid n v : @equilibrium_outcome _ standoff (Paid n) v -> v = due (Paid n).
Proof. intros allowed%final_outcome_allowed; [| reflexivity]. destruct v; [easy | now injection allowed as <-]. Qed.

Lemma grabbing_secures n v : @equilibrium_outcome _ standoff (Round n) v -> at_least false v (due (Paid n)).
Proof.
  intros [d [_ _ deterred _]]%conditions_are_necessary; [| reflexivity].
  destruct (deterred false (both (d true) true)) as (u & is_outcome & no_more); [easy | now intros [|] |].
  apply (at_least_trans _ _ _ _ no_more). simpl in is_outcome.
  destruct (d true); rewrite (paid _ _ is_outcome); simpl; lia.
Qed.

Lemma nobody_grabs n v d : @supports _ standoff equilibrium_outcome (Round n) v d -> d false = false.
Proof.
  intros [_ kept deterred _]. destruct (d false) eqn:grabs; [exfalso | reflexivity].
  simpl in kept. rewrite grabs in kept.
  destruct (d true) eqn:stops; apply paid in kept as ->.
  - destruct (deterred true (both false true)) as (u & ->%paid & no_more); [easy | now intros [|] |].
    simpl in no_more. lia.
  - destruct (deterred false (both false false)) as (u & more%grabbing_secures & no_more); [easy | now intros [|] |].
    pose proof (at_least_trans _ _ _ _ no_more more) as absurd. simpl in absurd. lia.
Qed.

Theorem three_conditions_are_not_enough :
  justified (fun p v => v = due p) (fun _ _ => both true false) (fun _ _ _ => True) /\
  forall v, ~ @equilibrium_outcome _ standoff (Round 0) v.
Proof.
  split; [exact stopping_is_justified |].
  intros v (P & root & is_valid & root_listed & root_place & _)%outcome_achieved%equilibrium_gives_plan.
  pose proof (valid_consistent _ is_valid) as is_consistent.
  pose (chain := fix chain n := match n with 0 => root | S k => successor P (chain k) (both false false) end).
  assert (rounds : forall n, active P (chain n) /\ place P (chain n) = Round n).
  { unfold active. induction n as [| n [is_active here]]; simpl; [now rewrite root_place |].
    rewrite successor_place, here by easy. repeat split. now apply successor_listed. }
  destruct (floors P is_valid eq_refl true chain root_listed) as [o floor].
  - intros n. destruct (rounds n) as [is_active here]. apply steers_step; [constructor | assumption | easy |].
    pose proof (row_is_supported P _ is_valid is_active) as supported. rewrite here in supported.
    intros [|] ?; [easy | symmetry; exact (nobody_grabs _ _ _ supported)].
  - destruct (rounds (S o)) as [[is_listed _] here]. specialize (floor (S o)).
    pose proof (row_is_outcome P _ is_valid is_listed) as is_outcome. rewrite here in is_outcome.
    apply grabbing_secures in is_outcome. destruct (worth P (chain (S o))); simpl in floor, is_outcome; lia.
Qed.

End FallingThreats.
