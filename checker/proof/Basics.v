(** The classical tools, and small facts about values and profiles. *)

Require Export List Arith Lia Classical FunctionalExtensionality.
Require Import ClassicalEpsilon.
Export ListNotations.
Require Export MPL.Game.

Definition decide (P : Prop) : {P} + {~ P} := excluded_middle_informative P.

(** The axiom of choice, for a function that matters only where [needed] holds. *)
Lemma choose_where {A B : Type} (default : B) (needed : A -> Prop) (good : A -> B -> Prop) :
  (forall a, needed a -> exists b, good a b) -> exists f, forall a, needed a -> good a (f a).
Proof.
  intros some. exists (fun a => epsilon (inhabits default) (good a)).
  intros a Ha. apply epsilon_spec, some, Ha.
Qed.

Section Basics.
Context `{setting}.

Lemma at_least_refl i v : at_least i v v.
Proof. destruct v; simpl; auto using prefers_refl. Qed.

Lemma at_least_trans i a b c : at_least i a b -> at_least i b c -> at_least i a c.
Proof. destruct a, b, c; simpl; eauto using prefers_trans, careless_prefers. Qed.

Lemma at_least_worst i v : at_least i v Worst.
Proof. now destruct v. Qed.

Lemma at_least_careless i v u : careless i -> at_least i v u.
Proof. destruct v, u; simpl; auto using careless_prefers. Qed.

Lemma alone_refl i d : alone i d d.
Proof. now intros j _. Qed.

Lemma one_deviator i j d e : alone i d e -> alone j d e -> d <> e -> i = j.
Proof.
  intros Hi Hj differ. apply NNPP. intros distinct. apply differ. extensionality k.
  destruct (classic (k = i)) as [-> | other]; auto.
Qed.

(** Only a play that ends can bring such a value. *)
Definition must_end (v : value) : Prop := endless_worst = true /\ v <> Worst.

Context {G : game}.

Definition post_allows (p : position G) : value -> Prop := meets (post p).

(** No play from [p] goes on for ever among the positions of a set. *)
Definition ends_within (set : position G -> Prop) : position G -> Prop :=
  Acc (fun q p => set q /\ final p = false /\ exists d, legal p d /\ q = next p d).

Definition all_plays_end : position G -> Prop := ends_within (fun _ => True).

(** Both kinds of equilibrium outcome at once: play must end from every subgame if [ending] holds. *)
Definition achieved (ending : Prop) (p : position G) (v : value) : Prop :=
  exists f s, equilibrium p f s /\ yields p f s [] v /\ (ending -> play_ends p s).

Lemma achieved_outcome ending p v : achieved ending p v -> equilibrium_outcome p v.
Proof. intros (f & s & ? & ? & _). now exists f, s. Qed.

Lemma outcome_achieved p v : equilibrium_outcome p v -> achieved False p v.
Proof. intros (f & s & ? & ?). exists f, s. tauto. Qed.

Lemma achieved_ending (ending : Prop) p v : ending -> achieved ending p v <-> ending_equilibrium_outcome p v.
Proof. intros ends. split; intros (f & s & ?); exists f, s; tauto. Qed.

Lemma achieved_weaken (strong weak : Prop) p v : (weak -> strong) -> achieved strong p v -> achieved weak p v.
Proof. intros implies (f & s & ?). exists f, s. tauto. Qed.

End Basics.

Lemma same_outcomes_same_claims `{setting} {A B : game} (p : position A) (q : position B) k F :
  (forall v, achieved False p v <-> achieved False q v) -> claim_holds p k F <-> claim_holds q k F.
Proof.
  intros same_achieved. assert (same : forall v, equilibrium_outcome p v <-> equilibrium_outcome q v).
  { intros v. split; intros ?%outcome_achieved%same_achieved; eauto using achieved_outcome. }
  destruct k; simpl; now setoid_rewrite same.
Qed.
