(** The Hoare rules (checker/src/derivation.rs). Tables and formulas speak of the game whose positions are cuts. If
    the rules fit together, that game has the same equilibrium outcomes as the mechanism's own. *)

Require Import ClassicalEpsilon.
Require Import MPL.Basics MPL.Silence MPL.Programs.

Section Derivations.
Context `{setting} {state cut : Type} (postcondition : state -> outcome -> Prop).
Notation statement := (@statement agent move state).
Notation mechanism := (program_game postcondition).

Inductive predicate :=
| Post
| Cut (k : cut)
| After (run : statement) (Q : predicate)
| Split (test : state -> bool) (P Q : predicate).

(** Each cut has one step that justifies it, which gives it its moves and its next predicate. *)
Variables (moves_of : cut -> @choice agent move state) (next_of : cut -> predicate).

Definition no_moves : @choice agent move state := {| offers _ := no_say; may_play _ _ := True; effect s _ := s |}.

Fixpoint choice_free (a : statement) : Prop :=
  match a with
  | Choose _ => False
  | Sequence a b | If _ a b => choice_free a /\ choice_free b
  | While _ body => choice_free body
  | _ => True
  end.

(** [derives loops P a Q] is {P} a {Q}. The rule for an assignment is a case of [by_run]. *)
Inductive derives (loops : bool) : predicate -> statement -> predicate -> Prop :=
| by_skip Q : derives loops Q Skip Q
| by_run a Q : choice_free a -> derives loops (After a Q) a Q
| by_choice k : derives loops (Cut k) (Choose (moves_of k)) (next_of k)
| by_composition P a R b Q : derives loops P a R -> derives loops R b Q -> derives loops P (Sequence a b) Q
| by_if test P a R b Q : derives loops P a Q -> derives loops R b Q -> derives loops (Split test P R) (If test a b) Q
| by_while test P body Q :
    loops = true -> derives loops P body (Split test P Q) -> derives loops (Split test P Q) (While test body) Q
| by_consequence k a Q : moves_of k = no_moves -> derives loops (next_of k) a Q -> derives loops (Cut k) a Q.

(** ** The game of cuts *)

Inductive runs : @configuration agent move state -> state -> Prop :=
| runs_done s : runs ([], s) s
| runs_on a rest s last : runs (step (a :: rest, s) pass) last -> runs (a :: rest, s) last.

Definition result (a : statement) (s : state) : option state :=
  if decide (exists last, runs ([a], s) last) then Some (epsilon (inhabits s) (runs ([a], s))) else None.

Lemma result_of_run a s last : runs ([a], s) last -> result a s = Some last.
Proof.
  intros ran. unfold result. destruct (decide _) as [ends | []]; [f_equal | eauto].
  generalize (epsilon_spec (inhabits s) _ ends). generalize (epsilon (inhabits s) (runs ([a], s))). clear ends.
  induction ran; inversion 1; subst; auto.
Qed.

(** Play is [Lost] in a statement that is run and never ends. *)
Inductive stop := AtPost (s : state) | AtCut (k : cut) (s : state) | Lost.

Fixpoint follow (P : predicate) (s : state) : stop :=
  match P with
  | Post => AtPost s
  | Cut k => AtCut k s
  | After a Q => match result a s with Some last => follow Q last | None => Lost end
  | Split test P Q => if test s then follow P s else follow Q s
  end.

Definition cut_game : game := {|
  position := stop;
  final p := match p with AtPost _ => true | _ => false end;
  menu p := match p with AtCut k s => offers (moves_of k) s | _ => no_say end;
  playable p d := match p with AtCut k s => may_play (moves_of k) s d | _ => True end;
  next p d := match p with AtCut k s => follow (next_of k) (effect (moves_of k) s d) | _ => p end;
  post p o := match p with AtPost s => postcondition s o | _ => False end;
|}.

(** ** A game between the two, in which following a predicate takes silent steps *)

Definition predicate_game : game := {|
  position := option (predicate * state);
  final p := match p with Some (Post, _) => true | _ => false end;
  menu p := match p with Some (Cut k, s) => offers (moves_of k) s | _ => no_say end;
  playable p d := match p with Some (Cut k, s) => may_play (moves_of k) s d | _ => True end;
  next p d :=
    match p with
    | Some (Cut k, s) => Some (next_of k, effect (moves_of k) s d)
    | Some (After a Q, s) => option_map (pair Q) (result a s)
    | Some (Split test P Q, s) => Some (if test s then P else Q, s)
    | _ => p
    end;
  post p o := match p with Some (_, s) => postcondition s o | None => False end;
|}.

Lemma nobody_moves {G : game} (p : position G) : final p = false -> menu p = no_say -> playable p pass -> silent p.
Proof.
  intros goes_on only ?. do 2 (split; [assumption |]). intros d. unfold legal. rewrite only.
  split; [intros each; extensionality i; apply each | now intros ->].
Qed.

Definition leads_to (p : position predicate_game) (q : position cut_game) : Prop :=
  q = match p with Some (P, s) => follow P s | None => Lost end.

Lemma predicates_in_step p q : leads_to p q -> in_step leads_to p q.
Proof.
  assert (lost : in_step leads_to None Lost) by now apply both_move.
  intros ->. destruct p as [[P s] |]; [| exact lost]. revert s. induction P; intros s.
  - now apply both_end.
  - now apply both_move.
  - apply right_waits; [now apply nobody_moves |]. simpl. destruct (result run s); simpl; auto.
  - apply right_waits; [now apply nobody_moves |]. simpl. destruct (test s); auto.
Qed.

(** ** The mechanism keeps in step with its derivation *)

Fixpoint stands_for (loops : bool) (P : predicate) (rest : list statement) : Prop :=
  match rest with [] => P = Post | a :: rest => exists Q, derives loops P a Q /\ stands_for loops Q rest end.

Inductive describes (loops : bool) : position mechanism -> position predicate_game -> Prop :=
| describes_rest P rest s : stands_for loops P rest -> describes loops (rest, s) (Some (P, s))
| describes_lost running rest s :
    Forall choice_free running -> ~ (exists last, runs (running, s) last) -> describes loops (running ++ rest, s) None.

Lemma choice_free_step a running rest s (moved := step (a :: running, s) pass) :
  Forall choice_free (a :: running) ->
  @silent _ mechanism (a :: running ++ rest, s) /\ Forall choice_free (fst moved) /\
  step (a :: running ++ rest, s) pass = (fst moved ++ rest, snd moved).
Proof.
  inversion 1 as [| ? ? free ?]; subst. split; [apply nobody_moves; now destruct a |].
  unfold moved. destruct a as [| | | | test | test]; simpl in *; try destruct (test s); simpl; intuition.
Qed.

Lemma run_in_step related rest q now last :
  runs now last -> Forall choice_free (fst now) ->
  @in_step _ mechanism predicate_game related (rest, last) q -> in_step related (fst now ++ rest, snd now) q.
Proof.
  induction 1 as [| a running s last _ IH]; [auto |]. intros free arrived.
  destruct (choice_free_step a running rest s free) as (is_silent & ? & moved).
  apply right_waits; [exact is_silent |].
  change (in_step related (step (a :: running ++ rest, s) pass) q). rewrite moved. auto.
Qed.

Lemma lost_in_step loops running rest s :
  Forall choice_free running -> ~ (exists last, runs (running, s) last) ->
  in_step (describes loops) (running ++ rest, s) None.
Proof.
  intros free never. destruct running as [| a running]; [destruct never; eauto using runs_done |].
  destruct (choice_free_step a running rest s free) as ((goes_on & ? & only) & ? & moved).
  destruct (@nobody_moves predicate_game None) as (_ & _ & only'); try easy.
  apply both_move; auto; [intros d; now rewrite only, only' | now intros d ->%only |]. intros d ->%only.
  change (describes loops (step (a :: running ++ rest, s) pass) None). rewrite moved.
  apply describes_lost; [assumption |]. rewrite <- surjective_pairing. intros [last ?]. eauto using runs_on.
Qed.

Lemma rule_in_step loops P a Q : derives loops P a Q ->
  forall rest, stands_for loops Q rest -> (forall s, in_step (describes loops) (rest, s) (Some (Q, s))) ->
  forall s, in_step (describes loops) (a :: rest, s) (Some (P, s)).
Proof.
  induction 1 as [| a Q free | | P a R b Q _ first second' second | | test P body Q ? ? _ | k a Q idle _ IH];
    intros rest described onwards s.
  - apply right_waits; [now apply nobody_moves | apply onwards].
  - apply left_waits; [now apply nobody_moves |]. simpl. unfold result. destruct (decide _) as [ends | never].
    + eapply (run_in_step _ rest _ ([a], s)); [apply (epsilon_spec (inhabits s) _ ends) | simpl; auto | apply onwards].
    + apply (lost_in_step loops [a]); auto.
  - apply both_move; try easy. intros d _. now constructor.
  - apply right_waits; [now apply nobody_moves |]. apply first; simpl; eauto.
  - apply both_move; try easy. intros d _. constructor. destruct (test s); simpl; eauto.
  - apply both_move; try easy. intros d _. constructor. destruct (test s); simpl; eauto 6 using by_while.
  - apply left_waits; [apply nobody_moves |]; simpl; rewrite ?idle; simpl; auto.
Qed.

Lemma mechanism_in_step loops p q : describes loops p q -> in_step (describes loops) p q.
Proof.
  intros [P rest s described | ? ? ? ? ?]; [| now apply lost_in_step]. revert P s described.
  induction rest as [| a rest IH]; simpl; [intros P s ->; now apply both_end |].
  intros P s (Q & ? & ?). eapply rule_in_step; eauto.
Qed.

(** ** The theorems *)

Variables (loops : bool) (root : predicate) (whole : statement).

(** The checker's other conditions on steps make them a derivation at all. *)
Hypothesis WrongConclusion : derives loops root whole Post.

Theorem same_equilibria ending s v :
  @achieved _ mechanism ending ([whole], s) v <-> @achieved _ cut_game ending (follow root s) v.
Proof.
  rewrite (silence_does_not_matter _ (mechanism_in_step loops) ending _ (Some (root, s))) by
    (constructor; simpl; eauto).
  now apply (silence_does_not_matter _ predicates_in_step).
Qed.

Theorem same_claims s k F : @claim_holds _ mechanism ([whole], s) k F <-> @claim_holds _ cut_game (follow root s) k F.
Proof. apply same_outcomes_same_claims, same_equilibria. Qed.

(** With no while rule, each play ends unless it is lost. *)
Theorem no_loops_no_endless_play s : loops = false -> @ends_within _ cut_game (fun p => p <> Lost) (follow root s).
Proof.
  intros no_loops. set (short := @ends_within _ cut_game _).
  assert (lost : short Lost) by (constructor; now intros q (? & _ & d & _ & ->)).
  assert (at_cut : forall k s, (forall s, short (follow (next_of k) s)) -> short (AtCut k s)).
  { intros k s' onwards. constructor. intros q (_ & _ & d & _ & ->). apply onwards. }
  assert (backwards :
    forall P a Q, derives loops P a Q -> (forall s, short (follow Q s)) -> forall s, short (follow P s)).
  { induction 1; intros onwards s'; simpl; auto; [destruct (result a s') | destruct (test s') | congruence]; auto. }
  apply (backwards _ _ _ WrongConclusion). constructor. now intros q (_ & ? & _).
Qed.

End Derivations.

Section Accepted.
Context `{setting} {state : Type}.
Notation statement := (@statement agent move state).

(** What derivation.rs accepts of a whole mechanism. *)
Record derivation (whole : statement) := {
  cuts : Type;
  cut_moves : cuts -> choice;
  cut_next : cuts -> predicate;
  uses_while : bool;
  precondition : predicate;
  is_derived : derives cut_moves cut_next uses_while precondition whole Post;
}.
Global Arguments cuts {whole}.
Global Arguments cut_moves {whole}.
Global Arguments cut_next {whole}.
Global Arguments uses_while {whole}.
Global Arguments precondition {whole}.
Global Arguments is_derived {whole}.

Definition game_of_cuts {whole} (D : derivation whole) postcondition : game :=
  cut_game postcondition (cut_moves D) (cut_next D).

(** Each mechanism has a derivation: take what remains to be run as the name of a cut. *)
Theorem derivation_exists (whole : statement) :
  exists (moves_of : list statement -> choice) next_of root, derives moves_of next_of true root whole Post.
Proof.
  pose (before := fix before (a : statement) rest Q : @predicate _ state (list statement) :=
    match a with
    | Skip => Q
    | Assign _ => After a Q
    | Choose _ => Cut (a :: rest)
    | Sequence a b => before a (b :: rest) (before b rest Q)
    | If test a b => Split test (before a rest Q) (before b rest Q)
    | While test _ => Split test (Cut (a :: rest)) Q
    end).
  pose (ahead := fix ahead rest := match rest with [] => Post | a :: rest => before a rest (ahead rest) end).
  exists (fun k => match k with Choose c :: _ => c | _ => no_moves end),
         (fun k => match k with While _ body :: _ => ahead (body :: k) | _ => ahead (tl k) end), (ahead [whole]).
  change Post with (ahead []). generalize (@nil statement).
  induction whole as [| | c | a first b second | test a yes b no | test body IH]; intros rest.
  - apply by_skip.
  - now apply by_run.
  - exact (by_choice _ _ _ (Choose c :: rest)).
  - exact (by_composition _ _ _ _ _ _ _ _ (first (b :: rest)) (second rest)).
  - apply by_if; [apply yes | apply no].
  - apply by_while, by_consequence; [reflexivity .. | exact (IH (While test body :: rest))].
Qed.

End Accepted.
