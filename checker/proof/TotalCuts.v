(** A mechanism with totals and its game of cuts, or of records, have the same equilibrium outcomes. *)

Require Import MPL.Lotteries MPL.Fading MPL.Promises MPL.TotalSilence MPL.TotalSources.
Local Open Scope R_scope.

Section TotalCuts.
Context `{names} {state cut : Type} {orders : agent -> list number}.
Notation statement := (statement (state := state) orders).
Notation choice := (choice (state := state)).
Notation advance := (advance orders).

(** ** Derivations, as in Derivations.v. To run a block is to run its statements in turn. *)

Inductive predicate :=
| Post
| Cut (k : cut)
| After (run : statement) (Q : predicate)
| Split (test : state -> bool) (P Q : predicate).

Variables (moves_of : cut -> choice) (next_of : cut -> predicate).

Definition has_no_moves (c : choice) : Prop := forall s,
  drawn c s = None /\ offers c s = no_say /\ may_play c s pass /\ effect c s pass = s.

Inductive derives (loops : bool) : predicate -> list statement -> predicate -> Prop :=
| by_skip Q : derives loops Q [] Q
| by_run a Q : derives loops (After a Q) [a] Q
| by_choice k : derives loops (Cut k) [Choose _ (moves_of k)] (next_of k)
| by_composition P a R b Q : derives loops P a R -> derives loops R b Q -> derives loops P (a ++ b) Q
| by_if test P a R b Q : derives loops P a Q -> derives loops R b Q -> derives loops (Split test P R) [If _ test a b] Q
| by_while test P body Q :
    loops = true -> derives loops P body (Split test P Q) -> derives loops (Split test P Q) [While _ test body] Q
| by_consequence k a Q : has_no_moves (moves_of k) -> derives loops (next_of k) a Q -> derives loops (Cut k) a Q.

(** ** The game of cuts *)

(** What a statement does to the accounts, by docs/totals.md. *)
Definition book (a : statement) (s : state) (old : account) : account :=
  match a with
  | Earn _ amount => {| earned c := earned old c + factor old c * amount s c; factor := factor old |}
  | Discount _ factors => {| earned := earned old; factor c := factor old c * rate _ (factors s) c |}
  | _ => old
  end.

Definition is_stop (P : predicate) : Prop := match P with Post | Cut _ => True | _ => False end.

(** To run these statements and then follow the predicate leads, in so many steps, to a cut or to `post`. *)
Inductive leads : nat -> list statement -> predicate -> state -> account -> predicate -> state -> account -> Prop :=
| leads_here P s old : is_stop P -> leads 0 [] P s old P s old
| leads_after n a Q s old P' s' new : leads n [a] Q s old P' s' new -> leads n [] (After a Q) s old P' s' new
| leads_split n (test : state -> bool) P Q s old P' s' new :
    leads n [] (if test s then P else Q) s old P' s' new -> leads (S n) [] (Split test P Q) s old P' s' new
| leads_run n a more Q s old P' s' new (moved := advance (a :: more, s) pass) : (forall c, a <> Choose _ c) ->
    leads n (fst moved) Q (snd moved) (book a s old) P' s' new -> leads (S n) (a :: more) Q s old P' s' new.

Variables (a_cell : cell) (postcondition : state -> outcome -> Prop).

(** A position of [K] stands for a cut, or for `post`, with a state. A record stands for many states. *)
Context {K : game} (stands_for : position K -> predicate -> state -> Prop) (limit : option nat).

Definition arrives (P : predicate) (s : state) (a : account) (q : position K) : Prop :=
  exists n P' s', at_most limit n /\ leads n [] P s empty_account P' s' a /\ stands_for q P' s'.

Record is_game_of_cuts : Prop := {
  cut_orders : forall i, order K i = orders i;
  at_post : forall q s, stands_for q Post s -> turn_at q = Finished /\ forall o, post q o <-> postcondition s o;
  cut_turn : forall q k s, stands_for q (Cut k) s -> turn_at q = turn_of (moves_of k) s;
  cut_menus : forall q k s d, stands_for q (Cut k) s -> turn_at q = Choosing ->
    (legal q d <-> forall i, offers (moves_of k) s i (d i)) /\ (legal q d ->
      playable q d <-> may_play (moves_of k) s d);
  cut_ways : forall q k s d, stands_for q (Cut k) s -> way q d ->
    arrives (next_of k) (effect (moves_of k) s d) (step q d) (next q d);
}.

(** ** The mechanism keeps in step with it *)

Let M : game := mechanism_game orders a_cell postcondition.
Let running (rest : list statement) (s : state) : position M := (rest, s).

Variable loops : bool.

Inductive describes : predicate -> list statement -> Prop :=
| describes_end : describes Post []
| describes_more P a Q rest : derives loops P a Q -> describes Q rest -> describes P (a ++ rest).

Inductive begins : predicate -> list statement -> Prop :=
| begins_post : begins Post []
| begins_run a Q rest : describes Q rest -> begins (After a Q) (a :: rest)
| begins_choice k rest : describes (next_of k) rest -> begins (Cut k) (Choose _ (moves_of k) :: rest)
| begins_split (test : state -> bool) P Q a rest : (forall c, a <> Choose _ c) ->
    (forall s old, book a s old = old /\ snd (advance (a :: rest, s) pass) = s /\
                   describes (if test s then P else Q) (fst (advance (a :: rest, s) pass))) ->
    begins (Split test P Q) (a :: rest)
| begins_cut k rest : has_no_moves (moves_of k) -> describes (next_of k) rest -> begins (next_of k) rest ->
  begins (Cut k) rest.

Lemma described_begins P rest : describes P rest -> begins P rest.
Proof.
  induction 1 as [| P a Q rest derived later begun]; [constructor |]. revert rest later begun.
  induction derived; intros rest later begun; simpl; try (now constructor); [easy | | | |].
  - rewrite <- app_assoc. eauto using describes_more.
  - constructor; [easy |]. intros s old. simpl. destruct (test s); eauto using describes_more.
  - constructor; [easy |]. intros s old. simpl. do 2 (split; [easy |]). destruct (test s); [| easy].
    eapply describes_more; [eassumption |]. eapply (describes_more _ [_]); eauto using by_while.
  - apply begins_cut; eauto using describes_more.
Qed.

Lemma nobody_moves a rest s : (forall c, a <> Choose _ c) -> silent (running (a :: rest) s).
Proof.
  intros free. destruct a; try (now destruct (free c)); (do 2 (split; [easy |])); intros d;
    (split; [intros each; extensionality i; apply each | now intros -> i]).
Qed.

(** To book a statement is to compose the accounts with its own. *)
Lemma book_composes a rest s old : book a s old = compose old (step (running (a :: rest) s) pass).
Proof. apply same_account. intros c. destruct a; simpl; split; lra. Qed.

Lemma advance_within a more rest s (moved := advance (a :: more, s) pass) :
  next (running (a :: more ++ rest) s) pass = running (fst moved ++ rest) (snd moved).
Proof. unfold moved, running. destruct a; simpl; try destruct (test s); now rewrite <- ?app_assoc. Qed.

Lemma leading_is_gliding n first P s old P' s' new : leads n first P s old P' s' new -> forall rest, describes P rest ->
  is_stop P' /\ exists rest' b,
    describes P' rest' /\ glides n (running (first ++ rest) s) b (running rest' s') /\ new = compose old b.
Proof.
  induction 1 as [| n a Q s old P' s' new _ IH | n test P Q s old P' s' new _ IH |
    n a more Q s old P' s' new moved free _ IH];
    intros rest described.
  - split; [easy |]. exists rest, empty_account. rewrite empty_last. auto using glides_not.
  - apply described_begins in described. inversion described; subst. now apply IH.
  - apply described_begins in described. inversion described as [| | | ? ? ? a later free each |]; subst.
    destruct (each s old) as (free_of_charge & stays & (? & rest' & b & ? & glide & ->)%IH). split; [easy |].
    exists rest', (compose (step (running (a :: later) s) pass) b).
    rewrite <- compose_assoc, <- book_composes, free_of_charge.
    split; [easy | split; [| easy]]. constructor; [now apply nobody_moves |].
    change (next _ pass) with (advance (a :: later, s) pass). destruct (advance _ _). simpl in stays. now subst.
  - destruct (IH rest described) as (? & rest' & b & ? & glide & ->). split; [easy |].
    exists rest', (compose (step (running (a :: more ++ rest) s) pass) b). rewrite <- compose_assoc, <- book_composes.
    split; [easy | split; [| easy]]. constructor; [now apply nobody_moves | now rewrite advance_within].
Qed.

Variable cuts : is_game_of_cuts.

Inductive like (q : position K) : position M -> Prop :=
| like_post s : stands_for q Post s -> like q (running [] s)
| like_choice k rest s :
    stands_for q (Cut k) s -> describes (next_of k) rest -> like q (running (Choose _ (moves_of k) :: rest) s)
| like_silence k rest s : stands_for q (Cut k) s -> has_no_moves (moves_of k) -> ~ is_stop (next_of k) ->
    describes (next_of k) rest -> like q (running rest s).

Lemma silent_cut q k s : stands_for q (Cut k) s -> has_no_moves (moves_of k) ->
  silent q /\ arrives (next_of k) s (step q pass) (next q pass).
Proof.
  intros here none. destruct (none s) as (undrawn & offered & ? & stays).
  assert (choosing : turn_at q = Choosing) by (rewrite (cut_turn cuts _ _ _ here); unfold turn_of; now rewrite undrawn).
  pose proof (fun d => cut_menus cuts q k s d here choosing) as menus. rewrite offered in menus.
  assert (only : forall d, legal q d <-> d = pass).
  { intros d. rewrite (proj1 (menus d)). split; [intros each; extensionality i; apply each | now intros -> i]. }
  assert (quiet : silent q) by (split; [easy | split; [apply menus; [now apply only | easy] | easy]]).
  split; [easy |]. rewrite <- stays at 1. apply (cut_ways cuts); [easy | now apply silent_way].
Qed.

Lemma stop_is_like P rest : begins P rest -> is_stop P -> forall q s, stands_for q P s ->
  exists m q', glides m q empty_account q' /\ like q' (running rest s).
Proof.
  induction 1 as [| | | | k rest none ? _ IH]; try easy; intros _ q s here;
    [exists 0%nat, q; split; now constructor .. |].
  destruct (classic (is_stop (next_of k))) as [stop |]; [| exists 0%nat, q; split;
    [constructor | now apply (like_silence q k)]].
  destruct (silent_cut q k s here none) as (? & n & P' & s' & _ & led & there).
  assert (P' = next_of k /\ s' = s /\ step q pass = empty_account) as (-> & -> & free).
  { revert led stop. generalize (next_of k) (step q pass). now inversion 1. }
  destruct (IH stop _ _ there) as (m & q' & ? & ?). exists (S m), q'. split; [| easy].
  rewrite <- (empty_first empty_account). rewrite <- free at 1. now constructor.
Qed.

Lemma arrival_glides P rest s a q : describes P rest -> arrives P s a q ->
  exists m n q' p', glides m q empty_account q' /\ glides n (running rest s) a p' /\ at_most limit n /\ like q' p' /\
                    (n = 0%nat -> is_stop P).
Proof.
  intros described (n & P' & s' & ? & led & there).
  destruct (leading_is_gliding _ _ _ _ _ _ _ _ led rest described)
    as (stop & rest' & b & begun%described_begins & ? & sum).
  destruct (stop_is_like _ _ begun stop q s' there) as (m & q' & ? & ?). rewrite empty_first in sum. subst b.
  exists m, n, q', (running rest' s'). do 4 (split; [easy |]). intros ->.
  inversion led as [| ? ? ? ? ? ? ? ? inner | |]; subst; [easy | inversion inner].
Qed.

Lemma arrival_joins P rest s a q :
  describes P rest -> arrives P s a q -> joins like limit q empty_account (running rest s) a.
Proof. intros described (m & n & q' & p' & ?)%(arrival_glides _ _ _ _ _ described). now exists m, n, q', p'. Qed.

Lemma cuts_in_step : in_step like limit.
Proof.
  split; [apply cuts |]. intros q p [s here | k rest s here described | k rest s here none moving described].
  - destruct (at_post cuts q s here) as [ended ?]. split; unfold way; now rewrite ?ended.
  - pose proof (cut_turn cuts q k s here) as turn. split; [easy | | |].
    + unfold over. rewrite turn. unfold turn_of. now destruct (drawn _ _).
    + intros ? d. now apply (cut_menus cuts q k s).
    + intros d ?. exists empty_account, (step q d). rewrite empty_last. split; [| symmetry; apply empty_first].
      apply (arrival_joins (next_of k)); [easy | now apply cuts].
  - destruct (silent_cut q k s here none) as [quiet arrival].
    destruct (arrival_glides _ _ _ _ _ described arrival) as (m & n & q' & p' & ? & glide & short & ? & ?).
    remember (step q pass) as a eqn:sum. destruct glide as [| n at_ b p' (choosing & ? & only) glide]; [tauto |].
    pose proof quiet as (turn & ? & one). split; [congruence | now rewrite choice_goes_on | |].
    + intros _ d. rewrite one, only. split; [easy | now intros ->].
    + intros d ->%silent_way; [| easy]. exists empty_account, b. rewrite empty_last. split; [| easy].
      exists m, n, q', p'. do 2 (split; [easy |]). split; [destruct limit; simpl in *; [lia | easy] | easy].
Qed.

Lemma ends_without_loops P a Q : derives false P a Q ->
  let ends P := forall n s old P' s' new q, leads n [] P s old P' s' new -> stands_for q P' s' -> ends_from q in
  ends Q -> ends P.
Proof.
  intros derived ends.
  assert (at_cut : forall k, ends (next_of k) -> ends (Cut k)).
  { intros k later n s old P' s' new q. inversion 1; subst. intros here. constructor.
    intros r (d & (? & ? & ? & _ & ? & ?)%(cut_ways cuts _ _ _ _ here) & ->). eapply later; eassumption. }
  assert (ran : forall n first Q s old P' s' new, leads n first Q s old P' s' new ->
                exists m last sum, leads m [] Q last sum P' s' new).
  { clear. induction 1; [| | | assumption]; do 3 eexists; econstructor; eassumption. }
  induction derived as [| | | | test ? ? ? ? ? _ one _ other | |]; [auto | | auto | auto | | discriminate | auto];
    intros later n s old P' s' new q; inversion 1 as [| ? ? ? ? ? ? ? ? led | |]; subst; try contradiction.
  - apply ran in led as (? & ? & ? & led). exact (later _ _ _ _ _ _ _ led).
  - destruct (test s); [eapply (one later) | eapply (other later)]; eassumption.
Qed.

Variables (root : predicate) (block : list statement) (derived : derives loops root block Post).
Variables (s : state) (opening : account) (first : position K) (opened : arrives root s opening first).

Theorem no_while_rule_no_endless_play : loops = false -> ends_from first.
Proof.
  intros none. destruct opened as (n & P' & s' & _ & led & here). pose proof derived as free. rewrite none in free.
  eapply (ends_without_loops _ _ _ free); [| eassumption ..]. intros ? ? ? ? ? ? q. inversion 1; subst.
  intros [ended _]%(at_post cuts). apply over_ends. unfold over. now rewrite ended.
Qed.

Lemma starts_join : joins like limit first empty_account (running block s) opening.
Proof. apply (arrival_joins root); [| easy]. rewrite <- (app_nil_r block). eauto using describes. Qed.

Theorem mechanism_ends_with_cuts : ends_from first <-> ends_from (running block s).
Proof. exact (silence_keeps_ending like limit cuts_in_step _ _ _ _ starts_join). Qed.

(** If play may be endless, the steps between two cuts are bounded in number, and so is what each of them earns. *)
Definition earnings_are_tame : Prop :=
  ends_from first \/ exists most B, limit = Some most /\ small_steps (running block s) B.

Theorem mechanism_settles : earnings_are_tame -> settles first -> settles (running block s).
Proof.
  intros [| (most & B & ? & ?)] [|]; try (left; apply mechanism_ends_with_cuts; assumption). right.
  now apply (silence_keeps_fading like limit cuts_in_step _ _ _ _ starts_join most B).
Qed.

Theorem same_results_with_totals : earnings_are_tame -> settles first ->
  forall o, results first opening o <-> results (running block s) empty_account o.
Proof.
  intros ? ?. apply (silence_keeps_results like limit cuts_in_step _ _ _ _ starts_join); auto using mechanism_settles.
  now rewrite empty_first, empty_last.
Qed.

Lemma same_claims k F : earnings_are_tame -> settles first ->
  claim_holds first opening k F <-> claim_holds (running block s) empty_account k F.
Proof. intros tamed settled. destruct k; simpl; now setoid_rewrite (same_results_with_totals tamed settled). Qed.

End TotalCuts.
