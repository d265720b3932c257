(** The records of tables (docs/tables.md). A record stands for all states that agree with the cells that it sets, so
    several records may stand for one state, with different entries. Tables.v is therefore applied to a game whose
    positions are the records themselves. Each has the equilibrium outcomes of every state that it stands for. *)

From MPL Require Import Basics Silence Programs Derivations Sources Cases.

Section Records.
Context {src : source} {p : parameters src}.
#[local] Instance of_these_parameters : setting := setting_of p.
Context {D : derivation (mechanism src p)}.
Notation partial := (@partial src).
Notation game_of_cuts := (game_of_cuts D (postcondition src p)).

(** Where a look-up ends: at the list of the outcomes that `post` allows, or at a record. *)
Inductive found := PostList (allowed : outcome -> Prop) | RecordAt (k : cuts D) (w : partial).

(** Which records there are, and what the checker works out at each. *)
Record records := {
  columns : cuts D -> cell src -> bool;
  has_record : cuts D -> partial -> Prop;
  listed_menus : cuts D -> partial -> agent -> move -> Prop;
  may_be_played : cuts D -> partial -> profile -> Prop;
  found_after : cuts D -> partial -> profile -> found;
}.

Variable R : records.

Definition in_columns (k : cuts D) (w : partial) : partial := fun c => if columns R k c then w c else None.

(** A look-up that is not stuck. Of the evaluator it takes only this: a result holds whatever the unset cells are. *)
Inductive looks_up : @predicate _ (state_type src) (cuts D) -> partial -> found -> Prop :=
| look_post w allowed :
    (forall s, covers p w s -> forall o, postcondition src p s o <-> allowed o) -> looks_up Post w (PostList allowed)
| look_cut k w : has_record R k (in_columns k w) -> looks_up (Cut k) w (RecordAt k (in_columns k w))
| look_after a Q w w' r :
    (forall s, covers p w s -> exists s', runs ([a], s) s' /\ covers p w' s') ->
    looks_up Q w' r -> looks_up (After a Q) w r
| look_split test P Q w (holds : bool) r :
    (forall s, covers p w s -> test s = holds) ->
    looks_up (if holds then P else Q) w r -> looks_up (Split test P Q) w r.

Definition game_of_records : game := {|
  position := found;
  final r := match r with PostList _ => true | RecordAt _ _ => false end;
  menu r := match r with PostList _ => no_say | RecordAt k w => listed_menus R k w end;
  playable r d := match r with PostList _ => True | RecordAt k w => may_be_played R k w d end;
  next r d := match r with PostList _ => r | RecordAt k w => found_after R k w d end;
  post r o := match r with PostList allowed => allowed o | RecordAt _ _ => False end;
|}.

(** At each record the menus are listed and the prescriptions evaluated, and after each profile the next predicate is
    looked up. *)
Definition profiles_are_played : Prop :=
  forall k w, has_record R k w ->
    (forall s, covers p w s -> forall i m, offers (cut_moves D k) s i m <-> listed_menus R k w i m) /\
    forall d, (forall i, listed_menus R k w i (d i)) -> exists w',
      (forall s, covers p w s -> may_play (cut_moves D k) s d <-> may_be_played R k w d) /\
      (forall s, covers p w s -> covers p w' (effect (cut_moves D k) s d)) /\
      looks_up (cut_next D k) w' (found_after R k w d).

Inductive represents : position game_of_cuts -> position game_of_records -> Prop :=
| represents_post s allowed :
    (forall o, postcondition src p s o <-> allowed o) -> represents (AtPost s) (PostList allowed)
| represents_cut k s w : has_record R k w -> covers p w s -> represents (AtCut k s) (RecordAt k w).

Lemma look_up_represents P w r : looks_up P w r -> forall s, covers p w s -> represents (follow P s) r.
Proof.
  induction 1 as [| k w | a Q w w' r run _ IH | test P Q w holds r tested _ IH]; intros s covered; simpl.
  - constructor. auto.
  - constructor; [assumption |]. intros c x. unfold in_columns. destruct (columns R k c); [apply covered | easy].
  - destruct (run s covered) as (s' & ran & ?). rewrite (result_of_run _ _ _ ran). auto.
  - rewrite (tested s covered). destruct holds; auto.
Qed.

Lemma records_in_step : profiles_are_played -> forall q r, represents q r -> in_step represents q r.
Proof.
  intros played q r [s allowed same | k s w is_record covered]; [now apply both_end |].
  destruct (played k w is_record) as [menus onwards]. specialize (menus s covered).
  apply both_move; try reflexivity.
  - intros d. split; intros is_legal i; apply menus, is_legal.
  - intros d is_legal. destruct (onwards d) as (w' & same & _); [intros i; apply menus, is_legal | now apply same].
  - intros d is_legal. destruct (onwards d) as (w' & _ & moved & looked_up); [intros i; apply menus, is_legal |].
    apply (look_up_represents _ _ _ looked_up), moved, covered.
Qed.

Theorem records_may_overlap w r s ending v :
  profiles_are_played -> looks_up (precondition D) w r -> covers p w s ->
  achieved ending (start_of p s) v <-> @achieved _ game_of_records ending r v.
Proof.
  intros played looked_up covered. pose proof (look_up_represents _ _ _ looked_up s covered) as at_root.
  rewrite <- (silence_does_not_matter _ (records_in_step played) ending _ r v at_root).
  exact (same_equilibria _ _ _ _ _ _ (is_derived D) ending s v).
Qed.

End Records.

Arguments records {src p} D.
