(** In a game with totals, `equilibrium S` and `playing S yields F` agree with their derived claims. *)

Require Import MPL.Lotteries MPL.Fading MPL.Promises MPL.TotalStrategies.

Section TotalFollowing.
Context `{names} {G : game} (start : position G) (rule : position G -> profile).
Notation after := (after start).

(** ** Equilibrium: only the strategy's profiles are playable *)

Definition prescribed : game := {|
  position := position G; turn_at := turn_at; menu := menu; next := next; step := step; post := post; order := order G;
  playable p d := d = rule p;
  draws_are_lotteries := draws_are_lotteries G; factor_range := factor_range G; discounted_alike := discounted_alike G;
|}.

Lemma only_choices_matter f s t h v : within_menus start s -> (forall g, at_choice start g -> s g = t g) ->
  possible start h -> has_value start f (pure s) h v -> has_value start f (pure t) h v.
Proof.
  intros menus same. apply (value_within start (possible start)). intros g ?.
  destruct (over (after g)) eqn:goes_on; [easy |].
  split; [| intros d ?; split; [easy | now apply (behaviour_fits start (pure s) g); auto using pure_in_menus]].
  destruct (classic (turn_at (after g) = Choosing)); [unfold pure; now rewrite same | now apply draw_chances].
Qed.

Theorem equilibrium_agrees_with_totals opening : settles (G := prescribed) start ->
  within_menus start (named start rule) ->
  is_an_equilibrium start rule <-> claim_holds (G := prescribed) start opening ClaimSome (fun _ => True).
Proof.
  intros settled menus. split.
  - intros (f & allowed & perfect).
    destruct (values_exist (G := prescribed) start f _ (pure_in_menus start _ menus) allowed settled [] I) as [v ?].
    exists (worth opening v). split; [| easy]. exists v. split; [| easy]. now exists f, (named start rule).
  - intros (o & (x & (f & s & (allowed & in_menu & played & perfect) & _) & _) & _). exists f. split; [easy |].
    intros h i t ? offered others. pose (t' g := if decide (at_choice start g) then t g else s g).
    assert (same : forall g, at_choice start g -> t' g = t g) by (intros g ?; unfold t'; now destruct (decide _)).
    assert (within_menus start t') by (intros g ?; rewrite same; auto).
    destruct (perfect h i t') as (v & u & ? & ? & ?); [easy | easy | |].
    + intros g. unfold t'. destruct (decide _); [rewrite (played g) by easy; apply others | easy].
    + exists v, u. split; [now apply (only_choices_matter f s) | split; [now apply (only_choices_matter f t') | easy]].
Qed.

(** ** Guarantees: a follower's menu is its rule, and all agents are careless *)

Variable followers : agent -> Prop.

Definition following : game := {|
  position := position G; turn_at := turn_at; next := next; step := step; post := post;
  menu p i a := menu p i a /\ (followers i -> a = rule p i);
  playable _ _ := True;
  order _ := [];
  draws_are_lotteries := draws_are_lotteries G; factor_range := factor_range G;
  discounted_alike _ _ none := match none with end;
|}.

Lemma legal_when_following (p : position G) d :
  turn_at p = Choosing -> legal (G := following) p d <-> allowed rule followers p d.
Proof. unfold legal, allowed. simpl. firstorder. Qed.

Lemma possible_when_following h : possible (G := following) start h <-> followed start rule followers h.
Proof.
  induction h as [| d h IH]; [easy |]. simpl. rewrite IH. change (Totals.after (G := following) start h) with (after h).
  unfold way, allowed, legal. simpl. destruct (turn_at (after h)); [easy | firstorder | now intuition].
Qed.

Lemma menus_when_following s : within_menus (G := following) start s <-> obeys start rule followers s.
Proof.
  split.
  - intros menus h known%possible_when_following choice.
    exact (proj1 (legal_when_following _ _ choice) (menus h (conj known choice)) choice).
  - intros obeyed h [known%possible_when_following choice].
    exact (proj2 (legal_when_following _ _ choice) (obeyed h known)).
Qed.

Theorem guarantee_agrees_with_totals opening F : settles (G := following) start -> no_fault start rule followers ->
  guarantees start rule followers opening F <-> claim_holds (G := following) start opening ClaimEvery F.
Proof.
  intros settled faultless. unfold guarantees.
  assert (fitting : forall f, respects_post (G := following) start f <->
                              forall z, followed start rule followers z -> over (after z) = true ->
                                post (after z) (f z)).
  { intros f. split; intros allowed z ?%possible_when_following; now apply allowed. }
  assert (any_play : forall f s, respects_post (G := following) start f -> obeys start rule followers s ->
                                 exists v, has_value start f (pure s) [] v /\
                                   results (G := following) start opening (worth opening v)).
  { intros f s allowed menus%menus_when_following.
    pose proof (fun s menus => values_exist _ f _ (pure_in_menus _ s menus) allowed settled) as valued.
    destruct (valued s menus [] I) as [v ?]. exists v. split; [easy |]. exists v. split; [| easy]. exists f, s.
    split; [| easy]. do 3 (split; [easy |]). intros h i t ? ? _.
    destruct (valued s) with (h := h) as [a ?], (valued t) with (h := h) as [b ?]; auto. now exists a, b. }
  split.
  - intros [[f allowed%fitting] all_meet]. split.
    + destruct (choose_where (fun _ => some_move) _ _ faultless) as [s obeyed].
      destruct (any_play f s) as (v & _ & ?); eauto.
    + intros o (v & (g & s & (? & ?%menus_when_following & _) & is_v) & ->).
      destruct (all_meet g s) as (u & is_u & ?); [now apply fitting | easy |].
      now rewrite (value_unique start _ _ _ v u is_v is_u).
  - intros [(o & v & (f & s & (allowed & _) & _) & _) all_meet]. split; [exists f; now apply fitting |].
    intros g t ?%fitting ?. destruct (any_play g t) as (u & ? & ?); eauto.
Qed.

End TotalFollowing.
