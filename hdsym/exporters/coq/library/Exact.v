(** * Exact values of constants

    An image often ends exactly where an interval or another image ends, and no interval arithmetic can show that.
    So we also compute exactly, with numbers p + q k for rational p and q. The irrational k is the square root
    of a positive [radicand], or else pi. *)

From Hdsym Require Import Basics Formula.

Section Exact.
Variable radicand : Z.

Definition irrational : R := if (0 <? radicand)%Z then sqrt (IZR radicand) else PI.
Definition number : Set := Q * Q.
Definition real (n : number) : R := Q2R (fst n) + Q2R (snd n) * irrational.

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

Lemma found_correct p q x : Q2R p + Q2R q * irrational = x -> means (found p q) x.
Proof. unfold found, means, real, fst, snd. now rewrite !(Qeq_eqR _ _ (Qred_correct _)). Qed.

Lemma rational_correct p x : Q2R p = x -> means (rational p) x.
Proof. intros. apply found_correct. rewrite Q2R_integer. lra. Qed.

Lemma vanishes_correct a x : means a x -> vanishes a = true -> x = 0.
Proof.
  destruct a as [[p q]|]; [|easy]. intros <- [Hp%is_zero_correct Hq%is_zero_correct]%andb_prop.
  unfold real. simpl. rewrite Hp, Hq. ring.
Qed.

Lemma irrational_square : (0 <? radicand)%Z = true -> IZR radicand = irrational * irrational /\ 0 <= irrational.
Proof.
  unfold irrational. intros H. rewrite H, sqrt_sqrt; [auto using sqrt_pos | apply IZR_le; lia].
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
  if Qle_bool 0 p && Qle_bool 0 q && vanishes (plus (times guess guess) (negative a)) then guess else None.

Lemma root_if_correct p q a x : means a x -> means (root_if p q a) (sqrt x).
Proof.
  intros Ha. unfold root_if. destruct (_ && _)%bool eqn:H; [|exact I].
  apply andb_prop in H as [[Hp%Qle_bool_imp_le%Qle_Rle Hq%Qle_bool_imp_le%Qle_Rle]%andb_prop Hsquare].
  rewrite Q2R_integer in Hp, Hq. apply (vanishes_correct _ (real (p, q) * real (p, q) + - x)) in Hsquare.
  - replace x with (real (p, q) * real (p, q)) by lra. symmetry. apply sqrt_square.
    assert (0 <= irrational) by (unfold irrational; destruct Z.ltb; [apply sqrt_pos | left; apply PI_RGT_0]).
    unfold real. simpl. nra.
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

Definition special_value (f : function) (a : option number) :=
  match f with
  | Sqrt => root a
  | Ln => if vanishes (plus a (rational (-1))) then rational 0 else None
  | Exp | Cos => if vanishes a then rational 1 else None
  | Sin | Tan | Atan => if vanishes a then rational 0 else None
  end.

Lemma special_value_correct f a x : means a x -> means (special_value f a) (call f x).
Proof.
  intros Ha. destruct f; unfold special_value, call; [now apply root_correct | ..];
    destruct (vanishes _) eqn:H; try exact I; apply rational_correct; rewrite Q2R_integer;
    try (rewrite (vanishes_correct a x Ha H); auto using eq_sym, exp_0, sin_0, cos_0, tan_0, atan_0).
  apply (vanishes_correct _ (x + -1)) in H; [|apply plus_correct, rational_correct, Q2R_integer; assumption].
  replace x with 1 by lra. now rewrite ln_1.
Qed.

Fixpoint exact (e : formula) : option number :=
  match e with
  | X => None
  | Pi => if (0 <? radicand)%Z then None else found 0 1
  | Int n => rational (n # 1)
  | Rat q => rational q
  | Neg u => negative (exact u)
  | Add u v => plus (exact u) (exact v)
  | Sub u v => plus (exact u) (negative (exact v))
  | Mul u v => times (exact u) (exact v)
  | Div u v => times (exact u) (inverse (exact v))
  | Pow u n => Nat.iter n (times (exact u)) (rational 1)
  | Call f u => special_value f (exact u)
  end.

Theorem exact_correct e : means (exact e) (value e).
Proof.
  unfold value. induction e; cbn [exact eval].
  - exact I.
  - destruct Z.ltb eqn:H; [exact I|]. apply found_correct. unfold irrational. rewrite H. to_reals. ring.
  - apply rational_correct, Q2R_integer.
  - now apply rational_correct.
  - now apply negative_correct.
  - now apply plus_correct.
  - now apply plus_correct, negative_correct.
  - now apply times_correct.
  - now apply times_correct, inverse_correct.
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
