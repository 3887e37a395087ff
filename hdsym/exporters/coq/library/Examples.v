(** * The definition of dimension gives the expected answers for a point and for [0, 1] *)

From Hdsym Require Import Definitions Basics Dimension Maps Graph Attractor Lower.

Theorem dimension_of_point (a : R) : has_dimension (fun x => x = a) 0.
Proof.
  split; [lra | split; [intros; lra|]]. intros s Hs. apply null_of_finite_covers; [assumption|]. intros eps Heps.
  apply (coverable_weaken _ _ _ _ _ (coverable_ball s a _ (power_pos eps (/ s)))).
  - intros x ->. pose proof (power_pos eps (/ s)). piecewise_lra.
  - rewrite power_of_root; lra.
Qed.

(** [0, 1] is the attractor of x/2 and (x + 1)/2, whose images touch. *)
Definition halves : graph := {|
  size := 1; low _ := 0; high _ := 1; moves _ := [(0%Z, 0%nat); (1%Z, 0%nat)];
  T a x := / 2 * (x + IZR a); T' _ _ := / 2 |}.

Definition halves_arranged : arrangement := {|
  place _ := 0%nat; used := [0%Z; 1%Z]; origin _ := 0%nat; destination _ := 0%nat; from _ := 0; to _ := 1 |}.

Lemma halves_smooth a : smooth_on (T halves a) (T' halves a) 0 1.
Proof.
  split; [|left; simpl; intros; lra]. intros x _. split; [|now apply continuity_pt_const].
  change (derivable_pt_lim (mult_real_fct (/ 2) (id + fct_cte (IZR a))) x (/ 2)).
  replace (/ 2) with (/ 2 * (1 + 0)) at 2 by ring.
  apply derivable_pt_lim_scal, derivable_pt_lim_plus; [apply derivable_pt_lim_id | apply derivable_pt_lim_const].
Qed.

Lemma halves_regular : regular halves.
Proof.
  intros c a c' _ Hmove. split; [apply halves_smooth|]. intros x [_ Hx].
  destruct Hmove as [[= <- <-] | [[= <- <-] | []]]; split; simpl in *; lia || lra.
Qed.

Lemma halves_separated : open_set_condition halves halves_arranged.
Proof.
  split.
  - intros c _. repeat constructor; simpl; lia.
  - intros c a c' _ [[= <- <-] | [[= <- <-] | []]]; simpl; intuition lra.
  - intros a _. split; [simpl; lra | apply halves_smooth].
  - intros a b x y [<- | [<- | []]] [<- | [<- | []]]; simpl; intros; reflexivity || lra.
Qed.

Theorem dimension_of_unit_interval : has_dimension (fun x => 0 <= x <= 1) 1.
Proof.
  split; [lra | split; [|intros; now apply segment_null]]. intros t Ht Hnull.
  assert (Hslope : forall a x, slope halves a x = / 2) by (intros; apply Rabs_pos_eq; simpl; lra).
  assert (Hone : positive_continuous halves (fun _ _ => 1)) by (split; [lra | now apply continuity_pt_const]).
  assert (Hweight : / 2 < Rpower (/ 2) t).
  { rewrite <- (Rpower_1 (/ 2)) at 1 by lra. apply exp_increasing.
    assert (ln (/ 2) < 0) by (rewrite <- ln_1; apply ln_increasing; lra). nra. }
  apply (lower_bound halves halves_arranged (fun _ _ => 1) (fun _ _ => 1) t (2 * Rpower (/ 2) t) (/ 2) 0%nat (/ 2)
    halves_regular halves_separated); try assumption; try lra.
  - split; simpl; lia || lra.
  - intros c x _. unfold transfer. simpl. rewrite !Hslope. lra.
  - intros. rewrite Hslope. lra.
  - intros c _. revert Hnull. apply null_subset. now intros x [_ ?]%attractor_inside.
Qed.
