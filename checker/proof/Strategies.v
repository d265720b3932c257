(** What the claims about a named strategy mean, in one case. Nothing here speaks of a derived game. *)

Require Import List MPL.Game.
Import ListNotations.

Section Strategies.
Context `{setting} {G : game} (start : position G).

(** The strategy's move for each agent. For one who has no say at a position, that is the one move in its menu. *)
Variable rule : position G -> profile.

Definition named : strategies := fun h => rule (after start h).

(** `equilibrium S` *)
Definition is_an_equilibrium : Prop := exists f, respects_post start f /\ subgame_perfect start f named.

(** A profile in the menus in which the [followers] follow the strategy. *)
Definition allowed (followers : agent -> Prop) (p : position G) (d : profile) : Prop :=
  legal p d /\ forall i, followers i -> d i = rule p i.

Inductive followed (followers : agent -> Prop) : history -> Prop :=
| followed_start : followed followers []
| followed_move h d :
    followed followers h -> final (after start h) = false -> allowed followers (after start h) d ->
    followed followers (d :: h).

(** `playing S by followers yields F` *)
Definition guarantees (followers : agent -> Prop) (F : outcome -> Prop) : Prop :=
  (forall z, followed followers z -> final (after start z) = true ->
     (exists o, post (after start z) o) /\ forall o, post (after start z) o -> F o) /\
  (forall play, (forall n, followed followers (first n play)) -> endless_worst = false /\ forall o, F o).

Definition only (i : agent) : agent -> Prop := eq i.
Definition nobody : agent -> Prop := fun _ => False.

(** In [s], agent [i] has the named strategy, and the others have those of [t]. *)
Definition switches (i : agent) (t s : strategies) : Prop := forall h, s h i = named h i /\ alone i (s h) (t h).

(** `dominant S by i` *)
Definition dominant (i : agent) : Prop :=
  forall f t s v u,
    respects_post start f -> within_menus start t -> switches i t s ->
    yields start f s [] v -> yields start f t [] u -> at_least i v u.

(** `obviously dominant S by i`. The agent has followed as far as [h]. In [s] it goes on following, and in [t] it leaves
    at [h]. The others have any strategies in [s], and any in [t]. *)
Definition obviously_dominant (i : agent) : Prop :=
  forall f h others s t v u,
    respects_post start f -> followed (only i) h -> final (after start h) = false ->
    within_menus start others -> switches i others s -> within_menus start t -> t h i <> named h i ->
    yields start f s h v -> yields start f t h u -> at_least i v u.

Definition dominant_in_form (obviously : bool) : agent -> Prop := if obviously then obviously_dominant else dominant.

(** As long as the [followers] follow, no menu is empty and their rules are in their menus. All else is a fault. *)
Definition no_fault (followers : agent -> Prop) : Prop :=
  forall h, followed followers h -> final (after start h) = false -> exists d, allowed followers (after start h) d.

End Strategies.
