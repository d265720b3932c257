(** The verdicts of evidence by formulas, in one case. The bounds may read the outcome in question, so there is one
    of each for each such outcome. Each hypothesis has the name of the checker's obligation or condition. *)

Require Import MPL.Basics MPL.LowerFormulas MPL.UpperFormulas.

Section FormulaVerdicts.
Context `{setting} {G : game} (start : position G) (facts : source_facts start).
Variables (order_is_defined : agent -> outcome -> outcome -> Prop) (k : kind) (F : outcome -> Prop).

Inductive shown := EachThatMeets | OneThatMeets | OneThatBreaks | AnyOne.
Inductive excluded := Meeting | Breaking.

(** [missing] is the outcome in a counterexample to an `attains`. *)
Variables (is_refutation : bool) (missing : outcome).
Variables (lower : option (outcome -> @lower_bound _ G)) (upper : option (outcome -> @upper_bound _ G)).
Variable written_outcome : outcome -> outcome.

Definition to_show : option shown :=
  match k, is_refutation, lower with
  | ClaimAttains, false, _ => Some EachThatMeets
  | ClaimSome, false, _ | ClaimNo, true, _ => Some OneThatMeets
  | ClaimEvery, false, _ => Some AnyOne
  | ClaimEvery, true, Some _ => Some OneThatBreaks
  | _, _, _ => None
  end.

Definition to_exclude : option excluded :=
  match to_show with Some AnyOne => Some Breaking | Some _ => None | None => Some Meeting end.

Definition in_question (g : outcome) : Prop :=
  match k, is_refutation with ClaimAttains, true => g = missing | ClaimAttains, false => F g | _, _ => True end.

Definition start_outcome (how : shown) (g : outcome) : outcome :=
  match how with EachThatMeets => g | _ => written_outcome g end.

Definition as_wanted (how : shown) (o : outcome) : Prop :=
  match how with OneThatMeets => F o | OneThatBreaks => ~ F o | _ => True end.

Record start_checked : Prop := {
  WrongBounds : (to_show <> None -> lower <> None) /\ (to_exclude <> None -> upper <> None);
  CaseNotCovered : k = ClaimAttains -> is_refutation = true -> F missing;
  Start : forall how L g, to_show = Some how -> lower = Some L -> in_question g ->
    as_wanted how (start_outcome how g) /\ holds facts (L g) start (start_outcome how g) True;
  FirstReach : forall U g, upper = Some U -> in_question g -> reached (U g) start;
  Excluded : forall which U g, to_exclude = Some which -> upper = Some U -> in_question g ->
    bounds (U g) start (Proper g) (layers (U g)) True -> match which with Meeting => ~ F g | Breaking => F g end;
  WorstExcluded : forall U g, to_exclude = Some Breaking -> upper = Some U -> in_question g ->
    ~ bounds (U g) start Game.Worst (layers (U g)) True;
}.

Definition formulas_checked : Prop :=
  start_checked /\
  (forall L g, lower = Some L -> in_question g -> lower_checked facts (L g)) /\
  (forall U g, upper = Some U -> in_question g -> upper_checked order_is_defined (U g)).

Hypothesis checked : formulas_checked.

Let at_start := proj1 checked.
Let lower_cuts_checked := proj1 (proj2 checked).
Let upper_cuts_checked := proj2 (proj2 checked).

Lemma is_shown how g : to_show = Some how -> in_question g ->
  as_wanted how (start_outcome how g) /\ equilibrium_outcome start (Proper (start_outcome how g)).
Proof.
  intros wanted asked. assert (exists L, lower = Some L) as [L is_L].
  { destruct (WrongBounds at_start) as [present _]. rewrite wanted in present. clear - present.
    destruct lower; [eauto | now destruct present]. }
  destruct (Start at_start how L g wanted is_L asked). split; [assumption |].
  eapply achieved_outcome, (lower_bound_is_sound facts (L g)); auto.
Qed.

Lemma is_excluded which g : to_exclude = Some which -> in_question g ->
  (equilibrium_outcome start (Proper g) -> match which with Meeting => ~ F g | Breaking => F g end) /\
  (which = Breaking -> ~ equilibrium_outcome start Game.Worst).
Proof.
  intros wanted asked. assert (exists U, upper = Some U) as [U is_U].
  { destruct (WrongBounds at_start) as [_ present]. rewrite wanted in present. clear - present.
    destruct upper; [eauto | now destruct present]. }
  pose proof (FirstReach at_start U g is_U asked).
  pose proof (upper_bound_is_sound _ _ (upper_cuts_checked U g is_U asked) start).
  split; [intros ?; apply (Excluded at_start which U g); auto |].
  intros -> ?. apply (WorstExcluded at_start U g); auto.
Qed.

Theorem verdict_by_formulas : if is_refutation then ~ claim_holds start k F else claim_holds start k F.
Proof.
  generalize is_shown is_excluded (CaseNotCovered at_start). clear. unfold to_exclude, to_show, in_question.
  intros shown excluded covered.
  assert (none_meets : (forall g, equilibrium_outcome start (Proper g) -> ~ F g) ->
                       forall v, equilibrium_outcome start v -> ~ meets F v) by (intros ? [|]; simpl; auto).
  destruct k, is_refutation; simpl.
  - (* attains, refuted *) intros attained. destruct (excluded Meeting missing) as [breaks _]; auto. apply breaks; auto.
  - (* attains, proved *) intros o ?. now apply (shown EachThatMeets o).
  - (* some, refuted *) intros (v & is_outcome & met). revert met. apply none_meets; [| assumption].
    intros g. now apply (excluded Meeting g).
  - (* some, proved *) destruct (shown OneThatMeets some_outcome); eauto.
  - (* every, refuted *) intros [[v is_outcome] all_meet]. destruct lower.
    + destruct (shown OneThatBreaks some_outcome) as [breaks met%all_meet]; auto.
    + apply none_meets with (v := v); auto. intros g. now apply (excluded Meeting g).
  - (* every, proved *) split; [destruct (shown AnyOne some_outcome); eauto |]. intros [| o].
    + now apply (excluded Breaking some_outcome).
    + now apply (excluded Breaking o).
  - (* no, refuted *) intros none. destruct (shown OneThatMeets some_outcome) as [? ?%none]; auto.
  - (* no, proved *) apply none_meets. intros g. now apply (excluded Meeting g).
Qed.

End FormulaVerdicts.
