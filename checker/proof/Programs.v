(** The game of a mechanism, by the paper's operational semantics. A block is a nest of [Sequence]s, and a chain of
    `else if` is a nest of [If]s. Expressions are total functions of the state, so there are no faults here. *)

Require Import List MPL.Game.
Import ListNotations.

Section Statements.
Context {agent move state : Type}.

Record choice := {
  offers : state -> agent -> move -> Prop;
  may_play : state -> (agent -> move) -> Prop;
  effect : state -> (agent -> move) -> state;
}.

Inductive statement :=
| Skip
| Assign (update : state -> state)
| Choose (c : choice)
| Sequence (a b : statement)
| If (test : state -> bool) (a b : statement)
| While (test : state -> bool) (body : statement).

(** What remains to be run, and the state. *)
Definition configuration : Type := list statement * state.

Definition step (now : configuration) (d : agent -> move) : configuration :=
  match now with
  | ([], s) => now
  | (Skip :: rest, s) => (rest, s)
  | (Assign update :: rest, s) => (rest, update s)
  | (Choose c :: rest, s) => (rest, effect c s d)
  | (Sequence a b :: rest, s) => (a :: b :: rest, s)
  | (If test a b :: rest, s) => ((if test s then a else b) :: rest, s)
  | (While test body :: rest, s) => (if test s then body :: While test body :: rest else rest, s)
  end.

End Statements.

Section Programs.
Context `{setting} {state : Type}.

Definition no_say (_ : agent) (m : move) : Prop := m = some_move.

Definition program_game (postcondition : state -> outcome -> Prop) : game := {|
  position := @configuration agent move state;
  final now := match fst now with [] => true | _ => false end;
  menu now := match fst now with Choose c :: _ => offers c (snd now) | _ => no_say end;
  playable now d := match fst now with Choose c :: _ => may_play c (snd now) d | _ => True end;
  next := step;
  post now := postcondition (snd now);
|}.

End Programs.
