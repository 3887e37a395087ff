(** * Formulas in one variable, as data: their values and derivatives *)

From Coq Require Export QArith Qreals.
From Hdsym Require Import Basics.
Open Scope R_scope.

Inductive function := Sqrt | Exp | Ln | Sin | Cos | Tan | Atan.

Inductive formula :=
  | X | Pi | Int (n : Z) | Rat (q : Q)
  | Neg (u : formula)
  | Add (u v : formula) | Sub (u v : formula) | Mul (u v : formula) | Div (u v : formula)
  | Pow (u : formula) (n : nat)
  | Call (f : function) (u : formula).

Declare Scope formula_scope.
Delimit Scope formula_scope with F.
Bind Scope formula_scope with formula.
Notation "- u" := (Neg u) : formula_scope.
Infix "+" := Add : formula_scope.
Infix "-" := Sub : formula_scope.
Infix "*" := Mul : formula_scope.
Infix "/" := Div : formula_scope.
Notation "u ^ n" := (Pow u%F n%nat) : formula_scope.
Arguments Neg u%F.
Arguments Add (u v)%F.
Arguments Sub (u v)%F.
Arguments Mul (u v)%F.
Arguments Div (u v)%F.
Arguments Pow u%F n%nat.
Arguments Call f u%F.

(** Its value is [Rpower u v], by the definition of that. *)
Definition Power (u v : formula) : formula := Call Exp (v * Call Ln u).

Definition call (f : function) : R -> R :=
  match f with Sqrt => sqrt | Exp => exp | Ln => ln | Sin => sin | Cos => cos | Tan => tan | Atan => atan end.

Fixpoint eval (e : formula) (x : R) : R :=
  match e with
  | X => x | Pi => PI | Int n => IZR n | Rat q => Q2R q
  | Neg u => - eval u x
  | Add u v => eval u x + eval v x
  | Sub u v => eval u x - eval v x
  | Mul u v => eval u x * eval v x
  | Div u v => eval u x / eval v x
  | Pow u n => eval u x ^ n
  | Call f u => call f (eval u x)
  end.

(** The value of a formula that is used as a constant. *)
Definition value (e : formula) : R := eval e 0.

Fixpoint compose (e inner : formula) : formula :=
  match e with
  | X => inner
  | Pi | Int _ | Rat _ => e
  | Neg u => - compose u inner
  | Add u v => compose u inner + compose v inner
  | Sub u v => compose u inner - compose v inner
  | Mul u v => compose u inner * compose v inner
  | Div u v => compose u inner / compose v inner
  | Pow u n => compose u inner ^ n
  | Call f u => Call f (compose u inner)
  end.

Lemma eval_compose e inner x : eval (compose e inner) x = eval e (eval inner x).
Proof. induction e; simpl; congruence. Qed.

Lemma value_compose e u : value (compose e u) = eval e (value u).
Proof. apply eval_compose. Qed.

(** The sum of a_k ((x - centre)/radius)^k, for the coefficients a_0, a_1, ... *)
Definition polynomial (centre radius : Q) : list Q -> formula :=
  fix horner coefficients :=
    match coefficients with
    | [] => Int 0
    | [a] => Rat a
    | a :: rest => (Rat a + (X - Rat centre) / Rat radius * horner rest)%F
    end.

(** ** Derivatives *)

Fixpoint constant (e : formula) : bool :=
  match e with
  | X => false
  | Pi | Int _ | Rat _ => true
  | Neg u | Pow u _ | Call _ u => constant u
  | Add u v | Sub u v | Mul u v | Div u v => constant u && constant v
  end.

Lemma eval_constant e x : constant e = true -> eval e x = value e.
Proof.
  unfold value. induction e; simpl; try easy; intros H; try apply andb_prop in H as [];
    rewrite ?IHe, ?IHe1, ?IHe2; auto.
Qed.

Definition outer_derivative (f : function) (u : formula) : formula :=
  match f with
  | Sqrt => Int 1 / (Int 2 * Call Sqrt u)
  | Exp => Call Exp u
  | Ln => Int 1 / u
  | Sin => Call Cos u
  | Cos => - Call Sin u
  | Tan => Int 1 + Call Tan u ^ 2
  | Atan => Int 1 / (Int 1 + u ^ 2)
  end.

Fixpoint derivative (e : formula) : formula :=
  if constant e then Int 0 else
  match e with
  | X => Int 1
  | Pi | Int _ | Rat _ => Int 0
  | Neg u => - derivative u
  | Add u v => derivative u + derivative v
  | Sub u v => derivative u - derivative v
  | Mul u v =>
      if constant u then u * derivative v else if constant v then derivative u * v
      else derivative u * v + u * derivative v
  | Div u v =>
      if constant v then derivative u / v else if constant u then - (u * derivative v) / v ^ 2
      else (derivative u * v - derivative v * u) / v ^ 2
  | Pow u n => Int (Z.of_nat n) * u ^ pred n * derivative u
  | Call f u => outer_derivative f u * derivative u
  end.

(** A formula is differentiable wherever all of these are positive. *)
Definition outer_conditions (f : function) (u : formula) : list formula :=
  match f with Sqrt | Ln => [u] | Tan => [Pow (Call Cos u) 2] | _ => [] end.

Fixpoint conditions (e : formula) : list formula :=
  match e with
  | X | Pi | Int _ | Rat _ => []
  | Neg u | Pow u _ => conditions u
  | Add u v | Sub u v | Mul u v => conditions u ++ conditions v
  | Div u v => (if constant v then [] else [Pow v 2]) ++ conditions u ++ conditions v
  | Call f u => (if constant u then [] else outer_conditions f u) ++ conditions u
  end.

Definition positive_at (x : R) (l : list formula) := Forall (fun e => 0 < eval e x) l.

Lemma derivative_ext (f g : R -> R) x a b :
  derivable_pt_lim f x a -> (forall y, f y = g y) -> a = b -> derivable_pt_lim g x b.
Proof.
  intros H Hfg <- eps (delta & Hdelta)%H. exists delta. intros step. rewrite <- !Hfg. apply Hdelta.
Qed.

Lemma constant_derivative e x : constant e = true -> derivable_pt_lim (eval e) x 0.
Proof.
  intros H. apply (derivative_ext _ _ _ _ _ (derivable_pt_lim_const (value e) x)); [|reflexivity].
  intros y. symmetry. now apply eval_constant.
Qed.

Lemma outer_derivative_correct f u x : positive_at x (outer_conditions f u) ->
  derivable_pt_lim (call f) (eval u x) (eval (outer_derivative f u) x).
Proof.
  intros H. destruct f; try apply Forall_inv in H; cbn [call outer_derivative eval] in *;
    unfold Rdiv; rewrite ?Rmult_1_l.
  - now apply derivable_pt_lim_sqrt.
  - apply derivable_pt_lim_exp.
  - now apply derivable_pt_lim_ln.
  - apply derivable_pt_lim_sin.
  - apply derivable_pt_lim_cos.
  - assert (Hcos : cos (eval u x) <> 0) by nra.
    apply (derivative_ext _ _ _ _ _
      (derivable_pt_lim_div sin cos _ _ _ (derivable_pt_lim_sin _) (derivable_pt_lim_cos _) Hcos)); [reflexivity|].
    unfold tan, Rsqr. now field.
  - apply derivable_pt_lim_atan.
Qed.

Lemma derivative_of_constant e : constant e = true -> derivative e = Int 0.
Proof. intros H. destruct e; cbn [derivative]; now rewrite H. Qed.

Theorem derivative_correct e x : positive_at x (conditions e) -> derivable_pt_lim (eval e) x (eval (derivative e) x).
Proof.
  unfold positive_at.
  induction e as [| | | | u IH | u IHu v IHv | u IHu v IHv | u IHu v IHv | u IHu v IHv | u IH n | f u IH];
    cbn [conditions derivative]; rewrite ?Forall_app; intros H;
    match goal with |- context [if constant ?e then _ else _] => destruct (constant e) eqn:Hconstant end;
    try (now apply constant_derivative); try discriminate.
  - apply derivable_pt_lim_id.
  - apply (derivable_pt_lim_opp (eval u)). auto.
  - apply (derivable_pt_lim_plus (eval u) (eval v)); tauto.
  - apply (derivable_pt_lim_minus (eval u) (eval v)); tauto.
  - apply (derivative_ext _ _ _ _ _ (derivable_pt_lim_mult _ _ _ _ _ (IHu (proj1 H)) (IHv (proj2 H)))); [reflexivity|].
    destruct (constant u) eqn:Hu; [rewrite (derivative_of_constant u Hu); simpl; ring|].
    destruct (constant v) eqn:Hv; [rewrite (derivative_of_constant v Hv)|]; simpl; ring.
  - destruct H as (Hnonzero & Du%IHu & Dv%IHv). destruct (constant v) eqn:Hv.
    + apply (derivative_ext _ _ _ _ _ (derivable_pt_lim_scal _ (/ value v) _ _ Du)); intros;
        unfold mult_real_fct; simpl; rewrite (eval_constant v _ Hv); apply Rmult_comm.
    + apply Forall_inv in Hnonzero. simpl in Hnonzero. assert (Hdenominator : eval v x <> 0) by nra.
      apply (derivative_ext _ _ _ _ _ (derivable_pt_lim_div _ _ _ _ _ Du Dv Hdenominator)); [reflexivity|].
      destruct (constant u) eqn:Hu; [rewrite (derivative_of_constant u Hu)|]; unfold Rsqr; simpl; now field.
  - cbn [eval]. rewrite <- INR_IZR_INZ.
    apply (derivable_pt_lim_comp (eval u) (fun y => y ^ n)); [auto | apply derivable_pt_lim_pow].
  - simpl in Hconstant. rewrite Hconstant in H.
    apply (derivable_pt_lim_comp (eval u) (call f)); [|apply outer_derivative_correct]; tauto.
Qed.

Corollary formula_continuous e x : positive_at x (conditions e) -> continuity_pt (eval e) x.
Proof. intros H%derivative_correct. apply derivable_continuous_pt. eexists. exact H. Qed.
