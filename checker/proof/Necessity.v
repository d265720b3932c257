(** Each equilibrium is a valid plan, whose rows are the histories. *)

Require Import MPL.Basics MPL.Plays MPL.Plans.

Section Necessity.
Context `{setting} {G : game} (start : position G) (f : outcome_function) (s : strategies).
Hypothesis is_equilibrium : equilibrium start f s.
Variable brought : history -> value.
Hypothesis is_brought : forall h, yields start f s h (brought h).

Definition histories : plan G := {|
  row := history; listed := possible start; place := after start;
  worth := brought; witness := s; successor h d := d :: h;
|}.

Let in_menus : within_menus start s := proj1 (proj2 is_equilibrium).

Lemma no_gain h i t u :
  possible start h -> within_menus start t -> (forall g, alone i (t g) (s g)) ->
  yields start f t h u -> at_least i (brought h) u.
Proof. intros. eapply (proj2 (proj2 (proj2 is_equilibrium))); eauto. Qed.

Lemma one_deviation_deterred h i d :
  possible start h -> final (after start h) = false -> legal (after start h) d -> alone i d (s h) ->
  at_least i (brought h) (brought (d :: h)).
Proof.
  intros can_happen goes_on is_legal lone. pose (t g := if decide (g = h) then d else s g).
  destruct (yields_exists start f t h) as [u deviated]. replace (brought (d :: h)) with u.
  - apply (no_gain h i t); auto; intros g; unfold t; destruct (decide (g = h)); subst; auto using alone_refl.
  - apply yields_step in deviated; [| assumption]. unfold t at 2 in deviated. destruct (decide (h = h)); [| easy].
    apply (yields_unique start f s (d :: h)); [| auto]. apply (yields_depends_on_later _ _ t); [| assumption].
    intros g longer. unfold t. destruct (decide _); [subst; simpl in longer; lia | reflexivity].
Qed.

Lemma histories_consistent : consistent histories.
Proof.
  split; simpl.
  - intros h can_happen over.
    rewrite (yields_unique _ _ _ _ _ _ (is_brought h) (yields_finished _ _ _ _ _ (finishes_now _ _ _ over))).
    now apply is_equilibrium.
  - intros h [? ?]. auto.
  - intros h [? ?]. now apply is_equilibrium.
  - intros h d [? ?] ?. now constructor.
  - reflexivity.
  - intros h [? ?]. apply (yields_unique start f s (s h :: h)); auto using yields_step.
  - intros h i d [? ?]. now apply one_deviation_deterred.
Qed.

Lemma finishing_ends h z : finishes start s h z -> ends histories h.
Proof. induction 1; constructor; intros g [[_ goes_on] ->]; simpl in *; [congruence | assumption]. Qed.

Lemma steers_extends i h g : steers histories i h g -> exists later, g = later ++ h.
Proof. induction 1 as [| g d _ [later ->]]; [now exists [] | now exists (d :: later)]. Qed.

Lemma same_suffix {A} (a b x y : list A) : a ++ x = b ++ y -> length x = length y -> x = y.
Proof.
  intros same long.
  assert (short : length a = length b) by (apply (f_equal (@length A)) in same; rewrite !app_length in same; lia).
  revert b same short. induction a; intros [| ? b] same short; try easy.
  injection same as _ same. injection short as short. eauto.
Qed.

(** One strategy walks along the whole chain, and what it brings is a floor. *)
Lemma histories_have_floors : endless_worst = false -> threats_have_floors histories.
Proof.
  intros any i chain can_happen linked. pose proof (steers_chain _ _ _ linked) as ordered.
  pose (leads_on h d := legal (after start h) d /\ alone i d (s h) /\ exists n, steers histories i (d :: h) (chain n)).
  assert (one_way : forall h d e, leads_on h d -> leads_on h e -> d = e).
  { intros h d e (_ & _ & n & to_n) (_ & _ & m & to_m).
    destruct (steers_extends i (d :: h) (chain (n + m))) as [a Ha];
      [apply (steers_trans _ _ _ _ _ to_n), ordered; lia |].
    destruct (steers_extends i (e :: h) (chain (n + m))) as [b Hb];
      [apply (steers_trans _ _ _ _ _ to_m), ordered; lia |].
    rewrite Ha in Hb. apply same_suffix in Hb; [congruence | reflexivity]. }
  destruct (choose_where (s []) (fun h => exists d, leads_on h d) leads_on) as [way is_way]; [auto |].
  pose (t h := if decide (exists d, leads_on h d) then way h else s h).
  destruct (yields_exists start f t (chain 0)) as [u walked].
  assert (all_along :
    forall n h, steers histories i (chain 0) h -> steers histories i h (chain n) -> yields start f t h u).
  { intros n. induction 1 as [| h d _ IH is_active is_legal lone]; [auto |]. intros onwards.
    assert (leads : leads_on h d) by (repeat split; eauto).
    replace d with (t h) by (unfold t; destruct (decide _) as [| no]; [| destruct no]; eauto).
    apply yields_step; [apply is_active |]. apply IH.
    apply (steers_trans _ _ _ (successor histories h d)); auto using steers_step, steers_refl. }
  assert (exists o, u = Proper o) as [o ->] by (destruct walked; rewrite ?any; eauto).
  exists o. intros n. apply (no_gain _ i t).
  - apply (steers_listed _ histories_consistent i (chain 0)); auto with arith.
  - intros h. unfold t. destruct (decide _) as [some |]; [intros; now apply is_way | auto].
  - intros h. unfold t. destruct (decide _) as [some |]; [now apply is_way | apply alone_refl].
  - apply (all_along n); auto using steers_refl with arith.
Qed.

Lemma histories_valid : valid histories.
Proof.
  split; [exact histories_consistent | | | exact histories_have_floors]; simpl; intros h _.
  - destruct (is_brought h), endless_worst; easy.
  - intros [is_worst proper]. destruct (is_brought h); [eauto using finishing_ends | now rewrite is_worst in proper].
Qed.

End Necessity.

Theorem equilibrium_gives_plan `{setting} {G : game} ending (p : position G) v :
  achieved ending p v ->
  exists P root, valid P /\ listed P root /\ place P root = p /\ worth P root = v /\
                 (ending -> forall x, listed P x -> ends P x).
Proof.
  intros (f & s & is_equilibrium & brings & finishing).
  destruct (choose_where Worst (fun _ => True) (yields p f s)) as [brought is_brought]; [auto using yields_exists |].
  exists (histories p s brought), []. split; [apply (histories_valid p f); auto |].
  split; [constructor |]. split; [reflexivity |]. split; [apply (yields_unique p f s []); simpl; auto |].
  intros must h can_happen. destruct (finishing must h can_happen). eauto using finishing_ends.
Qed.
