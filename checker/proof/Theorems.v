(** The main theorems. `make` prints the axioms that they rest on, and compares them with axioms.txt. *)

From MPL Require Import Orders Plays Sufficiency Necessity Measures Loops Choice Stages Silence Derivations.
From MPL Require Import Tables LowerFormulas UpperFormulas FormulaVerdicts Completeness Examples.
From MPL Require Import Cases Records TableClaims FormulaClaims Finals Existence Roots.
From MPL Require Import EquilibriumClaims Guarantees Rankings Departures Dominance StrategyExamples.
From MPL Require Lotteries Fading Promises TotalFormulas TotalTables Sizes TotalExamples.
From MPL Require TotalFollowing TotalDepartures TotalDominance TotalObviousness.
From MPL Require TotalSilence TotalCuts TotalClaims TotalSeesaw.

Definition theorems := (
  @tables_prove_claim, @tables_refute_claim, @formulas_prove_claim, @formulas_refute_claim,
  @tables_show_ending, @formulas_show_ending,
  @equilibrium_agrees, @equilibrium_agrees_with_stopper, @play_ends_without_loops, @guarantee_agrees,
  @no_leaves_proves_dominance, @dominance_agrees, @ending_play_refutes_dominance,
  @dominant_if_no_rival_is_better, @no_rival_is_better, @careless_equilibrium_shows_outcomes,
  @order_is_its_lists, @lists_give_fair_judges, @lex_of_both,
  @true_if_listed_starts_hold, @refuted_if_given_case_fails, @records_may_overlap,
  @finals_change_no_equilibrium, @finals_are_final_values,
  @no_and_some_leave_an_outcome, @no_and_some_give_every, @some_true_ignores_finals,
  root_range, root_axiom, root_of_square,
  @orders_are_preorders, @yields_exists, @yields_unique,
  @plan_gives_equilibrium, @equilibrium_gives_plan,
  @conditions_are_necessary, @choice_rule,
  @loop_rule_endless_worst, @loop_rule_finitely_many, @loop_rule_ranked_deviations, @loop_free_rule,
  @falls_well_founded, @falls_or_tie_well_founded, @stage_induction,
  @rows_are_outcomes, @bounds_hold_all_outcomes, @proof_by_tables, @refutation_by_tables,
  @lower_bound_is_sound, @upper_bound_is_sound, @verdict_by_formulas,
  @play_ends_by_tables, @play_ends_by_formulas,
  @silence_does_not_matter, @same_equilibria, @same_claims, @no_loops_no_endless_play,
  @derivation_exists, @all_outcomes_are_justified,
  @tables_are_complete, @lower_bounds_are_complete, @upper_bounds_are_complete,
  ThirdCondition.two_conditions_are_not_enough, FallingThreats.three_conditions_are_not_enough,
  StopOrGoOn.every_outcome_is_one, StopOrGoOn.five_is_an_outcome,
  Deadlock.no_and_some_without_every, Prize.two_records_overlap,
  Prize.has_proof_by_tables, Prize.has_refutation_by_tables,
  Prize.has_proof_by_formulas, Prize.has_refutation_by_formulas,
  Dilemma.confessing_is_dominant, Dilemma.but_not_obviously, Treadmill.endless_play_refutes_nothing,
  @Lotteries.the_past_does_not_matter, @Fading.values_exist, @Fading.fading_is_geometric, @Fading.heights_show_fading,
  @Fading.nothing_is_put_off, @Fading.tame_solution_is_the_value,
  @Promises.one_shot_deviation, @Promises.tame_plan_is_an_equilibrium, @Promises.equilibrium_is_a_tame_plan,
  @Promises.self_generation, @Promises.pure_equilibria_are_mixed_ones,
  @TotalFormulas.ranks_show_ending, @TotalFormulas.loss_shows_fading, @TotalFormulas.formulas_show_values,
  @TotalFormulas.lower_bound_with_totals, @TotalFormulas.upper_bound_with_totals,
  @TotalFormulas.verdict_by_formulas_with_totals,
  @TotalTables.tables_show_fading, @TotalTables.heights_show_ending, @TotalTables.rows_with_totals,
  @TotalTables.marked_rows_are_all, @TotalTables.proof_by_tables_with_totals,
  @TotalTables.refutation_by_tables_with_totals,
  @Lotteries.mean_by_weights, @Sizes.bounded_terms_have_a_ceiling,
  @TotalFollowing.equilibrium_agrees_with_totals, @TotalFollowing.guarantee_agrees_with_totals,
  @TotalDepartures.dominance_by_departures, @TotalDominance.source_settles,
  @TotalDominance.dominance_agrees_with_totals, @TotalObviousness.obvious_dominance_agrees_with_totals,
  @TotalSilence.silence_keeps_ending, @TotalSilence.silence_keeps_fading, @TotalSilence.silence_keeps_results,
  @TotalCuts.no_while_rule_no_endless_play, @TotalCuts.mechanism_ends_with_cuts, @TotalCuts.mechanism_settles,
  @TotalCuts.same_results_with_totals,
  @TotalClaims.tables_prove_claim_with_totals, @TotalClaims.tables_refute_claim_with_totals,
  @TotalClaims.formulas_prove_claim_with_totals, @TotalClaims.formulas_refute_claim_with_totals,
  TotalSeesaw.unbounded_earnings_depend_on_the_cuts, TotalSeesaw.seesaw_has_proof_by_formulas,
  @TotalExamples.annuity_has_proof_by_formulas, TotalExamples.annuity_has_table,
  @TotalExamples.unbounded_promises_prove_too_much, TotalExamples.the_slack_must_shrink_by_a_fixed_amount
).

Print Assumptions theorems.
