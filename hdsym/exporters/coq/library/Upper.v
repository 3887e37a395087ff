(** * The upper bound: if L_t f <= theta f with theta < 1, the limit set is null

    Give a ball of centre x and radius r the weight r^t f(x). Its images lie in balls whose weights add up to
    at most q < 1 times its own. So n steps give a cover of total weight q^n. The maps need not contract:
    the inequality itself keeps the balls small. *)

From Hdsym Require Import Definitions Basics Compactness Dimension Maps Graph.

Section Upper.
Variable G : graph.

(** Some path of n moves takes the point x of the piece c to z. *)
Fixpoint reaches (n c : nat) (x z : R) : Prop :=
  match n with
  | O => z = x
  | S n => exists m, In m (moves G c) /\ reaches n (snd m) (T G (fst m) x) z
  end.

Definition reached (z : R) := forall n, exists c y, inside G c y /\ reaches n c y z.

Variables (f : nat -> R -> R) (t theta : R).
Hypotheses (reg : regular G) (f_positive : positive_continuous G f) (t_pos : 0 < t) (theta_range : 0 < theta < 1).
Hypothesis inequality : forall c x, inside G c x -> transfer G t f c x <= theta * f c x.

Definition ball_image n c x r z := exists y, inside G c y /\ Rabs (y - x) <= r /\ reaches n c y z.

Section Balls.
(** On the scale d, a map stretches a ball around x by at most k |T'(x)|. *)
Variables (k d m : R).
Hypotheses (k_gt_1 : 1 < k) (d_pos : 0 < d) (m_pos : 0 < m).
Hypothesis m_le_f : forall c x, inside G c x -> m <= f c x.
Hypothesis distortion : forall c a c' x y, In (a, c') (moves G c) -> inside G c x -> inside G c y ->
  Rabs (y - x) <= d -> Rabs (T G a y - T G a x) <= k * slope G a x * Rabs (y - x).
Let q := Rpower k t * theta.
Hypothesis q_le_1 : q <= 1.

Let weight c x r := Rpower r t * f c x.
Let image_weight x r (move : Z * nat) := weight (snd move) (T G (fst move) x) (k * slope G (fst move) x * r).

Lemma weight_pos c x r : inside G c x -> 0 < weight c x r.
Proof. intros Hx. apply Rmult_lt_0_compat; [apply power_pos | now apply f_positive]. Qed.

Lemma weights_shrink c x r : inside G c x -> 0 < r -> total (image_weight x r) (moves G c) <= q * weight c x r.
Proof.
  intros Hx Hr. apply Rle_trans with (Rpower k t * Rpower r t * transfer G t f c x).
  - unfold transfer. rewrite <- total_scale. apply total_le. intros [a c'] Hmove.
    pose proof (move_slope_pos G reg c a c' x Hx Hmove).
    unfold image_weight, weight. simpl. rewrite <- !Rpower_mult_distr by nra. lra.
  - apply Rle_trans with (Rpower k t * Rpower r t * (theta * f c x)); [|unfold q, weight; lra].
    apply Rmult_le_compat_l; [left; apply Rmult_lt_0_compat; apply power_pos | auto].
Qed.

Lemma cover_ball_image n : forall c x r, inside G c x -> 0 < r -> weight c x r <= Rpower d t * m ->
  coverable t (ball_image n c x r) (q ^ n / m * weight c x r).
Proof.
  induction n as [|n IH]; intros c x r Hx Hr Hlight;
    pose proof (m_le_f c x Hx); pose proof (power_pos r t).
  - apply (coverable_weaken _ _ _ _ _ (coverable_ball t x r Hr)); [now intros z (y & _ & ? & ->)|].
    apply Rmult_le_reg_l with m; [assumption|].
    replace (m * (q ^ 0 / m * weight c x r)) with (Rpower r t * f c x) by (unfold weight; simpl; field; lra). nra.
  - assert (Hrd : r <= d) by (apply (power_le_cancel r d t); auto; unfold weight in Hlight; nra).
    pose proof (weights_shrink c x r Hx Hr) as Hshrink. pose proof (weight_pos c x r Hx).
    eapply coverable_weaken.
    + apply (coverable_union t
        (fun move => ball_image n (snd move) (T G (fst move) x) (k * slope G (fst move) x * r))
        (fun move => q ^ n / m * image_weight x r move) (moves G c)).
      intros [a c'] Hmove. pose proof (move_slope_pos G reg c a c' x Hx Hmove).
      apply IH; [eapply move_inside; eauto | simpl; repeat apply Rmult_lt_0_compat; lra |].
      apply Rle_trans with (total (image_weight x r) (moves G c)); [|nra].
      apply (term_le_total (image_weight x r) _ (a, c')); [|assumption].
      intros [b c''] ?. left. eapply weight_pos, move_inside; eauto.
    + intros z (y & Hy & Hyx & [a c'] & Hmove & Hreach). exists (a, c'). split; [assumption|].
      exists (T G a y). split; [eapply move_inside; eauto | split; [simpl | assumption]].
      eapply Rle_trans; [apply (distortion c a c'); auto; lra|].
      pose proof (move_slope_pos G reg c a c' x Hx Hmove). apply Rmult_le_compat_l; nra.
    + rewrite total_scale. apply Rle_trans with (q ^ n / m * (q * weight c x r)); [|simpl; lra].
      apply Rmult_le_compat_l; [|assumption]. left. apply Rdiv_lt_0_compat; [|assumption].
      apply pow_lt, Rmult_lt_0_compat; [apply power_pos | lra].
Qed.

(** Cover a piece by finitely many balls that are light enough. *)
Lemma cover_piece_image c : (forall x, inside G c x -> m * f c x <= 1) -> exists bound, forall n,
  coverable t (fun z => exists y, inside G c y /\ reaches n c y z) (q ^ n * bound).
Proof.
  intros f_le. pose proof (power_pos d t).
  set (r := Rpower (Rpower d t * m * m) (/ t)). assert (Hr : 0 < r) by apply power_pos.
  assert (Hlight : forall x, inside G c x -> weight c x r <= Rpower d t * m).
  { intros x Hx%f_le. assert (0 < Rpower d t * m) by nra. unfold weight, r. rewrite power_of_root; nra. }
  destruct (archimedes r (high G c - low G c) Hr) as (count & Hcount).
  set (centre i := low G c + INR i * r).
  set (used := filter (fun i => if decide (inside G c (centre i)) then true else false) (seq 0 (S count))).
  exists (total (fun i => / m * weight c (centre i) r) used). intros n. eapply coverable_weaken.
  - apply (coverable_union t (fun i => ball_image n c (centre i) r)
      (fun i => q ^ n / m * weight c (centre i) r) used).
    intros i [_ Hi]%filter_In. destruct decide; [|discriminate]. apply cover_ball_image; auto.
  - intros z (y & Hy & Hreach). pose proof Hy as [Hc Hends].
    destruct (grid (low G c) r count y Hr) as (i & Hi & Hnear); [lra|]. fold (centre i) in Hnear.
    exists i. split.
    + apply filter_In. split; [assumption|]. destruct decide as [| []]; [reflexivity|].
      pose proof (pos_INR i). split; [assumption | unfold centre in *; nra].
    + exists y. split; [assumption | split; [clear - Hnear; piecewise_lra | assumption]].
  - rewrite <- total_scale. apply total_le. intros. lra.
Qed.

End Balls.

Lemma common_scale k : 1 < k -> exists d, 0 < d /\
  forall c a c' x y, In (a, c') (moves G c) -> inside G c x -> inside G c y ->
    Rabs (y - x) <= d -> Rabs (T G a y - T G a x) <= k * slope G a x * Rabs (y - x).
Proof.
  intros Hk. apply small_witness. eapply weaken.
  - apply (all_below (size G)). intros c Hc. apply (all_in_list (moves G c)). intros move Hmove.
    rewrite (surjective_pairing move) in Hmove.
    exact (uniform_distortion (proj1 (reg c _ _ Hc Hmove)) k Hk).
  - intros d H c a c' x y Hmove [Hc Hx] [_ Hy]. exact (H c Hc (a, c') Hmove x Hx y Hy).
Qed.

Theorem upper_bound : null t reached.
Proof.
  assert (Hinv : / theta * theta = 1) by (field; lra).
  destruct (room_in_margin (/ theta) t) as (k & Hk & Hroom); [nra | assumption |].
  pose proof (power_gt_1 k t Hk t_pos). set (q := Rpower k t * theta).
  assert (Hq : 0 <= q < 1) by (assert (Rpower k t < / theta) by nra; unfold q; nra).
  destruct (common_scale k Hk) as (d & Hd & Hscale).
  destruct (function_bounds G f f_positive) as (m & Hm & Hf).
  apply null_of_finite_covers; [assumption|]. intros eps Heps.
  pose proof (pos_INR (size G)). set (share := eps / (INR (size G) + 1)).
  assert (Hshare : 0 < share) by (apply Rdiv_lt_0_compat; lra).
  assert (Hlarge : large (fun n => forall c, (c < size G)%nat ->
    coverable t (fun z => exists y, inside G c y /\ reaches n c y z) share)).
  { apply all_below. intros c _.
    destruct (cover_piece_image k d m Hk Hd Hm (fun c x Hx => proj1 (Hf c x Hx)) Hscale
      (Rlt_le _ _ (proj2 Hq)) c (fun x Hx => proj2 (Hf c x Hx))) as (bound & Hcover).
    apply (weaken _ _ (geometric_decay bound q share Hq Hshare)). intros n Hn.
    apply (coverable_weaken _ _ _ _ _ (Hcover n)); [auto | fold q; lra]. }
  destruct (large_witness _ Hlarge) as (n & Hn). eapply coverable_weaken.
  - apply (coverable_union t (fun c z => exists y, inside G c y /\ reaches n c y z) (fun _ => share) (seq 0 (size G))).
    intros c ?%in_range. auto.
  - intros z Hz. destruct (Hz n) as (c & y & Hy & ?). exists c. split; [apply in_range, Hy | eauto].
  - rewrite total_constant, seq_length.
    assert (share * (INR (size G) + 1) = eps) by (unfold share; field; lra). lra.
Qed.

End Upper.
