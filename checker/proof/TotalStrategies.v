(** What the claims about a named strategy mean in a game with totals, in one case. Nothing here speaks of a
    derived game. *)

Require Import List Reals MPL.Totals.
Import ListNotations.

Section TotalStrategies.
Context `{names} {G : game} (start : position G).
Notation after := (after start).

(** The strategy's move for each agent. For one who has no say at a position, that is the one move in its menu. *)
Variable rule : position G -> profile.

Definition named : strategies := fun h => rule (after h).

(** `equilibrium S` *)
Definition is_an_equilibrium : Prop := exists f, respects_post start f /\ subgame_perfect start f named.

(** At a choice, the profile is in the menus and the [followers] follow the strategy. *)
Definition allowed (followers : agent -> Prop) (p : position G) (d : profile) : Prop :=
  turn_at p = Choosing -> legal p d /\ forall i, followers i -> d i = rule p i.

Fixpoint followed (followers : agent -> Prop) (h : history) : Prop :=
  match h with
  | [] => True
  | d :: earlier => followed followers earlier /\ way (after earlier) d /\ allowed followers (after earlier) d
  end.

Definition obeys (followers : agent -> Prop) (s : strategies) : Prop :=
  forall h, followed followers h -> allowed followers (after h) (s h).

(** `playing S by followers yields F` *)
Definition guarantees (followers : agent -> Prop) (opening : account) (F : outcome -> Prop) : Prop :=
  let fitting f := forall z, followed followers z -> over (after z) = true -> post (after z) (f z) in
  (exists f, fitting f) /\
  forall f s, fitting f -> obeys followers s -> exists v, has_value start f (pure s) [] v /\ F (worth opening v).

Definition only (i : agent) : agent -> Prop := eq i.
Definition nobody : agent -> Prop := fun _ => False.

(** `dominant S by i`. The agent follows in [s] and has any strategy in [t]. The others have the same
    strategies in both. *)
Definition dominant (i : agent) : Prop :=
  forall f s t, respects_post start f -> within_menus start s -> obeys (only i) s -> within_menus start t ->
    (forall h, alone i (t h) (s h)) -> no_worse start i f [] (pure s) (pure t).

(** A scenario says what the agents do and what chance draws, which may be a value of probability 0. *)
Definition scenario (s : strategies) : Prop :=
  forall h, possible start h -> over (after h) = false -> way (after h) (s h).

(** Its next [n] steps from [h]. They are fewer if the game ends. *)
Fixpoint course (s : strategies) (n : nat) (h : history) : list profile :=
  match n, over (after h) with S m, false => s h :: course s m (s h :: h) | _, _ => [] end.

Definition has_total (f : history -> outcome) (s : strategies) (h : history) (v : outcome) : Prop :=
  forall c, Un_cv (fun n => total start f h (course s n h) c) (v c).

(** `obviously dominant S by i`. The agent has followed as far as [h]. In [s] it goes on following, and in [t] it leaves
    at [h]. The two sides need have nothing else in common. *)
Definition obviously_dominant (i : agent) : Prop :=
  forall h f s g t, followed (only i) h -> turn_at (after h) = Choosing ->
    respects_post start f -> scenario s -> obeys (only i) s ->
    respects_post start g -> scenario t -> t h i <> rule (after h) i ->
    exists v u, has_total f s h v /\ has_total g t h u /\ lex (order G i) v u.

(** As long as the [followers] follow, no menu is empty and their rules are in their menus. All else is a fault. *)
Definition no_fault (followers : agent -> Prop) : Prop :=
  forall h, followed followers h -> exists d, allowed followers (after h) d.

End TotalStrategies.
