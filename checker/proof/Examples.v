(** Small games, which show that the hypotheses can be met and that some of them cannot be dropped. *)

Require Import MPL.Basics MPL.Loops MPL.Choice MPL.Tables MPL.LowerFormulas MPL.UpperFormulas MPL.FormulaVerdicts.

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
