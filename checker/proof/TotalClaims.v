(** From evidence to the claim in a source with totals: the derivation, the bounds and the cases, put together. *)

Require Import MPL.Lotteries MPL.Fading MPL.TotalSilence MPL.TotalSources MPL.TotalCuts.
Require MPL.TotalFormulas MPL.TotalTables.

Section TotalClaims.
Context `{names} {src : source} (C : claim (src := src)).

Section OneCase.
Variables (p : parameters src) (s : state_type src).

(** A derivation of the mechanism, and its game of cuts or of records in this case. *)
Record cuts := {
  cut : Type;
  moves_of : cut -> choice;
  next_of : cut -> predicate (cut := cut);
  has_loops : bool;
  root : predicate;
  is_derived : derives moves_of next_of has_loops root (mechanism src p) Post;

  cut_game : game;
  stands_for : position cut_game -> predicate -> state_type src -> Prop;
  most_steps : option nat;
  are_cuts : is_game_of_cuts moves_of next_of (postcondition src p) stands_for most_steps;
  opening : account;
  first : position cut_game;
  is_opened : arrives stands_for most_steps root s opening first;
  each_earning_is_tame : earnings_are_tame (first_cell src) (postcondition src p) most_steps (mechanism src p) s first;
}.

Notation k := (claim_kind C).
Notation F := (claim_formula C p s).

Lemma claim_at_cuts (D : cuts) : settles (first D) -> claim_holds (first D) (opening D) k F <-> holds_in C p s.
Proof. destruct D. simpl. eapply same_claims; eassumption. Qed.

Definition shown_by_tables (is_refutation : bool) : Prop :=
  exists (D : cuts) (T : TotalTables.tables (first D)), TotalTables.records_checked _ T /\
    if is_refutation then TotalTables.refutation_checked _ T (opening D) F k
    else TotalTables.proof_checked _ T (opening D) F k.

Definition shown_by_formulas (is_refutation : bool) : Prop :=
  exists (D : cuts) missing lower upper written,
    TotalFormulas.formulas_checked (first D) (has_loops D) (opening D) k F is_refutation missing lower upper written.

Lemma tables_in_case is_refutation :
  shown_by_tables is_refutation -> if is_refutation then ~ holds_in C p s else holds_in C p s.
Proof.
  intros (D & T & checked & verdict).
  pose proof (claim_at_cuts D (or_intror (each_cell_fades _ (TotalTables.tables_show_fading _ T checked)))) as same.
  destruct is_refutation; rewrite <- same;
    [now apply (TotalTables.refutation_by_tables_with_totals _ T) |
      now apply (TotalTables.proof_by_tables_with_totals _ T)].
Qed.

Lemma formulas_in_case is_refutation :
  shown_by_formulas is_refutation -> if is_refutation then ~ holds_in C p s else holds_in C p s.
Proof.
  intros (D & missing & lower & upper & written & checked).
  assert (loop_free : has_loops D = false -> ends_from (first D))
    by (clear; destruct D; simpl; eapply no_while_rule_no_endless_play; eassumption).
  pose proof (TotalFormulas.verdict_by_formulas_with_totals _ _ loop_free _ _ _ _ _ _ _ _ checked) as verdict.
  destruct (classic (exists g, TotalFormulas.in_question k F is_refutation missing g)) as [[g asked] | none].
  - apply checked in asked as (settled%(TotalFormulas.formulas_settle _ _ loop_free) & _).
    destruct is_refutation; now rewrite <- (claim_at_cuts D).
  - (* No outcome meets the formula of an `attains`. *)
    unfold TotalFormulas.in_question, holds_in in *. clear - none.
    destruct k, is_refutation; try (destruct none; now exists missing). intros o ?. destruct none. eauto.
Qed.

End OneCase.

Theorem tables_prove_claim_with_totals : (forall p s, is_case C p s -> shown_by_tables p s false) -> is_true_claim C.
Proof. intros each p s ?. apply (tables_in_case p s false). auto. Qed.

Theorem formulas_prove_claim_with_totals :
  (forall p s, is_case C p s -> shown_by_formulas p s false) -> is_true_claim C.
Proof. intros each p s ?. apply (formulas_in_case p s false). auto. Qed.

Theorem tables_refute_claim_with_totals p s :
  is_case C p s -> shown_by_tables p s true -> ~ holds_in C p s /\ ~ is_true_claim C.
Proof. intros ? fails%tables_in_case. auto. Qed.

Theorem formulas_refute_claim_with_totals p s :
  is_case C p s -> shown_by_formulas p s true -> ~ holds_in C p s /\ ~ is_true_claim C.
Proof. intros ? fails%formulas_in_case. auto. Qed.

End TotalClaims.
