(** * Tests on formulas, by the interval arithmetic and Taylor models of the Interval library

    Each test is a boolean function, with a lemma that says what follows when it answers [true]. *)

From Interval Require Tree Prog Reify Interval_helper Specific_ops Specific_bigint Float_full.
From Hdsym Require Import Basics Maps Formula Exact.

Module Floats := Specific_ops.SpecificFloat Specific_bigint.BigIntRadix2.
Module Intervals := Float_full.FloatIntervalFull Floats.
Module Prover := Interval_helper.IntervalTacticAux Intervals.

(** Unlike [&&] and [||], these do not compute their second argument when the first decides. *)
Notation "a &&& b" := (if a then b else false) (at level 40, left associativity).
Notation "a ||| b" := (if a then true else b) (at level 50, left associativity).

Lemma lazy_and (a b : bool) : a &&& b = true -> a = true /\ b = true.
Proof. now destruct a. Qed.

Lemma lazy_or (a b : bool) : a ||| b = true -> a = true \/ b = true.
Proof. destruct a; auto. Qed.

Lemma all_true {A} {test : A -> bool} {l} : forallb test l = true -> forall a, In a l -> test a = true.
Proof. apply forallb_forall. Qed.

Definition some {A} (test : A -> bool) : list A -> bool :=
  fix search l := match l with [] => false | a :: rest => test a ||| search rest end.

Lemma some_true {A} {test : A -> bool} {l} : some test l = true -> exists a, In a l /\ test a = true.
Proof. exact (proj1 (existsb_exists test l)). Qed.

(** ** Formulas as Interval's expressions *)

Definition integer (n : Z) := Tree.Econst (Tree.Int n).
Definition times := Tree.Ebinary Tree.Mul.

Definition operation (f : function) : Tree.unary_op :=
  match f with
  | Sqrt => Tree.Sqrt | Exp => Tree.Exp | Ln => Tree.Ln
  | Sin => Tree.Sin | Cos => Tree.Cos | Tan => Tree.Tan | Atan => Tree.Atan
  end.

Fixpoint tree (e : formula) : Tree.expr :=
  match e with
  | X => Tree.Evar 0
  | Pi => Tree.Econst Tree.Pi
  | Int n => integer n
  | Rat q => Tree.Ebinary Tree.Div (integer (Qnum q)) (integer (Zpos (Qden q)))
  | Neg u => Tree.Eunary Tree.Neg (tree u)
  | Add u v => Tree.Ebinary Tree.Add (tree u) (tree v)
  | Sub u v => Tree.Ebinary Tree.Sub (tree u) (tree v)
  | Mul u v => times (tree u) (tree v)
  | Div u v => times (tree u) (Tree.Eunary Tree.Inv (tree v))
  | Pow u 1 => tree u
  | Pow u 2 => Tree.Eunary Tree.Sqr (tree u)
  | Pow u n => Tree.Eunary (Tree.PowerInt (Z.of_nat n)) (tree u)
  | Call f u => Tree.Eunary (operation f) (tree u)
  end.

Lemma tree_correct e l : Tree.eval (tree e) l = eval e (nth 0 l 0).
Proof.
  induction e as [| | | | | | | | | u IH n | f u IH]; try (simpl; unfold Rdiv, Q2R; congruence).
  - cbn [eval]. rewrite <- IH. destruct n as [|[|[|n]]]; [simpl; unfold Rsqr; ring .. |].
    now rewrite pow_powerRZ.
  - destruct f; simpl; congruence.
Qed.

(** log |e|, factor by factor: the Taylor series of the factors converge faster than that of their product. *)
Fixpoint log_size (e : formula) : Tree.expr :=
  match e with
  | Neg u => log_size u
  | Mul u v => Tree.Ebinary Tree.Add (log_size u) (log_size v)
  | Div u v => Tree.Ebinary Tree.Sub (log_size u) (log_size v)
  | Pow u 2 => times (integer 2) (log_size u)
  | _ => Tree.Eunary Tree.Ln (Tree.Eunary Tree.Abs (tree e))
  end.

Lemma log_size_correct e x : eval e x <> 0 -> Tree.eval (log_size e) [x] = ln (Rabs (eval e x)).
Proof.
  assert (Hwhole : forall u, Tree.eval (Tree.Eunary Tree.Ln (Tree.Eunary Tree.Abs (tree u))) [x] = ln (Rabs (eval u x)))
    by (intros; simpl; now rewrite tree_correct).
  assert (Hproduct : forall a b, a * b <> 0 -> ln (Rabs (a * b)) = ln (Rabs a) + ln (Rabs b)).
  { intros a b []%Rmult_neq_0_reg. rewrite Rabs_mult. auto using ln_mult, Rabs_pos_lt. }
  induction e as [| | | | u IH | | | u IHu v IHv | u IHu v IHv | u IH [|[|[|n]]] |]; intros H;
    try apply Hwhole; simpl in H |- *.
  - rewrite Rabs_Ropp. apply IH. lra.
  - rewrite Hproduct by assumption. apply Rmult_neq_0_reg in H as []. now rewrite IHu, IHv.
  - unfold Rdiv in *. rewrite Hproduct by assumption. apply Rmult_neq_0_reg in H as [Hu Hv].
    assert (eval v x <> 0) by (intros E; now rewrite E, Rinv_0 in Hv).
    rewrite IHu, IHv, Rabs_inv, ln_Rinv; auto using Rabs_pos_lt.
  - rewrite Rmult_1_r in *. rewrite Hproduct, IH by (assumption || now apply Rmult_neq_0_reg in H). ring.
Qed.

(** ** Positivity on a segment *)

(** How hard to try: the bits of precision, the degree of the Taylor models, and how often to halve the segment
    first. Where a test does not succeed it halves again. None of this can make a false claim pass. *)
Record effort := Effort { bits : positive; degree : nat; halvings : nat }.

Definition deepest : nat := 40.

Definition test_positive (taylor : bool) (depth : nat) (how : effort) (e : Tree.expr) (a b : formula) : bool :=
  match Prog.extract e 1 with
  | Prog.Eabort => false
  | Prog.Eprog program constants =>
      (if taylor then Prover.eval_bisect_taylor (Floats.PtoP (bits how)) (degree how)
       else Prover.eval_bisect (Floats.PtoP (bits how)))
      depth [0%nat] [[Reify.Hlele true true (tree a) (tree b)]] program constants (Reify.Ggt (integer 0))
  end.

Lemma test_positive_correct taylor depth how e a b : test_positive taylor depth how e a b = true ->
  forall x, value a <= x <= value b -> 0 < Tree.eval e [x].
Proof.
  unfold test_positive. intros H x Hx. generalize (Prog.extract_correct e [x]). simpl length.
  destruct (Prog.extract e 1); [discriminate|]. intros <-.
  assert (Hends : Tree.eval (tree a) [] <= x <= Tree.eval (tree b) []) by now rewrite !tree_correct.
  destruct taylor.
  - exact (Prover.eval_bisect_taylor_correct _ _ _ _ [x] _ _ _ _ H Hends).
  - exact (Prover.eval_bisect_correct _ _ _ [x] _ _ _ _ H Hends).
Qed.

Fixpoint on_halves (n : nat) (test : formula -> formula -> bool) (a b : formula) : bool :=
  match n with
  | O => test a b
  | S n => let middle := ((a + b) / Int 2)%F in on_halves n test a middle &&& on_halves n test middle b
  end.

(** For a delicate inequality: Taylor models, as the effort says. Each halving gains as many bits as they have
    coefficients, so a few are enough, and a false claim is soon given up. *)
Definition barely_positive (how : effort) (e : Tree.expr) : formula -> formula -> bool :=
  on_halves (halvings how) (test_positive (0 <? degree how)%nat (3 + deepest / S (degree how))%nat how e).

Lemma barely_positive_correct how e a b : barely_positive how e a b = true ->
  forall x, value a <= x <= value b -> 0 < Tree.eval e [x].
Proof.
  unfold barely_positive. revert a b. induction (halvings how) as [|n IH]; [apply test_positive_correct|].
  intros a b [Hleft Hright]%lazy_and x Hx.
  destruct (Rle_lt_dec x (value ((a + b) / Int 2))); [apply (IH _ _ Hleft) | apply (IH _ _ Hright)]; lra.
Qed.

(** For the others, plain interval arithmetic is mostly enough. *)
Definition positive (how : effort) (e a b : formula) : bool :=
  test_positive false 3 how (tree e) a b ||| test_positive true deepest (Effort (bits how) 4 0) (tree e) a b.

Lemma positive_correct how e a b : positive how e a b = true -> forall x, value a <= x <= value b -> 0 < eval e x.
Proof.
  intros H x Hx. rewrite <- (tree_correct e [x] : _ = eval e x).
  apply lazy_or in H as [H | H]; exact (test_positive_correct _ _ _ _ _ _ H x Hx).
Qed.

(** ** Constants *)

Definition less (how : effort) (a b : formula) : bool := test_positive false 0 how (tree (b - a)) (Int 0) (Int 0).

Lemma less_correct how a b : less how a b = true -> value a < value b.
Proof.
  intros H. pose proof (test_positive_correct _ _ _ _ _ _ H 0 (conj (Rle_refl 0) (Rle_refl 0))) as Hpos.
  rewrite tree_correct in Hpos. simpl in Hpos. unfold value. lra.
Qed.

Definition at_most (adjoined : irrational) (how : effort) (a b : formula) : bool :=
  less how a b ||| exactly_nonnegative adjoined (fun e => less how (Int 0) (e ^ 2)) (b - a).

Lemma at_most_correct adjoined how a b : at_most adjoined how a b = true -> value a <= value b.
Proof.
  intros [H%less_correct | H%exactly_nonnegative_correct]%lazy_or; [lra | |].
  - unfold value in *. simpl in H. lra.
  - intros e He%less_correct. unfold value in *. simpl in He. nra.
Qed.

(** ** Smoothness *)

Definition differentiable (how : effort) (e a b : formula) : bool :=
  forallb (fun condition => positive how condition a b) (conditions e).

Lemma differentiable_correct how e a b : differentiable how e a b = true ->
  forall x, value a <= x <= value b -> positive_at x (conditions e).
Proof. intros H x Hx. apply Forall_forall. intros u Hu. exact (positive_correct _ _ _ _ (all_true H u Hu) x Hx). Qed.

Definition positive_and_continuous (how : effort) (e a b : formula) : bool :=
  differentiable how e a b &&& positive how e a b.

Lemma positive_and_continuous_correct how e a b : positive_and_continuous how e a b = true ->
  forall x, value a <= x <= value b -> 0 < eval e x /\ continuity_pt (eval e) x.
Proof.
  intros [? ?]%lazy_and x Hx.
  split; [eapply positive_correct | eapply formula_continuous, differentiable_correct]; eassumption.
Qed.

Definition smooth (how : effort) (e a b : formula) : bool :=
  let e' := derivative e in
  differentiable how e a b &&& differentiable how e' a b &&&
  (if less how (Int 0) (compose e' a) then positive how e' a b else positive how (- e') a b).

Lemma smooth_correct how e a b : smooth how e a b = true ->
  smooth_on (eval e) (eval (derivative e)) (value a) (value b).
Proof.
  intros [[He He']%lazy_and Hsign]%lazy_and. split.
  - intros x Hx. split; [apply derivative_correct | apply formula_continuous]; eapply differentiable_correct;
      eassumption.
  - destruct (less _ _ _); [left | right]; intros x Hx;
      pose proof (positive_correct _ _ _ _ Hsign x Hx) as H; simpl in H; lra.
Qed.
