(** * The attractor of a graph, and the finite stages that approach it *)

From Hdsym Require Import Basics Compactness Maps Graph.

Section Attractor.
Variable G : graph.
Hypothesis reg : regular G.

(** The points of the piece c at which an infinite path ends. *)
Definition attractor (c : nat) (x : R) : Prop :=
  exists (piece : nat -> nat) (a : nat -> Z) (p : nat -> R), piece 0%nat = c /\ p 0%nat = x /\
    forall n, inside G (piece n) (p n) /\ In (a n, piece n) (moves G (piece (S n))) /\ p n = T G (a n) (p (S n)).

Lemma attractor_inside c x : attractor c x -> inside G c x.
Proof. intros (piece & a & p & <- & <- & H). apply H. Qed.

Lemma attractor_move c a c' x : attractor c x -> In (a, c') (moves G c) -> attractor c' (T G a x).
Proof.
  intros Hx Hmove. pose proof (move_inside G reg c a c' x (attractor_inside c x Hx) Hmove).
  destruct Hx as (piece & b & p & <- & <- & Hpath).
  exists (fun n => match n with O => c' | S n => piece n end), (fun n => match n with O => a | S n => b n end),
    (fun n => match n with O => T G a (p 0%nat) | S n => p n end).
  split; [|split]; [reflexivity .. |]. intros [|n]; auto.
Qed.

Definition interior (c : nat) (x : R) := (c < size G)%nat /\ low G c < x < high G c.

Lemma interior_inside c x : interior c x -> inside G c x.
Proof. intros [? ?]. split; [assumption | lra]. Qed.

Lemma move_interior c a c' x : interior c x -> In (a, c') (moves G c) -> interior c' (T G a x).
Proof.
  intros [Hc Hx] Hmove. destruct (reg c a c' Hc Hmove) as [Hsmooth Hinto].
  destruct (Hinto (low G c)) as [Hc' Hlow]; [split; [assumption | lra]|].
  destruct (Hinto (high G c)) as [_ Hhigh]; [split; [assumption | lra]|].
  pose proof (image_open Hsmooth x Hx). split; [assumption | piecewise_lra].
Qed.

(** The union of the open cylinders of n moves that end in the piece c. *)
Fixpoint stage (n c : nat) (x : R) : Prop :=
  match n with
  | O => interior c x
  | S n => exists b a y, stage n b y /\ In (a, c) (moves G b) /\ x = T G a y
  end.

Lemma stage_succ n : forall c x, stage (S n) c x -> stage n c x.
Proof.
  induction n; intros c x (b & a & y & Hy & Hmove & ->); [now apply (move_interior b) | exists b, a, y; auto].
Qed.

Lemma stage_earlier m n c x : (m <= n)%nat -> stage n c x -> stage m c x.
Proof. induction 1; auto using stage_succ. Qed.

Lemma stage_interior n c x : stage n c x -> interior c x.
Proof. apply (stage_earlier 0). lia. Qed.

Definition far (c : nat) (x : R) := exists n d, 0 < d /\ forall y, Rabs (y - x) < d -> ~ stage n c y.

Lemma near_inside c x : ~ far c x -> inside G c x.
Proof.
  intros Hnear. apply NNPP. intros Hout. apply Hnear. exists 0%nat.
  destruct (Rlt_le_dec x (low G c)); [exists (low G c - x); split; [lra|]; intros y ? [_ ?]; piecewise_lra|].
  destruct (Rlt_le_dec (high G c) x); [exists (x - high G c); split; [lra|]; intros y ? [_ ?]; piecewise_lra|].
  exists 1. split; [lra|]. intros y _ [? _]. now apply Hout.
Qed.

(** A point that all stages come near is the image of another such point. Otherwise each point of each piece
    has a neighbourhood that misses a stage or is mapped away from x, and compactness makes x far. *)
Lemma near_has_preimage c x : ~ far c x ->
  exists b a y, ~ far b y /\ In (a, c) (moves G b) /\ x = T G a y.
Proof.
  intros Hnear. apply NNPP. intros Hnone. apply Hnear.
  assert (large_and_small (fun i => forall b, (b < size G)%nat -> forall move, In move (moves G b) ->
    forall y, low G b <= y <= high G b -> snd move = c -> stage (fst i) b y -> snd i <= Rabs (T G (fst move) y - x)))
    as (n & d & Hd & Haway).
  { apply all_below. intros b Hb. apply all_in_list. intros [a c'] Hmove. apply all_in_segment. intros z Hz.
    simpl. destruct (Nat.eq_dec c' c) as [-> | ?]; [|exists 1; split; [lra | now apply always]].
    destruct (classic (far b z)) as [(n & d & Hd & Hmiss) | Hznear].
    - exists d. split; [assumption|]. exists n, 1. split; [lra|]. intros k e Hk _ y _ Hy _ Hstage.
      destruct (Hmiss y Hy). now apply (stage_earlier n k).
    - assert (Hgap : 0 < Rabs (T G a z - x)).
      { apply Rabs_pos_lt. intros ?. apply Hnone. exists b, a, z. repeat split; auto. lra. }
      destruct (continuous_near (T G a) z (Rabs (T G a z - x) / 2)) as (d & Hd & Hclose);
        [apply (map_continuous (proj1 (reg b a c Hb Hmove)) z Hz) | lra |].
      exists d. split; [assumption|]. exists 0%nat, (Rabs (T G a z - x) / 2). split; [lra|].
      intros k e _ He y _ Hy%Hclose _ _. simpl. clear - He Hy. piecewise_lra. }
  exists (S n), d. split; [assumption|]. intros x' Hx' (b & a & y & Hy & Hmove & ->).
  destruct (interior_inside _ _ (stage_interior _ _ _ Hy)) as [Hb Hends].
  specialize (Haway n d (le_n n) ltac:(lra) b Hb (a, c) Hmove y Hends eq_refl Hy). simpl in Haway. lra.
Qed.

Lemma choose_preimage c x : ~ far c x ->
  {a & {u : nat * R | ~ far (fst u) (snd u) /\ In (a, c) (moves G (fst u)) /\ x = T G a (snd u)}}.
Proof.
  intros Hnear. set (fits b move y := snd move = c /\ ~ far b y /\ x = T G (fst move) y).
  destruct (choose_in_list (seq 0 (size G)) (fun b => exists move, In move (moves G b) /\ exists y, fits b move y))
    as (b & _ & Hb).
  { destruct (near_has_preimage c x Hnear) as (b & a & y & Hy & ? & ?).
    exists b. split; [apply in_range, (near_inside b y Hy)|]. exists (a, c). split; [assumption | now exists y]. }
  apply choose_in_list in Hb as ([a c'] & Hmove & Hy).
  apply choose_unique_real in Hy as (y & <- & ? & ?); [now exists a, (b, y)|].
  clear Hy. intros y z (_ & Hy%near_inside & Hxy) (_ & Hz%near_inside & Hxz).
  apply (injective (move_smooth G reg b a c' y Hy Hmove)); [apply Hy | apply Hz | simpl in *; congruence].
Qed.

Lemma near_in_attractor c x : ~ far c x -> attractor c x.
Proof.
  intros Hnear.
  destruct (iterate_choice (fun u => ~ far (fst u) (snd u))
    (fun u a u' => In (a, fst u) (moves G (fst u')) /\ snd u = T G a (snd u'))
    (fun u => choose_preimage (fst u) (snd u)) (c, x) Hnear) as (s & a & Hstart & Hstep).
  exists (fun n => fst (s n)), a, (fun n => snd (s n)). rewrite Hstart. split; [|split]; [reflexivity .. |].
  intros n. split; [apply near_inside|]; apply Hstep.
Qed.

(** Finitely many sets of an open cover of the attractor cover a whole stage. *)
Lemma finite_subcover c (O : nat -> R -> Prop) :
  (forall x, attractor c x -> exists i d, 0 < d /\ forall y, Rabs (y - x) < d -> O i y) ->
  exists N, forall x, stage N c x -> exists i, (i < N)%nat /\ O i x.
Proof.
  intros Hcover.
  assert (Hlarge : large (fun N => forall x, low G c <= x <= high G c -> stage N c x -> exists i, (i < N)%nat /\
  O i x)).
  { apply all_in_segment. intros x _. destruct (classic (far c x)) as [(n & d & Hd & Hmiss) | Hnear].
    - exists d. split; [assumption|]. exists n. intros k Hk y _ Hy Hstage.
      destruct (Hmiss y Hy). now apply (stage_earlier n k).
    - destruct (Hcover x (near_in_attractor c x Hnear)) as (i & d & Hd & Hi).
      exists d. split; [assumption|]. exists (S i). intros. exists i. auto. }
  destruct (large_witness _ Hlarge) as (N & HN). exists N. intros x Hx.
  apply HN; [apply interior_inside, (stage_interior N), Hx | assumption].
Qed.

End Attractor.
