(** An order is the intersection of its lists (`total_orders` of cert-format/src/strategies/dominance.rs). *)

Require Import Reals Lra.
From MPL Require Import Basics Orders DerivedGames.

(** An order as it is parsed: its numbers are named by position, and `all` and `lex` have any number of parts. *)
Inductive written_order := Key (k : nat) | AllOf (parts : list written_order) | LexOf (parts : list written_order).

Fixpoint keys_of (w : written_order) : list nat :=
  match w with Key k => [k] | AllOf parts | LexOf parts => flat_map keys_of parts end.

Definition holds_key (k : nat) (part : list nat) : bool := existsb (Nat.eqb k) part.

Definition first_with (k : nat) (parts : list (list nat)) : list (list nat) :=
  filter (holds_key k) parts ++ filter (fun part => negb (holds_key k part)) parts.

(** The numbers from the left, but in each `all` first the part that holds [k]. *)
Fixpoint leading (k : nat) (w : written_order) : list nat :=
  match w with
  | Key own => [own]
  | LexOf parts => flat_map (leading k) parts
  | AllOf parts => concat (first_with k (map (leading k) parts))
  end.

Lemma by_parts (P : written_order -> Prop) :
  (forall k, P (Key k)) -> (forall parts, Forall P parts -> P (AllOf parts) /\ P (LexOf parts)) -> forall w, P w.
Proof.
  intros key both. fix IH 1.
  intros [k | parts | parts]; [apply key | ..]; apply both; induction parts; constructor; auto.
Qed.

Lemma in_first_with k parts part : In part (first_with k parts) <-> In part parts.
Proof. unfold first_with. rewrite in_app_iff, !filter_In. destruct (holds_key k part); simpl; intuition. Qed.

Lemma holds_key_iff k part : holds_key k part = true <-> In k part.
Proof.
  unfold holds_key. rewrite existsb_exists. setoid_rewrite Nat.eqb_eq. split; [now intros (? & ? & ->) | eauto].
Qed.

Lemma leading_has_all_keys k x w : In x (leading k w) <-> In x (keys_of w).
Proof.
  revert w. refine (by_parts _ _ _); [intros only | intros parts IH]; [reflexivity |]. simpl.
  assert (In x (flat_map (leading k) parts) <-> In x (flat_map keys_of parts)) as <-.
  { induction IH; simpl; rewrite ?in_app_iff; tauto. }
  rewrite flat_map_concat_map, !in_concat. now setoid_rewrite in_first_with.
Qed.

Lemma no_key_twice (a b : list nat) : NoDup (a ++ b) -> NoDup a /\ NoDup b /\ forall k, In k a -> ~ In k b.
Proof.
  induction a as [| x a IH]; simpl; [auto using NoDup_nil |]. rewrite !NoDup_cons_iff, in_app_iff.
  intros [? (? & ? & ?)%IH]. repeat split; auto. intros k [<- | ?]; auto.
Qed.

Section Rankings.
Context {outcome : Type} (key : nat -> outcome -> R).
Let nothing : @order outcome := Number (fun _ => 0%R).

Fixpoint meaning (w : written_order) : order :=
  match w with
  | Key k => Number (key k)
  | AllOf parts => fold_right All nothing (map meaning parts)
  | LexOf parts => fold_right Lex nothing (map meaning parts)
  end.

Definition lex_of (keys : list nat) : order := fold_right (fun k => Lex (Number (key k))) nothing keys.

Lemma lex_is_total keys s t : good (lex_of keys) s t \/ good (lex_of keys) t s.
Proof.
  induction keys as [| k keys IH]; simpl; [lra |].
  destruct (Rge_dec (key k s) (key k t)), (Rge_dec (key k t) (key k s)); tauto || lra.
Qed.

(** So `lex(its list, 0 - leaves)` is the order that DerivedGames.v gives a judge. *)
Lemma lex_of_both a b s t : good (lex_of (a ++ b)) s t <-> good (Lex (lex_of a) (lex_of b)) s t.
Proof.
  induction a as [| k a IH]; simpl in *; [assert (0 >= 0)%R by lra; tauto |]. rewrite IH. tauto.
Qed.

Lemma lex_of_many parts s t :
  (forall part, In part parts -> good (lex_of part) s t) -> good (lex_of (concat parts)) s t.
Proof.
  induction parts as [| part parts IH]; simpl; intros each; [lra |]. apply lex_of_both. simpl. auto 6.
Qed.

Definition tied (keys : list nat) s t : Prop := Forall (fun k => key k s = key k t) keys.

Lemma tied_flip keys s t : tied keys s t -> tied keys t s.
Proof. apply Forall_impl. auto. Qed.

Lemma tied_leading k w s t : tied (leading k w) s t <-> tied (keys_of w) s t.
Proof. unfold tied. rewrite !Forall_forall. now setoid_rewrite leading_has_all_keys. Qed.

Lemma lex_tie keys s t : tied keys s t <-> good (lex_of keys) s t /\ good (lex_of keys) t s.
Proof.
  unfold tied. induction keys as [| k keys IH]; simpl; [split; [lra | constructor] |]. rewrite Forall_cons_iff, IH.
  assert (key k s = key k t <-> key k s >= key k t /\ key k t >= key k s)%R by lra. tauto.
Qed.

Lemma order_tie s t w : tied (keys_of w) s t <-> good (meaning w) s t /\ good (meaning w) t s.
Proof.
  unfold tied. revert w. refine (by_parts _ _ _); [intros k | intros parts IH]; simpl.
  - rewrite Forall_cons_iff. split; [intros []; lra | split; [lra | constructor]].
  - induction IH as [| w parts own _ [by_all by_lex]]; simpl; [split; (split; [lra | constructor]) |].
    rewrite Forall_app, own. split; [rewrite by_all | rewrite by_lex]; clear; tauto.
Qed.

Lemma same_ties k w s t :
  good (lex_of (leading k w)) s t /\ good (lex_of (leading k w)) t s <-> good (meaning w) s t /\ good (meaning w) t s.
Proof. now rewrite <- lex_tie, tied_leading, order_tie. Qed.

Lemma good_in_each_list k s t w : good (meaning w) s t -> good (lex_of (leading k w)) s t.
Proof.
  revert w. refine (by_parts _ _ _); [intros only | intros parts IH]; simpl; [lra | split].
  - intros all. apply lex_of_many. intros part. rewrite in_first_with.
    induction IH; simpl in *; [easy |]. intros [<- | ?]; tauto.
  - induction IH as [| w parts own _ IH]; simpl; [auto |]. rewrite lex_of_both. simpl.
    pose proof (same_ties k w s t). tauto.
Qed.

Lemma bad_in_some_list s t w : NoDup (keys_of w) -> ~ good (meaning w) s t ->
  exists k, In k (keys_of w) /\ ~ good (lex_of (leading k w)) s t.
Proof.
  revert w. refine (by_parts _ _ _); [intros k | intros parts IH]; simpl; [exists k; tauto | split].
  - intros distinct bad.
    enough (exists k part others, In k (flat_map keys_of parts) /\ ~ good (lex_of part) s t /\
                                  filter (holds_key k) (map (leading k) parts) = part :: others)
      as (k & part & others & ? & ? & sorted).
    { exists k. unfold first_with. rewrite sorted. simpl. rewrite lex_of_both. simpl. tauto. }
    induction IH as [| w parts own _ IH]; simpl in *; [lra |]. apply no_key_twice in distinct as (? & ? & apart).
    destruct (classic (good (meaning w) s t)) as [fine | (k & here & worse)%own]; [| | assumption].
    + destruct IH as (k & part & others & there & ?); [tauto .. |]. exists k, part, others.
      destruct (holds_key k (leading k w)) eqn:held; [| auto with datatypes].
      apply holds_key_iff, leading_has_all_keys in held. now apply apart in held.
    + exists k, (leading k w). eexists. rewrite (proj2 (holds_key_iff k _)) by now apply leading_has_all_keys.
      auto with datatypes.
  - induction IH as [| w parts own _ IH]; simpl; [lra |]. intros (? & ? & _)%no_key_twice bad.
    setoid_rewrite in_app_iff. setoid_rewrite lex_of_both. simpl.
    destruct (classic (good (meaning w) s t)) as [fine | (k & ? & ?)%own]; [| exists k; tauto | assumption].
    destruct IH as (k & ? & ?); [tauto .. |]. exists k. pose proof (same_ties k w s t). tauto.
Qed.

Theorem order_is_its_lists w s t : NoDup (keys_of w) ->
  good (meaning w) s t <-> forall k, In k (keys_of w) -> good (lex_of (leading k w)) s t.
Proof.
  intros distinct. split; [auto using good_in_each_list |]. intros each. apply NNPP.
  intros (k & ? & ?)%bad_in_some_list; auto.
Qed.

End Rankings.

(** Each agent has a judge for each of its lists and for nothing else. It does not matter how often a list occurs. *)
Theorem lists_give_fair_judges `{setting} {G : game} (T : @trial _ G) key (written : agent -> written_order) :
  (forall i, keys_of (written i) <> [] /\ NoDup (keys_of (written i))) ->
  (forall i a b, prefers i a b <-> good (meaning (key i) (written i)) a b) ->
  (forall j, exists k, ranking T j = lex_of (key (client T j)) (leading k (written (client T j)))) ->
  (forall i k, In k (keys_of (written i)) ->
     exists j, client T j = i /\ ranking T j = lex_of (key i) (leading k (written i))) ->
  fair_judges T.
Proof.
  intros distinct stated only_lists all_lists. split.
  - intros i. specialize (all_lists i). destruct (distinct i) as [some _]. destruct (keys_of _) as [| k]; [easy |].
    destruct (all_lists k) as (j & ? & _); simpl; eauto.
  - intros j. destruct (only_lists j) as [k ->]. apply lex_is_total.
  - intros i a b. rewrite stated. split.
    + intros ? j <-. destruct (only_lists j) as [k ->]. now apply good_in_each_list.
    + intros each. apply order_is_its_lists; [apply distinct |]. intros k (j & ? & <-)%all_lists. auto.
Qed.
