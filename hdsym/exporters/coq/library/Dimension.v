(** * First facts about null sets and dimension *)

From Hdsym Require Import Definitions Basics Compactness.

Lemma null_subset s (X Y : R -> Prop) : (forall x, X x -> Y x) -> null s Y -> null s X.
Proof. intros Hsub HY eps (U & r & ? & ?)%HY. exists U, r. auto. Qed.

(** A cover whose sum is at most 1 has all r i <= 1, so a larger exponent makes the sum smaller. *)
Lemma null_larger_exponent s t X : 0 < s <= t -> null s X -> null t X.
Proof.
  intros Hs HX eps Heps.
  destruct (HX (Rmin eps 1)) as (U & r & Hcover & Hpos & Hdiam & Hsum); [piecewise_lra|].
  exists U, r. repeat split; auto. intros n.
  apply Rle_trans with (Rmin eps 1); [|apply Rmin_l].
  eapply Rle_trans; [|apply (Hsum n)]. apply sum_Rle. intros i _.
  assert (Hterm : Rpower (r i) s <= 1).
  { eapply Rle_trans; [|apply (Rmin_r eps)]. eapply Rle_trans; [|apply (Hsum i)]. rewrite sum_as_total.
    apply (term_le_total (fun i => Rpower (r i) s)); [left; apply power_pos | apply in_range; lia]. }
  assert (Hlog : s * ln (r i) <= 0).
  { apply Rnot_lt_le. intros H%exp_increasing. rewrite exp_0 in H. unfold Rpower in Hterm. lra. }
  assert (ln (r i) <= 0) by nra. unfold Rpower.
  assert (t * ln (r i) <= s * ln (r i)) as [? | ->] by nra; [left; now apply exp_increasing | lra].
Qed.

(** If T shrinks distances on X by at most a factor m, and its image is null, so is X. *)
Lemma null_preimage s (X Y : R -> Prop) (T : R -> R) m : 0 < m ->
  (forall x, X x -> Y (T x)) -> (forall x y, X x -> X y -> m * Rabs (x - y) <= Rabs (T x - T y)) ->
  null s Y -> null s X.
Proof.
  intros Hm Himage Hexpand HY eps Heps. pose proof (power_pos (/ m) s) as Hfactor.
  pose proof (Rinv_0_lt_compat m Hm).
  destruct (HY (eps / Rpower (/ m) s)) as (U & r & Hcover & Hpos & Hdiam & Hsum); [now apply Rdiv_lt_0_compat|].
  exists (fun i x => X x /\ U i (T x)), (fun i => / m * r i). repeat split.
  - intros x Hx. destruct (Hcover _ (Himage x Hx)). eauto.
  - intros i. now apply Rmult_lt_0_compat.
  - intros i x y [Hx Ux] [Hy Uy]. apply Rmult_le_reg_l with m; [assumption|].
    replace (m * (/ m * r i)) with (r i) by (field; lra). eauto using Rle_trans.
  - intros n. rewrite (sum_eq _ (fun i => Rpower (r i) s * Rpower (/ m) s)), <- scal_sum.
    + replace eps with (Rpower (/ m) s * (eps / Rpower (/ m) s)) by (field; lra).
      apply Rmult_le_compat_l; [lra | auto].
    + intros. rewrite <- Rpower_mult_distr by auto. ring.
Qed.

(** ** The dimension exists, is unique, and is bounded by any one exponent *)

Lemma dimension_exists X t : 0 < t -> null t X -> exists d, has_dimension X d.
Proof.
  intros Ht HX. set (below d := forall s, 0 < s -> null s X -> d <= s).
  assert (Hzero : below 0) by (intros s ? _; lra).
  destruct (completeness below) as (d & Hupper & Hleast); [exists t; intros x Hx; auto | eauto |].
  exists d. repeat split; [auto | |].
  - intros s Hs Hnull. enough (d <= s) by lra. apply Hleast. intros x Hx. now apply Hx.
  - intros s Hs. apply NNPP. intros Hnot. enough (s <= d) by lra.
    apply Hupper. intros u Hu Hnull. apply Rnot_lt_le. intros ?.
    apply Hnot, (null_larger_exponent u); [lra | assumption].
Qed.

Lemma dimension_le X d t : has_dimension X d -> 0 < t -> null t X -> d <= t.
Proof. intros (_ & H & _) Ht Hnull. apply Rnot_lt_le. intros ?. now apply (H t). Qed.

Lemma dimension_ge X d t : has_dimension X d -> ~ null t X -> t <= d.
Proof. intros (_ & _ & H) Hnot. apply Rnot_lt_le. auto. Qed.

Theorem dimension_unique X d d' : has_dimension X d -> has_dimension X d' -> d = d'.
Proof.
  assert (Hle : forall a b, has_dimension X a -> has_dimension X b -> a <= b).
  { intros a b (_ & Ha & _) (? & _ & Hb). apply Rnot_lt_le. intros ?.
    apply (Ha ((a + b) / 2)); [|apply Hb]; lra. }
  auto using Rle_antisym.
Qed.

(** ** Finite covers *)

(** X is covered by finitely many balls, given by centre and radius, with sum of radius^t at most [bound]. *)
Definition coverable (t : R) (X : R -> Prop) (bound : R) := exists balls : list (R * R),
  (forall x, X x -> exists b, In b balls /\ Rabs (x - fst b) <= snd b) /\
  (forall b, In b balls -> 0 < snd b) /\ total (fun b => Rpower (snd b) t) balls <= bound.

Lemma coverable_weaken t (X Y : R -> Prop) a b :
  coverable t Y a -> (forall x, X x -> Y x) -> a <= b -> coverable t X b.
Proof. intros (balls & ? & ? & ?) ? ?. exists balls. repeat split; auto. lra. Qed.

Lemma coverable_ball t c r : 0 < r -> coverable t (fun x => Rabs (x - c) <= r) (Rpower r t).
Proof.
  exists [(c, r)]. repeat split; simpl; [eauto | now intros b [<- | []] | lra].
Qed.

Lemma coverable_union {A} t (X : A -> R -> Prop) bound l :
  (forall a, In a l -> coverable t (X a) (bound a)) ->
  coverable t (fun x => exists a, In a l /\ X a x) (total bound l).
Proof.
  induction l as [|a l IH]; intros H.
  - exists []. repeat split; simpl; [now intros x (? & [] & _) | easy | lra].
  - destruct (H a (in_eq _ _)) as (first & Hcover & Hpos & Hsum).
    destruct IH as (rest & Hcover' & Hpos' & Hsum'); [auto with datatypes|].
    exists (first ++ rest). repeat split.
    + intros x (a' & [<- | Hin] & Hx); [destruct (Hcover x) as (b & ? & ?) | destruct (Hcover' x) as (b & ? & ?)];
        eauto with datatypes.
    + intros b [? | ?]%in_app_or; auto.
    + rewrite total_app. simpl. lra.
Qed.

(** The definition asks for infinitely many positive numbers, so we add a geometric series to the finite cover. *)
Lemma cover_by_sequence t eps (balls : list (R * R)) : 0 < t -> 0 < eps -> (forall b, In b balls -> 0 < snd b) ->
  exists ball : nat -> R * R, (forall b, In b balls -> exists i, ball i = b) /\ (forall i, 0 < snd (ball i)) /\
    forall n, sum_f_R0 (fun i => Rpower (snd (ball i)) t) n <= total (fun b => Rpower (snd b) t) balls + eps.
Proof.
  intros Ht Heps. induction balls as [|b balls IH]; intros Hpos.
  - assert (Hhalf : forall n, 0 < (/ 2) ^ n) by (intros; apply pow_lt; lra).
    exists (fun i => (0, Rpower ((/ 2) ^ i * (eps / 2)) (/ t))). repeat split; [easy | intros; apply power_pos |].
    intros n. rewrite (sum_eq _ (fun i => (/ 2) ^ i * (eps / 2))), <- scal_sum, tech3; [| lra |].
    + specialize (Hhalf (S n)). simpl total. replace (1 - / 2) with (/ 2) by lra.
      unfold Rdiv at 2. rewrite Rinv_inv. nra.
    + intros i _. apply power_of_root; [specialize (Hhalf i); nra | assumption].
  - destruct IH as (ball & Hall & Hpos' & Hsum); [auto with datatypes|].
    exists (fun i => match i with O => b | S i => ball i end). repeat split.
    + intros b' [<- | (i & ?)%Hall]; [now exists 0%nat | now exists (S i)].
    + intros [|i]; auto with datatypes.
    + intros [|n].
      * specialize (Hsum 0%nat). pose proof (power_pos (snd (ball 0%nat)) t). simpl in *. lra.
      * rewrite decomp_sum by lia. specialize (Hsum n). simpl. lra.
Qed.

Lemma null_of_finite_covers t X : 0 < t -> (forall eps, 0 < eps -> coverable t X eps) -> null t X.
Proof.
  intros Ht H eps Heps. pose proof (power_pos 2 t) as Htwo. set (part := eps / (2 * Rpower 2 t)).
  assert (Hpart : 0 < part) by (apply Rdiv_lt_0_compat; lra).
  destruct (H part Hpart) as (balls & Hcover & Hpos & Hsum).
  destruct (cover_by_sequence t part balls Ht Hpart Hpos) as (ball & Hall & Hpos' & Hsum').
  exists (fun i x => Rabs (x - fst (ball i)) <= snd (ball i)), (fun i => snd (ball i) * 2). repeat split.
  - intros x (b & (i & <-)%Hall & ?)%Hcover. eauto.
  - intros i. specialize (Hpos' i). lra.
  - intros. piecewise_lra.
  - intros n. rewrite (sum_eq _ (fun i => Rpower (snd (ball i)) t * Rpower 2 t)), <- scal_sum.
    + replace eps with (Rpower 2 t * (2 * part)) by (unfold part; field; lra).
      apply Rmult_le_compat_l; [|specialize (Hsum' n)]; lra.
    + intros. rewrite Rpower_mult_distr; auto; lra.
Qed.

(** Each point of [a, a + n r] is within r of one of the points a, a + r, ..., a + n r to its left. *)
Lemma grid a r n x : 0 < r -> a <= x <= a + INR n * r ->
  exists i, In i (seq 0 (S n)) /\ a + INR i * r <= x <= a + INR i * r + r.
Proof.
  intros Hr. induction n as [|n IH]; intros Hx.
  - exists 0%nat. simpl in *. split; [auto | lra].
  - destruct (Rle_lt_dec x (a + INR n * r)).
    + destruct IH as (i & ?%in_range & ?); [lra|]. exists i. rewrite in_range. split; [lia | assumption].
    + exists n. rewrite in_range. rewrite S_INR in Hx. split; [lia | lra].
Qed.

(** Cut the segment into n parts: the sum is about n^(1-t). *)
Theorem segment_null a b t : 1 < t -> null t (fun x => a <= x <= b).
Proof.
  intros Ht. apply null_of_finite_covers; [lra|]. intros eps Heps.
  set (len := Rabs (b - a) + 1). assert (Hlen : 0 < len /\ b <= a + len) by (unfold len; piecewise_lra).
  assert (Hshare : 0 < eps / (2 * len)) by (apply Rdiv_lt_0_compat; lra).
  set (most := Rpower (eps / (2 * len)) (/ (t - 1))).
  destruct (archimedes most len (power_pos _ _)) as (n & Hn).
  assert (Hone : 1 <= INR n) by (destruct n; [simpl in Hn | rewrite S_INR; pose proof (pos_INR n)]; lra).
  set (r := len / INR n). assert (Hr : 0 < r) by (apply Rdiv_lt_0_compat; lra).
  assert (Hnr : INR n * r = len) by (unfold r; field; lra).
  eapply coverable_weaken.
  - apply (coverable_union t (fun i x => Rabs (x - (a + INR i * r)) <= r) (fun _ => Rpower r t) (seq 0 (S n))).
    intros. now apply coverable_ball.
  - intros x Hx. destruct (grid a r n x Hr) as (i & ? & Hi); [lra|].
    exists i. split; [assumption | clear - Hi; piecewise_lra].
  - assert (Hsmall : Rpower r (t - 1) <= eps / (2 * len)).
    { rewrite <- (power_of_root (eps / (2 * len)) (t - 1)) by lra. apply Rle_Rpower_l; [lra | fold most; nra]. }
    rewrite total_constant, seq_length, S_INR. replace t with (1 + (t - 1)) by ring.
    rewrite Rpower_plus, Rpower_1, <- Rmult_assoc by assumption.
    replace eps with (2 * len * (eps / (2 * len))) by (field; lra).
    apply Rmult_le_compat; [nra | left; apply power_pos | nra | assumption].
Qed.
