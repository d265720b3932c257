(** Expected values, and how a `lex` of affine numbers compares them. *)

Require Export List Arith Lia Reals Lra Classical FunctionalExtensionality.
Require MPL.Basics.
Require Export MPL.Totals.
Export ListNotations.
Local Open Scope R_scope.

Notation decide := Basics.decide.
Notation choose_where := Basics.choose_where.

Notation no_negative L := (forall w a, In (w, a) L -> 0 <= w).

Lemma abs_le x B : Rabs x <= B <-> - B <= x <= B.
Proof. unfold Rabs. destruct (Rcase_abs x); split; lra. Qed.

Lemma steady r : Un_cv (fun _ => r) r.
Proof. intros e ?. exists 0%nat. intros. now rewrite R_dist_eq. Qed.

Section Sums.
Context {A : Type}.
Implicit Types (L : list (R * A)) (x y : A -> R).

Definition likely L (a : A) : Prop := exists w, In (w, a) L /\ 0 < w.

Lemma likely_among L a : likely L a -> among L a.
Proof. intros (w & ? & _). now exists w. Qed.

Lemma among_surely (a b : A) : among (surely a) b <-> b = a.
Proof. split; [intros (w & [? | []]); congruence | intros ->; exists 1; now left]. Qed.

Lemma weighted_surely (a : A) x : weighted (surely a) x = x a.
Proof. simpl. lra. Qed.

Lemma surely_is_lottery (a : A) : is_lottery (surely a).
Proof. split; [intros w b [[= <- _] | []] | simpl]; lra. Qed.

Lemma weighted_ext L x y : (forall a, among L a -> x a = y a) -> weighted L x = weighted L y.
Proof.
  induction L as [| [w a] L IH]; simpl; intros same; [easy |]. rewrite same, IH; [easy | | exists w; now left].
  intros b [v ?]. apply same. exists v. now right.
Qed.

Lemma weighted_plus L x y : weighted L (fun a => x a + y a) = weighted L x + weighted L y.
Proof. induction L as [| [w a] L IH]; simpl; [| rewrite IH]; lra. Qed.

Lemma weighted_minus L x y : weighted L (fun a => x a - y a) = weighted L x - weighted L y.
Proof. induction L as [| [w a] L IH]; simpl; [| rewrite IH]; lra. Qed.

Lemma weighted_scale L r x : weighted L (fun a => r * x a) = r * weighted L x.
Proof. induction L as [| [w a] L IH]; simpl; [| rewrite IH]; lra. Qed.

Lemma weighted_zero L : weighted L (fun _ => 0) = 0.
Proof. induction L as [| [w a] L IH]; simpl; [| rewrite IH]; lra. Qed.

Lemma weighted_constant L r : is_lottery L -> weighted L (fun _ => r) = r.
Proof.
  intros [_ one]. rewrite (weighted_ext _ _ (fun _ => r * 1)), weighted_scale, one by (intros; lra). lra.
Qed.

Lemma weighted_le L x y : no_negative L -> (forall a, likely L a -> x a <= y a) -> weighted L x <= weighted L y.
Proof.
  induction L as [| [w a] L IH]; simpl; intros signs below; [lra |]. apply Rplus_le_compat.
  - destruct (signs w a (or_introl eq_refl)) as [? | <-]; [| lra].
    apply Rmult_le_compat_l; [lra |]. apply below. exists w. simpl. auto.
  - apply IH; [intros v b ?; apply (signs v b); now right |]. intros b (v & ? & ?). apply below. exists v. simpl. auto.
Qed.

Lemma weighted_at_most L x r : is_lottery L -> (forall a, likely L a -> x a <= r) -> weighted L x <= r.
Proof. intros lot ?. rewrite <- (weighted_constant L r lot). apply weighted_le; [apply lot | easy]. Qed.

Lemma weighted_at_least L x r : is_lottery L -> (forall a, likely L a -> r <= x a) -> r <= weighted L x.
Proof. intros lot ?. rewrite <- (weighted_constant L r lot) at 1. apply weighted_le; [apply lot | easy]. Qed.

Lemma weighted_abs L x : no_negative L -> Rabs (weighted L x) <= weighted L (fun a => Rabs (x a)).
Proof.
  intros signs. apply abs_le. split; [| apply weighted_le; auto using Rle_abs].
  enough (-1 * weighted L (fun a => Rabs (x a)) <= weighted L x) by lra. rewrite <- weighted_scale.
  apply weighted_le; [easy |]. intros a _. pose proof (proj1 (abs_le (x a) _) (Rle_refl _)). lra.
Qed.

Lemma one_term L x w a : no_negative L -> (forall b, likely L b -> 0 <= x b) -> In (w, a) L -> w * x a <= weighted L x.
Proof.
  intros signs positive member. apply in_split in member as (before & later & ->).
  assert (0 <= weighted (before ++ later) x) as rest.
  { rewrite <- (weighted_zero (before ++ later)). apply weighted_le.
    - intros v b ?%in_app_or. apply (signs v b), in_or_app. simpl. tauto.
    - intros b (v & ?%in_app_or & ?). apply positive. exists v. split; [apply in_or_app; simpl |]; tauto. }
  enough (weighted (before ++ (w, a) :: later) x = w * x a + weighted (before ++ later) x) by lra.
  clear. induction before as [| [v b] ? IH]; simpl; [| rewrite IH]; lra.
Qed.

Lemma all_terms_vanish L x a :
  no_negative L -> (forall b, likely L b -> 0 <= x b) -> weighted L x <= 0 -> likely L a -> x a = 0.
Proof.
  intros signs positive ? is_likely. pose proof (positive a is_likely). destruct is_likely as (w & member & ?).
  pose proof (one_term L x w a signs positive member). nra.
Qed.

(** The checker's `mean` needs no division, even if the weights do not sum to 1. *)
Theorem mean_by_weights L x o :
  weighted L (fun _ => 1) <> 0 -> weighted L (fun a => x a - o) = 0 <-> o = weighted L x / weighted L (fun _ => 1).
Proof.
  intros ?. rewrite weighted_minus, (weighted_ext L (fun _ => o) (fun _ => o * 1)), weighted_scale by (intros; lra).
  split; [intros ->%Rminus_diag_uniq | intros ->]; now field.
Qed.

Lemma some_is_likely L : is_lottery L -> exists a, likely L a.
Proof.
  intros lot. apply NNPP. intros none. enough (1 <= 0) by lra. rewrite <- (proj2 lot).
  apply weighted_at_most; [easy |]. intros a ?. destruct none. eauto.
Qed.

Lemma weighted_limit L (x : nat -> A -> R) y :
  (forall a, among L a -> Un_cv (fun n => x n a) (y a)) -> Un_cv (fun n => weighted L (x n)) (weighted L y).
Proof.
  induction L as [| [w a] L IH]; simpl; intros each; [apply steady |]. apply CV_plus.
  - apply CV_mult; [apply steady |]. apply each. exists w. now left.
  - apply IH. intros b [v ?]. apply each. exists v. now right.
Qed.

End Sums.

Lemma weighted_swap {A B} (L : list (R * A)) (M : list (R * B)) x :
  weighted L (fun a => weighted M (x a)) = weighted M (fun b => weighted L (fun a => x a b)).
Proof.
  induction L as [| [w a] L IH]; simpl; [now rewrite weighted_zero |]. now rewrite weighted_plus, weighted_scale, IH.
Qed.

Lemma weighted_and_then {A B} (L : lottery A) (later : A -> lottery B) x :
  weighted (and_then L later) x = weighted L (fun a => weighted (later a) x).
Proof.
  induction L as [| [w a] L IH]; simpl; [easy |]. rewrite <- IH.
  induction (later a) as [| [v b] M IH']; simpl; [| rewrite IH']; lra.
Qed.

Lemma in_and_then {A B} (L : lottery A) (later : A -> lottery B) w b :
  In (w, b) (and_then L later) -> exists u a v, In (u, a) L /\ In (v, b) (later a) /\ w = u * v.
Proof. intros ([u a] & ? & ([v ?] & [= <- <-] & ?)%in_map_iff)%in_flat_map. exists u, a, v. auto. Qed.

Lemma and_then_is_lottery {A B} (L : lottery A) (later : A -> lottery B) :
  is_lottery L -> (forall a, among L a -> is_lottery (later a)) -> is_lottery (and_then L later).
Proof.
  intros [signs one] each. split.
  - intros w b (u & a & v & ? & ? & ->)%in_and_then. apply Rmult_le_pos; [eauto |].
    apply (proj1 (each a ltac:(now exists u)) v b). easy.
  - rewrite weighted_and_then. etransitivity; [| exact one]. apply weighted_ext. intros a ?. now apply each.
Qed.

Section Orders.
Context `{names}.

Definition mix {A} (L : lottery A) (o : A -> outcome) : outcome := fun c => weighted L (fun a => o a c).

Lemma mix_surely {A} (a : A) o : mix (surely a) o = o a.
Proof. extensionality c. apply (weighted_surely a (fun a => o a c)). Qed.

Lemma eval_mix {A} (L : lottery A) o k : is_lottery L -> eval k (mix L o) = weighted L (fun a => eval k (o a)).
Proof. intros ?. unfold eval, mix. now rewrite weighted_plus, weighted_constant, weighted_swap. Qed.

Lemma lex_refl ks a : lex ks a a.
Proof. induction ks; simpl; auto. Qed.

Lemma lex_total ks a b : lex ks a b \/ lex ks b a.
Proof. induction ks as [| k ks IH]; simpl; [auto |]. destruct (Rtotal_order (eval k a) (eval k b)); intuition. Qed.

(** An order reads only the signs of the differences. *)
Lemma lex_by_differences ks a b a' b' :
  (forall k, In k ks -> exists r, 0 < r /\ eval k a - eval k b = r * (eval k a' - eval k b')) ->
  lex ks a b <-> lex ks a' b'.
Proof.
  induction ks as [| k ks IH]; simpl; [easy |]. intros scaled. rewrite IH by auto.
  destruct (scaled k) as (r & ? & ?); [auto |]. split; (intros [? | [? ?]]; [left | right; split; [| easy]]; nra).
Qed.

Lemma lex_mix {A} ks v (L : lottery A) o :
  is_lottery L -> (forall a, likely L a -> lex ks v (o a)) -> lex ks v (mix L o).
Proof.
  intros lot. induction ks as [| k ks IH]; simpl; [easy |]. intros each. rewrite eval_mix by easy.
  assert (below : forall a, likely L a -> eval k (o a) <= eval k v) by (intros a ?%each; lra).
  destruct (weighted_at_most L _ _ lot below) as [? | tie]; [now left | right].
  split; [easy |]. apply IH. intros a is_likely.
  enough (eval k v - eval k (o a) = 0) by (destruct (each a is_likely) as [? | []]; [lra | easy]).
  apply (all_terms_vanish L (fun a => eval k v - eval k (o a))); [apply lot | intros b ?%below; lra | | easy].
  rewrite weighted_minus, weighted_constant by easy. lra.
Qed.

Context {G : game}.
Implicit Type p : position G.

(** What the outcomes after the ways are worth, on average. *)
Definition mean p (L : lottery profile) (onward : profile -> outcome) : outcome :=
  mix L (fun d => worth (step p d) (onward d)).

Lemma mean_surely p d onward : mean p (surely d) onward = worth (step p d) (onward d).
Proof. apply (mix_surely d (fun d => worth (step p d) (onward d))). Qed.

Lemma mean_ext p L a b : (forall d, among L d -> a d = b d) -> mean p L a = mean p L b.
Proof. intros same. extensionality c. apply weighted_ext. intros d ?. now rewrite same. Qed.

(** Each step discounts the number as it does the cell [pace]. *)
Definition paced (k : number) (pace : cell) : Prop :=
  forall p d a b,
    eval k (worth (step p d) a) - eval k (worth (step p d) b) = factor (step p d) pace * (eval k a - eval k b).

Lemma orders_are_paced i k : In k (order G i) -> exists pace, paced k pace.
Proof.
  intros [pace alike]%discounted_alike. exists pace. intros p d a b. unfold eval.
  enough (weighted (terms k) (worth (step p d) a) - weighted (terms k) (worth (step p d) b) =
          factor (step p d) pace * (weighted (terms k) a - weighted (terms k) b)) by lra.
  rewrite <- !weighted_minus, <- weighted_scale. apply weighted_ext.
  intros c ?. unfold worth. rewrite alike by easy. lra.
Qed.

Lemma paced_mean k pace p L a b : paced k pace -> is_lottery L ->
  eval k (mean p L a) - eval k (mean p L b) =
  weighted L (fun d => factor (step p d) pace * (eval k (a d) - eval k (b d))).
Proof. intros at_pace ?. unfold mean. rewrite !eval_mix, <- weighted_minus by easy. now apply weighted_ext. Qed.

(** So it is all the same whether an agent compares totals from the start or from the root of a subgame. *)
Theorem the_past_does_not_matter i p d a b :
  lex (order G i) (worth (step p d) a) (worth (step p d) b) <-> lex (order G i) a b.
Proof.
  apply lex_by_differences. intros k [pace ?]%orders_are_paced. exists (factor (step p d) pace).
  split; [apply factor_range | auto].
Qed.

End Orders.
