(** How to change strategies in one part of a game, and what they bring then. *)

Require Import MPL.Basics MPL.Plays.

Section Detours.
Context `{setting} {G : game} (start : position G).

(** Only the histories that play passes through matter. They lie in the set [on_way]. *)
Lemma yields_along (on_way : history -> Prop) f f' s t :
  (forall h, on_way h -> final (after start h) = false -> s h = t h /\ on_way (s h :: h)) ->
  (forall z, on_way z -> of_finished f z = of_finished f' z) ->
  (forall play n, on_way (first n play) -> of_endless f play = of_endless f' play) ->
  forall h v, on_way h -> yields start f s h v -> yields start f' t h v.
Proof.
  intros agree same_finished same_endless h v here [z finished | play [begins follows]].
  - assert (finishes start t h z /\ on_way z) as [? ->%same_finished]; [| now constructor].
    induction finished as [| h z goes_on _ IH]; [auto using finishes_now |].
    destruct (agree h here goes_on) as [same [? ?]%IH]. rewrite same in *. auto using finishes_later.
  - assert (stays : forall n, length h <= n -> on_way (first n play)).
    { induction 1 as [| n later IH]; [now rewrite begins |].
      simpl. destruct (follows n later) as [? ->]. now apply agree. }
    rewrite (same_endless play (length h)) by auto. constructor. split; [assumption |]. intros n later.
    destruct (follows n later) as [? ->]. split; [| apply agree]; auto.
Qed.

Lemma yields_back f s h v : final (after start h) = false -> yields start f s (s h :: h) v -> yields start f s h v.
Proof.
  intros goes_on [z ? | play [[= played begins] follows]]; constructor; [now apply finishes_later |].
  split; [assumption |]. intros n [| m later]; [now rewrite begins | apply follows; simpl; lia].
Qed.

Lemma yields_after_detour f s t h :
  final (after start h) = false -> (forall g, g <> h -> s g = t g) ->
  forall v, yields start f s (t h :: h) v -> yields start f t h v.
Proof.
  intros goes_on agree v brings. apply yields_back, (yields_depends_on_later _ _ s); auto.
  intros g longer. apply agree. intros ->. simpl in longer. lia.
Qed.

Definition redirect (s : strategies) (h : history) (d : profile) : strategies :=
  fun g => if decide (g = h) then d else s g.

Lemma redirect_here s h d : redirect s h d h = d.
Proof. unfold redirect. now destruct (decide _). Qed.

Lemma redirect_elsewhere s h d g : g <> h -> s g = redirect s h d g.
Proof. unfold redirect. now destruct (decide _). Qed.

Lemma redirect_within s h d : within_menus start s -> legal (after start h) d -> within_menus start (redirect s h d).
Proof. intros within ? g. unfold redirect. destruct (decide _) as [-> |]; auto. Qed.

Lemma yields_redirected f s h d v :
  final (after start h) = false -> yields start f s (d :: h) v -> yields start f (redirect s h d) h v.
Proof. intros. apply (yields_after_detour _ s); auto using redirect_elsewhere. now rewrite redirect_here. Qed.

Lemma lead_to f h v : possible start h ->
  forall s, within_menus start s -> yields start f s h v -> exists t, within_menus start t /\ yields start f t [] v.
Proof.
  induction 1 as [| h d _ IH]; [eauto |]. intros s ? ?.
  apply (IH (redirect s h d)); auto using redirect_within, yields_redirected.
Qed.

(** ** Outcome functions *)

Definition post_is_total : Prop :=
  forall z, possible start z -> final (after start z) = true -> exists o, post (after start z) o.

Lemma post_is_respected : post_is_total -> exists f, respects_post start f.
Proof.
  intros total.
  destruct (choose_where some_outcome (fun z => possible start z /\ final (after start z) = true)
              (fun z => post (after start z))) as [pick picked]; [intros z [? ?]; auto |].
  exists {| of_finished := pick; of_endless _ := some_outcome |}. intros z ? ?. now apply picked.
Qed.

Lemma end_with f z o : respects_post start f -> final (after start z) = true -> post (after start z) o ->
  exists f', respects_post start f' /\ forall s, yields start f' s z (Proper o).
Proof.
  intros respects over ?.
  pose (f' := {| of_finished g := if decide (g = z) then o else of_finished f g; of_endless := of_endless f |}).
  exists f'. split; [intros g; simpl; destruct (decide _) as [-> |]; auto |]. intros s.
  generalize (yields_finished _ f' s _ _ (finishes_now start s z over)). simpl. now destruct (decide _).
Qed.

(** What a play without end may be given. *)
Definition endless_value (v : value) : Prop := if endless_worst then v = Worst else v <> Worst.

Lemma go_on_with f v : respects_post start f -> endless_value v ->
  exists f', respects_post start f' /\ forall s h play, never_finishes start s h play -> yields start f' s h v.
Proof.
  intros respects fitting.
  pose (f' := {| of_finished := of_finished f;
                 of_endless _ := match v with Proper o => o | Worst => some_outcome end |}).
  exists f'. split; [exact respects |]. intros s h play brings%(yields_endless _ f').
  unfold endless_value in fitting. destruct endless_worst, v; easy.
Qed.

(** ** Two subgames are independent *)

Definition extends (h g : history) : Prop := exists later, g = later ++ h.

Lemma extends_first h n play : extends h (first n play) -> first (length h) play = h.
Proof.
  intros [later same]. revert n same. induction later as [| d later IH]; intros n same.
  - simpl in same. subst h. now rewrite first_length.
  - destruct n; [easy |]. injection same as _ same. eauto.
Qed.

Lemma extends_one h d e g : extends (d :: h) g -> extends (e :: h) g -> d = e.
Proof.
  intros [a ->] [b same]. change (a ++ [d] ++ h = b ++ [e] ++ h) in same. rewrite !app_assoc in same.
  now apply app_inv_tail, app_inj_tail in same.
Qed.

Lemma extends_step h g d : extends h g -> extends h (d :: g).
Proof. intros [later ->]. now exists (d :: later). Qed.

Definition graft {A} (h : history) (inside outside : history -> A) (g : history) : A :=
  if decide (extends h g) then inside g else outside g.

Definition graft_outcomes h (inside outside : outcome_function) : outcome_function := {|
  of_finished := graft h (of_finished inside) (of_finished outside);
  of_endless play := of_endless (if decide (first (length h) play = h) then inside else outside) play;
|}.

Lemma yields_inside h f f' s t v :
  (forall g, extends h g -> s g = t g) -> yields start f s h v -> yields start (graft_outcomes h f f') t h v.
Proof.
  intros agree. apply (yields_along (extends h)); simpl; [auto using extends_step | | | now exists []].
  - intros z ?. unfold graft. now destruct (decide _).
  - intros play n ?%extends_first. now destruct (decide _).
Qed.

Lemma yields_outside h d e f f' s s' v : d <> e ->
  yields start f' s' (e :: h) v -> yields start (graft_outcomes (d :: h) f f') (graft (d :: h) s s') (e :: h) v.
Proof.
  intros differ. assert (apart : forall A (a b : history -> A) g, extends (e :: h) g -> b g = graft (d :: h) a b g).
  { intros A a b g ?. unfold graft. destruct (decide _); [destruct differ; eauto using extends_one | reflexivity]. }
  apply (yields_along (extends (e :: h))); simpl; [auto using extends_step | auto | | now exists []].
  intros play n same%extends_first. simpl in same. destruct (decide _); congruence.
Qed.

End Detours.
