(** * What the theorems mean

    An exported theorem is stated with these definitions and Coq's standard library alone.
    Nothing else in this library needs to be read: Coq checks it. *)

From Coq Require Import Reals List.
Open Scope R_scope.

(** ** Hausdorff dimension *)

(** For s > 0, the s-dimensional Hausdorff measure of X is zero: X has countable covers,
    by sets U i of diameter at most r i, for which the sum of (r i)^s is as small as we like. *)
Definition null (s : R) (X : R -> Prop) : Prop :=
  forall eps, 0 < eps -> exists (U : nat -> R -> Prop) (r : nat -> R),
    (forall x, X x -> exists i, U i x) /\
    (forall i, 0 < r i) /\
    (forall i x y, U i x -> U i y -> Rabs (x - y) <= r i) /\
    (forall n, sum_f_R0 (fun i => Rpower (r i) s) n <= eps).

(** The dimension is the exponent from which on that measure is zero. *)
Definition has_dimension (X : R -> Prop) (d : R) : Prop :=
  0 <= d /\ (forall s, 0 < s < d -> ~ null s X) /\ (forall s, d < s -> null s X).

(** ** Forbidden words *)

(** The symbols w n, w (n + 1), ..., w (n + k - 1). *)
Definition subword (w : nat -> Z) (n k : nat) : list Z := map w (seq n k).

Definition avoids (forbidden : list (list Z)) (w : nat -> Z) : Prop :=
  forall n k, ~ In (subword w n k) forbidden.

(** ** Continued fractions *)

(** x = 1/(digit x 0 + 1/(digit x 1 + ...)). Coq has 1/0 = 0, so the digits of a rational end in zeros. *)
Definition gauss (x : R) : R := frac_part (/ x).
Definition digit (x : R) (n : nat) : Z := Int_part (/ Nat.iter n gauss x).

Definition continued_fractions (alphabet : list Z) (forbidden : list (list Z)) (x : R) : Prop :=
  0 < x < 1 /\ (forall n, In (digit x n) alphabet) /\ avoids forbidden (digit x).

(** The digits can be cut, at the places cut 0, cut 1, ..., into words from the list of blocks. *)
Definition continued_fractions_of_blocks (blocks forbidden : list (list Z)) (x : R) : Prop :=
  0 < x < 1 /\ avoids forbidden (digit x) /\
  exists cut : nat -> nat, cut 0%nat = 0%nat /\
    forall k, In (subword (digit x) (cut k) (cut (S k) - cut k)) blocks.

(** ** Limit sets *)

(** A branch maps from the interval numbered [source] to the one numbered [target], counting from 0. *)
Record branch := Branch { symbol : Z; source : nat; target : nat; apply : R -> R }.

Definition lies_in (ends : R * R) (x : R) : Prop := fst ends <= x <= snd ends.

(** x = b 0 (p 1), p 1 = b 1 (p 2), and so on for ever: the branches b n compose, they spell
    no forbidden word, and each point p n lies in its interval. *)
Definition limit_set (intervals : list (R * R)) (branches : list branch) (forbidden : list (list Z))
    (x : R) : Prop :=
  exists (b : nat -> branch) (p : nat -> R),
    p 0%nat = x /\ avoids forbidden (fun n => symbol (b n)) /\
    forall n, In (b n) branches /\ source (b n) = target (b (S n)) /\
      lies_in (nth (target (b n)) intervals (0, 0)) (p n) /\ p n = apply (b n) (p (S n)).
