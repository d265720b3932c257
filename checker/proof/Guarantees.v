(** `playing S yields F` holds just if `every F` does in its derived game. *)

From MPL Require Import Basics Plays Detours Strategies Departures DerivedGames.

(** If nobody cares, each play is that of an equilibrium. *)
Section NobodyCares.
Context `{setting} {G : game} (start : position G) (F : outcome -> Prop).
Hypotheses (all_are_careless : forall i, careless i) (all_playable : forall (p : position G) d, playable p d).

Lemma any_play_is_an_outcome f s v :
  respects_post start f -> within_menus start s -> yields start f s [] v -> equilibrium_outcome start v.
Proof. intros. exists f, s. repeat split; auto; intro; auto using at_least_careless. Qed.

Lemma every_outcome_meets s0 : within_menus start s0 ->
  claim_holds start ClaimEvery F <->
  (forall z, possible start z -> final (after start z) = true ->
     (exists o, post (after start z) o) /\ forall o, post (after start z) o -> F o) /\
  (forall play, (forall n, possible start (first n play)) -> endless_worst = false /\ forall o, F o).
Proof.
  intros within. split.
  - intros [(_ & f0 & _ & [respects _] & _) all_meet]. split.
    + intros z can_happen over. split; [eauto |]. intros o is_allowed.
      destruct (end_with start f0 z o) as (f & ? & ?); auto.
      destruct (lead_to start f z (Proper o) can_happen s0) as (t & ? & ?); auto.
      now apply (all_meet (Proper o)), (any_play_is_an_outcome f t).
    + intros play can_happen.
      assert (steps : forall n,
                final (after start (first n play)) = false /\ legal (after start (first n play)) (play n)).
      { intros n. specialize (can_happen (S n)). now inversion can_happen. }
      pose (t g := if decide (first (length g) play = g) then play (length g) else s0 g).
      assert (met : forall v, endless_value v -> meets F v).
      { intros v fitting. destruct (go_on_with start f0 v respects fitting) as (f & ? & brings).
        apply all_meet, (any_play_is_an_outcome f t); [assumption | | apply (brings _ _ play)].
        - intros g. unfold t. destruct (decide _) as [same |]; [| auto]. intros _ _. rewrite <- same at 1. apply steps.
        - split; [reflexivity |]. intros n _. split; [apply steps |]. unfold t. rewrite first_length.
          now destruct (decide _). }
      unfold endless_value in met. destruct endless_worst; [now destruct (met Worst) |].
      split; [reflexivity |]. intros o. now apply (met (Proper o)).
  - intros [finished endless]. split.
    + destruct (post_is_respected start) as [f respects]; [intros z ? ?; now apply finished |].
      destruct (yields_exists start f s0 []) as [v ?]. eauto using any_play_is_an_outcome.
    + intros v (f & s & (respects & in_menus & _) & [z finishing | play never]).
      * generalize (possible_start start). induction finishing; auto using possible_move.
        intros ?. apply (finished h); auto.
      * destruct (endless play) as [-> all]; [| apply all].
        exact (never_finishes_possible _ _ _ _ in_menus (possible_start _) never).
Qed.

End NobodyCares.

Section Guarantees.
Context `{source : setting} {G : game} (start : position G) (rule : position G -> profile) (followers : agent -> Prop).
Notation derived := (guarantee_game rule followers).

Lemma bound_menus p d : (forall i, bound_menu rule followers p i (d i)) <-> allowed rule followers p d.
Proof. unfold bound_menu, allowed, legal. firstorder. Qed.

Lemma possible_is_followed h : @possible _ derived start h <-> followed start rule followers h.
Proof.
  split; induction 1 as [| h d _ IH goes_on is_legal].
  - apply (followed_start start).
  - apply (followed_move start); [exact IH | exact goes_on | apply bound_menus, is_legal].
  - apply (possible_start (G := derived)).
  - apply (possible_move (G := derived)); [exact IH | exact goes_on | exact (proj2 (bound_menus _ _) is_legal)].
Qed.

Theorem guarantee_agrees F : no_fault start rule followers ->
  @claim_holds _ derived start ClaimEvery F <-> guarantees start rule followers F.
Proof.
  intros live. destruct (strategies_exist (G := derived) start rule) as [s0 within].
  { intros h here%followed_possible%possible_is_followed goes_on. destruct (live h here goes_on) as [d is_allowed].
    exists d. split; [exact (proj2 (bound_menus _ _) is_allowed) | easy]. }
  rewrite (every_outcome_meets (G := derived) start F (fun _ => I) (fun _ _ => I) s0 within).
  split; intros [finished endless]; (split; [intros z ?%possible_is_followed; now apply finished |]);
    intros play all; apply (endless play); intros n; apply possible_is_followed, all.
Qed.

End Guarantees.

(** A proof of `some true` with all agents careless shows that a claim of dominance speaks of some outcome function. *)
Theorem careless_equilibrium_shows_outcomes `{source : setting} {G : game} (start : position G) rule v :
  equilibrium_outcome (G := guarantee_game (G := G) rule nobody) start v -> exists f, respects_post start f.
Proof.
  intros (f & _ & [respects _] & _). apply post_is_respected.
  intros z can_happen%(possible_followed _ rule)%possible_is_followed over. eexists. exact (respects z can_happen over).
Qed.
