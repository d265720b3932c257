(** What `some true` adds to `no F`. Under `endless worst` the two do not give `every !F`, since the worst value may be
    an equilibrium outcome too, and it meets neither `F` nor `!F` (Examples.v). *)

From MPL Require Import Basics Choice Sources Finals.

Section Existence.
Context {src : source} (cases : parameters src -> state_type src -> Prop).
Variable F : parameters src -> state_type src -> outcome_type src -> Prop.

Definition no_claim : claim src := {| given := cases; claim_kind := ClaimNo; claim_formula := F |}.
Definition some_true : claim src := {| given := cases; claim_kind := ClaimSome; claim_formula _ _ _ := True |}.
Definition every_not : claim src := {| given := cases; claim_kind := ClaimEvery; claim_formula p s o := ~ F p s o |}.

(** In either setting, some equilibrium has a proper outcome, and all proper outcomes break [F]. *)
Theorem no_and_some_leave_an_outcome p s :
  is_true_claim no_claim -> is_true_claim some_true -> is_case no_claim p s ->
  let is_outcome o := equilibrium_outcome (start_of p s) (@Proper (setting_of p) o) in
  (exists o, is_outcome o) /\ forall o, is_outcome o -> ~ F p s o.
Proof.
  intros none some a_case. split; [| intros o; exact (none p s a_case _)].
  destruct (some p s a_case) as ([| o] & ? & ?); [easy | now exists o].
Qed.

Theorem no_and_some_give_every :
  is_endless_worst src = false -> is_true_claim no_claim -> is_true_claim some_true -> is_true_claim every_not.
Proof.
  intros any none some p s a_case. destruct (no_and_some_leave_an_outcome p s none some a_case) as [[o ?] all_break].
  split; [eauto |]. intros [| o']; [| apply all_break]. intros worst%worst_outcome_needs_setting.
  simpl in worst. congruence.
Qed.

End Existence.

(** `some true` may be shown without the final values that [F] names. *)
Theorem some_true_ignores_finals {src : source} {X} (an_x : X) x cases :
  is_true_claim (@some_true src cases) -> is_true_claim (@some_true (with_finals src an_x x) cases).
Proof.
  intros some p s a_case. destruct (some p s a_case) as (v & is_outcome & is_proper).
  apply (finals_change_no_equilibrium an_x x) in is_outcome as (v' & ? & <-). exists v'. now destruct v'.
Qed.
