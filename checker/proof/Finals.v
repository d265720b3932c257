(** `final(x)` is defined as one more outcome variable ([with_finals] of Sources.v). That changes no equilibrium, and
    the variable does hold the value that `x` has when the equilibrium's play ends. *)

From MPL Require Import Basics Plays Orders Sources.

Section Finals.
Context {src : source} {X : Type} (an_x : X) (x : state_type src -> X) (p : parameters src) (s : state_type src).

(** A name with a prime is about the source with the final values. *)
Notation src' := (with_finals src an_x x).
Notation plain := (@setting_of src p).
Notation larger := (@setting_of src' p).
Notation start := (@start_of src p s).
Notation start' := (@start_of src' p s).

Definition final_value (z : @history plain) : X := x (snd (after start z)).

Definition without_finals (v : @value larger) : @value plain :=
  match v with Worst => Worst | Proper o => @Proper plain (fst o) end.

Lemma same_histories h : possible start' h <-> possible start h.
Proof.
  split; induction 1.
  - apply (possible_start start).
  - now apply (possible_move start).
  - apply (possible_start start').
  - now apply (possible_move start').
Qed.

Lemma same_finishes t h z : finishes start' t h z <-> finishes start t h z.
Proof. split; induction 1; now constructor. Qed.

Lemma same_menus t : within_menus start' t <-> within_menus start t.
Proof. split; intros within h can_happen%same_histories; exact (within h can_happen). Qed.

Lemma same_prescriptions t : as_prescribed start' t <-> as_prescribed start t.
Proof. split; intros within h can_happen%same_histories; exact (within h can_happen). Qed.

Lemma same_order i v u : @at_least larger i v u <-> @at_least plain i (without_finals v) (without_finals u).
Proof.
  destruct v, u; try reflexivity. simpl. unfold order_of. simpl.
  destruct (is_careless src i); [reflexivity | apply good_through].
Qed.

Definition drop_finals (f : @outcome_function larger) : @outcome_function plain :=
  Build_outcome_function (H := plain) (fun h => fst (of_finished f h)) (fun play => fst (of_endless f play)).

(** Each endless play is given the final value [endless]. *)
Definition add_finals (endless : X) (f : @outcome_function plain) : @outcome_function larger :=
  Build_outcome_function (H := larger)
    (fun h => (of_finished f h, final_value h)) (fun play => (of_endless f play, endless)).

Lemma drop_added endless f : drop_finals (add_finals endless f) = f.
Proof. now destruct f. Qed.

Lemma yields_dropped f t h v : yields start' f t h v -> yields start (drop_finals f) t h (without_finals v).
Proof.
  intros [z finished%same_finishes | play endless]; [exact (yields_finished _ (drop_finals f) _ _ _ finished) |].
  generalize (yields_endless start (drop_finals f) t h play endless). simpl. now destruct (is_endless_worst src).
Qed.

Lemma yields_added f t h v :
  yields start (drop_finals f) t h v -> exists v', yields start' f t h v' /\ without_finals v' = v.
Proof.
  intros brings. destruct (yields_exists start' f t h) as [v' brings']. exists v'.
  split; [assumption | exact (yields_unique _ _ _ _ _ _ (yields_dropped _ _ _ _ brings') brings)].
Qed.

Lemma same_perfection f t : subgame_perfect start' f t <-> subgame_perfect start (drop_finals f) t.
Proof.
  split; intros perfect h i other v u can_happen%same_histories within%same_menus lone.
  - intros (v' & ? & <-)%yields_added (u' & ? & <-)%yields_added. now apply same_order, (perfect h i other).
  - intros ?%yields_dropped ?%yields_dropped. now apply same_order, (perfect h i other).
Qed.

Lemma equilibrium_dropped f t : equilibrium start' f t -> equilibrium start (drop_finals f) t.
Proof.
  intros (respects & ?%same_menus & ?%same_prescriptions & ?%same_perfection). split; [| now split].
  intros h can_happen%same_histories over. exact (proj1 (respects h can_happen over)).
Qed.

Lemma equilibrium_added endless f t : equilibrium start f t -> equilibrium start' (add_finals endless f) t.
Proof.
  intros (respects & ?%same_menus & ?%same_prescriptions & perfect). split; [| do 2 (split; [assumption |])].
  - intros h can_happen%same_histories over. split; [exact (respects h can_happen over) | reflexivity].
  - apply same_perfection. now rewrite drop_added.
Qed.

Theorem finals_change_no_equilibrium v :
  equilibrium_outcome start v <-> exists v', equilibrium_outcome start' v' /\ without_finals v' = v.
Proof.
  split.
  - intros (f & t & ?%(equilibrium_added an_x) & brings). rewrite <- (drop_added an_x f) in brings.
    apply yields_added in brings as (v' & ? & ?). exists v'. split; [now exists (add_finals an_x f), t | assumption].
  - intros (v' & (f & t & ?%equilibrium_dropped & ?%yields_dropped) & <-). now exists (drop_finals f), t.
Qed.

Lemma finished_is_final t h z :
  within_menus start' t -> finishes start' t h z -> possible start' h ->
  possible start' z /\ final (after start' z) = true.
Proof. intros within. induction 1; auto using possible_move. Qed.

(** If the play never ends, nothing is asked of [y]. *)
Theorem finals_are_final_values o y :
  equilibrium_outcome start' (@Proper larger (o, y)) <->
  exists f t, equilibrium start f t /\ yields start f t [] (@Proper plain o) /\
              forall z, finishes start t [] z -> y = final_value z.
Proof.
  split.
  - intros (f & t & is_equilibrium & brings). exists (drop_finals f), t.
    split; [now apply equilibrium_dropped | split; [exact (yields_dropped _ _ _ _ brings) |]].
    intros z finished%same_finishes. destruct is_equilibrium as (respects & within & _).
    destruct (finished_is_final t [] z within finished (possible_start _)) as [can_happen over].
    destruct (respects z can_happen over) as [_ tied].
    injection (yields_unique _ _ _ _ _ _ (yields_finished _ f _ _ _ finished) brings) as same.
    simpl in tied, same. now rewrite same in tied.
  - intros (f & t & is_equilibrium & brings & at_end). exists (add_finals y f), t.
    split; [now apply equilibrium_added |]. inversion brings as [z finished same | play endless same].
    + rewrite (at_end z finished) at 2. now apply (yields_finished start' (add_finals y f)), same_finishes.
    + generalize (yields_endless start' (add_finals y f) t [] play endless). simpl in *.
      destruct (is_endless_worst src); [easy | now injection same as ->].
Qed.

End Finals.
