(** * From the two tests to strict bounds on the dimension

    An exported proof imports this file and applies one of its theorems. *)

From Hdsym Require Import Definitions Basics Dimension.
From Hdsym Require Export Formula Exact Enclosure Presentation Hulls Pieces CheckLower CheckUpper Sets.

Section Bounds.
Context {P : presentation} {X : R -> Prop} (presentation_of_X : presents P X).
Context {table : list state} {adjoined : irrational} (precision : effort).

Lemma same_null t : null t X <-> null t (presented P).
Proof. split; apply null_subset; intros x; apply presentation_of_X. Qed.

Lemma has_some_dimension : exists d, has_dimension X d.
Proof.
  destruct (presented_bounded P) as (B & Hbounded). apply (dimension_exists X 2); [lra|].
  apply same_null, (null_subset _ _ _ Hbounded), segment_null. lra.
Qed.

(** The tests run at rational exponents a little inside the bounds, which makes the bounds strict. *)
Definition lower_holds (bound : formula) (data : option lower_data) : bool :=
  match data with
  | Some data => less precision bound (Rat (lower_t data)) &&& check_lower P table adjoined data
  | None => less precision bound (Int 0)
  end.

Definition upper_holds (bound : formula) (data : upper_data) : bool :=
  less precision (Rat (upper_t data)) bound &&& check_upper P table adjoined data.

Lemma lower_holds_correct bound data d : lower_holds bound data = true -> has_dimension X d -> value bound < d.
Proof.
  destruct data as [data|].
  - intros [Hbound%less_correct Hcheck%check_lower_correct]%lazy_and Hd. rewrite <- same_null in Hcheck.
    exact (Rlt_le_trans _ _ _ Hbound (dimension_ge _ _ _ Hd Hcheck)).
  - intros Hbound%less_correct [Hd _]. exact (Rlt_le_trans _ _ _ Hbound Hd).
Qed.

Lemma upper_holds_correct bound data d : upper_holds bound data = true -> has_dimension X d -> d < value bound.
Proof.
  intros [Hbound%less_correct [Ht Hnull%same_null]%check_upper_correct]%lazy_and Hd.
  exact (Rle_lt_trans _ _ _ (dimension_le _ _ _ Hd Ht Hnull) Hbound).
Qed.

Theorem dimension_above {a lower} : lower_holds a lower = true -> exists d, has_dimension X d /\ value a < d.
Proof. destruct has_some_dimension as (d & ?). eauto using lower_holds_correct. Qed.

Theorem dimension_below {b upper} : upper_holds b upper = true -> exists d, has_dimension X d /\ d < value b.
Proof. destruct has_some_dimension as (d & ?). eauto using upper_holds_correct. Qed.

Theorem dimension_between {a b lower upper} : lower_holds a lower = true -> upper_holds b upper = true ->
  exists d, has_dimension X d /\ value a < d < value b.
Proof. destruct has_some_dimension as (d & ?). eauto 6 using lower_holds_correct, upper_holds_correct. Qed.

Definition zero_holds (ranks : list nat) (data : upper_data) : bool :=
  check_upper P table adjoined data &&& only_cycles data ranks.

Theorem dimension_zero {ranks upper} : zero_holds ranks upper = true -> has_dimension X 0.
Proof.
  intros [Hcheck Hcycles]%lazy_and. split; [lra | split; [intros; lra|]].
  intros s Hs. apply same_null. exact (only_cycles_correct _ _ _ _ _ s Hcheck Hcycles Hs).
Qed.

End Bounds.

Arguments lower_holds : clear implicits.
Arguments upper_holds : clear implicits.
Arguments zero_holds : clear implicits.
