(** * A graph whose components are single cycles has dimension 0

    One inequality L_t g <= theta g makes every move contract. For any other exponent s, take the test function
    g^(s/t), times a large factor for each component that may still follow. *)

From Hdsym Require Import Definitions Basics Compactness Graph Upper.

Section Cycles.
Variables (G : graph) (g : nat -> R -> R) (t theta : R).
Hypotheses (reg : regular G) (g_positive : positive_continuous G g) (t_pos : 0 < t) (theta_range : 0 < theta < 1).
Hypothesis inequality : forall c x, inside G c x -> transfer G t g c x <= theta * g c x.

(** No move raises the rank, and at most one move from each piece keeps it. *)
Variable rank : nat -> nat.
Let keeps c (move : Z * nat) := (rank (snd move) =? rank c)%nat.
Hypothesis ranked : forall c, (c < size G)%nat ->
  (forall move, In move (moves G c) -> rank (snd move) <= rank c)%nat /\
  (length (filter (keeps c) (moves G c)) <= 1)%nat.

Lemma move_contracts e c a c' x : 0 < e -> inside G c x -> In (a, c') (moves G c) ->
  Rpower (slope G a x) (t * e) * Rpower (g c' (T G a x)) e <= Rpower theta e * Rpower (g c x) e.
Proof.
  intros He Hx Hmove.
  assert (Hpos : forall b c'', In (b, c'') (moves G c) -> 0 < g c'' (T G b x))
    by (intros; eapply g_positive, move_inside; eauto).
  rewrite <- Rpower_mult, !Rpower_mult_distr by (eauto using power_pos; lra || now apply g_positive).
  apply Rle_Rpower_l; [lra|]. split; [apply Rmult_lt_0_compat; eauto using power_pos|].
  eapply Rle_trans; [|now apply inequality].
  apply (term_le_total (fun m => Rpower (slope G (fst m) x) t * g (snd m) (T G (fst m) x)) _ (a, c')); [|assumption].
  intros [b c''] ?. left. apply Rmult_lt_0_compat; eauto using power_pos.
Qed.

Lemma ranks_add_up M c : 1 <= M -> (c < size G)%nat ->
  total (fun move => M ^ rank (snd move)) (moves G c) <= (1 + INR (length (moves G c)) / M) * M ^ rank c.
Proof.
  intros HM [Hdown Hsingle%le_INR]%ranked. pose proof (pow_lt M (rank c) ltac:(lra)) as Htop.
  apply Rle_trans with ((INR (length (filter (keeps c) (moves G c))) + INR (length (moves G c)) / M) * M ^ rank c);
    [clear Hsingle | simpl in Hsingle; apply Rmult_le_compat_r; lra].
  assert (Hshare : 0 < M ^ rank c / M) by (apply Rdiv_lt_0_compat; lra).
  induction (moves G c) as [|move rest IH]; [simpl; lra|].
  specialize (IH (fun m Hm => Hdown m (in_cons _ _ _ Hm))). specialize (Hdown move (in_eq _ _)).
  cbn [total filter]. unfold keeps at 1. destruct (Nat.eqb_spec (rank (snd move)) (rank c)) as [-> | Hlower];
    cbn [length]; rewrite !S_INR; [lra|].
  enough (M ^ rank (snd move) <= M ^ rank c / M) by lra.
  destruct (rank c) as [|r]; [lia|]. replace (M ^ S r / M) with (M ^ r) by (simpl; field; lra).
  apply Rle_pow; [lra | lia].
Qed.

Theorem cycles_null s : 0 < s -> null s (reached G).
Proof.
  intros Hs. set (e := s / t). assert (He : 0 < e) by now apply Rdiv_lt_0_compat.
  set (q := Rpower theta e). assert (Hq : 0 < q < 1).
  { split; [apply power_pos|]. rewrite <- exp_0. apply exp_increasing.
    assert (ln theta < 0) by (rewrite <- ln_1; apply ln_increasing; lra). nra. }
  destruct (small_witness (fun d => 0 < d <= 1 /\
    forall c, (c < size G)%nat -> INR (length (moves G c)) * d <= (1 - q) / 2)) as (d & _ & Hd & Hfew).
  { apply both; [apply small_below; lra|]. apply all_below. intros c _. pose proof (pos_INR (length (moves G c))).
    set (n := INR _) in *. exists ((1 - q) / 2 / (n + 1)). split; [apply Rdiv_lt_0_compat; lra|]. intros d Hd.
    assert ((1 - q) / 2 / (n + 1) * (n + 1) = (1 - q) / 2) by (field; lra). nra. }
  assert (HM : 1 <= / d) by (rewrite <- Rinv_1; apply Rinv_le_contravar; lra).
  apply (upper_bound G (fun c x => (/ d) ^ rank c * Rpower (g c x) e) s (q * (1 + (1 - q) / 2)) reg); [| lra | nra |].
  - intros c x [Hpos Hcont]%g_positive. split; [apply Rmult_lt_0_compat; [apply pow_lt; lra | apply power_pos]|].
    apply (continuity_pt_scal (comp (fun y => Rpower y e) (g c))), continuity_pt_comp; [assumption|].
    apply derivable_continuous_pt. eexists. now apply derivable_pt_lim_power.
  - intros c x Hx. pose proof (power_pos (g c x) e). pose proof (pow_lt (/ d) (rank c) ltac:(lra)).
    apply Rle_trans with (q * Rpower (g c x) e * total (fun move => (/ d) ^ rank (snd move)) (moves G c)).
    + rewrite <- total_scale. apply total_le. intros [a c'] Hmove%(move_contracts e c a c' x He Hx).
      replace (t * e) with s in Hmove by (unfold e; field; lra). fold q in Hmove.
      pose proof (pow_lt (/ d) (rank c') ltac:(lra)). simpl. nra.
    + apply Rle_trans with (q * Rpower (g c x) e * ((1 + (1 - q) / 2) * (/ d) ^ rank c)); [|lra].
      apply Rmult_le_compat_l; [nra|]. eapply Rle_trans; [apply (ranks_add_up _ c HM), Hx|].
      apply Rmult_le_compat_r; [lra|]. unfold Rdiv at 1. rewrite Rinv_inv. specialize (Hfew c (proj1 Hx)). lra.
Qed.

End Cycles.
