(** * One map, continuously differentiable on a segment, with a derivative of one sign *)

From Coq Require Import Ranalysis5.
From Hdsym Require Import Basics Compactness.

Definition smooth_on (T T' : R -> R) (a b : R) : Prop :=
  (forall x, a <= x <= b -> derivable_pt_lim T x (T' x) /\ continuity_pt T' x) /\
  ((forall x, a <= x <= b -> 0 < T' x) \/ (forall x, a <= x <= b -> T' x < 0)).

Lemma smooth_on_part T T' a b a' b' : smooth_on T T' a b -> a <= a' -> b' <= b -> smooth_on T T' a' b'.
Proof.
  intros [Hsmooth Hsign] ? ?. split; [intros; apply Hsmooth; lra|].
  destruct Hsign as [Hsign | Hsign]; [left | right]; intros; apply Hsign; lra.
Qed.

(** The points within d of p on one side of it; for [Eq], the point p alone. *)
Definition beside (side : comparison) (p d x : R) : Prop :=
  match side with Lt => p - d < x < p | Eq => x = p | Gt => p < x < p + d end.

Lemma beside_near side p d x : 0 < d -> beside side p d x -> Rabs (x - p) < d.
Proof. destruct side; simpl; intros; piecewise_lra. Qed.

Lemma beside_wider side p d d' x : d <= d' -> beside side p d x -> beside side p d' x.
Proof. destruct side; simpl; intros; lra. Qed.

(** Close to p, each side of p lies wholly outside or wholly inside a given open interval. *)
Lemma beside_interval side p u v :
  small (fun d => forall x, beside side p d x -> ~ u < x < v) \/
  u <= p <= v /\ small (fun d => forall x, beside side p d x -> u < x < v).
Proof.
  assert (Hgap : forall q, small (fun d => q = p \/ q <= p - d \/ p + d <= q)).
  { intros q. destruct (Req_dec q p); [apply always; auto|].
    exists (Rabs (q - p)). split; intros; piecewise_lra. }
  assert (Hends := both _ _ (small_below 1 Rlt_0_1) (both _ _ (Hgap u) (Hgap v))).
  destruct (classic (match side with Lt => u < p <= v | Eq => u < p < v | Gt => u <= p < v end)).
  - right. split; [destruct side; lra|]. apply (weaken _ _ Hends). destruct side; simpl; intros; lra.
  - left. apply (weaken _ _ Hends). destruct side; simpl; intros; lra.
Qed.

Section OneMap.
Context {T T' : R -> R} {a b : R} (smooth : smooth_on T T' a b).

Lemma slope_pos x : a <= x <= b -> 0 < Rabs (T' x).
Proof. intros Hx. destruct smooth as [_ [H | H]]; specialize (H x Hx); piecewise_lra. Qed.

Lemma map_continuous x : a <= x <= b -> continuity_pt T x.
Proof. intros Hx. apply derivable_continuous_pt. exists (T' x). now apply smooth. Qed.

Lemma slope_continuous x : a <= x <= b -> continuity_pt (fun y => Rabs (T' y)) x.
Proof. intros Hx. apply (continuity_pt_comp T' Rabs); [now apply smooth | apply Rcontinuity_abs]. Qed.

Lemma mean_value x y : a <= x <= b -> a <= y <= b ->
  exists z, (x <= z <= y \/ y <= z <= x) /\ Rabs (T x - T y) = Rabs (T' z) * Rabs (x - y).
Proof.
  intros Hx Hy. destruct (MVT_abs T T' y x) as (z & Heq & Hz).
  - intros c Hc. apply smooth. piecewise_lra.
  - exists z. split; [clear Heq; piecewise_lra | assumption].
Qed.

Lemma monotone :
  (forall x y, a <= x -> x < y -> y <= b -> T x < T y) \/ (forall x y, a <= x -> x < y -> y <= b -> T y < T x).
Proof.
  destruct smooth as [Hsmooth [Hsign | Hsign]]; [left | right]; intros x y Hx Hxy Hy;
    (destruct (MVT_cor2 T T' x y Hxy) as (z & ? & ?); [intros; apply Hsmooth; lra|]);
    specialize (Hsign z ltac:(lra)); nra.
Qed.

Lemma injective x y : a <= x <= b -> a <= y <= b -> T x = T y -> x = y.
Proof.
  intros. destruct monotone as [Hm | Hm]; generalize (Hm x y) (Hm y x); lra.
Qed.

Lemma image_open x : a < x < b -> Rmin (T a) (T b) < T x < Rmax (T a) (T b).
Proof.
  intros. destruct monotone as [Hm | Hm];
    generalize (Hm a x ltac:(lra) ltac:(lra) ltac:(lra)) (Hm x b ltac:(lra) ltac:(lra) ltac:(lra));
    intros; piecewise_lra.
Qed.

Lemma image_closed x : a <= x <= b -> Rmin (T a) (T b) <= T x <= Rmax (T a) (T b).
Proof.
  intros [[Ha | <-] [Hb | ->]]; [pose proof (image_open x (conj Ha Hb)); lra | piecewise_lra ..].
Qed.

Lemma intermediate_value y : a < b -> Rmin (T a) (T b) <= y <= Rmax (T a) (T b) ->
  exists x, a <= x <= b /\ T x = y.
Proof.
  intros Hab Hy. destruct (Rle_lt_dec (T a) (T b)).
  - destruct (f_interv_is_interv T a b y Hab) as (x & ?); [piecewise_lra | apply map_continuous | eauto].
  - destruct (f_interv_is_interv (fun x => - T x) a b (- y) Hab) as (x & ? & ?).
    + piecewise_lra.
    + intros. now apply (continuity_pt_opp T), map_continuous.
    + exists x. split; lra.
Qed.

Lemma least_slope : exists m, 0 < m /\
  forall x y, a <= x <= b -> a <= y <= b -> m * Rabs (x - y) <= Rabs (T x - T y).
Proof.
  destruct (small_witness _ (positive_bounds (fun x => Rabs (T' x)) a b
    (fun x Hx => conj (slope_pos x Hx) (slope_continuous x Hx)))) as (m & Hm & Hbound).
  exists m. split; [assumption|]. intros x y Hx Hy. destruct (mean_value x y Hx Hy) as (z & Hz & ->).
  apply Rmult_le_compat_r; [apply Rabs_pos | apply Hbound; lra].
Qed.

(** Near p, any two values of |T'| are within a factor k. *)
Lemma local_distortion k p : 1 < k -> a <= p <= b -> exists d, 0 < d /\
  forall x y, Rabs (x - p) < d -> Rabs (y - p) < d -> Rabs (T' x) <= k * Rabs (T' y).
Proof.
  intros Hk Hp. pose proof (slope_pos p Hp). set (eps := (k - 1) * Rabs (T' p) / (k + 1)).
  assert (Heps : eps * (k + 1) = (k - 1) * Rabs (T' p)) by (unfold eps; field; lra).
  destruct (continuous_near _ p eps (slope_continuous p Hp)) as (d & Hd & Hnear); [nra|].
  exists d. split; [assumption|]. intros x y [Hx _]%Hnear%Rabs_def2 [_ Hy]%Hnear%Rabs_def2. nra.
Qed.

Lemma uniform_distortion k : 1 < k -> small (fun d => forall x, a <= x <= b ->
  forall y, a <= y <= b -> Rabs (y - x) <= d -> Rabs (T y - T x) <= k * Rabs (T' x) * Rabs (y - x)).
Proof.
  intros Hk. apply all_in_segment. intros p Hp.
  destruct (local_distortion k p Hk Hp) as (d & Hd & Hnear).
  exists (d / 2). split; [lra|]. exists (d / 2). split; [lra|]. intros e He x Hx Hxp y Hy Hyx.
  destruct (mean_value y x Hy Hx) as (z & Hz & ->).
  apply Rmult_le_compat_r; [apply Rabs_pos|]. apply Hnear; clear - He Hxp Hyx Hz; piecewise_lra.
Qed.

(** The preimage of one side of T p is one side of p. *)
Lemma beside_preimage side p : a <= p <= b -> exists side', forall d', 0 < d' ->
  small (fun d => forall y, a <= y <= b -> beside side (T p) d (T y) -> beside side' p d' y).
Proof.
  intros Hp. destruct least_slope as (m & Hm & Hexpand).
  assert (Hnear : forall d' d y, 0 < d <= m * d' -> a <= y <= b -> beside side (T p) d (T y) ->
                  p - d' < y < p + d').
  { intros d' d y Hd Hy Hside%beside_near; [|lra]. specialize (Hexpand y p Hy Hp).
    assert (Hlt : Rabs (y - p) < d') by nra. apply Rabs_def2 in Hlt. lra. }
  destruct monotone as [Hmono | Hmono]; [exists side | exists (CompOpp side)];
    intros d' Hd'; exists (m * d'); (split; [nra|]); intros d Hd y Hy Hside;
    specialize (Hnear d' d y Hd Hy Hside); generalize (Hmono y p) (Hmono p y);
    (destruct (Req_dec y p) as [-> | ?]); destruct side; simpl in *; lra.
Qed.

End OneMap.
