(** * Compactness of a segment

    "For all small d" and "for all large n" are filters. What holds in that sense near each point
    of a segment holds in that sense on the whole segment. *)

From Hdsym Require Import Basics.

Class Filter {A} (F : (A -> Prop) -> Prop) := {
  always : forall P : A -> Prop, (forall i, P i) -> F P;
  combine : forall P Q S : A -> Prop, F P -> F Q -> (forall i, P i -> Q i -> S i) -> F S }.
#[export] Hint Mode Filter - ! : typeclass_instances.

Section Filters.
Context {A : Type} {F : (A -> Prop) -> Prop} {HF : Filter F}.

Lemma weaken (P Q : A -> Prop) : F P -> (forall i, P i -> Q i) -> F Q.
Proof. intros. apply (combine P P); auto. Qed.

Lemma both (P Q : A -> Prop) : F P -> F Q -> F (fun i => P i /\ Q i).
Proof. intros. apply (combine P Q); auto. Qed.

Lemma all_in_list {B} (l : list B) (P : B -> A -> Prop) :
  (forall b, In b l -> F (P b)) -> F (fun i => forall b, In b l -> P b i).
Proof.
  induction l as [|b l IH]; intros H; [now apply always|].
  apply (combine _ _ _ (H b (in_eq _ _)) (IH (fun c Hc => H c (in_cons _ _ _ Hc)))).
  intros i ? ? c [<- | ?]; auto.
Qed.

Lemma all_below n (P : nat -> A -> Prop) :
  (forall c, (c < n)%nat -> F (P c)) -> F (fun i => forall c, (c < n)%nat -> P c i).
Proof.
  intros H. eapply weaken; [apply (all_in_list (seq 0 n) P) |].
  - intros c ?%in_range. auto.
  - intros i Hi c ?. now apply Hi, in_range.
Qed.

(** Take the supremum s of the c that serve for [a, c), and step past it. *)
Lemma all_in_segment a b (P : R -> A -> Prop) :
  (forall x, a <= x <= b ->
     exists d, 0 < d /\ F (fun i => forall y, a <= y <= b -> Rabs (y - x) < d -> P y i)) ->
  F (fun i => forall y, a <= y <= b -> P y i).
Proof.
  intros Hlocal. destruct (Rlt_le_dec b a); [apply always; intros; lra|].
  set (serves c := a <= c <= b /\ F (fun i => forall y, a <= y < c -> P y i)).
  assert (Ha : serves a) by (split; [lra | apply always; intros; lra]).
  assert (Hb : is_upper_bound serves b) by (intros x [? _]; lra).
  destruct (completeness serves) as (s & Hupper & Hleast); [now exists b | now exists a |].
  assert (Hs : a <= s <= b) by auto.
  destruct (Hlocal s Hs) as (d & Hd & Hnear).
  assert (exists c, serves c /\ s - d < c) as (c & [Hc Hbefore] & Hclose).
  { apply NNPP. intros Hnone. enough (s <= s - d) by lra.
    apply Hleast. intros x Hx. apply Rnot_lt_le. eauto. }
  assert (Hpast : F (fun i => forall y, a <= y <= b -> y < s + d -> P y i)).
  { apply (combine _ _ _ Hbefore Hnear). intros i H1 H2 y ? ?.
    destruct (Rlt_le_dec y c); [apply H1 | apply H2]; piecewise_lra. }
  destruct (Rlt_le_dec b (s + d)).
  - apply (weaken _ _ Hpast). intros i H y ?. apply H; lra.
  - enough (s + d <= s) by lra. apply Hupper. split; [lra|].
    apply (weaken _ _ Hpast). intros i H y ?. apply H; lra.
Qed.

End Filters.

Definition small (P : R -> Prop) := exists d, 0 < d /\ forall e, 0 < e <= d -> P e.
Definition large (P : nat -> Prop) := exists N, forall n, (N <= n)%nat -> P n.
Definition large_and_small (P : nat * R -> Prop) :=
  exists N d, 0 < d /\ forall n e, (N <= n)%nat -> 0 < e <= d -> P (n, e).

#[export] Instance small_filter : Filter small.
Proof.
  split; [exists 1; split; [lra | auto]|].
  intros P Q S (a & ? & HP) (b & ? & HQ) HS. exists (Rmin a b). split; [piecewise_lra|].
  intros. apply HS; [apply HP | apply HQ]; piecewise_lra.
Qed.

#[export] Instance large_filter : Filter large.
Proof.
  split; [now exists 0%nat|].
  intros P Q S (a & HP) (b & HQ) HS. exists (a + b)%nat. intros. apply HS; [apply HP | apply HQ]; lia.
Qed.

#[export] Instance large_and_small_filter : Filter large_and_small.
Proof.
  split; [exists 0%nat, 1; split; [lra | auto]|].
  intros P Q S (M & a & ? & HP) (N & b & ? & HQ) HS. exists (M + N)%nat, (Rmin a b).
  split; [piecewise_lra|]. intros. apply HS; [apply HP | apply HQ]; lia || piecewise_lra.
Qed.

Lemma small_witness P : small P -> exists d, 0 < d /\ P d.
Proof. intros (d & ? & H). exists d. split; [|apply H]; lra. Qed.

Lemma large_witness P : large P -> exists n, P n.
Proof. intros (n & H). eauto. Qed.

Lemma small_below d : 0 < d -> small (fun e => 0 < e <= d).
Proof. now exists d. Qed.

Lemma geometric_decay c q eps : 0 <= q < 1 -> 0 < eps -> large (fun n => c * q ^ n <= eps).
Proof.
  intros Hq Heps. pose proof (Rabs_pos c). pose proof (Rle_abs c).
  destruct (pow_lt_1_zero q) with (y := eps / (Rabs c + 1)) as (N & HN);
    [rewrite Rabs_pos_eq; lra | apply Rdiv_lt_0_compat; lra |].
  exists N. intros n Hn%HN. assert (0 <= q ^ n) by (apply pow_le; lra).
  rewrite Rabs_pos_eq in Hn by assumption.
  assert (eps / (Rabs c + 1) * (Rabs c + 1) = eps) by (field; lra). nra.
Qed.

Lemma continuous_near f x eps : continuity_pt f x -> 0 < eps ->
  exists d, 0 < d /\ forall y, Rabs (y - x) < d -> Rabs (f y - f x) < eps.
Proof.
  intros Hf Heps. destruct (Hf eps Heps) as (d & Hd & H). exists d. split; [assumption|].
  intros y Hy. destruct (Req_dec x y) as [-> | ?]; [piecewise_lra|]. now apply H.
Qed.

(** A positive continuous function on a segment lies between m and 1/m. *)
Lemma positive_bounds f a b : (forall x, a <= x <= b -> 0 < f x /\ continuity_pt f x) ->
  small (fun m => forall x, a <= x <= b -> m <= f x /\ m * f x <= 1).
Proof.
  intros Hf. apply all_in_segment. intros x [Hpos Hcont]%Hf.
  destruct (continuous_near f x (f x / 2) Hcont) as (d & Hd & Hnear); [lra|].
  exists d. split; [assumption|].
  assert (0 < / (2 * f x)) by (apply Rinv_0_lt_compat; lra).
  assert (/ (2 * f x) * (2 * f x) = 1) by (field; lra).
  apply (combine (fun m => 0 < m <= f x / 2) (fun m => 0 < m <= / (2 * f x))); [apply small_below; lra .. |].
  intros m ? ? y _ Hy%Hnear. assert (f x / 2 <= f y <= 2 * f x) by piecewise_lra. split; nra.
Qed.
