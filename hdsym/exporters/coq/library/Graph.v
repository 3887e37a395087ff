(** * A graph of intervals, and its transfer operator

    A vertex c, which we call a piece, is an interval. A move (a, c') from c says that the map
    numbered a sends the piece c into the piece c'. A state of an automaton may have several pieces. *)

From Hdsym Require Import Basics Compactness Maps.

Record graph := {
  size : nat;
  low : nat -> R;
  high : nat -> R;
  moves : nat -> list (Z * nat);
  T : Z -> R -> R;
  T' : Z -> R -> R }.

Section Graph.
Variable G : graph.

Definition inside (c : nat) (x : R) := (c < size G)%nat /\ low G c <= x <= high G c.

Definition regular := forall c a c', (c < size G)%nat -> In (a, c') (moves G c) ->
  smooth_on (T G a) (T' G a) (low G c) (high G c) /\ forall x, inside c x -> inside c' (T G a x).

Definition slope (a : Z) (x : R) := Rabs (T' G a x).

Definition transfer (t : R) (f : nat -> R -> R) (c : nat) (x : R) :=
  total (fun m => Rpower (slope (fst m) x) t * f (snd m) (T G (fst m) x)) (moves G c).

Definition positive_continuous (f : nat -> R -> R) :=
  forall c x, inside c x -> 0 < f c x /\ continuity_pt (f c) x.

Lemma function_bounds f : positive_continuous f ->
  exists m, 0 < m /\ forall c x, inside c x -> m <= f c x /\ m * f c x <= 1.
Proof.
  intros Hf.
  destruct (small_witness _ (all_below (size G) _ (fun c Hc =>
    positive_bounds (f c) (low G c) (high G c) (fun x Hx => Hf c x (conj Hc Hx))))) as (m & ? & Hm).
  exists m. split; [assumption|]. intros c x []. auto.
Qed.

Hypothesis reg : regular.

Lemma move_inside c a c' x : inside c x -> In (a, c') (moves G c) -> inside c' (T G a x).
Proof. intros Hx Hmove. now apply (reg c a c' (proj1 Hx) Hmove). Qed.

Lemma move_smooth c a c' x : inside c x -> In (a, c') (moves G c) ->
  smooth_on (T G a) (T' G a) (low G c) (high G c).
Proof. intros Hx Hmove. apply (reg c a c' (proj1 Hx) Hmove). Qed.

Lemma move_slope_pos c a c' x : inside c x -> In (a, c') (moves G c) -> 0 < slope a x.
Proof. intros Hx Hmove. apply (slope_pos (move_smooth c a c' x Hx Hmove)), Hx. Qed.

End Graph.
