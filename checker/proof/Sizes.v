(** A number that passes `bounded` of docs/totals.md has a bound that rests only on the term and the size. *)

Require Import Reals Lra.
Local Open Scope R_scope.

Section Sizes.
Context {state : Type}.

(** [Ranged] is a factor whose range has both ends, and [Other] is a leaf or a reciprocal. *)
Inductive term :=
| Constant (r : R) | Sum (a b : term) | Product (a b : term)
| Ranged (x : state -> R) (low high : R) (in_range : forall s, low <= x s <= high)
| If (c : state -> bool) (a b : term) | Floor (a : term) | Root (a : term) | Other (x : state -> R).

Fixpoint value (t : term) (s : state) : R :=
  match t with
  | Constant r => r
  | Sum a b => value a s + value b s
  | Product a b => value a s * value b s
  | Ranged x _ _ _ | Other x => x s
  | If c a b => if c s then value a s else value b s
  | Floor a => IZR (Int_part (value a s))
  | Root a => sqrt (value a s)
  end.

Fixpoint passes (size : R) (t : term) (s : state) : Prop :=
  match t with
  | Constant _ | Ranged _ _ _ _ => True
  | Sum a b | Product a b => passes size a s /\ passes size b s
  | If c a b => if c s then passes size a s else passes size b s
  | Floor a | Root a => passes size a s
  | Other x => size >= x s /\ x s >= - size
  end.

Theorem bounded_terms_have_a_ceiling size t : exists ceiling, forall s, passes size t s -> Rabs (value t s) <= ceiling.
Proof.
  induction t as [r | a [A ?] b [B ?] | a [A ?] b [B ?] | x low high range | c a [A ?] b [B ?] | a [A small] |
    a [A small] | x]; simpl.
  - exists (Rabs r). intros. lra.
  - exists (A + B). intros s []. eapply Rle_trans; [apply Rabs_triang | apply Rplus_le_compat; auto].
  - exists (A * B). intros s []. rewrite Rabs_mult. apply Rmult_le_compat; auto using Rabs_pos.
  - exists (Rmax (Rabs low) (Rabs high)). intros s _. apply RmaxAbs; apply range.
  - exists (Rmax A B). intros s ?. apply Rmax_Rle. destruct (c s); auto.
  - exists (A + 1). intros s within%small. destruct (base_Int_part (value a s)). revert within. split_Rabs; lra.
  - exists (sqrt A). intros s within%small. rewrite Rabs_pos_eq by apply sqrt_pos.
    apply sqrt_le_1_alt. revert within. split_Rabs; lra.
  - exists size. intros s ?. split_Rabs; lra.
Qed.

End Sizes.
