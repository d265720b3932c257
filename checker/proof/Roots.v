(** The factor `root(a)` of docs/formulas.md, and all that the kernel takes to be true of it. *)

Require Import Reals Lra.
Local Open Scope R_scope.

Definition root (a : R) : R := if Rle_dec 0 a then sqrt a else 0.

Theorem root_range a : root a >= 0.
Proof. unfold root. destruct (Rle_dec 0 a); [apply Rle_ge, sqrt_pos | lra]. Qed.

(** The clauses of the axiom `root`, for both sides. *)
Theorem root_axiom a : ~ a >= 0 \/ (root a * root a - a >= 0 /\ a - root a * root a >= 0).
Proof. unfold root. destruct (Rle_dec 0 a); [right; rewrite sqrt_sqrt | left]; lra. Qed.

(** What the constructor gives for the square of a constant. *)
Theorem root_of_square r : r >= 0 -> root (r * r) = r.
Proof. intros. unfold root. destruct (Rle_dec 0 (r * r)); [apply sqrt_square; lra | nra]. Qed.
