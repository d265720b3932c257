(** Small games, which show that the hypotheses can be met and that some of them cannot be dropped. *)

From MPL Require Import Basics Plans Necessity Loops Choice Tables LowerFormulas UpperFormulas FormulaVerdicts.
From MPL Require Import Orders Programs Derivations Sources Cases Records TableClaims FormulaClaims.

(** Two agents each say yes or no, and `post` allows no outcome if both say yes. *)
Module ThirdCondition.

#[local] Instance indifferent : setting := {|
  agent := bool; move := bool; outcome := unit; some_move := false; some_outcome := tt; endless_worst := false;
  prefers _ _ _ := True; prefers_refl _ _ := I; prefers_trans _ _ _ _ _ _ := I;
  careless _ := False; careless_prefers _ _ _ := False_ind _;
|}.

Definition vote : game := {|
  position := option bool;
  final p := match p with Some _ => true | None => false end;
  menu _ _ _ := True;
  playable _ _ := True;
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
  - intros v [d [_ _ _ _ third]]%conditions_are_necessary; [| reflexivity].
    destruct (third (fun _ => true)) as [[|] allowed%final_outcome_allowed]; easy.
Qed.

End ThirdCondition.

(** One agent may stop and get 1, or go on and face the same choice again. *)
Module StopOrGoOn.

Definition more_is_better (worst : bool) : setting := {|
  agent := unit; move := bool; outcome := nat; some_move := true; some_outcome := 0; endless_worst := worst;
  prefers _ a b := b <= a; prefers_refl _ := le_n; prefers_trans _ a b c ab bc := Nat.le_trans c b a bc ab;
  careless _ := False; careless_prefers _ _ _ := False_ind _;
|}.

Definition loop (worst : bool) : @game (more_is_better worst) :=
  let _ := more_is_better worst in
  {| position := bool; final stopped := stopped; menu _ _ _ := True; playable _ _ := True;
     next _ d := d tt; post _ o := o = 1 |}.

Section EndlessWorst.
#[local] Instance with_worst : setting := more_is_better true.
Let start : position (loop true) := false.

Definition facts : source_facts start.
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
  - intros l p o m _ (_ & _ & _ & _ & _ & [_ played] & _). simpl in played. destruct (m tt); [exact played |].
    now apply played.
  - intros _ l p o m _ (_ & _ & _ & _ & _ & _ & reply & [refused | [[_ worst] | [_ []]]] & _); [now apply refused |].
    simpl in worst. now destruct (decide _).
Qed.

Theorem every_outcome_is_one : claim_holds start ClaimEvery (fun o => o = 1).
Proof.
  apply (verdict_by_formulas start facts (fun _ _ _ => True) ClaimEvery _ false 0
           (Some (fun _ => stop_at_once)) (Some (fun _ => only_one)) (fun _ => 1)).
  split; [split | split]; try easy.
  - now intros how L g [= <-] [= <-] _.
  - now intros U g [= <-].
  - intros which U g [= <-] [= <-] _ [_ [said _]]. exact (said 0 (le_n 1)).
  - intros U g _ [= <-] _ [_ [said _]]. exact (said 0 (le_n 1)).
  - intros L g [= <-] _. exact stop_at_once_checked.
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
  assert (threat : forall stopped : position (loop false),
    exists u, rows go_on stopped u /\ at_least tt (Proper 5) u).
  { intros [|]; [exists (@Proper with_any 1) | exists (@Proper with_any 5)]; split; simpl; easy || lia. }
  split; try easy.
  - intros e _. destruct (threat (e tt)) as (u & ? & _). now exists u.
  - intros [] e _ _ _. right. apply threat.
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
  prefers pays a b := if pays then a <= b else b <= a; careless _ := False;
|}.
Next Obligation. now destruct i. Qed.
Next Obligation. destruct i; lia. Qed.
Next Obligation. easy. Qed.

Inductive round := Round (n : nat) | Paid (n : nat).

Definition standoff : game := {|
  position := round;
  final p := match p with Paid _ => true | Round _ => false end;
  menu _ _ _ := True;
  playable _ _ := True;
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
  intros [d [_ _ _ deterred _]]%conditions_are_necessary; [| reflexivity].
  destruct (deterred false (both (d true) true)) as (u & is_outcome & no_more); [easy | now intros [|] |].
  apply (at_least_trans _ _ _ _ no_more). simpl in is_outcome.
  destruct (d true); rewrite (paid _ _ is_outcome); simpl; lia.
Qed.

Lemma nobody_grabs n v d : @supports _ standoff equilibrium_outcome (Round n) v d -> d false = false.
Proof.
  intros [_ _ kept deterred _]. destruct (d false) eqn:grabs; [exfalso | reflexivity].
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

(** Under `endless worst`, two agents talk until both agree. They may agree at once, or neither ever does. *)
Module Deadlock.

#[local] Instance patient : setting := {|
  agent := bool; move := bool; outcome := unit; some_move := false; some_outcome := tt; endless_worst := true;
  prefers _ _ _ := True; prefers_refl _ _ := I; prefers_trans _ _ _ _ _ _ := I;
  careless _ := False; careless_prefers _ _ _ := False_ind _;
|}.

Definition talks : game := {|
  position := bool; final agreed := agreed; menu _ _ _ := True; playable _ _ := True;
  next _ d := (d true && d false)%bool; post _ _ := True;
|}.

Definition start : position talks := false.

Program Definition both_ways : @tables _ talks := {|
  has_row _ _ := True; row_witness _ v _ := if v then false else true; row_rank _ v := if v then 0 else 2;
  bound_of_stage _ _ := None; row_values := [Game.Worst; @Proper patient tt];
|}.
Next Obligation. destruct v as [| []]; auto. Qed.

Lemma both_ways_checked : records_checked both_ways.
Proof.
  intros p _. split; [| easy]. intros v _.
  assert (agreement : forall q : position talks, rows both_ways q (@Proper patient tt)) by now intros [|].
  destruct v as [| o]; split; try easy; eauto.
  - intros i e _ _ lone. right. exists Game.Worst. split; [| easy]. simpl.
    destruct i; [rewrite (lone false), Bool.andb_false_r | rewrite (lone true)]; easy.
  - intros i e _ _ _. right. now exists (@Proper patient tt).
Qed.

Theorem no_and_some_without_every :
  claim_holds start ClaimNo (fun _ => False) /\ claim_holds start ClaimSome (fun _ => True) /\
  ~ claim_holds start ClaimEvery (fun _ => ~ False).
Proof.
  assert (all : forall v, equilibrium_outcome start v).
  { intros v. now eapply achieved_outcome, (rows_are_outcomes _ both_ways_checked). }
  split; [now intros [|] | split; [now exists (@Proper patient tt) |]].
  intros [_ all_meet]. exact (all_meet Game.Worst (all _)).
Qed.

End Deadlock.

(** A whole source, with evidence of each kind.

      agents 1;  param prize: nat;  assume prize > 0;  var warm, take: bool;  outcome u: nat;  prefer 1 by u;
      mechanism offer { if warm { take := false; }  choose take by 1; }
      post u == if take then prize else 0;
      claim wins: every u == prize;
      claim declines: some u == 0; *)
Module Prize.

Inductive var := Warm | Take.
Definition state : Type := bool * bool.
Definition reset : @statement unit bool state := Assign (fun s => (fst s, false)).
Definition taking : @choice unit bool state :=
  {| offers _ _ _ := True; may_play _ _ := True; effect s d := (fst s, d tt) |}.

Definition offer : source := {|
  agent_type := unit; number_of_agent _ := 0; move_type := bool; a_move := true; outcome_type := nat; an_outcome := 0;
  parameters := nat; state_type := state; read _ s c := match c with Warm => fst s | Take => snd s end;
  assume prize := prize > 0; start_value _ _ := None; prefer _ _ := Number Raxioms.INR;
  is_careless _ := false; is_endless_worst := false;
  mechanism _ := Sequence (If fst reset Skip) (Choose taking);
  postcondition prize s u := u = if snd s then prize else 0;
|}.

Definition wins : claim offer := Build_claim offer (fun _ _ => True) ClaimEvery (fun prize _ u => u = prize).
Definition declines : claim offer := Build_claim offer (fun _ _ => True) ClaimSome (fun _ _ u => u = 0).

Lemma more_is_better a b : good (Number Raxioms.INR) a b <-> b <= a.
Proof. split; intros; [now apply RIneq.INR_le, RIneq.Rge_le | now apply RIneq.Rle_ge, RIneq.le_INR]. Qed.

Section OnePrize.
Variable prize : nat.
#[local] Instance with_prize : setting := @setting_of offer prize.
Notation gets := (@Proper with_prize).

Definition top : @predicate _ state unit := Split fst (After reset (Cut tt)) (Cut tt).

Lemma steps_fit :
  derives (fun _ => taking) (fun _ => Post) false top (Sequence (If fst reset Skip) (Choose taking)) Post.
Proof.
  apply (by_composition (H := with_prize)) with (Cut tt).
  - apply (by_if (H := with_prize)); [now apply (by_run (H := with_prize)) | apply (by_skip (H := with_prize))].
  - exact (by_choice (fun _ => taking) (fun _ => Post) _ tt).
Qed.

Definition derived : derivation (mechanism offer prize) := {| is_derived := steps_fit |}.

(** The one table keeps `take`, which is false in one record and unset in the other. *)
Definition only_take (x : option bool) : @partial offer := fun c => match c with Warm => None | Take => x end.

Definition two_records : @records offer prize derived := @Build_records offer prize derived
  (fun _ c => match c with Warm => false | Take => true end)
  (fun _ w => w Warm = None /\ w Take <> Some true)
  (fun _ _ _ _ => True)
  (fun _ _ _ => True)
  (fun _ _ d => @PostList offer prize derived (fun u => u = if d tt then prize else 0)).

Theorem two_records_overlap x : x <> Some true ->
  has_record two_records tt (only_take x) /\ @covers offer prize (only_take x) (true, false).
Proof. split; [easy |]. intros [|] [|]; simpl; congruence. Qed.

Definition entries : @tables with_prize (game_of_records two_records) := {|
  has_row _ v := gets prize = v; row_witness _ _ _ := true; row_rank _ _ := 2;
  bound_of_stage _ n := if n =? 1 then Some (eq (gets prize)) else None;
  row_values := [gets prize]; tables_are_finite _ _ is_prize := or_introl is_prize;
|}.

Definition one_part : @part offer prize := @Build_part offer prize derived two_records entries.

Lemma one_part_valid : prize > 0 -> part_is_valid one_part.
Proof.
  intros positive. split.
  { intros k w _. split; [easy |]. intros d _. exists (only_take (Some (d tt))). split; [easy | split].
    - intros s _ [|] x; simpl; congruence.
    - constructor. intros s covered o. simpl. now rewrite <- (covered Take (d tt) eq_refl). }
  intros [| k w]; [easy |]. intros _. split.
  - intros v <-. split; try easy.
    + intros e _. now exists (gets (if e tt then prize else 0)).
    + intros i e _ _ _. right. exists (gets (if e tt then prize else 0)). split; [easy |].
      apply more_is_better. destruct (e tt); lia.
    + unfold rank. simpl. lia.
  - intros [| n] U [= <-]. right. split; [easy |]. intros d [| u] _ _; [easy |]. cbn. intros ->.
    destruct (d tt); [now left | right]. exists tt, (fun _ => true). eexists. repeat split; [now intros [] |].
    intros [? | ([| u] & is_prize & no_more)]; [easy .. |]. apply more_is_better in no_more. simpl in is_prize. lia.
Qed.

(** Only the start value of `warm` is read. *)
Definition just_warm (c : var) : bool := match c with Warm => true | Take => false end.

Lemma root_found s : exists w, root_is one_part (@written_start offer prize just_warm s) (RecordAt (D := derived) tt w).
Proof.
  destruct s as [[|] take]; eexists.
  - apply (look_split two_records) with true; [intros s covered; exact (covered Warm _ eq_refl) |].
    apply (look_after two_records) with (only_take (Some false)); [| now apply (look_cut two_records)].
    intros s _. exists (fst s, false). split; [repeat constructor | intros [|] x; simpl; congruence].
  - apply (look_split two_records) with false;
      [intros s covered; exact (covered Warm _ eq_refl) | now apply (look_cut two_records)].
Qed.

Notation cuts_of := (game_of_cuts derived (postcondition offer prize)).

Definition take_it : @lower_bound _ cuts_of :=
  let paid (d : profile) := if d tt then prize else 0 in
  @Build_lower_bound _ cuts_of (fun q u => q <> Lost /\ u = prize) (fun _ _ _ => true)
    (fun _ _ _ => paid) (fun _ _ => paid) 0 (fun _ => []) (fun _ _ _ => []).

Definition no_less : @upper_bound _ cuts_of :=
  @Build_upper_bound _ cuts_of (fun q => q <> Lost) 1 (fun _ => []) (fun _ _ => [])
    (fun _ _ u => u = prize) (fun _ _ => False) (fun _ _ => [@Build_probe with_prize (Some tt) (fun _ _ _ _ => true)]).

Lemma root_is_the_cut s : exists s', @root_of offer prize s derived = AtCut tt s'.
Proof.
  unfold root_of. simpl. destruct (fst s); [| eauto].
  erewrite result_of_run by repeat constructor. eauto.
Qed.

Lemma take_it_checked s : lower_checked (@facts_of offer prize s derived) take_it.
Proof.
  split; [easy | now intros [? _] | ..]; intros [| k s' |] u goes_on [? ->]; try easy.
  intros i d _ _ _. split; [| easy]. apply more_is_better. simpl. destruct (d tt); lia.
Qed.

Lemma no_less_checked : upper_checked (fun _ _ _ => True) no_less.
Proof.
  split; [now intros [| |] | | easy].
  intros l [| k s |] u m _ (? & ? & _ & _ & _ & [_ played] & reply & answered & _); try easy.
  destruct answered as [refused | [[worst _] | [[_ replied] no_more]]];
    [now destruct refused | now specialize (worst eq_refl) |].
  apply more_is_better in no_more; [| easy]. simpl in *. destruct (decide _); [| easy]. destruct (m tt); lia.
Qed.

Definition with_bounds lower : @formulas offer prize :=
  @Build_formulas offer prize derived lower (Some (fun _ => no_less)) (fun _ => prize) (fun _ _ _ => True).

End OnePrize.

Theorem has_proof_by_tables : is_proof_by_tables wins just_warm.
Proof.
  intros prize (_ & positive & _). exists (one_part prize). split; [now apply one_part_valid |].
  intros w (s & _ & ->). destruct (root_found prize s) as [w found]. eexists _, 1. split; [exact found |].
  intros s' _. split; try easy; intros _; [eexists; reflexivity | now intros v <-].
Qed.

Definition cold_start : @partial offer := @written_start offer 5 just_warm (false, false).

Lemma cold_start_given : is_given_case declines 5 cold_start.
Proof. split; [simpl; lia | split; [now exists just_warm, (false, false) | easy]]. Qed.

Theorem has_refutation_by_tables : is_refutation_by_tables declines 5 cold_start.
Proof.
  split; [exact cold_start_given |]. destruct (root_found 5 (false, false)) as [w found].
  eexists (one_part 5), _, 1, 0. split; [apply one_part_valid; lia | split; [exact found |]].
  intros s _. split; [easy | now intros v <-].
Qed.

Theorem has_proof_by_formulas : is_proof_by_formulas wins.
Proof.
  intros prize s _. exists (with_bounds prize (Some (fun _ => take_it prize))).
  destruct (root_is_the_cut prize s) as [s' at_cut]. split; [split | split]; try easy.
  - intros how L g [= <-] [= <-] _. unfold holds. cbn -[root_of]. now rewrite at_cut.
  - intros U g [= <-] _. cbn -[root_of]. now rewrite at_cut.
  - intros which U g [= <-] [= <-] _. cbn -[root_of]. rewrite at_cut. intros [_ [said _]]. exact (said 0 (le_n 1)).
  - intros U g _ _ _ [worst _]. now specialize (worst eq_refl).
  - intros L g [= <-] _. apply take_it_checked.
  - intros U g [= <-] _. apply no_less_checked.
Qed.

Theorem has_refutation_by_formulas : is_refutation_by_formulas declines 5 cold_start.
Proof.
  split; [exact cold_start_given |]. exists 0. intros s _ _. exists (with_bounds 5 None).
  destruct (root_is_the_cut 5 s) as [s' at_cut]. split; [split | split]; try easy.
  - intros U g [= <-] _. cbn -[root_of]. now rewrite at_cut.
  - intros which U g [= <-] [= <-] _. cbn -[root_of]. rewrite at_cut.
    intros [_ [said _]]. now rewrite (said 0 (le_n 1)).
  - intros U g [= <-] _. apply no_less_checked.
Qed.

End Prize.
