(** Evidence names only some cells of a state, and stands for all values of the others. Here that is applied to start
    values: those that a proof by tables lists, and those that a refutation gives (checker/src/given_case.rs). *)

Require Import MPL.Game MPL.Sources.

Section Cases.
Context {src : source}.
Implicit Types (p : parameters src) (s : state_type src).

(** A state in which cells may be unset. *)
Definition partial : Type := cell src -> option (scalar src).

Definition covers p (w : partial) s : Prop := forall c x, w c = Some x -> read src p s c = x.

(** The source's start values, and the [named] cells: the parameters and some `var`s. All others are unset. *)
Definition written_start p (named : cell src -> bool) s : partial := fun c =>
  match start_value src p c with Some x => Some x | None => if named c then Some (read src p s c) else None end.

Lemma written_start_covers p named s : is_start p s -> covers p (written_start p named s) s.
Proof.
  intros starts c x. unfold written_start. specialize (starts c x).
  destruct (start_value src p c); [assumption | destruct (named c); congruence].
Qed.

Lemma covered_is_start p named s s' : covers p (written_start p named s) s' -> is_start p s'.
Proof. intros covered c x declared. apply covered. unfold written_start. now rewrite declared. Qed.

Variable C : claim src.

(** A proof by tables lists each value of the parameters and of the cells of `starts` that some case has. *)
Definition listed_start p (starts : cell src -> bool) (w : partial) : Prop :=
  exists s, is_case C p s /\ w = written_start p starts s.

(** The case of a refutation: its values lie within their types, and `given` holds without the unset cells. *)
Definition is_given_case p (w : partial) : Prop :=
  assume src p /\ (exists named s, is_start p s /\ w = written_start p named s) /\
  forall s, covers p w s -> given C p s.

(** What a refutation says: the claim is false, and fails in the case that is shown, whatever the unset cells hold. *)
Definition is_refuted_at p (w : partial) : Prop :=
  ~ is_true_claim C /\ forall s, covers p w s -> is_case C p s /\ ~ holds_in C p s.

Lemma true_if_listed_starts_hold starts :
  (forall p w s, listed_start p starts w -> covers p w s -> holds_in C p s) -> is_true_claim C.
Proof.
  intros each p s a_case. apply (each p (written_start p starts s)); [now exists s |].
  apply written_start_covers, a_case.
Qed.

Lemma refuted_if_given_case_fails p w :
  is_given_case p w -> (forall s, covers p w s -> is_case C p s -> ~ holds_in C p s) -> is_refuted_at p w.
Proof.
  intros (assumed & (named & s & starts & ->) & is_given) fails.
  assert (cases : forall s', covers p (written_start p named s) s' -> is_case C p s').
  { unfold is_case. eauto using covered_is_start. }
  split; [| auto]. intros is_true. apply (fails s); auto using written_start_covers.
Qed.

End Cases.
