(** Evidence by tables (docs/tables.md), in one case. Each hypothesis has the name of the checker's condition. *)

Require Import Wf_nat.
Require Import MPL.Basics MPL.Loops MPL.Choice MPL.Stages.

Section Tables.
Context `{setting} {G : game}.
Implicit Type p q : position G.

Definition set := value -> Prop.

(** The entries of the records. A position with no record has no row and no bound. *)
Record tables := {
  has_row : position G -> set;
  row_witness : position G -> value -> profile;
  row_rank : position G -> value -> nat;
  bound_of_stage : position G -> nat -> option set;
  row_values : list value;
  tables_are_finite : forall p v, has_row p v -> In v row_values;
}.

Variable T : tables.

(** ** Look-ups. At `post`, each allowed outcome has a row of rank 1, and they are a bound of stage 0. *)

Definition rows q : set := if final q then post_allows q else has_row T q.

Definition rank q v : nat := if final q then 1 else row_rank T q v.

Fixpoint latest_bound q (n : nat) : option set :=
  match n with
  | 0 => None
  | S m => match bound_of_stage T q n with Some U => Some U | None => latest_bound q m end
  end.

Definition bound_up_to q (n : nat) : option set := if final q then Some (post_allows q) else latest_bound q n.

Definition deter (threats : set) (i : agent) (v : value) : Prop := careless i \/ exists u, threats u /\ at_least i v u.

(** ** What is checked *)

Record row_checked p (v : value) (d : profile) : Prop := {
  WorstNotAllowed : v = Worst -> endless_worst = true;
  ProfileWithoutOutcome : forall e, legal p e -> exists u, rows (next p e) u;
  WitnessOutsideMenu : legal p d;
  WitnessNotPrescribed : playable p d;
  WitnessMissesOutcome : rows (next p d) v;
  DeviationPays : forall i e, legal p e -> e <> d -> alone i e d -> deter (rows (next p e)) i v;
  RankDoesNotFall : row_rank T p v <> 0 -> 0 < rank (next p d) v < row_rank T p v;
  EndlessPlay : endless_worst = true -> v <> Worst -> row_rank T p v <> 0;
}.

Definition leaves_room (bound : option set) (v : value) : Prop := match bound with Some U => U v | None => True end.

(** For a bound of stage [S n], the values to be dealt with after a profile. *)
Definition candidate q (n : nat) (v : value) : Prop :=
  match v, endless_worst with
  | Worst, false => False
  | Proper _, true => exists U, bound_up_to q (S n) = Some U /\ U v
  | _, _ => leaves_room (bound_up_to q n) v
  end.

Definition blocked p (n : nat) (d : profile) (v : value) : Prop :=
  exists i e U, legal p e /\ alone i e d /\ bound_up_to (next p e) n = Some U /\ ~ deter U i v.

Definition some_successor_is_empty p (n : nat) : Prop :=
  exists e U, legal p e /\ bound_up_to (next p e) n = Some U /\ forall u, ~ U u.

Record bound_checked p (n : nat) (U : set) : Prop := {
  CircularBound : endless_worst = true -> forall d, legal p d -> playable p d -> bound_up_to (next p d) (S n) <> None;
  BoundTooSmall : forall d v, legal p d -> playable p d -> candidate (next p d) n v -> U v \/ blocked p n d v;
}.

Definition records_checked : Prop :=
  forall p, final p = false ->
    (forall v, has_row T p v -> row_checked p v (row_witness T p v)) /\
    (forall n U, bound_of_stage T p (S n) = Some U -> some_successor_is_empty p n \/ bound_checked p n U).

Hypothesis checked : records_checked.

(** ** Rows are equilibrium outcomes *)

Lemma row_is_checked p v : rows p v -> final p = false -> row_checked p v (row_witness T p v).
Proof. unfold rows. intros member goes_on. rewrite goes_on in member. now apply checked. Qed.

Lemma rows_justified : justified rows (row_witness T) (fun _ _ _ => True).
Proof.
  split; intros p v member over; try (destruct (row_is_checked p v member over) as [? no_gap ? ? ? deterred]; auto).
  - unfold rows in member. now rewrite over in member.
  - intros i d ? ? ?. destruct (deterred i d) as [? | (u & ? & ?)]; eauto.
    destruct (no_gap d); eauto using at_least_careless.
Qed.

Lemma ranked_row_ends p v : rows p v -> rank p v <> 0 -> chosen_play_ends (row_witness T) v p.
Proof.
  apply (ranked_play_ends _ _ _ rows_justified v (ltof _ (fun q => rank q v)) (fun q => rank q v <> 0)).
  - apply well_founded_ltof.
  - intros r q member ranked goes_on _. pose proof (RankDoesNotFall _ _ _ (row_is_checked r v member goes_on)).
    unfold ltof, q. replace (rank r v) with (row_rank T r v) in * by (unfold rank; now rewrite goes_on). lia.
Qed.

(** The verdict says that play ends if no row has rank 0. *)
Definition all_rows_ranked : Prop := forall p v, rows p v -> rank p v <> 0.

Theorem rows_are_outcomes p v : rows p v -> achieved all_rows_ranked p v.
Proof.
  intros member. apply (achieved_weaken (all_chosen_plays_end rows (row_witness T))).
  { intros ranked q u ?. auto using ranked_row_ends. }
  destruct endless_worst eqn:is_worst.
  - apply (loop_rule_endless_worst _ _ _ rows_justified); auto. intros q o member'.
    apply ranked_row_ends; [assumption |].
    unfold rank. destruct (final q) eqn:over; [easy |]. now apply (EndlessPlay _ _ _ (row_is_checked _ _ member' over)).
  - apply (loop_rule_finitely_many _ _ _ rows_justified (row_values T)); auto.
    + intros q member'. destruct (final q) eqn:over; [unfold rows in member'; now rewrite over in member' |].
      now rewrite (WorstNotAllowed _ _ _ (row_is_checked _ _ member' over)) in is_worst.
    + unfold rows. intros q u member' goes_on. rewrite goes_on in member'. eauto using tables_are_finite.
Qed.

Corollary play_ends_by_tables p v : all_rows_ranked -> rows p v -> ending_equilibrium_outcome p v.
Proof. intros ranked member. now apply (achieved_ending _ _ _ ranked), rows_are_outcomes. Qed.

(** ** Bounds hold all equilibrium outcomes *)

Definition in_stage (b : position G * nat) : set := leaves_room (bound_of_stage T (fst b) (S (snd b))).

Lemma room_up_to q n v :
  equilibrium_outcome q v -> (final q = false -> forall k, k < n -> in_stage (q, k) v) ->
  leaves_room (bound_up_to q n) v.
Proof.
  intros is_outcome stages. unfold bound_up_to. destruct (final q) eqn:over; [now apply final_outcome_allowed |].
  induction n as [| n IH]; simpl; [easy |]. pose proof (stages eq_refl n (le_n _)) as last. unfold in_stage in last.
  simpl in last. destruct (bound_of_stage T q (S n)); auto.
Qed.

Lemma stages_well_founded :
  well_founded (fun y x : position G * nat * nat =>
    snd (fst y) < snd (fst x) \/ snd (fst y) <= snd (fst x) /\ snd y < snd x).
Proof.
  intros [[p n] m]. revert p m. induction (lt_wf n) as [n _ outer]. intros p m. revert p.
  induction (lt_wf m) as [m _ inner]. constructor. intros [[q n'] m']. simpl. intros fell.
  destruct (Nat.eq_dec n' n) as [-> | ?]; [apply inner | apply outer]; lia.
Qed.

Lemma each_stage_is_right : forall b, is_right _ fst in_stage b.
Proof.
  apply (stage_induction _ _ _ (fun c b => snd c < snd b) (fun c b => snd c <= snd b) stages_well_founded).
  intros [p n] v d. simpl. intros goes_on is_outcome [is_legal is_playable kept deterred no_gap] earlier same_stage.
  assert (known : forall q u, equilibrium_outcome q u -> leaves_room (bound_up_to q n) u).
  { intros q u ?. apply room_up_to; [assumption |]. intros ? k ?. now apply (earlier (q, k)). }
  unfold in_stage. simpl. destruct (bound_of_stage T p (S n)) as [U |] eqn:is_bound; [simpl | easy].
  destruct (proj2 (checked p goes_on) n U is_bound) as [(e & V & ? & is_V & empty) | [grounded covers]].
  { destruct (no_gap e) as [u member%known]; [assumption |]. rewrite is_V in member. now apply empty in member. }
  destruct (covers d v is_legal is_playable) as [| (i & e & V & ? & ? & is_V & pays)]; [| assumption |].
  - unfold candidate. destruct v as [| o], endless_worst eqn:is_worst; auto.
    + apply worst_outcome_needs_setting in kept. congruence.
    + assert (room : leaves_room (bound_up_to (next p d) (S n)) (Proper o)).
      { apply room_up_to; [assumption |]. intros ? k ?. apply same_stage; simpl; auto with arith. now split. }
      specialize (grounded eq_refl d is_legal is_playable). destruct (bound_up_to (next p d) (S n)); [eauto | easy].
  - destruct pays, (deterred i e) as (u & member%known & ?); auto. rewrite is_V in member. right. now exists u.
Qed.

Theorem bounds_hold_all_outcomes q n v : equilibrium_outcome q v -> leaves_room (bound_up_to q n) v.
Proof. intros. apply room_up_to; [assumption |]. intros ? k _. now apply (each_stage_is_right (q, k)). Qed.

(** ** Verdicts *)

Variables (start : position G) (F : outcome -> Prop) (last_stage : nat).

Definition last_bound_within (wanted : set) : Prop :=
  forall v, leaves_room (bound_up_to start last_stage) v -> wanted v.

Record proof_checked (k : kind) : Prop := {
  OutcomeNotAttained : k = ClaimAttains -> forall o, F o -> rows start (Proper o);
  NoOutcomeMeetsFormula : k = ClaimSome -> exists v, rows start v /\ meets F v;
  NoEquilibriumShown : k = ClaimEvery -> exists v, rows start v;
  BoundBreaksFormula : k = ClaimEvery -> last_bound_within (meets F);
  BoundMeetsFormula : k = ClaimNo -> last_bound_within (fun v => ~ meets F v);
}.

(** [missing] is the outcome that the refutation of an `attains` names. *)
Record refutation_checked (k : kind) (missing : outcome) : Prop := {
  CaseNotCovered : k = ClaimAttains -> F missing;
  NotRefuted :
    match k with
    | ClaimAttains => last_bound_within (fun v => v <> Proper missing)
    | ClaimSome => last_bound_within (fun v => ~ meets F v)
    | ClaimEvery => last_bound_within (fun _ => False) \/ exists v, rows start v /\ ~ meets F v
    | ClaimNo => exists v, rows start v /\ meets F v
    end;
}.

Let shown v (member : rows start v) : equilibrium_outcome start v :=
  achieved_outcome _ _ _ (rows_are_outcomes _ _ member).
Let bounded := bounds_hold_all_outcomes start last_stage.

Theorem proof_by_tables k : proof_checked k -> claim_holds start k F.
Proof.
  intros [attained met exists_one all_meet none_meets]. unfold last_bound_within in *. destruct k; simpl; auto.
  - destruct met as (v & ? & ?); eauto.
  - destruct exists_one; eauto 6.
Qed.

Theorem refutation_by_tables k missing : refutation_checked k missing -> ~ claim_holds start k F.
Proof.
  intros [covered refuted]. unfold last_bound_within in *. destruct k; simpl.
  - intros holds. apply (refuted (Proper missing)); auto.
  - intros (v & ? & ?). apply (refuted v); auto.
  - intros [[v ?] holds]. destruct refuted as [empty | (u & ? & ?)]; eauto.
  - intros holds. destruct refuted as (v & ? & ?). apply (holds v); auto.
Qed.

End Tables.
