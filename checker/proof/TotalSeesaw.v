(** A mechanism whose game of cuts is the annuity, wherever its loop is cut:

    `while true { earn u += x; x := 2 * x; discount by 1 / 2; earn u += 2 - x; }`

    Unless [x] starts at 0, its earnings are unbounded and have no sum. *)

Require Import MPL.Lotteries MPL.Fading MPL.TotalSilence MPL.TotalSources MPL.TotalCuts MPL.TotalClaims.
Require Import MPL.TotalExamples.
Local Open Scope R_scope.
Local Existing Instance one_of_each.

Definition likes_more : agent -> list number := order repeated.

Definition half : rates likes_more.
Proof. refine {| rate _ := 1 / 2 |}; [intros; lra | easy]. Defined.

Definition up : statement likes_more := Earn _ amount.
Definition double : statement likes_more := Assign _ (fun x => 2 * x).
Definition wait : statement likes_more := Discount _ (fun _ : R => half).
Definition down : statement likes_more := Earn _ (fun x => amount (2 - x)).
Definition loop := While _ (fun _ => true) [up; double; wait; down].

Definition no_moves (_ : unit) : choice (state := R).
Proof. now refine {| drawn _ := None; offers _ := no_say; may_play _ _ := True; effect s _ := s |}. Defined.

(** The one cut stands before the first `earn`, or if it is [late], after it. *)
Section OneCut.
Variable late : bool.

Definition head : predicate := Split (fun _ => true) (if late then After up (Cut tt) else Cut tt) Post.
Definition onward (_ : unit) : predicate :=
  let rest := After double (After wait (After down head)) in if late then rest else After up rest.
Definition at_cut (_ : position repeated) (P : predicate (state := R) (orders := likes_more)) (_ : R) : Prop :=
  P = Cut tt.
Definition first_account (x : R) : account := {| earned := amount (if late then x else 0); factor _ := 1 |}.

Lemma seesaw_is_derived : derives no_moves onward true head [loop] Post.
Proof.
  assert (run : forall a P rest Q, derives no_moves onward true P rest Q ->
    derives no_moves onward true (After a P) (a :: rest) Q).
  { intros a P rest Q. apply (by_composition _ _ _ _ [a]), by_run. }
  assert (cut : forall a Q, derives no_moves onward true (onward tt) a Q -> derives no_moves onward true (Cut tt) a Q)
    by (intros a Q; now apply by_consequence).
  apply by_while; [easy |]. fold head. unfold onward at 2 in cut. revert run cut. generalize onward head.
  intros next P run cut. destruct late; repeat first [apply run | apply by_skip | apply cut].
Qed.

Local Ltac lead := repeat first [apply leads_after | apply leads_split | apply leads_run; [easy | simpl]].

Lemma arrives_with P x a b n x' :
  leads n [] P x empty_account (Cut tt) x' a -> (n <= 5)%nat -> a = b -> arrives at_cut (Some 5%nat) P x b tt.
Proof. intros ? ? <-. now exists n, (Cut tt), x'. Qed.

Lemma seesaw_has_cuts : is_game_of_cuts no_moves onward (fun _ o => o = amount 0) at_cut (Some 5%nat).
Proof.
  split; try easy.
  - intros q k x d _ _. split; [split; [intros _ i; now destruct (d i) | easy] | easy].
  - intros [] k x d _ _. unfold onward, head. destruct late;
      (eapply arrives_with; [simpl; lead; now apply leads_here | lia | apply same_account; simpl; unfold amount; split;
        lra]).
Qed.

Lemma seesaw_opens x : arrives at_cut (Some 5%nat) head x (first_account x) tt.
Proof.
  unfold head, first_account. destruct late;
    (eapply arrives_with; [lead; now apply leads_here | lia | apply same_account; simpl; unfold amount; split; lra]).
Qed.

End OneCut.

(** Both derivations have the annuity for their game of cuts. From [x = 1], one makes the total 2 and the other 3. *)
Theorem unbounded_earnings_depend_on_the_cuts : forall late,
  derives no_moves (onward late) true (head late) [loop] Post /\
  is_game_of_cuts no_moves (onward late) (fun _ o => o = amount 0) at_cut (Some 5%nat) /\
  arrives at_cut (Some 5%nat) (head late) 1 (first_account late 1) tt /\
  claim_holds (G := repeated) tt (first_account late 1) ClaimEvery (fun o => o tt = if late then 3 else 2).
Proof.
  intros late. split; [apply seesaw_is_derived | split; [apply seesaw_has_cuts | split; [apply seesaw_opens |]]].
  destruct (annuity_is_worth_two (fun p : unit => p) tt) as [two only]. split; [eexists; now exists (amount 2) |].
  intros o (v & ?%only & ->). unfold worth. simpl. unfold amount. destruct late; lra.
Qed.

(** ** From [x = 0], all hypotheses of TotalClaims.v are met *)

Definition seesaw : source := {|
  parameters := unit; state_type := R; first_cell := tt; assume _ := True; is_start _ x := x = 0;
  prefer _ := likes_more; mechanism _ := [loop]; postcondition _ _ o := o = amount 0;
|}.

Definition worth_two : claim (src := seesaw) :=
  {| given _ _ := True; claim_kind := ClaimEvery; claim_formula _ _ o := o tt = 2 |}.

Lemma level_steps : small_steps (start_of (src := seesaw) tt 0) 2.
Proof.
  set (start := start_of _ _).
  assert (level : forall h, snd (after start h) = 0 /\ incl (fst (after start h)) [loop; up; double; wait; down]).
  { induction h as [| d h IH]; [split; [easy | intros a [<- | []]; now left] |]. simpl after.
    destruct (after start h) as [[| a rest] x]; [easy |]. simpl in IH. destruct IH as [-> [known ?]%incl_cons_inv].
    destruct known as [<- | [<- | [<- | [<- | [<- | []]]]]]; simpl; (split; [lra |]); try easy.
    repeat apply incl_cons; simpl; auto 6. }
  intros h d c _. specialize (level h). apply abs_le. destruct (after start h) as [[| a rest] x]; [simpl; lra |].
  simpl in level.
  destruct level as [-> [[<- | [<- | [<- | [<- | [<- | []]]]]] _]%incl_cons_inv]; simpl; unfold amount; lra.
Qed.

Theorem seesaw_has_proof_by_formulas : forall p s, is_case worth_two p s -> shown_by_formulas worth_two p s false.
Proof.
  intros [] s (_ & -> & _).
  unshelve eexists (Build_cuts (src := seesaw) tt 0 _ _ _ _ _ (seesaw_is_derived false) _ _ _ (seesaw_has_cuts false) _
    _
                               (seesaw_opens false 0) _).
  - right. exists 5%nat, 2. split; [easy | exact level_steps].
  - do 4 eexists. exact (annuity_has_proof_by_formulas (fun p : unit => p) tt).
Qed.
