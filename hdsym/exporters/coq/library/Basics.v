(** * Finite sums, real powers, and the little choice that we need *)

From Coq Require Export Reals List Lra Lia Classical.
Export ListNotations.
Open Scope R_scope.

(** Linear arithmetic, after a case distinction at each absolute value, minimum and maximum. *)
Ltac piecewise_lra :=
  unfold Rabs, Rmin, Rmax in *;
  repeat match goal with
  | |- context [Rcase_abs ?x] => destruct (Rcase_abs x)
  | |- context [Rle_dec ?x ?y] => destruct (Rle_dec x y)
  | _ : context [Rcase_abs ?x] |- _ => destruct (Rcase_abs x)
  | _ : context [Rle_dec ?x ?y] |- _ => destruct (Rle_dec x y)
  end; lra.

(** ** Sums over lists *)

Section Totals.
Context {A : Type}.
Implicit Types (f g : A -> R) (l : list A).

Fixpoint total f l : R := match l with [] => 0 | a :: rest => f a + total f rest end.

Lemma total_app f l l' : total f (l ++ l') = total f l + total f l'.
Proof. induction l; simpl; lra. Qed.

Lemma total_scale k f l : total (fun a => k * f a) l = k * total f l.
Proof. induction l; simpl; lra. Qed.

Lemma total_plus f g l : total (fun a => f a + g a) l = total f l + total g l.
Proof. induction l; simpl; lra. Qed.

Lemma total_constant k l : total (fun _ => k) l = INR (length l) * k.
Proof. induction l; cbn [total length]; rewrite ?S_INR; simpl; lra. Qed.

Lemma total_le f g l : (forall a, In a l -> f a <= g a) -> total f l <= total g l.
Proof. induction l; simpl; intros; [lra | apply Rplus_le_compat; auto]. Qed.

Lemma total_nonneg f l : (forall a, In a l -> 0 <= f a) -> 0 <= total f l.
Proof. intros H%total_le. rewrite total_constant in H. lra. Qed.

Lemma total_nonpos f l : (forall a, In a l -> f a <= 0) -> total f l <= 0.
Proof. intros H%total_le. rewrite total_constant in H. lra. Qed.

Lemma term_le_total f l a : (forall b, In b l -> 0 <= f b) -> In a l -> f a <= total f l.
Proof.
  intros Hf (before & after & ->)%in_split. rewrite total_app. simpl.
  assert (0 <= total f before) by (apply total_nonneg; auto with datatypes).
  assert (0 <= total f after) by (apply total_nonneg; auto with datatypes).
  lra.
Qed.

(** If the keys are distinct and only the terms with one key count, there is just one term. *)
Lemma total_single {K} (key : A -> K) k bound f l :
  NoDup (map key l) -> 0 <= bound ->
  (forall a, In a l -> f a <= 0 \/ key a = k /\ f a <= bound) -> total f l <= bound.
Proof.
  induction l as [|a l IH]; simpl; intros Hkeys Hbound Hf; [lra|].
  apply NoDup_cons_iff in Hkeys as [Hnew Hkeys].
  destruct (Hf a (or_introl eq_refl)) as [Ha | [Hk Ha]].
  - enough (total f l <= bound) by lra. auto.
  - enough (total f l <= 0) by lra. apply total_nonpos. intros b Hb.
    destruct (Hf b (or_intror Hb)) as [| [Hk' _]]; [assumption|].
    destruct Hnew. rewrite Hk, <- Hk'. now apply in_map.
Qed.

End Totals.

Lemma sum_as_total f n : sum_f_R0 f n = total f (seq 0 (S n)).
Proof. induction n; [simpl; lra|]. rewrite seq_S, total_app, <- IHn. simpl. lra. Qed.

Lemma in_range i n : In i (seq 0 n) <-> (i < n)%nat.
Proof. rewrite in_seq. lia. Qed.

Lemma archimedes r x : 0 < r -> exists n, x < INR n * r.
Proof.
  intros Hr. exists (Z.to_nat (up (x / r))).
  assert (Hn : x / r < INR (Z.to_nat (up (x / r)))).
  { rewrite INR_IZR_INZ. eapply Rlt_le_trans; [apply archimed | apply IZR_le; lia]. }
  replace x with (x / r * r) at 1 by (field; lra). now apply Rmult_lt_compat_r.
Qed.

(** ** Powers *)

Lemma power_pos x t : 0 < Rpower x t.
Proof. apply exp_pos. Qed.

Lemma power_of_root x t : 0 < x -> 0 < t -> Rpower (Rpower x (/ t)) t = x.
Proof. intros. rewrite Rpower_mult, Rinv_l, Rpower_1; lra. Qed.

Lemma power_gt_1 x t : 1 < x -> 0 < t -> 1 < Rpower x t.
Proof. intros. rewrite <- (Rpower_O x) by lra. now apply Rpower_lt. Qed.

Lemma power_le_cancel x y t : 0 < y -> 0 < t -> Rpower x t <= Rpower y t -> x <= y.
Proof.
  intros Hy Ht H. apply Rnot_lt_le. intros Hlt.
  pose proof (Rlt_Rpower_l y x t Ht (conj Hy Hlt)). lra.
Qed.

(** A strict margin c leaves room for two factors k^t, with k > 1. This takes the place of bounded distortion. *)
Lemma room_in_margin c t : 1 < c -> 0 < t -> exists k, 1 < k /\ Rpower k t * Rpower k t < c.
Proof.
  intros Hc Ht. set (k := Rpower c (/ (t + t + t))).
  assert (Hk : 1 < k) by (apply power_gt_1, Rinv_0_lt_compat; lra).
  exists k. split; [assumption|].
  rewrite <- Rpower_plus, <- (power_of_root c (t + t + t)) by lra. apply Rpower_lt; [assumption | lra].
Qed.

(** ** Choice

    The axioms of the real numbers already let us choose from a list, and name a unique real. *)

Lemma decide (P : Prop) : {P} + {~ P}.
Proof. destruct (ClassicalDedekindReals.sig_not_dec P); [left; now apply NNPP | now right]. Qed.

Lemma choose_in_list {A} (l : list A) (P : A -> Prop) :
  (exists a, In a l /\ P a) -> {a | In a l /\ P a}.
Proof.
  induction l as [|a l IH]; intros H.
  - exfalso. destruct H as (? & [] & _).
  - destruct (decide (P a)) as [Ha | Ha]; [exists a; simpl; auto|].
    destruct IH as (b & ? & ?); [|exists b; simpl; auto].
    destruct H as (b & [<- | ?] & ?); [contradiction | eauto].
Qed.

Lemma choose_unique_real (P : R -> Prop) :
  (exists x, P x) -> (forall x y, P x -> P y -> x = y) -> {x | P x}.
Proof.
  intros Hex Hone.
  assert (Hbound : forall x, P x -> is_upper_bound P x) by (intros x ? y ?; right; auto).
  destruct (completeness P) as (s & Hupper & Hleast); [destruct Hex as (x & ?); exists x; auto | assumption |].
  exists s. destruct Hex as (x & Hx). replace s with x; [assumption | apply Rle_antisym; auto].
Qed.

(** A step that can always be taken can be taken for ever. Each step leaves a record, of type B. *)
Lemma iterate_choice {A B} (good : A -> Prop) (step : A -> B -> A -> Prop) :
  (forall a, good a -> {b & {a' | good a' /\ step a b a'}}) ->
  forall a, good a -> exists (s : nat -> A) (b : nat -> B),
    s 0%nat = a /\ forall n, good (s n) /\ step (s n) (b n) (s (S n)).
Proof.
  intros next a Ha.
  set (choice := fun u : sig good => next (proj1_sig u) (proj2_sig u)).
  set (advance := fun u => exist good _ (proj1 (proj2_sig (projT2 (choice u))))).
  set (s := fun n => Nat.iter n advance (exist good a Ha)).
  exists (fun n => proj1_sig (s n)), (fun n => projT1 (choice (s n))). split; [reflexivity|].
  intros n. split; [apply proj2_sig | exact (proj2 (proj2_sig (projT2 (choice (s n)))))].
Qed.
