(** The derived games of docs/strategies.md, in one case. They are built from the source's game and not from its syntax:
    a position holds one of the source's positions, and the values of the new variables. *)

Require Import Reals MPL.Basics MPL.Orders MPL.Strategies.

Section DerivedGames.
Context `{source : setting} {G : game} (start : position G) (rule : position G -> profile).

(** The menus under `plays e when c`, if [c] holds of the [followers]. *)
Definition bound_menu (followers : agent -> Prop) (p : position G) (i : agent) (m : move) : Prop :=
  menu p i m /\ (followers i -> m = rule p i).

(** ** `playing S by followers` *)

Definition all_careless : setting := {|
  agent := agent; move := move; outcome := outcome; some_move := some_move; some_outcome := some_outcome;
  prefers _ _ _ := True; prefers_refl _ _ := I; prefers_trans _ _ _ _ _ _ := I;
  careless _ := True; careless_prefers _ _ _ _ := I; endless_worst := endless_worst;
|}.

Definition guarantee_game (followers : agent -> Prop) : @game all_careless :=
  @Build_game all_careless (position G) (@final _ G) (bound_menu followers) (fun _ _ => True) (@next _ G) (@post _ G).

(** ** `equilibrium S`, with no stopper *)

Definition prescribed_game : game := {|
  position := position G; final := final; menu := menu; playable p d := d = rule p; next := next; post := post;
|}.

(** ** Games with new agents

    Their positions are called spots. A `choose` of a new variable is a decision: one agent names the next spot. *)

Record additions := {
  new_agent : Type;
  spot : Type;
  new_outcome : Type;
  some_new_outcome : new_outcome;
  new_prefers : agent + new_agent -> new_outcome -> new_outcome -> Prop;
  new_refl : forall i a, new_prefers i a a;
  new_trans : forall i a b c, new_prefers i a b -> new_prefers i b c -> new_prefers i a c;
  new_careless : agent + new_agent -> Prop;
  new_careless_prefers : forall i a b, new_careless i -> new_prefers i a b;
  new_endless_worst : bool;
}.

Definition extended (A : additions) : setting := {|
  agent := agent + new_agent A; move := move + spot A; outcome := new_outcome A;
  some_move := inl some_move; some_outcome := some_new_outcome A;
  prefers := new_prefers A; prefers_refl := new_refl A; prefers_trans := new_trans A;
  careless := new_careless A; careless_prefers := new_careless_prefers A; endless_worst := new_endless_worst A;
|}.

Inductive node (A : additions) :=
| Over (allows : new_outcome A -> Prop)
| Moves (offers : agent -> move -> Prop) (may_play : profile -> Prop) (onwards : profile -> spot A)
| Decides (who : agent + new_agent A) (options : spot A -> Prop).

Definition source_moves {A} (D : @profile (extended A)) : profile :=
  fun i => match D (inl i) with inl m => m | inr _ => some_move end.

Definition game_of_nodes {A} (node_at : spot A -> node A) : @game (extended A) :=
  @Build_game (extended A) (spot A)
    (fun q => match node_at q with Over _ _ => true | _ => false end)
    (fun q a x =>
       match node_at q, a with
       | Moves _ offers _ _, inl i => exists m, x = inl m /\ offers i m
       | Decides _ who options, _ => if decide (a = who) then exists r, x = inr r /\ options r else x = inl some_move
       | _, _ => x = inl some_move
       end)
    (fun q D => match node_at q with Moves _ _ may_play _ => may_play (source_moves D) | _ => True end)
    (fun q D =>
       match node_at q with
       | Over _ _ => q
       | Moves _ _ _ onwards => onwards (source_moves D)
       | Decides _ who _ => match D who with inr r => r | inl _ => q end
       end)
    (fun q o => match node_at q with Over _ allows => allows o | _ => False end).

(** ** `equilibrium S`, with the stopper *)

Inductive stopper_spot := Opening | Halted | Playing (p : position G).

Program Definition one_stopper : additions := {|
  new_agent := unit; spot := stopper_spot; new_outcome := outcome; some_new_outcome := some_outcome;
  new_prefers a x y := match a return Prop with inl i => prefers i x y | inr _ => True end;
  new_careless a := match a return Prop with inl i => careless i | inr _ => False end;
  new_endless_worst := endless_worst;
|}.
Next Obligation. destruct i; auto using prefers_refl. Qed.
Next Obligation. destruct i; eauto using prefers_trans. Qed.
Next Obligation. destruct i; auto using careless_prefers. Qed.

Definition stopper_node (q : stopper_spot) : node one_stopper :=
  match q with
  | Opening => Decides one_stopper (inr tt) (fun r => r = Halted \/ r = Playing start)
  | Halted => Over one_stopper (fun o => o = some_outcome)
  | Playing p =>
      if final p then Over one_stopper (post p)
      else Moves one_stopper (menu p) (fun d => d = rule p) (fun d => Playing (next p d))
  end.

Definition stopper_game : @game (extended one_stopper) := game_of_nodes (A := one_stopper) stopper_node.

(** ** `dominant S` and `obviously dominant S` *)

Record trial := {
  obviously : bool;
  concerned : agent -> Prop;
  (** Agent 1. *)
  picker : agent;
  judge : Type;
  (** The agent whose list a judge has, and `lex` of that list. *)
  client : judge -> agent;
  ranking : judge -> @order outcome;
  is_mover : position G -> agent -> Prop;
  may_be_stopped : bool;
}.

Variable T : trial.

(** Where play may not be stopped, the stopper never moves, and `post` says that [cut_short] is false. *)
Record judged_outcome := { source_outcome : outcome; leaves : bool; cut_short : bool }.

Definition dislike (flag : judged_outcome -> bool) : order := Number (fun o => if flag o then (-1)%R else 0%R).

Definition judged_order (a : agent + option (judge T)) : order :=
  match a with
  | inl _ => Number (fun _ => 0%R)
  | inr (Some j) => Lex (order_through source_outcome (ranking T j)) (dislike leaves)
  | inr None => dislike cut_short
  end.

(** The stage is BEFORE in [Asking] and [Before], and TRYING in [Trying] and [Ruling]. Elsewhere it is LEFT if [gone]
    holds, and otherwise FOLLOWING. *)
Inductive judged_spot :=
| Picking
| Asking (j : judge T) (p : position G)
| Before (j : judge T) (p : position G)
| Trying (j : judge T) (p : position G)
| Ruling (j : judge T) (p : position G) (tried : profile)
| Ruled (j : judge T) (gone : bool) (p : position G)
| Stopping (j : judge T) (gone : bool) (p : position G)
| Stopped (gone : bool)
| Later (j : judge T) (gone : bool) (p : position G).

Program Definition judges : additions := {|
  new_agent := option (judge T); spot := judged_spot; new_outcome := judged_outcome;
  some_new_outcome := Build_judged_outcome some_outcome false false;
  new_prefers a := good (judged_order a);
  new_refl a := proj1 (orders_are_preorders (judged_order a));
  new_trans a := proj2 (orders_are_preorders (judged_order a));
  new_careless a := match a return Prop with inl _ => True | inr _ => False end;
  new_endless_worst := endless_worst || may_be_stopped T;
|}.
Next Obligation. destruct i; [now right | easy]. Qed.

Definition bound (j : judge T) (gone : bool) : agent -> Prop := if gone then nobody else only (client T j).

Definition source_choice j gone p : (profile -> judged_spot) -> node judges :=
  Moves judges (bound_menu (bound j gone) p) (fun _ => True).

Definition source_post gone (p : position G) : node judges :=
  Over judges (fun o => post p (source_outcome o) /\ leaves o = gone /\ cut_short o = false).

Definition after_trial j gone p : judged_spot := if may_be_stopped T then Stopping j gone p else Later j gone p.

Definition taken_back j p (d : profile) : profile := fun i => if decide (i = client T j) then rule p i else d i.

Definition judged_node (q : judged_spot) : node judges :=
  let is_rule j p (d : profile) := decide (d (client T j) = rule p (client T j)) in
  match q with
  | Picking => Decides judges (inl (picker T)) (fun r => exists j, concerned T (client T j) /\ r = Asking j start)
  | Asking j p =>
      if final p then source_post false p
      else Decides judges (inl (picker T)) (fun r => r = Before j p \/ is_mover T p (client T j) /\ r = Trying j p)
  | Before j p => source_choice j false p (fun d => Asking j (next p d))
  | Trying j p =>
      if obviously T then Decides judges (inr (Some j)) (fun r => r = Ruled j false p \/ r = Ruled j true p)
      else source_choice j true p (fun d => if is_rule j p d then after_trial j false (next p d) else Ruling j p d)
  | Ruling j p d =>
      Decides judges (inr (Some j))
        (fun r => r = after_trial j false (next p (taken_back j p d)) \/ r = after_trial j true (next p d))
  | Ruled j gone p =>
      source_choice j gone p (fun d => after_trial j (if is_rule j p d then false else gone) (next p d))
  | Stopping j gone p => Decides judges (inr None) (fun r => r = Stopped gone \/ r = Later j gone p)
  | Stopped gone => Over judges (fun o => leaves o = gone /\ cut_short o = true)
  | Later j gone p =>
      if final p then source_post gone p else source_choice j gone p (fun d => Later j gone (next p d))
  end.

Definition judged_game : @game (extended judges) := game_of_nodes (A := judges) judged_node.

(** What the judges' lists must be. Rankings.v shows that those of `total_orders` are. *)
Record fair_judges : Prop := {
  each_has_a_judge : forall i, exists j, client T j = i;
  rankings_are_total : forall j a b, good (ranking T j) a b \/ good (ranking T j) b a;
  rankings_agree : forall i a b, prefers i a b <-> forall j, client T j = i -> good (ranking T j) a b;
}.

(** What holds of each source, and of the derived game unless it has a fault. *)
Record well_formed : Prop := {
  nobody_is_careless : forall i, ~ careless i;
  only_movers_leave : forall p i m, menu p i m -> m <> rule p i -> is_mover T p i;
  stops_only_under_any : may_be_stopped T = true -> endless_worst = false;
  no_empty_menu : no_fault start rule nobody;
  rules_in_menus : forall i, concerned T i -> no_fault start rule (only i);
}.

End DerivedGames.
