(** Each order that a `prefer` can state is a preorder, as Game.v demands. *)

Require Import Reals Lra Classical.

Section Orders.
Context {outcome : Type}.

(** An `all` or a `lex` of more than two parts is a nest to the right. *)
Inductive order := Number (key : outcome -> R) | All (A B : order) | Lex (A B : order).

(** `good` of docs/formulas.md. *)
Fixpoint good (by_order : order) (s t : outcome) : Prop :=
  match by_order with
  | Number key => (key s >= key t)%R
  | All A B => good A s t /\ good B s t
  | Lex A B => good A s t /\ (~ good A t s \/ good B s t)
  end.

Theorem orders_are_preorders A : (forall s, good A s s) /\ (forall s t u, good A s t -> good A t u -> good A s u).
Proof.
  induction A as [key | A [refl_A trans_A] B [refl_B trans_B] | A [refl_A trans_A] B [refl_B trans_B]]; simpl.
  - split; intros; lra.
  - split; [auto |]. intros s t u [? ?] [? ?]. eauto.
  - split; [auto |]. intros s t u [? first] [? second]. split; [eauto |].
    destruct (classic (good A u s)); [right | now left].
    destruct first as [beats |], second as [beats' |]; eauto; exfalso; eauto.
Qed.

End Orders.

(** The same order on larger outcomes, of which it reads only a [part]. *)
Fixpoint order_through {large small} (part : large -> small) (by_order : @order small) : @order large :=
  match by_order with
  | Number key => Number (fun o => key (part o))
  | All A B => All (order_through part A) (order_through part B)
  | Lex A B => Lex (order_through part A) (order_through part B)
  end.

Lemma good_through {large small} (part : large -> small) A :
  forall s t, good (order_through part A) s t <-> good A (part s) (part t).
Proof. induction A; intros s t; simpl; now rewrite ?IHA1, ?IHA2. Qed.
