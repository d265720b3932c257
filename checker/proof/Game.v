(** What a verdict means. These are the definitions of section 3 of Pauly's paper, with menus and the two settings for
    plays without end. Everything is about one case: the parameters have their values.

    Only derived games (docs/strategies.md) use [careless] and [playable]. In a source as it is written, no agent is
    careless and every profile is playable. *)

Require Import List.
Import ListNotations.

Class setting := {
  agent : Type;
  move : Type;
  outcome : Type;
  (** No type of the language is empty. *)
  some_move : move;
  some_outcome : outcome;
  (** [prefers i a b]: agent [i] likes [a] at least as much as [b]. Outcomes may be incomparable. *)
  prefers : agent -> outcome -> outcome -> Prop;
  prefers_refl : forall i a, prefers i a a;
  prefers_trans : forall i a b c, prefers i a b -> prefers i b c -> prefers i a c;
  (** A careless agent finds any value as good as any other, the worst value too. *)
  careless : agent -> Prop;
  careless_prefers : forall i a b, careless i -> prefers i a b;
  (** True for `endless worst`, and false for `endless any`. *)
  endless_worst : bool;
}.

Section Games.
Context `{setting}.

Inductive value := Worst | Proper (o : outcome).

Definition at_least (i : agent) (v u : value) : Prop :=
  match v, u with
  | _, Worst => True
  | Worst, Proper _ => careless i
  | Proper a, Proper b => prefers i a b
  end.

(** All agents move at once. One who has no say at a position has a menu of one move there. *)
Definition profile := agent -> move.

(** No agent but [i] moves differently in the two profiles. *)
Definition alone (i : agent) (d e : profile) : Prop := forall j, j <> i -> d j = e j.

(** Any of these types and menus may be infinite. *)
Record game := {
  position : Type;
  final : position -> bool;
  menu : position -> agent -> move -> Prop;
  (** An equilibrium plays only such profiles. A deviation may be any move in the menu. *)
  playable : position -> profile -> Prop;
  next : position -> profile -> position;
  post : position -> outcome -> Prop;
}.
Global Arguments final {g}.
Global Arguments menu {g}.
Global Arguments playable {g}.
Global Arguments next {g}.
Global Arguments post {g}.

Context {G : game}.

Definition legal (p : position G) (d : profile) : Prop := forall i, menu p i (d i).

(** The profiles that have been played, the latest first. *)
Definition history := list profile.

(** An endless play has a profile for each time. *)
Fixpoint first (n : nat) (play : nat -> profile) : history :=
  match n with 0 => [] | S k => play k :: first k play end.

(** A strategy for each agent: [s h i] is the move of [i] after the history [h]. *)
Definition strategies := history -> profile.

Record outcome_function := {
  of_finished : history -> outcome;
  of_endless : (nat -> profile) -> outcome;
}.

Variable start : position G.

Fixpoint after (h : history) : position G :=
  match h with [] => start | d :: earlier => next (after earlier) d end.

(** Each possible history is the root of a subgame. *)
Inductive possible : history -> Prop :=
| possible_start : possible []
| possible_move h d : possible h -> final (after h) = false -> legal (after h) d -> possible (d :: h).

Definition within_menus (s : strategies) : Prop :=
  forall h, possible h -> final (after h) = false -> legal (after h) (s h).

Definition as_prescribed (s : strategies) : Prop :=
  forall h, possible h -> final (after h) = false -> playable (after h) (s h).

Definition respects_post (f : outcome_function) : Prop :=
  forall h, possible h -> final (after h) = true -> post (after h) (of_finished f h).

(** [finishes s h z]: from [h] on, the strategies play to the finished history [z]. *)
Inductive finishes (s : strategies) : history -> history -> Prop :=
| finishes_now h : final (after h) = true -> finishes s h h
| finishes_later h z : final (after h) = false -> finishes s (s h :: h) z -> finishes s h z.

Definition never_finishes (s : strategies) (h : history) (play : nat -> profile) : Prop :=
  first (length h) play = h /\
  forall n, length h <= n -> final (after (first n play)) = false /\ play n = s (first n play).

(** What the strategies bring from [h] on. There is exactly one such value (Plays.v). *)
Inductive yields (f : outcome_function) (s : strategies) (h : history) : value -> Prop :=
| yields_finished z : finishes s h z -> yields f s h (Proper (of_finished f z))
| yields_endless play :
    never_finishes s h play -> yields f s h (if endless_worst then Worst else Proper (of_endless f play)).

(** In each subgame, each agent likes the result at least as much as that of any other strategy of its own. *)
Definition subgame_perfect (f : outcome_function) (s : strategies) : Prop :=
  forall h i t v u,
    possible h -> within_menus t -> (forall g, alone i (t g) (s g)) ->
    yields f s h v -> yields f t h u -> at_least i v u.

Definition equilibrium (f : outcome_function) (s : strategies) : Prop :=
  respects_post f /\ within_menus s /\ as_prescribed s /\ subgame_perfect f s.

(** The paper's [wpre]. *)
Definition equilibrium_outcome (v : value) : Prop := exists f s, equilibrium f s /\ yields f s [] v.

(** What a verdict adds by "equilibrium play ends from every subgame". *)
Definition play_ends (s : strategies) : Prop := forall h, possible h -> exists z, finishes s h z.

Definition ending_equilibrium_outcome (v : value) : Prop :=
  exists f s, equilibrium f s /\ yields f s [] v /\ play_ends s.

Inductive kind := ClaimAttains | ClaimSome | ClaimEvery | ClaimNo.

Definition meets (F : outcome -> Prop) (v : value) : Prop := match v with Worst => False | Proper o => F o end.

(** A claim is true if this holds in each of its cases. *)
Definition claim_holds (k : kind) (F : outcome -> Prop) : Prop :=
  match k with
  | ClaimAttains => forall o, F o -> equilibrium_outcome (Proper o)
  | ClaimSome => exists v, equilibrium_outcome v /\ meets F v
  | ClaimEvery => (exists v, equilibrium_outcome v) /\ forall v, equilibrium_outcome v -> meets F v
  | ClaimNo => forall v, equilibrium_outcome v -> ~ meets F v
  end.

End Games.
