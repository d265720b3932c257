(** What a verdict means in a game with chance, earnings or discounting. Everything is about one case. This file stands
    in place of Game.v, and does not rest on it. *)

Require Import List Reals.
Import ListNotations.
Local Open Scope R_scope.

(** ** Lotteries: finite lists of a probability and a result *)

Definition lottery (A : Type) := list (R * A).

(** For a lottery, this is the expected value of [x]. *)
Fixpoint weighted {A} (L : list (R * A)) (x : A -> R) : R :=
  match L with [] => 0 | (w, a) :: others => w * x a + weighted others x end.

Definition is_lottery {A} (L : lottery A) : Prop := (forall w a, In (w, a) L -> 0 <= w) /\ weighted L (fun _ => 1) = 1.

(** The probability may be 0. *)
Definition among {A} (L : list (R * A)) (a : A) : Prop := exists w, In (w, a) L.

Definition surely {A} (a : A) : lottery A := [(1, a)].

Definition and_then {A B} (L : lottery A) (later : A -> lottery B) : lottery B :=
  flat_map (fun x => map (fun y => (fst x * fst y, snd y)) (later (snd x))) L.

(** ** Games *)

Class names := { agent : Type; move : Type; cell : Type; some_move : move }.

Section Totals.
Context `{names}.

Definition outcome := cell -> R.

(** An affine function of the outcome. *)
Record number := { constant : R; terms : list (R * cell) }.
Definition eval (k : number) (o : outcome) : R := constant k + weighted (terms k) o.

Fixpoint lex (order : list number) (a b : outcome) : Prop :=
  match order with [] => True | k :: others => eval k a > eval k b \/ eval k a = eval k b /\ lex others a b end.

(** What a step earns, and the factor by which it discounts all that comes later. *)
Record account := { earned : outcome; factor : cell -> R }.
Definition worth (a : account) (later : outcome) : outcome := fun c => earned a c + factor a c * later c.
Definition empty_account : account := {| earned _ := 0; factor _ := 1 |}.

(** One who has no say at a choice has a menu of one move there. What chance draws is written as a profile too. *)
Definition profile := agent -> move.
Definition alone (i : agent) (d e : profile) : Prop := forall j, j <> i -> d j = e j.

Inductive turn := Finished | Choosing | Drawing (L : lottery profile).

(** Positions and menus may be infinite. A careless agent has the order 0, or the empty one. *)
Record game := {
  position : Type;
  turn_at : position -> turn;
  menu : position -> agent -> move -> Prop;
  (** An equilibrium plays only such profiles. A deviation may be any move in the menu. *)
  playable : position -> profile -> Prop;
  next : position -> profile -> position;
  step : position -> profile -> account;
  post : position -> outcome -> Prop;
  order : agent -> list number;

  draws_are_lotteries : forall p L, turn_at p = Drawing L -> is_lottery L;
  factor_range : forall p d c, 0 < factor (step p d) c <= 1;
  discounted_alike : forall i k, In k (order i) ->
    exists pace, forall c p d, among (terms k) c -> factor (step p d) c = factor (step p d) pace;
}.
Global Arguments turn_at {g}.
Global Arguments menu {g}.
Global Arguments playable {g}.
Global Arguments next {g}.
Global Arguments step {g}.
Global Arguments post {g}.

Context {G : game}.

Definition over (p : position G) : bool := match turn_at p with Finished => true | _ => false end.

Definition legal (p : position G) (d : profile) : Prop := forall i, menu p i (d i).

Definition way (p : position G) (d : profile) : Prop :=
  match turn_at p with Finished => False | Choosing => legal p d | Drawing L => among L d end.

(** How play goes on, if the agents would pick by the lottery [picked]. *)
Definition chances (p : position G) (picked : lottery profile) : lottery profile :=
  match turn_at p with Drawing L => L | _ => picked end.

(** ** Values *)

(** The ways that have been taken, the latest first. *)
Definition history := list profile.

Variable start : position G.

Fixpoint after (h : history) : position G := match h with [] => start | d :: earlier => next (after earlier) d end.

(** Each possible history is the root of a subgame, even one of probability 0. *)
Fixpoint possible (h : history) : Prop :=
  match h with [] => True | d :: earlier => possible earlier /\ way (after earlier) d end.

Definition at_choice (h : history) : Prop := possible h /\ turn_at (after h) = Choosing.

(** An outcome function. *)
Definition respects_post (f : history -> outcome) : Prop :=
  forall h, possible h -> over (after h) = true -> post (after h) (f h).

(** What the agents do after each history. *)
Definition behaviour := history -> lottery profile.

(** The next [n] steps from [h], the earliest first, with their probability. They are fewer if the game ends. *)
Fixpoint plays (b : behaviour) (n : nat) (h : history) : lottery (list profile) :=
  match n, over (after h) with
  | S m, false =>
    and_then (chances (after h) (b h)) (fun d => and_then (plays b m (d :: h)) (fun later => surely (d :: later)))
  | _, _ => surely []
  end.

(** The discounted sum of what these steps earn, and of the outcome if they finish the game. *)
Fixpoint total (f : history -> outcome) (h : history) (steps : list profile) : outcome :=
  match steps with
  | [] => if over (after h) then f h else fun _ => 0
  | d :: later => worth (step (after h) d) (total f (d :: h) later)
  end.

(** The limit of the expected sums, as the horizon grows. *)
Definition has_value (f : history -> outcome) (b : behaviour) (h : history) (v : outcome) : Prop :=
  forall c, Un_cv (fun n => weighted (plays b n h) (fun steps => total f h steps c)) (v c).

(** From [h] on, both have a value, and agent [i] likes that of [b] at least as much. *)
Definition no_worse (i : agent) (f : history -> outcome) (h : history) (b other : behaviour) : Prop :=
  exists v u, has_value f b h v /\ has_value f other h u /\ lex (order G i) v u.

(** ** Pure strategies: [s h i] is the move of [i] after the history [h] *)

Definition strategies := history -> profile.

Definition pure (s : strategies) : behaviour := fun h => surely (s h).

Definition within_menus (s : strategies) : Prop := forall h, at_choice h -> legal (after h) (s h).

Definition subgame_perfect (f : history -> outcome) (s : strategies) : Prop :=
  forall h i t, possible h -> within_menus t -> (forall g, alone i (t g) (s g)) -> no_worse i f h (pure s) (pure t).

Definition equilibrium (f : history -> outcome) (s : strategies) : Prop :=
  respects_post f /\ within_menus s /\ (forall h, at_choice h -> playable (after h) (s h)) /\ subgame_perfect f s.

Definition equilibrium_outcome (v : outcome) : Prop := exists f s, equilibrium f s /\ has_value f (pure s) [] v.

(** ** Mixed strategies. A history holds the moves that were drawn, and not their probabilities. *)

Section Mixed.
(** A list of all agents, each once. *)
Variables (agents : list agent) (same : forall i j : agent, {i = j} + {i <> j}).

Definition mixed_strategies := history -> agent -> lottery move.

Fixpoint independently (own : agent -> lottery move) (movers : list agent) : lottery profile :=
  match movers with
  | [] => surely (fun _ => some_move)
  | i :: others => and_then (own i) (fun a =>
      and_then (independently own others) (fun d => surely (fun j => if same j i then a else d j)))
  end.

Definition mixed (s : mixed_strategies) : behaviour := fun h => independently (s h) agents.

Definition mixes_within_menus (s : mixed_strategies) : Prop :=
  forall h i, at_choice h -> is_lottery (s h i) /\ forall a, among (s h i) a -> menu (after h) i a.

Definition mixed_equilibrium (f : history -> outcome) (s : mixed_strategies) : Prop :=
  respects_post f /\ mixes_within_menus s /\ (forall h d, at_choice h -> among (mixed s h) d -> playable (after h) d) /\
  forall h i t, possible h -> mixes_within_menus t -> (forall g j, j <> i -> t g j = s g j) ->
    no_worse i f h (mixed s) (mixed t).

Definition mixed_equilibrium_outcome (v : outcome) : Prop :=
  exists f s, mixed_equilibrium f s /\ has_value f (mixed s) [] v.

End Mixed.

(** ** Claims *)

(** [opening] is the account of the statements that run before [start]. *)
Definition results (opening : account) (o : outcome) : Prop := exists v, equilibrium_outcome v /\ o = worth opening v.

Inductive kind := ClaimAttains | ClaimSome | ClaimEvery | ClaimNo.

Definition claim_holds (opening : account) (k : kind) (F : outcome -> Prop) : Prop :=
  match k with
  | ClaimAttains => forall o, F o -> results opening o
  | ClaimSome => exists o, results opening o /\ F o
  | ClaimEvery => (exists o, results opening o) /\ forall o, results opening o -> F o
  | ClaimNo => forall o, results opening o -> ~ F o
  end.

End Totals.
