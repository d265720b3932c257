(** What the claims about a named strategy mean in a game with totals, in one case. Nothing here speaks of a
    derived game. *)

Require Import List MPL.Totals.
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

(** As long as the [followers] follow, no menu is empty and their rules are in their menus. All else is a fault. *)
Definition no_fault (followers : agent -> Prop) : Prop :=
  forall h, followed followers h -> exists d, allowed followers (after h) d.

End TotalStrategies.
