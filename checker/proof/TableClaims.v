(** From evidence by tables to the claim: the derivation, the records, their entries and the cases, put together. *)

From MPL Require Import Basics Derivations Sources Cases Records Tables.

Section TableClaims.
Context {src : source}.

(** A part, with those of its records that agree with one value of the parameters. *)
Record part (p : parameters src) := {
  part_derivation : @derivation (setting_of p) _ (mechanism src p);
  part_records : records part_derivation;
  part_entries : @tables (setting_of p) (game_of_records part_records);
}.
Global Arguments part_derivation {p}.
Global Arguments part_records {p}.
Global Arguments part_entries {p}.

Definition part_is_valid {p} (E : part p) : Prop :=
  profiles_are_played (part_records E) /\ records_checked (part_entries E).

Definition root_is {p} (E : part p) : partial -> found -> Prop :=
  looks_up (part_records E) (precondition (part_derivation E)).

Variable C : claim src.

(** Each parameter value that has a case has a part, and at each listed start the root meets the claim's demand. *)
Definition is_proof_by_tables (starts : cell src -> bool) : Prop :=
  forall p, (exists s, is_case C p s) -> exists E : part p,
    part_is_valid E /\
    forall w, listed_start C p starts w -> exists r last_stage,
      root_is E w r /\
      forall s, covers p w s -> proof_checked (part_entries E) r (claim_formula C p s) last_stage (claim_kind C).

Definition is_refutation_by_tables p (w : partial) : Prop :=
  is_given_case C p w /\ exists (E : part p) r last_stage missing,
    part_is_valid E /\ root_is E w r /\
    forall s, covers p w s ->
      refutation_checked (part_entries E) r (claim_formula C p s) last_stage (claim_kind C) missing.

Lemma holds_at_root {p} (E : part p) w r s : part_is_valid E -> root_is E w r -> covers p w s ->
  holds_in C p s <-> @claim_holds _ (game_of_records (part_records E)) r (claim_kind C) (claim_formula C p s).
Proof. intros [played _] ? ?. apply same_outcomes_same_claims. intros v. now apply (records_may_overlap _ w). Qed.

Theorem tables_prove_claim starts : is_proof_by_tables starts -> is_true_claim C.
Proof.
  intros accepted. apply (true_if_listed_starts_hold C starts). intros p w s is_listed covered.
  destruct (accepted p) as (E & is_valid & at_starts); [destruct is_listed as (? & ? & _); eauto |].
  destruct (at_starts w is_listed) as (r & last_stage & is_root & demand).
  apply (holds_at_root E w r); auto. exact (proof_by_tables _ (proj2 is_valid) _ _ _ _ (demand s covered)).
Qed.

Theorem tables_refute_claim p w : is_refutation_by_tables p w -> is_refuted_at C p w.
Proof.
  intros (is_given & E & r & last_stage & missing & is_valid & is_root & refuted).
  apply refuted_if_given_case_fails; [assumption |]. intros s covered _. rewrite (holds_at_root E w r) by assumption.
  exact (refutation_by_tables _ (proj2 is_valid) _ _ _ _ _ (refuted s covered)).
Qed.

Theorem tables_show_ending {p} (E : part p) w r s v :
  part_is_valid E -> root_is E w r -> covers p w s -> all_rows_ranked (part_entries E) -> rows (part_entries E) r v ->
  ending_equilibrium_outcome (start_of p s) v.
Proof.
  intros [played checked] is_root covered ranked is_row.
  apply (achieved_ending _ _ _ ranked), (records_may_overlap _ w r s _ _ played is_root covered).
  now apply rows_are_outcomes.
Qed.

End TableClaims.
