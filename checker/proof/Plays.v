(** Strategies bring exactly one value from each history, so the definitions of Game.v are not vacuous. *)

Require Import MPL.Basics.

Section Plays.
Context `{setting} {G : game} (start : position G).

Lemma first_length n play : length (first n play) = n.
Proof. induction n; simpl; auto. Qed.

Lemma first_equal n a b : first n a = first n b -> forall k, k < n -> a k = b k.
Proof.
  induction n; simpl; intros same k below; [lia |]. injection same as now before.
  destruct (Nat.eq_dec k n) as [-> | ?]; [assumption | apply IHn; [assumption | lia]].
Qed.

Lemma some_play_follows h : forall s : strategies,
  exists play, first (length h) play = h /\ forall n, length h <= n -> play n = s (first n play).
Proof.
  induction h as [| d h IH]; intros s.
  - pose (walk := fix walk n := match n with 0 => [] | S k => s (walk k) :: walk k end).
    exists (fun n => s (walk n)). split; [reflexivity |]. intros n _. f_equal.
    induction n; simpl; congruence.
  - destruct (IH (fun g => if length g =? length h then d else s g)) as (play & begins & follows).
    exists play. split; simpl.
    + now rewrite follows, begins, Nat.eqb_refl.
    + intros n later. rewrite follows, first_length by lia.
      destruct (Nat.eqb_spec n (length h)); [lia | reflexivity].
Qed.

Lemma never_finishes_step s h play :
  never_finishes start s h play -> final (after start h) = false /\ never_finishes start s (s h :: h) play.
Proof.
  intros [begins follows]. destruct (follows (length h) (le_n _)) as [goes_on played]. rewrite begins in *.
  split; [assumption |]. split; simpl; [congruence |]. intros n later. apply follows. lia.
Qed.

Lemma finishes_or_never s h z play : finishes start s h z -> ~ never_finishes start s h play.
Proof. induction 1; intros [? ?]%never_finishes_step; [congruence | tauto]. Qed.

Lemma finishes_unique s h z z' : finishes start s h z -> finishes start s h z' -> z = z'.
Proof. induction 1; inversion 1; subst; auto; congruence. Qed.

Lemma never_finishes_unique s h a b : never_finishes start s h a -> never_finishes start s h b -> a = b.
Proof.
  intros [begins_a follows_a] [begins_b follows_b].
  assert (same : forall n, length h <= n -> first n a = first n b).
  { induction 1 as [| n later IH]; simpl; [congruence |].
    now rewrite (proj2 (follows_a n later)), (proj2 (follows_b n later)), IH. }
  extensionality k. apply (first_equal (S k + length h)); [apply same |]; lia.
Qed.

Theorem yields_unique f s h v u : yields start f s h v -> yields start f s h u -> v = u.
Proof.
  intros [z Hz | a Ha] [z' Hz' | b Hb].
  - now rewrite (finishes_unique _ _ _ _ Hz Hz').
  - now apply (finishes_or_never _ _ _ b) in Hz.
  - now apply (finishes_or_never _ _ _ a) in Hz'.
  - now rewrite (never_finishes_unique _ _ _ _ Ha Hb).
Qed.

Theorem yields_exists f s h : exists v, yields start f s h v.
Proof.
  destruct (classic (exists z, finishes start s h z)) as [[z Hz] | never]; [eauto using yields_finished |].
  destruct (some_play_follows h s) as (play & begins & follows).
  assert (goes_on : forall g, ~ (exists z, finishes start s g z) -> final (after start g) = false).
  { intros g no. destruct (final (after start g)) eqn:over; [| reflexivity]. destruct no. eauto using finishes_now. }
  eexists. apply (yields_endless _ _ _ _ play). split; [assumption |]. intros n later. split; [| auto].
  apply goes_on. induction later as [| n later IH]; [now rewrite begins |].
  simpl. rewrite (follows n later). intros [z Hz]. apply IH. eauto using finishes_later.
Qed.

Lemma yields_step f s h v :
  final (after start h) = false -> yields start f s h v -> yields start f s (s h :: h) v.
Proof.
  intros goes_on [z Hz | play endless].
  - inversion Hz; subst; [congruence | now constructor].
  - constructor. now apply never_finishes_step.
Qed.

Lemma yields_depends_on_later f s t h v :
  (forall g, length h <= length g -> s g = t g) -> yields start f s h v -> yields start f t h v.
Proof.
  intros agree [z Hz | play [begins follows]]; constructor.
  - induction Hz as [| h z goes_on _ IH]; [now constructor |].
    apply finishes_later; [assumption |]. rewrite <- agree by lia. apply IH. simpl. intros g ?. apply agree. lia.
  - split; [assumption |]. intros n later. rewrite <- agree by now rewrite first_length. auto.
Qed.

Lemma never_finishes_possible s h play :
  within_menus start s -> possible start h -> never_finishes start s h play -> forall n, possible start (first n play).
Proof.
  intros in_menus can_happen [begins follows] n.
  assert (later : forall m, length h <= m -> possible start (first m play)).
  { induction 1 as [| m later IH]; [now rewrite begins |].
    destruct (follows m later) as [goes_on played]. simpl. rewrite played. constructor; auto. }
  assert (earlier : forall k, possible start (first (k + n) play) -> possible start (first n play)).
  { induction k; simpl; [auto |]. inversion 1; auto. }
  apply (earlier (length h)), later. lia.
Qed.

End Plays.
