(** A measure is a tuple of reals, with a step for each place. No measure falls for ever. *)

Require Import Reals Lra ZArith Wf_nat.
Require Import MPL.Basics.
Local Open Scope R_scope.

(** `falls(a, b, tie)` of docs/formulas.md. Tuples of the wrong length do not fall. *)
Fixpoint falls (steps a b : list R) (tie : Prop) : Prop :=
  match steps, a, b with
  | [], [], [] => tie
  | e :: steps, x :: a, y :: b => (e > 0 /\ x - y >= e /\ x >= 0) \/ (x - y >= 0 /\ falls steps a b tie)
  | _, _, _ => False
  end.

Lemma falls_weaken steps (tie tie' : Prop) : (tie -> tie') -> forall a b, falls steps a b tie -> falls steps a b tie'.
Proof. intros implies. induction steps as [| e steps IH]; intros [| x a] [| y b]; simpl; intuition. Qed.

(** A natural number that never rises when a place does not, and that falls when the place does. *)
Lemma steps_left e : exists count : R -> nat,
  (forall x y, x - y >= 0 -> (count y <= count x)%nat) /\
  (forall x y, e > 0 -> x - y >= e -> x >= 0 -> (count y < count x)%nat).
Proof.
  destruct (Rlt_dec 0 e) as [positive | ?]; [| exists (fun _ => 0%nat); split; intros; [lia | lra]].
  exists (fun x => Z.to_nat (up (x * / e))).
  pose proof (Rinv_0_lt_compat e positive). assert (e * / e = 1) by (apply Rinv_r; lra).
  split; intros x y; intros; destruct (archimed (x * / e)), (archimed (y * / e)).
  - assert (up (y * / e) < up (x * / e) + 1)%Z by (apply lt_IZR; rewrite plus_IZR; nra). lia.
  - assert (up (y * / e) < up (x * / e))%Z by (apply lt_IZR; nra).
    assert (0 < up (x * / e))%Z by (apply lt_IZR; nra). lia.
Qed.

(** A tie may be broken by any well-founded order, even though the places may then sink by less than their steps. *)
Theorem falls_or_tie_well_founded {X} (tie : X -> X -> Prop) steps : well_founded tie ->
  forall measure : X -> list R, well_founded (fun y x => falls steps (measure x) (measure y) (tie y x)).
Proof.
  intros tie_ends. induction steps as [| e steps IH]; intros measure x.
  - induction (tie_ends x) as [x _ IH]. constructor. intros y fell. apply IH. now destruct (measure x), (measure y).
  - destruct (steps_left e) as (count & never_rises & drops). pose (head x := count (hd 0 (measure x))).
    enough (bounded :
      forall n x, (head x < n)%nat -> Acc (fun y x => falls (e :: steps) (measure x) (measure y) (tie y x)) x)
      by (apply (bounded (S (head x))); lia).
    clear x. induction n as [| n lower]; intros x; [lia |].
    induction (IH (fun x => tl (measure x)) x) as [x _ same]. intros below. constructor. intros y fell.
    specialize (lower y). specialize (same y). unfold head in *.
    destruct (measure x) as [| a ?], (measure y) as [| b ?]; simpl in fell, below; try contradiction.
    destruct fell as [(? & ? & ?) | [? ?]].
    + apply lower. assert (count b < count a)%nat by auto. simpl. lia.
    + apply same; [assumption |]. assert (count b <= count a)%nat by auto. simpl. lia.
Qed.

Corollary falls_well_founded {X} steps (measure : X -> list R) :
  well_founded (fun y x => falls steps (measure x) (measure y) False).
Proof. apply (falls_or_tie_well_founded (fun _ _ => False)). now constructor. Qed.
