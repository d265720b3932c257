(** Lower bounds. If each member of a set of e-states meets the three conditions of the choice rule, with that same
    set after the move, then all members are equilibrium outcomes. This is the coinductive loop rule. It needs one of
    three further conditions, which deal with plays that never end. *)

Require Import Relations Wellfounded.
Require Import MPL.Basics MPL.Plans MPL.Sufficiency.

Section Loops.
Context `{setting} {G : game}.

Definition e_state : Type := position G * value.

Variable lower : position G -> value -> Prop.
Variable chosen : position G -> value -> profile.
(** [threatens i y x]: what else is known of the threat [y] with which a deviation of [i] from [x] is met. *)
Variable threatens : agent -> e_state -> e_state -> Prop.

Record justified : Prop := {
  ends_in_post : forall p v, lower p v -> final p = true -> post_allows p v;
  chosen_legal : forall p v, lower p v -> final p = false -> legal p (chosen p v);
  chosen_playable : forall p v, lower p v -> final p = false -> playable p (chosen p v);
  first_condition : forall p v, lower p v -> final p = false -> lower (next p (chosen p v)) v;
  second_condition : forall p v, lower p v -> final p = false ->
    forall i d, legal p d -> d <> chosen p v -> alone i d (chosen p v) ->
    exists u, lower (next p d) u /\ at_least i v u /\ threatens i (next p d, u) (p, v);
  third_condition : forall p v, lower p v -> final p = false ->
    forall d, legal p d -> d <> chosen p v -> exists u, lower (next p d) u;
}.

(** Play along the chosen profiles ends. *)
Inductive chosen_play_ends (v : value) (p : position G) : Prop :=
| chosen_step : (final p = false -> chosen_play_ends v (next p (chosen p v))) -> chosen_play_ends v p.

Definition all_chosen_plays_end : Prop := forall p v, lower p v -> chosen_play_ends v p.

Hypothesis is_justified : justified.

(** A rank shows that play ends. It need not fall on the last move. *)
Lemma ranked_play_ends v (below : position G -> position G -> Prop) (ranked : position G -> Prop) :
  well_founded below ->
  (forall p, let q := next p (chosen p v) in
     lower p v -> ranked p -> final p = false -> final q = false -> ranked q /\ below q p) ->
  forall p, lower p v -> ranked p -> chosen_play_ends v p.
Proof.
  intros no_descent falling p. induction (no_descent p) as [p _ IH]. intros member is_ranked. constructor.
  intros goes_on.
  destruct (final (next p (chosen p v))) eqn:over; [constructor; congruence |].
  destruct (falling p); auto using first_condition.
Qed.

Lemma short_play_ends (set : position G -> Prop) v p :
  (forall q, lower q v -> set q) -> ends_within set p -> lower p v -> chosen_play_ends v p.
Proof.
  intros within. induction 1 as [p _ IH]. intros member. constructor. intros goes_on.
  apply IH; eauto 8 using first_condition, chosen_legal.
Qed.

(** ** The plan *)

Definition good_reply (p : position G) (v : value) (d : profile) (u : value) : Prop :=
  lower (next p d) u /\ (d = chosen p v -> u = v) /\
  forall i, d <> chosen p v -> alone i d (chosen p v) -> at_least i v u /\ threatens i (next p d, u) (p, v).

Definition good_replies (reply : e_state * profile -> value) : Prop :=
  forall p v d, lower p v -> final p = false -> legal p d -> good_reply p v d (reply (p, v, d)).

Lemma replies_exist : exists reply, good_replies reply.
Proof.
  destruct (choose_where Worst (fun '(p, v, d) => lower p v /\ final p = false /\ legal p d)
                               (fun '(p, v, d) => good_reply p v d)) as [reply good].
  2: { exists reply. intros p v d ? ? ?. now apply (good (p, v, d)). }
  intros [[p v] d] (member & goes_on & is_legal). unfold good_reply.
  destruct (classic (d = chosen p v)) as [-> | differs]; [exists v; intuition auto using first_condition |].
  destruct (classic (exists i, alone i d (chosen p v))) as [[i lone] | joint].
  - destruct (second_condition is_justified p v member goes_on i d) as (u & ? & ?); auto.
    exists u. do 2 (split; [tauto |]). intros j _ lone'. now rewrite <- (one_deviator _ _ _ _ lone lone' differs).
  - destruct (third_condition is_justified p v member goes_on d) as [u ?]; auto.
    exists u. do 2 (split; [tauto |]). intros i _ ?. destruct joint. eauto.
Qed.

Section WithReplies.
Variable reply : e_state * profile -> value.
Hypothesis is_good : good_replies reply.

Definition members : plan G := {|
  row := e_state; listed x := lower (fst x) (snd x); place := fst; worth := snd;
  witness x := chosen (fst x) (snd x); successor x d := (next (fst x) d, reply (x, d));
|}.

Lemma reply_to_chosen p v : lower p v -> final p = false -> reply (p, v, chosen p v) = v.
Proof. intros. apply is_good; auto using chosen_legal. Qed.

Lemma members_consistent : consistent members.
Proof.
  split; unfold active; intros [p v]; simpl.
  - now apply ends_in_post.
  - intros [? ?]. now apply chosen_legal.
  - intros [? ?]. now apply chosen_playable.
  - intros d [? ?] ?. now apply is_good.
  - reflexivity.
  - intros [? ?]. now apply reply_to_chosen.
  - intros i d [? ?] ? ?. destruct (classic (d = chosen p v)) as [-> | ?]; [| now apply is_good].
    rewrite reply_to_chosen; auto using at_least_refl.
Qed.

Lemma member_ends v p : chosen_play_ends v p -> ends members (p, v).
Proof.
  induction 1 as [p _ IH]. constructor. intros y [[member goes_on] ->]. simpl in *.
  rewrite reply_to_chosen by assumption. now apply IH.
Qed.

Lemma members_achieved p v : valid members -> lower p v -> achieved all_chosen_plays_end p v.
Proof.
  intros is_valid member. eapply achieved_weaken; [| exact (plan_gives_equilibrium members is_valid (p, v) member)].
  intros all_end [q u] ?. now apply member_ends, all_end.
Qed.

Definition recurs {A} (sequence : nat -> A) : Prop :=
  exists k, forall n, exists m, n <= m /\ sequence m = sequence k.

Lemma recurs_later {A} (sequence : nat -> A) j : recurs (fun n => sequence (n + j)) -> recurs sequence.
Proof.
  intros [k again]. exists (k + j). intros n. destruct (again n) as (m & ? & ?). exists (m + j). split; [lia | easy].
Qed.

(** Under `endless any`, a threat that recurs in a chain is a floor for it. *)
Lemma valid_if_threats_recur :
  endless_worst = false -> (forall p, ~ lower p Worst) ->
  (forall i chain, (forall n, active members (chain n)) -> (forall n, steers members i (chain n) (chain (S n))) ->
                   recurs (fun n => snd (chain n))) ->
  valid members.
Proof.
  intros any proper recurring. split; [exact members_consistent | | |].
  { intros [p v]; simpl. intros ? ->. now destruct (proper p). }
  { intros x _ [? _]. congruence. }
  intros _ i chain is_listed linked. pose proof (steers_chain _ _ _ linked) as ordered.
  assert (all_listed : forall n, listed members (chain n)).
  { intros n. apply (steers_listed _ members_consistent i (chain 0)); auto with arith. }
  assert (recurs (fun n => snd (chain n))) as [k again].
  { destruct (classic (exists k, final (fst (chain k)) = true)) as [[k over] | never].
    - exists k. intros n. exists (n + k). split; [lia |]. f_equal.
      induction (ordered k (n + k) ltac:(lia)) as [| y d _ -> [_ goes_on]]; [reflexivity | simpl in *; congruence].
    - apply (recurring i); [| assumption]. intros n. split; [auto |].
      apply Bool.not_true_is_false. intros ?. apply never. now exists n. }
  specialize (all_listed k). simpl in all_listed. destruct (snd (chain k)) as [| o]; [now apply proper in all_listed |].
  exists o. intros n. destruct (again n) as (m & later & <-). apply (steers_down _ members_consistent), ordered, later.
Qed.

End WithReplies.

(** ** The three settings *)

(** Under `endless worst`, play must end from each member but those that hold the worst value. *)
Theorem loop_rule_endless_worst :
  endless_worst = true -> (forall p o, lower p (Proper o) -> chosen_play_ends (Proper o) p) ->
  forall p v, lower p v -> achieved all_chosen_plays_end p v.
Proof.
  intros is_worst ending p v. destruct replies_exist as [reply good]. apply (members_achieved reply good).
  split; [now apply members_consistent | auto | | congruence].
  intros [q [| o]] member [_ proper]; [easy |]. apply member_ends; auto.
Qed.

Lemma finite_recurs {A} (all : list A) : forall sequence, (forall n, In (sequence n) all) -> recurs sequence.
Proof.
  induction all as [| a all IH]; intros sequence within; [destruct (within 0) |].
  destruct (classic (forall n, exists m, n <= m /\ sequence m = a)) as [again | [j no_more]%not_all_ex_not].
  - destruct (again 0) as (k & _ & <-). now exists k.
  - apply (recurs_later _ j), IH. intros n. destruct (within (n + j)); [| assumption].
    destruct no_more. exists (n + j). split; [lia | auto].
Qed.

(** Under `endless any`, it is enough that the members hold finitely many outcomes. *)
Theorem loop_rule_finitely_many (all : list value) :
  endless_worst = false -> (forall p, ~ lower p Worst) -> (forall p v, lower p v -> final p = false -> In v all) ->
  forall p v, lower p v -> achieved all_chosen_plays_end p v.
Proof.
  intros any proper finite p v. destruct replies_exist as [reply good].
  apply (members_achieved reply good), valid_if_threats_recur; auto.
  intros i chain is_active _. apply (finite_recurs all). intros n. destruct (is_active n).
  now apply (finite (fst (chain n))).
Qed.

(** Otherwise each agent needs a rank that falls along the chosen play, and also when that agent deviates. *)
Theorem loop_rule_ranked_deviations (below : agent -> e_state -> e_state -> Prop) :
  endless_worst = false -> (forall p, ~ lower p Worst) -> (forall i, well_founded (below i)) ->
  (forall i p v, let q := next p (chosen p v) in
     lower p v -> final p = false -> final q = false -> below i (q, v) (p, v)) ->
  (forall i y x, threatens i y x -> final (fst y) = false -> below i y x) ->
  forall p v, lower p v -> achieved all_chosen_plays_end p v.
Proof.
  intros any proper no_descent played deviated p v. destruct replies_exist as [reply good].
  apply (members_achieved reply good), valid_if_threats_recur; auto. clear p v. intros i.
  assert (descends : forall x y, steers (members reply) i x y -> final (fst y) = false ->
                                 y = x \/ clos_trans _ (below i) y x).
  { induction 1 as [| [p v] d _ IH [member goes_on] is_legal lone]; [auto |]. simpl in *. intros not_over. right.
    assert (below i (next p d, reply (p, v, d)) (p, v)).
    { destruct (classic (d = chosen p v)) as [-> | ?]; [rewrite reply_to_chosen; auto |].
      apply deviated; [now apply good | assumption]. }
    destruct (IH goes_on) as [<- | ?]; eauto using t_step, t_trans. }
  intros chain. remember (chain 0) as x eqn:begins. revert chain begins.
  induction (wf_clos_trans _ _ (no_descent i) x) as [x _ IH]. intros chain -> is_active linked.
  destruct (classic (forall n, chain n = chain 0)) as [stays | [j moved]%not_all_ex_not].
  - exists 0. intros n. exists n. now rewrite stays.
  - apply (recurs_later _ j), (IH (chain j)) with (chain := fun n => chain (n + j)); simpl; auto.
    destruct (descends (chain 0) (chain j)); [apply steers_chain; auto with arith | apply is_active | easy | easy].
Qed.

End Loops.

(** Where no play goes on for ever, the three conditions are enough in either setting. *)
Theorem loop_free_rule `{setting} {G : game} (set : position G -> Prop) lower chosen threatens :
  justified lower chosen threatens -> (forall q u, lower q u -> set q) ->
  forall p v, lower p v -> ends_within set p -> achieved True p v.
Proof.
  intros is_justified within p v member short.
  pose (lower' q u := lower q u /\ ends_within set q).
  pose (below (y x : e_state) :=
    ends_within set (fst x) /\ set (fst y) /\ final (fst x) = false /\
    exists d, legal (fst x) d /\ fst y = next (fst x) d).
  assert (onwards : forall q u d w, lower' q u -> final q = false -> legal q d -> lower (next q d) w ->
                                    lower' (next q d) w /\ below (next q d, w) (q, u)).
  { intros q u d w [? ending] ? ? ?. unfold lower', below. simpl.
    assert (ends_within set (next q d)) by (apply (Acc_inv ending); eauto 6). eauto 9. }
  assert (justified' : justified lower' chosen (fun _ => below)).
  { destruct is_justified as [at_post is_legal is_playable first second third].
    split; intros q u member' ?; pose proof (proj1 member'); auto.
    - eapply onwards; eauto.
    - intros i d ? ? ?. destruct (second q u) with (i := i) (d := d) as (w & ? & ? & _); auto.
      exists w. destruct (onwards q u d w); auto.
    - intros d ? ?. destruct (third q u) with (d := d) as [w ?]; auto. exists w. eapply onwards; eauto. }
  assert (all_end : all_chosen_plays_end lower' chosen).
  { intros q u member'.
    apply (short_play_ends _ _ _ justified' set); [intros ? []; eauto | apply member' | assumption]. }
  apply (achieved_weaken (all_chosen_plays_end lower' chosen)); [auto |]. destruct endless_worst eqn:is_worst.
  - apply (loop_rule_endless_worst _ _ _ justified'); [auto | auto | now split].
  - apply (loop_rule_ranked_deviations _ _ _ justified' (fun _ => below)); auto; [| | | now split].
    + intros q member'. induction (all_end q Worst member') as [q _ IH].
      destruct (final q) eqn:over; [exact (ends_in_post _ _ _ justified' _ _ member' over) |].
      now apply IH, (first_condition _ _ _ justified').
    + intros _ [q u]. constructor. intros [r w] [before step].
      assert (ending : ends_within set r) by exact (@Acc_inv _ _ q before r step).
      clear step. revert w. induction ending as [r _ IH]. constructor. intros [r' w'] [_ step]. now apply IH.
    + intros _ q u r member' ? _.
      apply onwards; auto; [now apply (chosen_legal _ _ _ justified') | now apply (first_condition _ _ _ justified')].
Qed.
