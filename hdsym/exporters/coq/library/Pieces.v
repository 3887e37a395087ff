(** * Test functions in pieces, as data, and the tests that both bounds share *)

From Hdsym Require Import Basics Maps Graph Formula Exact Enclosure Presentation.

(** An interval, with the states of the automaton that may follow its points, its moves, and its test function.
    A move is the number of a map and the position, from 0, of the piece into which it leads. *)
Record piece := Piece {
  left_end : formula;
  right_end : formula;
  states : list Z;
  steps : list (Z * nat);
  test : formula;
  how : effort }.

Section Pieces.
Variables (P : presentation) (adjoined : irrational) (pieces : list piece).

Definition piece_at (c : nat) : piece := nth c pieces (Piece (Int 0) (Int 0) [] [] (Int 0) (Effort 1 0 0)).

Definition graph_of : graph := {|
  size := length pieces;
  low c := value (left_end (piece_at c));
  high c := value (right_end (piece_at c));
  moves c := steps (piece_at c);
  T a := eval (maps P a);
  T' a := eval (derivative (maps P a)) |}.

Definition test_function (c : nat) : R -> R := eval (test (piece_at c)).

Definition each_piece (check : nat -> piece -> bool) : bool :=
  forallb (fun c => check c (piece_at c)) (seq 0 (length pieces)).

Lemma each_piece_correct {check} : each_piece check = true ->
  forall c, (c < length pieces)%nat -> check c (piece_at c) = true.
Proof. intros H c Hc. now apply (all_true H c), in_range. Qed.

Definition encloses (e : effort) (a b c d : formula) : bool := at_most adjoined e a c &&& at_most adjoined e d b.

Lemma encloses_correct e a b c d : encloses e a b c d = true -> value a <= value c /\ value d <= value b.
Proof. now intros [?%at_most_correct ?%at_most_correct]%lazy_and. Qed.

(** The map is smooth and monotone, so it is enough to see where the two ends go. *)
Definition step_regular (p : piece) (step : Z * nat) : bool :=
  let map := maps P (fst step) in
  let goal := piece_at (snd step) in
  let lands x := encloses (how p) (left_end goal) (right_end goal) (compose map x) (compose map x) in
  (snd step <? length pieces)%nat &&& smooth (how p) map (left_end p) (right_end p) &&&
  lands (left_end p) &&& lands (right_end p).

Definition well_formed : bool := each_piece (fun _ p =>
  forallb (step_regular p) (steps p) &&& positive_and_continuous (how p) (test p) (left_end p) (right_end p)).

Lemma well_formed_regular : well_formed = true -> regular graph_of.
Proof.
  intros H c a c' Hc Hmove. apply (each_piece_correct H), lazy_and in Hc as [Hsteps _].
  apply (all_true Hsteps) in Hmove.
  apply lazy_and in Hmove as [[[Hc'%Nat.ltb_lt Hsmooth%smooth_correct]%lazy_and Hleft]%lazy_and Hright].
  apply encloses_correct in Hleft, Hright. rewrite value_compose in Hleft, Hright.
  split; [exact Hsmooth|]. intros x [_ Hx]. split; [exact Hc'|].
  pose proof (image_closed Hsmooth x Hx) as Himage. simpl in *. clear - Hleft Hright Himage. piecewise_lra.
Qed.

Lemma well_formed_positive : well_formed = true -> positive_continuous graph_of test_function.
Proof.
  intros H c x [Hc Hx]. apply (each_piece_correct H), lazy_and in Hc as [_ Htest].
  exact (positive_and_continuous_correct _ _ _ _ Htest x Hx).
Qed.

(** ** The inequality *)

Definition term (t : Q) (step : Z * nat) : Tree.expr :=
  let map := maps P (fst step) in
  times (Tree.Eunary Tree.Exp (times (tree (Rat t)) (log_size (derivative map))))
        (tree (compose (test (piece_at (snd step))) map)).

(** L_t f - theta f on one piece. *)
Definition excess (t theta : Q) (p : piece) : Tree.expr :=
  fold_right (fun step => Tree.Ebinary Tree.Add (term t step)) (tree (- Rat theta * test p)) (steps p).

Lemma excess_correct t theta c x : regular graph_of -> inside graph_of c x ->
  Tree.eval (excess t theta (piece_at c)) [x] =
  transfer graph_of (Q2R t) test_function c x - Q2R theta * test_function c x.
Proof.
  intros Hregular Hx. pose proof (fun a c' => move_slope_pos graph_of Hregular c a c' x Hx) as Hslope.
  unfold excess, transfer. cbn [moves graph_of] in *.
  induction (steps (piece_at c)) as [|[a c'] rest IH]; cbn [fold_right total].
  - rewrite tree_correct. unfold test_function. simpl. ring.
  - cbn [Tree.eval Tree.binary_real]. rewrite IH by eauto with datatypes.
    specialize (Hslope a c' (in_eq _ _)). unfold term, times, slope, Rpower, test_function in *.
    cbn [Tree.eval Tree.binary_real Tree.unary_real fst snd T T' graph_of] in *.
    rewrite !tree_correct, eval_compose, log_size_correct by (clear - Hslope; piecewise_lra). simpl. ring.
Qed.

End Pieces.

Definition below (p q : Q) : bool := negb (Qle_bool q p).

Lemma below_correct p q : below p q = true -> Q2R p < Q2R q.
Proof.
  unfold below. intros H. apply Qlt_Rlt, Qnot_le_lt. intros E%Qle_bool_iff. now rewrite E in H.
Qed.

Lemma Q2R_zero : Q2R 0 = 0.
Proof. unfold Q2R. simpl. lra. Qed.

Lemma Q2R_one : Q2R 1 = 1.
Proof. unfold Q2R. simpl. lra. Qed.
