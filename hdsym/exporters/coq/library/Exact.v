(** * Exact values of constants

    An image often ends exactly where an interval or another image ends, and no interval arithmetic can show that.
    So we also compute exactly, with numbers p + q k for rational p and q and one irrational k. *)

From Coq Require Import Qround.
From Hdsym Require Import Basics Formula.

Inductive irrational := RootOf (n : positive) | ThePi | ValueOf (f : function) (q : Q).

Section Exact.
Variable adjoined : irrational.

Definition k : R :=
  match adjoined with RootOf n => sqrt (IZR (Zpos n)) | ThePi => PI | ValueOf f q => call f (Q2R q) end.

(** The square of k, if that is known, and otherwise 0. *)
Definition radicand : Z := match adjoined with RootOf n => Zpos n | _ => 0 end.

Definition number : Set := Q * Q.
Definition real (n : number) : R := Q2R (fst n) + Q2R (snd n) * k.

(** An answer, if there is one, is right. *)
Definition means (answer : option number) (x : R) := match answer with Some n => real n = x | None => True end.

Definition is_zero (q : Q) : bool := (Qnum q =? 0)%Z.
Definition found (p q : Q) : option number := Some (Qred p, Qred q).
Definition rational (p : Q) := found p 0.
Definition vanishes (a : option number) := match a with Some (p, q) => is_zero p && is_zero q | None => false end%bool.

Lemma is_zero_correct q : is_zero q = true -> Q2R q = 0.
Proof. unfold Q2R. intros ->%Z.eqb_eq. ring. Qed.

Lemma Q2R_integer n : Q2R (n # 1) = IZR n.
Proof. unfold Q2R. simpl. field. Qed.

Lemma found_correct p q x : Q2R p + Q2R q * k = x -> means (found p q) x.
Proof. unfold found, means, real, fst, snd. now rewrite !(Qeq_eqR _ _ (Qred_correct _)). Qed.

Lemma rational_correct p x : Q2R p = x -> means (rational p) x.
Proof. intros. apply found_correct. rewrite Q2R_integer. lra. Qed.

Lemma vanishes_correct a x : means a x -> vanishes a = true -> x = 0.
Proof.
  destruct a as [[p q]|]; [|easy]. intros <- [Hp%is_zero_correct Hq%is_zero_correct]%andb_prop.
  unfold real. simpl. rewrite Hp, Hq. ring.
Qed.

Lemma irrational_square : (0 <? radicand)%Z = true -> IZR radicand = k * k /\ 0 <= k.
Proof.
  unfold k, radicand. destruct adjoined; try discriminate. rewrite sqrt_sqrt; [auto using sqrt_pos | now apply IZR_le].
Qed.

Ltac to_reals := rewrite ?Q2R_minus, ?Q2R_plus, ?Q2R_mult, ?Q2R_opp, ?Q2R_integer.

Definition plus (a b : option number) :=
  match a, b with Some (p, q), Some (r, s) => found (p + r) (q + s) | _, _ => None end.

Lemma plus_correct a b x y : means a x -> means b y -> means (plus a b) (x + y).
Proof.
  destruct a as [[p q]|], b as [[r s]|]; try exact (fun _ _ => I).
  intros <- <-. apply found_correct. unfold real, fst, snd. to_reals. ring.
Qed.

Definition times (a b : option number) :=
  if vanishes a || vanishes b then rational 0 else
  match a, b with
  | Some (p, q), Some (r, s) =>
      if (0 <? radicand)%Z || is_zero (q * s) then found (p * r + q * s * (radicand # 1)) (p * s + q * r) else None
  | _, _ => None
  end%bool.

Lemma times_correct a b x y : means a x -> means b y -> means (times a b) (x * y).
Proof.
  intros Ha Hb. unfold times. destruct (vanishes a || vanishes b)%bool eqn:Hzero.
  { apply rational_correct. to_reals.
    apply Bool.orb_prop in Hzero as [->%(vanishes_correct a x Ha) | ->%(vanishes_correct b y Hb)]; ring. }
  destruct a as [[p q]|], b as [[r s]|]; try exact I. clear Hzero.
  destruct (_ || _)%bool eqn:Hknown; [|exact I]. apply found_correct. rewrite <- Ha, <- Hb. unfold real, fst, snd.
  apply Bool.orb_prop in Hknown as [[Hsquare _]%irrational_square | Hqs%is_zero_correct]; repeat progress to_reals.
  - rewrite Hsquare. ring.
  - rewrite Q2R_mult in Hqs. apply Rmult_integral in Hqs as [-> | ->]; ring.
Qed.

(** Guess the inverse from the conjugate, and confirm it by a product. *)
Definition inverse (a : option number) :=
  match a with
  | Some (p, q) =>
      let norm := (p * p - q * q * (radicand # 1))%Q in
      let guess := (Qred (p / norm), Qred (- q / norm)) in
      if vanishes (plus (times a (Some guess)) (rational (-1))) then Some guess else None
  | None => None
  end.

Lemma inverse_correct a x : means a x -> means (inverse a) (/ x).
Proof.
  intros Ha. destruct a as [[p q]|]; [|exact I]. unfold inverse. set (guess := (Qred _, Qred _)).
  destruct (vanishes _) eqn:Hcheck; [|exact I]. apply (vanishes_correct _ (x * real guess + -1)) in Hcheck.
  - assert (x <> 0) by nra. change (real guess = / x). apply Rmult_eq_reg_l with x; [rewrite Rinv_r|]; lra.
  - apply plus_correct; [now apply times_correct | apply rational_correct, Q2R_integer].
Qed.

Definition negative a := times (rational (-1)) a.

Lemma negative_correct a x : means a x -> means (negative a) (- x).
Proof.
  intros. replace (- x) with (-1 * x) by ring. apply times_correct; [apply rational_correct, Q2R_integer | assumption].
Qed.

(** The square root of a, if it is the guess p + q k with p, q >= 0. *)
Definition root_if (p q : Q) (a : option number) :=
  let guess := Some (p, q) in
  if Qle_bool 0 p && Qle_bool 0 q && ((0 <? radicand)%Z || is_zero q) &&
    vanishes (plus (times guess guess) (negative a))
  then guess else None.

Lemma root_if_correct p q a x : means a x -> means (root_if p q a) (sqrt x).
Proof.
  intros Ha. unfold root_if. destruct (_ && _)%bool eqn:H; [|exact I].
  apply andb_prop in H
    as [[[Hp%Qle_bool_imp_le%Qle_Rle Hq%Qle_bool_imp_le%Qle_Rle]%andb_prop Hsign]%andb_prop Hsquare].
  rewrite Q2R_integer in Hp, Hq. apply (vanishes_correct _ (real (p, q) * real (p, q) + - x)) in Hsquare.
  - replace x with (real (p, q) * real (p, q)) by lra. symmetry. apply sqrt_square.
    unfold real. simpl. apply Bool.orb_prop in Hsign as [[_ ?]%irrational_square | ->%is_zero_correct]; nra.
  - apply plus_correct; [now apply times_correct | now apply negative_correct].
Qed.

Definition guess_root (q : Q) : Q := let q := Qred q in Z.sqrt (Qnum q) # Pos.sqrt (Qden q).

Definition root (a : option number) :=
  match a with
  | Some (p, _) =>
      match root_if (guess_root p) 0 a with
      | Some n => Some n
      | None => root_if 0 (guess_root (p / (radicand # 1))) a
      end
  | None => None
  end.

Lemma root_correct a x : means a x -> means (root a) (sqrt x).
Proof.
  intros Ha. destruct a as [[p q]|]; [|exact I]. unfold root.
  pose proof (root_if_correct (guess_root p) 0 _ x Ha).
  destruct (root_if (guess_root p) 0 _); [assumption | now apply root_if_correct].
Qed.

(** The first of some facts (a, answer) that applies. A fact says that the function is [answer] at a. *)
Fixpoint look_up (facts : list (number * number)) (a : option number) : option number :=
  match facts with
  | [] => None
  | (at_point, answer) :: rest => if vanishes (plus a (negative (Some at_point))) then Some answer else look_up rest a
  end.

Definition facts_about (g : R -> R) := Forall (fun fact : number * number => g (real (fst fact)) = real (snd fact)).

Lemma look_up_correct g facts a x : facts_about g facts -> means a x -> means (look_up facts a) (g x).
Proof.
  intros Hfacts Ha. induction Hfacts as [|[point answer] rest Hfact _ IH]; [exact I|].
  cbn [look_up]. destruct (vanishes _) eqn:H; [|assumption].
  apply (vanishes_correct _ (x + - real point)) in H; [|now apply plus_correct, negative_correct].
  replace x with (real point) by lra. now symmetry.
Qed.

Definition plain_facts (f : function) : list (number * number) :=
  match f with
  | Sqrt => []
  | Ln => [((1, 0), (0, 0))]
  | Exp | Cos => [((0, 0), (1, 0))]
  | Sin | Tan | Atan => [((0, 0), (0, 0))]
  end%Q.

Lemma plain_facts_correct f : facts_about (call f) (plain_facts f).
Proof.
  destruct f; repeat constructor; unfold real, fst, snd, call; to_reals; rewrite Rmult_0_l, !Rplus_0_r;
    auto using exp_0, ln_1, sin_0, cos_0, tan_0, atan_0.
Qed.

(** The values of sin or cos at the four multiples of pi/2 from 2 n pi on. *)
Definition quarter_turns (n : Z) (values : list Q) : list (number * number) :=
  map (fun '(turn, y) => ((0, 2 * (n # 1) + turn), (y, 0))%Q) (combine [0; 1 # 2; 1; 3 # 2]%Q values).

Definition facts_from_k (f : function) (n : Z) : list (number * number) :=
  match adjoined, f with
  | ThePi, Sin => quarter_turns n [0; 1; 0; -1]
  | ThePi, Cos => quarter_turns n [1; 0; -1; 0]
  | ThePi, Atan => [((1, 0), (0, 1 # 4))]
  | ValueOf Exp q, Ln => [((0, 1), (q, 0))]
  | ValueOf Ln q, Exp => if Qle_bool q 0 then [] else [((0, 1), (q, 0))]
  | ValueOf Exp q, Exp | ValueOf Ln q, Ln | ValueOf Sin q, Sin | ValueOf Cos q, Cos | ValueOf Tan q, Tan
  | ValueOf Atan q, Atan => [((q, 0), (0, 1))]
  | _, _ => []
  end%Q.

Lemma whole_turns n x : sin ((2 * IZR n + x) * PI) = sin (x * PI) /\ cos ((2 * IZR n + x) * PI) = cos (x * PI).
Proof.
  replace ((2 * IZR n + x) * PI) with (2 * (IZR n * PI) + x * PI) by ring.
  rewrite sin_plus, cos_plus, sin_2a, cos_2a_sin, (sin_eq_0_1 (IZR n * PI)) by eauto. split; ring.
Qed.

Lemma facts_from_k_correct f n : facts_about (call f) (facts_from_k f n).
Proof.
  assert (Hhalf : Q2R (1 # 2) * PI = PI / 2) by (unfold Q2R; simpl; field).
  assert (Hthree : Q2R (3 # 2) * PI = 3 * (PI / 2)) by (unfold Q2R; simpl; field).
  unfold facts_about, facts_from_k, real, k. destruct adjoined as [| | g q]; [constructor | |].
  - destruct f; repeat constructor; cbn [fst snd call]; repeat progress to_reals; rewrite ?Rplus_0_l;
      rewrite ?(proj1 (whole_turns _ _)), ?(proj2 (whole_turns _ _)), ?Hhalf, ?Hthree, ?Rmult_0_l, ?Rmult_1_l,
        ?Rplus_0_r;
      auto using sin_0, sin_PI2, sin_PI, sin_3PI2, cos_0, cos_PI2, cos_PI, cos_3PI2.
    rewrite atan_1. unfold Q2R. simpl. field.
  - destruct g, f; try destruct (Qle_bool q 0) eqn:Hsign; repeat constructor; cbn [fst snd call]; to_reals;
      rewrite ?Rmult_0_l, ?Rmult_1_l, ?Rplus_0_r, ?Rplus_0_l; auto using ln_exp.
    apply exp_ln. rewrite <- Q2R_integer. apply Qlt_Rlt, Qnot_le_lt. now rewrite <- Qle_bool_iff, Hsign.
Qed.

Definition special_value (f : function) (a : option number) :=
  match f, a with
  | Sqrt, _ => root a
  | _, Some (_, q) => look_up (plain_facts f ++ facts_from_k f (Qfloor (q / 2))) a
  | _, None => None
  end.

Lemma special_value_correct f a x : means a x -> means (special_value f a) (call f x).
Proof.
  intros Ha. destruct f; [now apply root_correct | ..]; (destruct a as [[p q]|]; [|exact I]);
    (apply look_up_correct; [apply Forall_app; split;
      [apply plain_facts_correct | apply facts_from_k_correct] | assumption]).
Qed.

(** A quotient is also known if it is rational. For that, another test must show the denominator to be non-zero. *)
Variable nonzero : formula -> bool.
Hypothesis nonzero_correct : forall e, nonzero e = true -> value e <> 0.

Definition quotient (a b : option number) (denominator : formula) :=
  match times a (inverse b), a, b with
  | None, Some (_, q), Some (_, s) =>
      if vanishes (plus a (negative (times (rational (q / s)) b))) && nonzero denominator
      then rational (q / s) else None
  | answer, _, _ => answer
  end.

Lemma quotient_correct a b x v : means a x -> means b (value v) -> means (quotient a b v) (x / value v).
Proof.
  intros Ha Hb. pose proof (times_correct _ _ _ _ Ha (inverse_correct _ _ Hb)) as Hproduct. unfold quotient.
  destruct (times a (inverse b)); [assumption|]. destruct a as [[p q]|], b as [[r s]|]; try exact I.
  destruct (_ && _)%bool eqn:H; [|exact I]. apply andb_prop in H as [Hratio Hv%nonzero_correct].
  apply (vanishes_correct _ (x + - (Q2R (q / s) * value v))) in Hratio.
  - apply rational_correct. replace x with (Q2R (q / s) * value v) by lra. now field.
  - apply plus_correct, negative_correct, times_correct; auto using rational_correct.
Qed.

Fixpoint exact (e : formula) : option number :=
  match e with
  | X => None
  | Pi => match adjoined with ThePi => found 0 1 | _ => None end
  | Int n => rational (n # 1)
  | Rat q => rational q
  | Neg u => negative (exact u)
  | Add u v => plus (exact u) (exact v)
  | Sub u v => plus (exact u) (negative (exact v))
  | Mul u v => times (exact u) (exact v)
  | Div u v => quotient (exact u) (exact v) v
  | Pow u n => Nat.iter n (times (exact u)) (rational 1)
  | Call f u => special_value f (exact u)
  end.

Theorem exact_correct e : means (exact e) (value e).
Proof.
  unfold value. induction e; cbn [exact eval].
  - exact I.
  - destruct adjoined eqn:H; try exact I. apply found_correct. unfold k. rewrite H. to_reals. ring.
  - apply rational_correct, Q2R_integer.
  - now apply rational_correct.
  - now apply negative_correct.
  - now apply plus_correct.
  - now apply plus_correct, negative_correct.
  - now apply times_correct.
  - now apply quotient_correct.
  - induction n; [apply rational_correct, Q2R_integer | now apply times_correct].
  - now apply special_value_correct.
Qed.

Definition exactly_nonnegative (e : formula) : bool :=
  match exact e with Some (p, q) => Qle_bool 0 p && is_zero q | None => false end.

Corollary exactly_nonnegative_correct e : exactly_nonnegative e = true -> 0 <= value e.
Proof.
  unfold exactly_nonnegative. pose proof (exact_correct e) as He. destruct (exact e) as [[p q]|]; [|easy].
  intros [Hp%Qle_bool_imp_le%Qle_Rle Hq%is_zero_correct]%andb_prop. rewrite Q2R_integer in Hp.
  rewrite <- He. unfold real. simpl. rewrite Hq. lra.
Qed.

End Exact.
