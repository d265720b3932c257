(** A game with totals that has evidence of both kinds, and two rules that cannot be weakened. *)

Require Import MPL.Lotteries MPL.Fading MPL.Promises MPL.TotalFormulas MPL.TotalTables.
Local Open Scope R_scope.

Local Instance one_of_each : names := {| agent := unit; move := unit; cell := unit; some_move := tt |}.

Definition amount (r : R) : outcome := fun _ => r.

(** `while true { choose the one move; earn u += 1; discount by 1 / 2; }`, with a state that it does not read. *)
Definition annuity {state : Type} (later : state -> state) : game.
Proof.
  refine {| position := state; turn_at _ := Choosing; menu _ _ _ := True; playable _ _ := True; next p _ := later p;
            step _ _ := {| earned := amount 1; factor _ := 1 / 2 |}; post _ _ := True;
            order _ := [{| constant := 0; terms := [(1, tt)] |}] |}; [easy | simpl; intros; lra | now exists tt].
Defined.

Section Annuity.
Context {state : Type} (later : state -> state) (start : position (annuity later)).

Let nothing_yet : account := {| earned := amount 0; factor _ := 1 |}.

Lemma same_amount (a b : outcome) : a tt = b tt -> a = b.
Proof. intros ?. extensionality c. now destruct c. Qed.

Lemma one_profile (d e : profile) : d = e.
Proof. extensionality i. now destruct (d i), (e i). Qed.

Definition halving_slack : upper_bound (G := annuity later) := {|
  reach _ := True; rank_steps := []; rank _ := []; written_loss := Some (1 / 2);
  least_size := 2; ceiling size := size + 2; most_draws := 0;
  layers := 1; stage_steps _ := []; stage _ _ := []; bound_formula _ _ _ _ := True; probes _ _ _ := [];
  has_shrink _ := true; shrink _ slack := slack / 2; written_gaps _ _ o := [o tt - 2; 2 - o tt];
|}.

Definition two_for_ever : lower_bound (G := annuity later) := {|
  formula _ o := o = amount 2; moves _ _ _ := tt; onward _ o _ := o; after_deviation _ o _ _ := o;
    after_profile _ o _ := o;
  first_onward := amount 2;
|}.

Lemma annuity_fades : fading_checked start true halving_slack.
Proof.
  split; try easy. intros _ p _ _ size large. simpl in large.
  unfold fades_with, tame_way, bounded. simpl. repeat split; try easy.
  - intros d _. right. right. exists (1 / 2). split; [easy | simpl; intros; lra].
  - lra.
  - intros c. apply abs_le. unfold amount. lra.
  - intros o small l g _ [_ gap]. specialize (small tt). apply abs_le in small. apply abs_le. simpl in gap. lra.
Qed.

Theorem annuity_has_proof_by_formulas :
  formulas_checked start true nothing_yet ClaimEvery (fun o => o tt = 2) false (amount 0)
    (Some (fun _ => two_for_ever)) (fun _ => halving_slack) (fun _ => amount 2).
Proof.
  assert (shrinking : forall l, shrinks true halving_slack l) by easy.
  assert (gaps : forall l slack p o, within true halving_slack l slack p o -> slack >= o tt - 2 /\ slack >= 2 - o tt).
  { intros l slack p o small. split; apply small; split; simpl; auto. }
  assert (kept : forall p, holds true halving_slack two_for_ever p (amount 2)).
  { intros p. split; [| easy]. intros _ c. apply abs_le. unfold amount. simpl. lra. }
  split; [split; try easy | intros g _; split; [apply annuity_fades | split]].
  - intros how L g [= <-] [= <-] _. split; [easy | split; [| apply kept]]. apply same_amount.
    unfold worth, amount. simpl. unfold amount. lra.
  - intros which g reply [= <-] _ -> [said _]. destruct (said 0%nat) as [_ ?%gaps]; [simpl; lia |].
    unfold worth. simpl. unfold amount. lra.
  - split. intros l slack p o m _ _ (_ & _ & _ & (replies & -> & known) & _). split; [easy |].
    destruct (known m) as (_ & _ & ?%gaps); [now apply among_surely |]. intros x [_ gap] ?.
    unfold mean, mix, worth in gap. simpl in *. unfold amount in gap. lra.
  - intros L [= <-]. split.
    + intros p o _ _ ->. split; [easy | split; [| intros; apply kept]].
      apply same_amount. unfold mean, mix, worth. simpl. unfold amount. lra.
    + intros p o _ _ _ i d _ []. apply one_profile.
    + intros p o _ _ _ d _ []. apply one_profile.
Qed.

Lemma annuity_is_worth_two : equilibrium_outcome start (amount 2) /\ forall v, equilibrium_outcome start v -> v tt = 2.
Proof.
  assert (loops : true = false -> ends_from start) by discriminate.
  destruct (verdict_by_formulas_with_totals start true loops _ _ _ _ _ _ _ _ annuity_has_proof_by_formulas)
    as [(_ & v & ? & _) all].
  assert (only : forall v, equilibrium_outcome start v -> v tt = 2).
  { intros u ?. specialize (all (worth nothing_yet u) ltac:(now exists u)).
    unfold worth in all. simpl in all. unfold amount in all. lra. }
  split; [| easy]. now rewrite <- (same_amount v (amount 2)) by now apply only.
Qed.

(** Any amount is kept by promising twice as much, less 2. *)
Theorem unbounded_promises_prove_too_much :
  fades start /\ self_generating (G := annuity later) (fun _ _ => True) /\ ~ equilibrium_outcome start (amount 3).
Proof.
  split; [apply (loss_shows_fading start true halving_slack annuity_fades); easy | split].
  - intros p o _. exists (fun _ => tt), (fun _ => amount (2 * o tt - 2)). split; [| easy].
    assert (kept : o = worth (step p (fun _ => tt)) (amount (2 * o tt - 2))).
    { apply same_amount. unfold worth. simpl. unfold amount. lra. }
    split; [now rewrite choice_chances, mean_surely |]. intros _. do 2 (split; [easy |]). intros i d _ _.
    rewrite (one_profile d (fun _ => tt)), <- kept. apply lex_refl.
  - intros two%annuity_is_worth_two. unfold amount in two. lra.
Qed.

End Annuity.

(** These gaps are bounded, and lie strictly below any slack that covers the next. Yet they are positive at an
    equilibrium. *)
Theorem the_slack_must_shrink_by_a_fixed_amount : exists gap : position (annuity S) -> R,
  (forall p, 0 < gap p < 1) /\ (forall p d slack, slack >= gap (next p d) -> slack > gap p) /\
  forall p : position (annuity S), equilibrium_outcome p (amount 2).
Proof.
  exists (fun n => 1 - (1 / 2) ^ S n). assert (powers : forall n, 0 < (1 / 2) ^ n <= 1) by (induction n; simpl; lra).
  split; [| split; [| apply annuity_is_worth_two]]; intros n; specialize (powers n); simpl; intros; lra.
Qed.

Definition repeated := annuity (fun p : unit => p).

Theorem annuity_has_table :
  exists T : tables (G := repeated) tt, records_checked _ T /\ mark _ T tt = 2%nat /\ rows _ T tt = [amount 2].
Proof.
  unshelve eexists (Build_tables (G :=
    repeated) tt [tt] (fun _ => [amount 2]) (fun _ _ _ => tt) (fun _ => 0%nat) (fun _ => 2%nat) _ _ _ _ _);
    try easy; try now left.
  { intros p _. exists [fun _ => tt]. left. apply one_profile. }
  { exists [tt]. intros []. now left. }
  split; [| easy]. set (T := Build_tables _ _ _ _ _ _ _ _ _ _ _). intros p _ _.
  assert (after_is_two : forall d o, row_after _ T p d o <-> o = amount 2).
  { intros d o. rewrite row_after_choice by easy.
    assert (kept : worth (step p d) (amount 2) = amount 2)
      by (apply same_amount; unfold worth; simpl; unfold amount; lra).
    split; [now intros (u & [<- | []] & ->) | intros ->; exists (amount 2); split; [now left | easy]]. }
  split; [split | intros o [<- | []]; split]; try easy.
  - intros d _. right. simpl. intros. lra.
  - intros _. split; [now eexists | split; [now eexists |]]. right.
    eexists tt, tt, _, _. repeat split; [intros []; auto | easy].
  - right. intros m o _ ->%after_is_two. left. now left.
  - intros d _. exists (amount 2). now apply after_is_two.
  - now apply after_is_two.
  - intros _ i d _ []. apply one_profile.
Qed.
