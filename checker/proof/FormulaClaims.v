(** From evidence by formulas to the claim: the derivation, the bounds and the cases, put together. *)

From MPL Require Import Basics Derivations Sources Cases LowerFormulas UpperFormulas FormulaVerdicts.

Section OneCase.
Context {src : source} (p : parameters src) (s : state_type src).
#[local] Instance in_this_case : setting := setting_of p.
Notation cuts_of D := (game_of_cuts D (postcondition src p)).

Definition root_of (D : derivation (mechanism src p)) : position (cuts_of D) := follow (precondition D) s.

(** What LowerFormulas.v takes as given follows from the source and the derivation. *)
Definition facts_of (D : derivation (mechanism src p)) : source_facts (root_of D).
Proof.
  refine (Build_source_facts (root_of D) (fun q => q <> Lost)
            (uses_while D) (no_loops_no_endless_play _ _ _ _ _ _ (is_derived D) s)
            (if decide (exists all : list outcome, forall o, In o all) then true else false) _
            (number_of_agent src)).
  now destruct (decide _).
Defined.

(** The written terms, with the parameters and the start values of this case put in. *)
Record formulas := {
  formulas_derivation : derivation (mechanism src p);
  lower_bounds : option (outcome -> @lower_bound _ (cuts_of formulas_derivation));
  upper_bounds : option (outcome -> @upper_bound _ (cuts_of formulas_derivation));
  outcome_written : outcome -> outcome;
  orders_defined : agent -> outcome -> outcome -> Prop;
}.

Variables (C : claim src) (is_refutation : bool) (missing : outcome) (E : formulas).
Notation D := (formulas_derivation E).

Definition obligations_hold : Prop :=
  formulas_checked (root_of D) (facts_of D) (orders_defined E) (claim_kind C) (claim_formula C p s)
    is_refutation missing (lower_bounds E) (upper_bounds E) (outcome_written E).

Lemma verdict_in_case : obligations_hold -> if is_refutation then ~ holds_in C p s else holds_in C p s.
Proof.
  intros verdict%verdict_by_formulas.
  pose proof (same_claims (postcondition src p) _ _ _ _ _ (is_derived D) s) as same.
  destruct is_refutation; [intros holds; apply verdict |]; now apply same.
Qed.

(** The outcome that the lower bounds show, for the outcome in question [g]. *)
Theorem formulas_show_ending L how g :
  obligations_hold -> lower_bounds E = Some L -> shows_ending (facts_of D) (L g) ->
  to_show (claim_kind C) is_refutation (lower_bounds E) = Some how ->
  in_question (claim_kind C) (claim_formula C p s) is_refutation missing g ->
  ending_equilibrium_outcome (start_of p s) (Proper (start_outcome (outcome_written E) how g)).
Proof.
  intros ([_ _ at_start _ _ _] & at_cuts & _) is_L ending wanted asked.
  apply (achieved_ending _ _ _ ending), (same_equilibria (H := in_this_case) _ _ _ _ _ _ (is_derived D)).
  apply (lower_bound_is_sound (facts_of D) (L g)); [auto | now apply at_start].
Qed.

End OneCase.

Section AllCases.
Context {src : source} (C : claim src).

(** An obligation is true at all values of its leaves, and so in each case. *)
Definition is_proof_by_formulas : Prop :=
  forall p s, is_case C p s -> exists E, obligations_hold p s C false (an_outcome src) E.

(** The start values that a counterexample leaves out remain leaves. *)
Definition is_refutation_by_formulas p (w : partial) : Prop :=
  is_given_case C p w /\
  exists missing, forall s, covers p w s -> is_case C p s -> exists E, obligations_hold p s C true missing E.

Theorem formulas_prove_claim : is_proof_by_formulas -> is_true_claim C.
Proof. intros accepted p s [E true_here]%accepted. exact (verdict_in_case _ _ _ _ _ _ true_here). Qed.

Theorem formulas_refute_claim p w : is_refutation_by_formulas p w -> is_refuted_at C p w.
Proof.
  intros (is_given & missing & accepted). apply refuted_if_given_case_fails; [assumption |]. intros s covered a_case.
  destruct (accepted s covered a_case) as [E true_here]. exact (verdict_in_case _ _ _ _ _ _ true_here).
Qed.

End AllCases.
