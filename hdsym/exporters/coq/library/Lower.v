(** * The lower bound: if L_t f >= theta f with theta > 1, the attractor is not null

    This is the mass distribution principle, with finite sums for measures: the integral of g at the
    stage n is (L_t^n g)(x0). We show that a set of diameter r has at most C r^t of the mass, by pulling it back.
    Each step gains a factor q < 1 from the margin theta. Where images touch, a set has to be cut in three,
    but a small enough set can then be pulled back many times without another cut, and that pays for it. *)

From Hdsym Require Import Definitions Basics Compactness Maps Graph Attractor.

(** Each piece lies in one of the system's intervals, its [place]. The map a is used only within
    [from a, to a], and from the place [origin a] to the place [destination a]. *)
Record arrangement := {
  place : nat -> nat;
  used : list Z;
  origin : Z -> nat;
  destination : Z -> nat;
  from : Z -> R;
  to : Z -> R }.

Record open_set_condition (G : graph) (A : arrangement) : Prop := {
  distinct_moves : forall c, (c < size G)%nat -> NoDup (map fst (moves G c));
  move_arranged : forall c a c', (c < size G)%nat -> In (a, c') (moves G c) ->
    In a (used A) /\ place A c = origin A a /\ place A c' = destination A a /\
    from A a <= low G c /\ high G c <= to A a;
  used_smooth : forall a, In a (used A) -> from A a < to A a /\ smooth_on (T G a) (T' G a) (from A a) (to A a);
  images_disjoint : forall a b x y, In a (used A) -> In b (used A) -> destination A a = destination A b ->
    from A a < x < to A a -> from A b < y < to A b -> T G a x = T G b y -> a = b }.

Section Lower.
Variables (G : graph) (A : arrangement) (f h : nat -> R -> R) (t theta rho : R) (c0 : nat) (x0 : R).
Hypotheses (reg : regular G) (separated : open_set_condition G A) (start : interior G c0 x0).
Hypotheses (f_positive : positive_continuous G f) (t_pos : 0 < t) (theta_gt_1 : 1 < theta).
Hypothesis inequality : forall c x, inside G c x -> theta * f c x <= transfer G t f c x.

(** The maps contract in the metric h |dx|. That is so, for some h, when long enough words contract. *)
Hypotheses (h_positive : positive_continuous G h) (rho_range : 0 < rho < 1).
Hypothesis contraction : forall c a c' x, inside G c x -> In (a, c') (moves G c) ->
  slope G a x * h c' (T G a x) <= rho * h c x.

(** ** Masses *)

Fixpoint integral (n : nat) (g : nat -> R -> R) : R :=
  match n with O => g c0 x0 | S n => integral n (transfer G t g) end.

Lemma integral_linear n : forall g a u b v, (forall c x, stage G n c x -> g c x <= a * u c x + b * v c x) ->
  integral n g <= a * integral n u + b * integral n v.
Proof.
  induction n as [|n IH]; intros g a u b v H; [now apply H|].
  apply IH. intros c x Hx. unfold transfer. rewrite <- !total_scale, <- total_plus.
  apply total_le. intros [s c'] Hmove. simpl. pose proof (power_pos (slope G s x) t).
  assert (g c' (T G s x) <= a * u c' (T G s x) + b * v c' (T G s x)) by (apply H; exists c, s, x; auto). nra.
Qed.

Lemma integral_le n g a u : (forall c x, stage G n c x -> g c x <= a * u c x) -> integral n g <= a * integral n u.
Proof.
  intros H. enough (integral n g <= a * integral n u + 0 * integral n u) by lra.
  apply integral_linear. intros c x ?%H. lra.
Qed.

Lemma stage_inside n c x : stage G n c x -> inside G c x.
Proof. intros. now apply interior_inside, (stage_interior G reg n). Qed.

Definition whole n := integral n f.

Lemma whole_grows n : theta * whole n <= whole (S n).
Proof.
  assert (Hinv : forall u v, theta * u <= v <-> u <= / theta * v).
  { intros u v. assert (E : v = theta * (/ theta * v)) by (field; lra).
    set (w := / theta * v) in *. rewrite E. split; nra. }
  apply Hinv, (integral_le n f). intros c x Hx%stage_inside. now apply Hinv, inequality.
Qed.

Lemma whole_pos n : 0 < whole n.
Proof. induction n; [now apply f_positive, interior_inside | pose proof (whole_grows n); nra]. Qed.

Definition indicator (U : nat -> R -> Prop) c x := if decide (U c x) then 1 else 0.
Definition mass n U := integral n (indicator U).

Lemma indicator_range U c x : 0 <= indicator U c x <= 1.
Proof. unfold indicator. destruct decide; lra. Qed.

Lemma mass_empty n (U : nat -> R -> Prop) : (forall c x, stage G n c x -> ~ U c x) -> mass n U <= 0.
Proof.
  intros H. rewrite <- (Rmult_0_l (whole n)). apply integral_le. intros c x ?%H.
  unfold indicator. destruct decide; [contradiction | lra].
Qed.

Lemma mass_union n (U V W : nat -> R -> Prop) : (forall c x, stage G n c x -> U c x -> V c x \/ W c x) ->
  mass n U <= mass n V + mass n W.
Proof.
  intros H. enough (mass n U <= 1 * mass n V + 1 * mass n W) by lra. apply integral_linear. intros c x Hx.
  specialize (H c x Hx). unfold indicator. repeat destruct decide; tauto || lra.
Qed.

Lemma mass_cover n (V : nat -> nat -> R -> Prop) l : forall U : nat -> R -> Prop,
  (forall c x, stage G n c x -> U c x -> exists i, In i l /\ V i c x) -> mass n U <= total (fun i => mass n (V i)) l.
Proof.
  induction l as [|i l IH]; intros U H.
  - apply mass_empty. intros c x Hx HU. now destruct (H c x Hx HU).
  - eapply Rle_trans; [apply (mass_union n U (V i) (fun c x => exists j, In j l /\ V j c x))|].
    + intros c x Hx HU. destruct (H c x Hx HU) as (j & [<- | ?] & ?); eauto.
    + apply Rplus_le_compat_l, IH. auto.
Qed.

(** ** Pulling a small set back *)

(** U lies in one place and has diameter at most r, and r is no finer than the cylinders of the stage n. *)
Definition narrow n r (U : nat -> R -> Prop) := 0 < r /\
  (forall c x, U c x -> interior G c x /\ rho ^ n <= r * h c x) /\
  (forall c x c' y, U c x -> U c' y -> place A c = place A c' /\ Rabs (x - y) <= r).

Definition mass_bound n C := forall r U, narrow n r U -> mass n U <= C * Rpower r t * whole n.

(** For sets within W, in the place v, a bound at one stage holds M stages later with the factor q. *)
Definition gains M q v (W : R -> Prop) := forall n C r U, 0 <= C -> mass_bound n C ->
  narrow (M + n) r U -> (forall c x, U c x -> place A c = v /\ W x) ->
  mass (M + n) U <= q * C * Rpower r t * whole (M + n).

Lemma gains_subset M q q' v (W W' : R -> Prop) : gains M q v W -> q <= q' -> (forall x, W' x -> W x) -> gains M q' v W'.
Proof.
  intros H Hq Hsub n C r U HC Hbound Hnarrow HU. eapply Rle_trans.
  - apply (H n C r U); auto. intros c x []%HU. auto.
  - pose proof (whole_pos (M + n)). pose proof (power_pos r t). repeat (apply Rmult_le_compat_r; [lra|]). assumption.
Qed.

Lemma gains_union M q q' v W W' : gains M q v W -> gains M q' v W' -> gains M (q + q') v (fun x => W x \/ W' x).
Proof.
  intros H H' n C r U HC Hbound (Hr & Hfine & Hdiam) HU.
  assert (Hpart : forall q W, gains M q v W ->
    mass (M + n) (fun c x => U c x /\ W x) <= q * C * Rpower r t * whole (M + n)).
  { intros q1 W1 Hgain. apply Hgain; auto; [|intros c x [[]%HU ?]; auto].
    split; [assumption | split; [intros c x [] | intros c x c' y [] []]; auto]. }
  apply Hpart in H, H'. eapply Rle_trans.
  - apply (mass_union _ U (fun c x => U c x /\ W x) (fun c x => U c x /\ W' x)). intros c x _ Hx.
    apply HU in Hx as ?. tauto.
  - lra.
Qed.

Lemma in_domain c a c' x : interior G c x -> In (a, c') (moves G c) -> from A a < x < to A a.
Proof. intros [Hc Hx] Hmove. destruct (move_arranged G A separated c a c' Hc Hmove) as (_ & _ & _ & ?). lra. Qed.

Lemma gains_unreached M q v (W : R -> Prop) : 0 <= q ->
  (forall a, In a (used A) -> destination A a = v -> forall y, from A a < y < to A a -> ~ W (T G a y)) ->
  gains (S M) q v W.
Proof.
  intros Hq Hmiss n C r U HC _ _ HU. apply Rle_trans with 0.
  - apply mass_empty. intros c x (b & a & y & Hy%(stage_interior G reg) & Hmove & ->) [Hplace HW]%HU.
    destruct (move_arranged G A separated b a c (proj1 Hy) Hmove) as (Ha & _ & ? & _).
    apply (Hmiss a Ha) with y; [congruence | eapply in_domain; eauto | assumption].
  - pose proof (whole_pos (S M + n)). pose proof (power_pos r t). repeat (apply Rmult_le_pos; [|lra]). assumption.
Qed.

Section PullBack.
(** The map a covers W, and on the preimage W' its slope is within a factor k of the number D. *)
Variables (a : Z) (k D : R) (W W' : R -> Prop).
Hypotheses (a_used : In a (used A)) (k_pos : 0 < k) (D_pos : 0 < D).
Hypothesis covered : forall x, W x -> exists y, from A a < y < to A a /\ T G a y = x.
Hypothesis preimage : forall y, from A a < y < to A a -> W (T G a y) -> W' y.
Hypothesis slope_near : forall y, W' y -> slope G a y <= k * D /\ D <= k * slope G a y.
Hypothesis convex : forall x y z, W' x -> W' y -> x <= z <= y -> W' z.

Let pulled (U : nat -> R -> Prop) c y := interior G c y /\ exists c', In (a, c') (moves G c) /\ U c' (T G a y).
Let within (U : nat -> R -> Prop) := forall c x, U c x -> place A c = destination A a /\ W x.

Lemma pulled_within U c y : within U -> pulled U c y -> place A c = origin A a /\ from A a < y < to A a /\ W' y.
Proof.
  intros HU (Hy & c' & Hmove & [_ HW]%HU). pose proof (in_domain c a c' y Hy Hmove).
  destruct (move_arranged G A separated c a c' (proj1 Hy) Hmove) as (_ & ? & _). auto.
Qed.

Lemma pulled_narrow n r U : within U -> narrow (S n) r U -> narrow n (k * r / D) (pulled U).
Proof.
  intros HU (Hr & Hfine & Hdiam). set (r' := k * r / D).
  assert (Hr' : D * r' = k * r) by (unfold r'; field; lra). assert (0 < r') by nra.
  split; [assumption | split].
  - intros c y Hpulled. destruct (pulled_within U c y HU Hpulled) as (_ & _ & [_ Hslope]%slope_near).
    destruct Hpulled as (Hy & c' & Hmove & [Himage%interior_inside Hscale]%Hfine). split; [assumption|].
    pose proof (contraction c a c' y (interior_inside _ _ _ Hy) Hmove) as Hcontract.
    apply h_positive in Himage as [Hh _]. simpl in Hscale.
    assert (Hrr : r <= r' * slope G a y) by (apply Rmult_le_reg_l with k; nra).
    assert (r * h c' (T G a y) <= r' * (slope G a y * h c' (T G a y))) by (clear - Hrr Hh; nra).
    apply Rmult_le_compat_l with (r := r') in Hcontract; [|lra]. apply Rmult_le_reg_l with rho; lra.
  - intros c x c' y Hx Hy.
    destruct (pulled_within U c x HU Hx) as (-> & Hxdom & Wx), (pulled_within U c' y HU Hy) as (-> & Hydom & Wy).
    split; [reflexivity|]. destruct Hx as (_ & b & _ & Ux), Hy as (_ & b' & _ & Uy).
    destruct (Hdiam _ _ _ _ Ux Uy) as [_ Hdist].
    destruct (mean_value (proj2 (used_smooth G A separated a a_used)) x y) as (z & Hz & Heq); [lra .. |].
    assert (Wz : W' z) by (destruct Hz; [apply (convex x y) | apply (convex y x)]; assumption).
    apply slope_near in Wz as [_ Hslope]. rewrite Heq in Hdist. fold (slope G a z) in Hdist.
    apply Rmult_le_compat_r with (r := Rabs (x - y)) in Hslope; [|apply Rabs_pos].
    apply Rmult_le_compat_l with (r := k) in Hdist; [|lra]. apply Rmult_le_reg_l with D; lra.
Qed.

(** By the open set condition no other map reaches U, so the operator has a single term. *)
Lemma pulled_mass n U : within U -> mass (S n) U <= Rpower (k * D) t * mass n (pulled U).
Proof.
  intros HU. apply (integral_le n). intros c y Hy%(stage_interior G reg).
  apply (total_single fst a); [apply (distinct_moves G A separated), Hy | |].
  { apply Rmult_le_pos; [left; apply power_pos | apply indicator_range]. }
  intros [b c'] Hmove. simpl. unfold indicator at 1 2. destruct decide as [Hin | _]; [right | left; lra].
  assert (b = a) as ->.
  { destruct (HU _ _ Hin) as [Hplace (z & Hz & Heq)%covered].
    destruct (move_arranged G A separated c b c' (proj1 Hy) Hmove) as (Hb & _ & ? & _).
    apply (images_disjoint G A separated b a y z); eauto using in_domain; congruence. }
  assert (Hpulled : pulled U c y) by (split; eauto).
  split; [reflexivity|]. unfold indicator. destruct decide; [|contradiction].
  apply Rmult_le_compat_r; [lra|]. apply Rle_Rpower_l; [lra|]. split.
  - apply (move_slope_pos G reg c a c'); auto using interior_inside.
  - now apply slope_near, (pulled_within U c y).
Qed.

Lemma gains_pull_back M q : 0 <= q -> gains M q (origin A a) W' ->
  gains (S M) (Rpower k t * Rpower k t / theta * q) (destination A a) W.
Proof.
  intros Hq Hgain n C r U HC Hbound Hnarrow HU. pose proof (proj1 Hnarrow) as Hr.
  eapply Rle_trans; [apply (pulled_mass (M + n) U HU)|].
  eapply Rle_trans.
  { apply Rmult_le_compat_l; [left; apply power_pos|].
    apply (Hgain n C _ _ HC Hbound (pulled_narrow _ r U HU Hnarrow)).
    intros c y Hy. apply (pulled_within U c y HU) in Hy. tauto. }
  assert (Hpowers : Rpower (k * D) t * Rpower (k * r / D) t = Rpower k t * Rpower k t * Rpower r t).
  { rewrite !Rpower_mult_distr by (try apply Rdiv_lt_0_compat; nra). f_equal. field. lra. }
  apply Rle_trans with (Rpower (k * D) t * Rpower (k * r / D) t * q * C * whole (M + n)); [lra|].
  rewrite Hpowers.
  apply Rle_trans with (Rpower k t * Rpower k t / theta * q * C * Rpower r t * (theta * whole (M + n)));
    [right; field; lra|].
  apply Rmult_le_compat_l; [|apply whole_grows].
  pose proof (power_pos k t). pose proof (power_pos r t). pose proof (Rinv_0_lt_compat theta ltac:(lra)).
  unfold Rdiv. repeat (apply Rmult_le_pos; [|lra]). lra.
Qed.

End PullBack.

(** Close enough to p, one side of p can be pulled back M times without a cut. *)
Lemma gains_beside k M : 1 < k -> forall v side p, exists d, 0 < d /\
  gains M ((Rpower k t * Rpower k t / theta) ^ M) v (beside side p d).
Proof.
  intros Hk. set (q := Rpower k t * Rpower k t / theta).
  assert (Hq : 0 <= q) by (pose proof (power_pos k t); left; apply Rdiv_lt_0_compat; nra).
  induction M as [|M IH]; intros v side p.
  { exists 1. split; [lra|]. intros n C r U _ Hbound ?%Hbound _. simpl in *. lra. }
  set (left_end a := Rmin (T G a (from A a)) (T G a (to A a))).
  set (right_end a := Rmax (T G a (from A a)) (T G a (to A a))).
  destruct (classic (exists a, In a (used A) /\ destination A a = v /\ left_end a <= p <= right_end a /\
    small (fun d => forall x, beside side p d x -> left_end a < x < right_end a)))
    as [(a & Ha & <- & Hp & Hcovered) | Hnone].
  - destruct (used_smooth G A separated a Ha) as [Hlength Hsmooth].
    destruct (intermediate_value Hsmooth p Hlength Hp) as (p' & Hp' & <-).
    destruct (beside_preimage Hsmooth side p' Hp') as (side' & Hpreimage).
    destruct (IH (origin A a) side' p') as (d1 & Hd1 & Hgain).
    destruct (local_distortion Hsmooth k p' Hk Hp') as (d2 & Hd2 & Hdistortion).
    assert (Hd' : 0 < Rmin d1 d2) by now apply Rmin_glb_lt.
    destruct (small_witness _ (both _ _ Hcovered (Hpreimage _ Hd'))) as (d & Hd & Hinside & Hback).
    exists d. split; [assumption|].
    apply (gains_pull_back a k (slope G a p') _ (beside side' p' (Rmin d1 d2))); auto using pow_le.
    + lra.
    + now apply (slope_pos Hsmooth).
    + intros x Hx%Hinside. destruct (intermediate_value Hsmooth x Hlength) as (y & Hy & <-); [split; left; apply Hx|].
      exists y. split; [|reflexivity]. unfold left_end, right_end in Hx.
      destruct Hy as [[? | <-] [? | ->]]; [lra | clear - Hx; piecewise_lra ..].
    + intros y ?. apply Hback. lra.
    + intros y Hy%(beside_wider _ _ _ d2)%beside_near; [|assumption | apply Rmin_r].
      assert (Rabs (p' - p') < d2) by (clear - Hd2; piecewise_lra). split; now apply Hdistortion.
    + destruct side'; simpl; intros; lra.
    + apply (gains_subset _ _ _ _ _ _ Hgain); [apply Rle_refl | intros x; apply beside_wider, Rmin_l].
  - assert (Hmiss : small (fun d => forall a, In a (used A) -> destination A a = v ->
      forall y, from A a < y < to A a -> ~ beside side p d (T G a y))).
    { apply all_in_list. intros a Ha. destruct (Nat.eq_dec (destination A a) v); [|now apply always].
      destruct (beside_interval side p (left_end a) (right_end a)) as [Houtside | ?]; [|destruct Hnone; eauto].
      apply (weaken _ _ Houtside). intros d H _ y Hy ?%H.
      now pose proof (image_open (proj2 (used_smooth G A separated a Ha)) y Hy). }
    destruct (small_witness _ Hmiss) as (d & ? & ?). exists d. auto using gains_unreached, pow_le.
Qed.

(** Take M so large that three sides together gain the factor 1, and use compactness. *)
Lemma gains_everywhere : exists M d, (0 < M)%nat /\ 0 < d /\
  forall c x, inside G c x -> gains M 1 (place A c) (fun y => Rabs (y - x) <= d).
Proof.
  destruct (room_in_margin theta t theta_gt_1 t_pos) as (k & Hk & Hroom).
  set (q := Rpower k t * Rpower k t / theta).
  assert (Hq : q * theta = Rpower k t * Rpower k t) by (unfold q; field; lra).
  destruct (large_witness _ (geometric_decay 3 q 1 ltac:(split; nra) Rlt_0_1)) as (M & HM).
  assert (Hsmall : small (fun d => forall c, (c < size G)%nat -> forall x, low G c <= x <= high G c ->
    gains M 1 (place A c) (fun y => Rabs (y - x) <= d))).
  { apply all_below. intros c _. apply all_in_segment. intros p _.
    destruct (gains_beside k M Hk (place A c) Lt p) as (d1 & Hd1 & Hleft).
    destruct (gains_beside k M Hk (place A c) Eq p) as (d2 & _ & Hpoint).
    destruct (gains_beside k M Hk (place A c) Gt p) as (d3 & Hd3 & Hright).
    assert (0 < Rmin d1 d3) by now apply Rmin_glb_lt.
    exists (Rmin d1 d3 / 2). split; [lra|]. exists (Rmin d1 d3 / 2). split; [lra|]. intros d Hd x _ Hx.
    apply (gains_subset _ _ _ _ _ _ (gains_union _ _ _ _ _ _ Hleft (gains_union _ _ _ _ _ _ Hpoint Hright))).
    - fold q. lra.
    - intros y Hy. simpl. clear - Hd Hx Hy. piecewise_lra. }
  destruct (small_witness _ Hsmall) as (d & Hd & H). exists M, d.
  split; [destruct M; [simpl in HM; lra | lia]|]. split; [assumption|]. intros c x []. auto.
Qed.

(** ** The mass of a set of diameter r is at most C r^t of the whole *)

Lemma frostman : exists C, 0 < C /\ forall n, mass_bound n C.
Proof.
  destruct gains_everywhere as (M & d & HM & Hd & Hgain).
  destruct (function_bounds G f f_positive) as (m & Hm & Hf), (function_bounds G h h_positive) as (m' & Hm' & Hh).
  set (scale := Rmin d (rho ^ M * m')).
  assert (Hscale : 0 < scale) by (apply Rmin_glb_lt, Rmult_lt_0_compat; try apply pow_lt; lra).
  pose proof (power_pos scale t). set (C := / (m * Rpower scale t)).
  assert (HC : 0 < C) by (apply Rinv_0_lt_compat; nra).
  exists C. split; [assumption|]. intros n. induction n as [n IH] using Wf_nat.lt_wf_ind.
  intros r U Hnarrow. pose proof Hnarrow as (Hr & Hfine & Hdiam).
  destruct (Rle_lt_dec scale r) as [Hbig | [Hrd HrM]%Rmin_Rgt_l].
  { (* For a large set, the whole mass is a good enough bound. *)
    apply integral_le. intros c x [Hfx _]%stage_inside%Hf. apply Rle_trans with (C * Rpower scale t * m).
    - replace (C * Rpower scale t * m) with 1 by (unfold C; field; lra). apply indicator_range.
    - assert (Rpower scale t <= Rpower r t) by (apply Rle_Rpower_l; lra). apply Rmult_le_compat; nra. }
  destruct (classic (exists c x, U c x)) as [(c & x & Hx) | Hempty].
  - destruct (Hfine c x Hx) as [Hinside%interior_inside Hfinex].
    assert (HMn : (M <= n)%nat).
    { apply Nat.nlt_ge. intros Hlt. destruct (Hh c x Hinside) as [_ Hhx].
      assert (Hpow : rho ^ M <= rho ^ n).
      { replace M with (n + (M - n))%nat by lia. rewrite pow_add.
        pose proof (pow_lt rho n (proj1 rho_range)). destruct (pow_lt_1_compat rho (M - n)); [lra | lia | nra]. }
      assert (rho ^ M * m' <= r * (m' * h c x)) by (clear - Hpow Hfinex Hm'; nra). nra. }
    replace n with (M + (n - M))%nat in Hnarrow |- * by lia. rewrite <- (Rmult_1_l C).
    apply (Hgain c x Hinside); [lra | apply IH; lia | assumption |].
    intros c' y Hy. destruct (Hdiam _ _ _ _ Hy Hx). split; [assumption | lra].
  - apply Rle_trans with 0; [apply mass_empty; eauto|].
    left. repeat apply Rmult_lt_0_compat; auto using power_pos, whole_pos.
Qed.

(** A piece whose attractor is null gets a vanishing share of the mass. *)
Lemma null_piece_mass c eps : 0 < eps -> null t (attractor G c) ->
  large (fun n => mass n (fun c' _ => c' = c) <= eps * whole n).
Proof.
  intros Heps Hnull. destruct frostman as (C & HC & Hbound).
  destruct (function_bounds G h h_positive) as (m & Hm & Hh). pose proof (power_pos 3 t) as Hthree.
  destruct (Hnull (eps / (C * Rpower 3 t))) as (U & r & Hcover & Hr & Hdiam & Hsum); [apply Rdiv_lt_0_compat; nra|].
  set (O i x := exists y, U i y /\ Rabs (x - y) < r i).
  destruct (finite_subcover G reg c O) as (N & HN).
  { intros x (i & Hi)%Hcover. exists i, (r i). split; [auto|]. intros y ?. now exists x. }
  assert (Hlate : large (fun n => (N <= n)%nat)) by now exists N.
  assert (Hfine : large (fun n => forall i, (i < S N)%nat -> 1 * rho ^ n <= 3 * r i * m)).
  { apply all_below. intros i _. specialize (Hr i). apply geometric_decay; [lra | nra]. }
  apply (combine _ _ _ Hlate Hfine). intros n Hn Hrho. pose proof (whole_pos n).
  eapply Rle_trans; [apply (mass_cover n (fun i c' x => c' = c /\ interior G c x /\ O i x) (seq 0 (S N)))|].
  { intros c' x Hx ->. destruct (HN x (stage_earlier G reg N n c x Hn Hx)) as (i & ? & ?).
    exists i. split; [apply in_range; lia | eauto using stage_interior]. }
  apply Rle_trans with (C * Rpower 3 t * whole n * sum_f_R0 (fun i => Rpower (r i) t) N).
  - rewrite sum_as_total, <- total_scale. apply total_le. intros i Hi%in_range%Hrho. specialize (Hr i).
    eapply Rle_trans; [apply (Hbound n (3 * r i)) | rewrite <- Rpower_mult_distr; lra].
    split; [lra | split].
    + intros c' x (-> & Hx & _). split; [assumption|]. apply interior_inside, Hh in Hx as [Hx _]. nra.
    + intros c1 x c2 y (-> & _ & u & Hu & Hxu) (-> & _ & v & Hv & Hyv). split; [reflexivity|].
      specialize (Hdiam i u v Hu Hv). clear - Hdiam Hxu Hyv. piecewise_lra.
  - replace (eps * whole n) with (C * Rpower 3 t * whole n * (eps / (C * Rpower 3 t))) by (field; lra).
    apply Rmult_le_compat_l; [left; repeat apply Rmult_lt_0_compat; assumption | apply Hsum].
Qed.

Theorem lower_bound : ~ forall c, (c < size G)%nat -> null t (attractor G c).
Proof.
  intros Hnull. destruct (function_bounds G f f_positive) as (m & Hm & Hf).
  pose proof (pos_INR (size G)). set (eps := m / (INR (size G) + 1)).
  assert (Heps : 0 < eps) by (apply Rdiv_lt_0_compat; lra).
  destruct (large_witness _ (all_below (size G) _ (fun c Hc => null_piece_mass c eps Heps (Hnull c Hc)))) as (n & Hn).
  assert (Hall : whole n <= / m * mass n (fun _ _ => True)).
  { apply integral_le. intros c x [_ Hx]%stage_inside%Hf. unfold indicator. destruct decide; [|tauto].
    apply Rmult_le_reg_l with m; [assumption|]. now replace (m * (/ m * 1)) with 1 by (field; lra). }
  assert (Hparts : mass n (fun _ _ => True) <= total (fun _ => eps * whole n) (seq 0 (size G))).
  { eapply Rle_trans; [apply (mass_cover n (fun c c' _ => c' = c) (seq 0 (size G)))|].
    - intros c x [Hc _]%stage_inside _. exists c. now rewrite in_range.
    - apply total_le. intros c ?%in_range. auto. }
  rewrite total_constant, seq_length in Hparts.
  apply Rmult_le_compat_l with (r := m) in Hall; [|lra]. rewrite <- Rmult_assoc, Rinv_r in Hall by lra.
  replace m with (eps * (INR (size G) + 1)) in Hall by (unfold eps; field; lra).
  pose proof (Rmult_lt_0_compat _ _ Heps (whole_pos n)). lra.
Qed.

End Lower.
