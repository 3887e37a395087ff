(** * Narrowing down where the orbits lie

    Under forbidden words a map need only behave where it is applied. We begin with the whole intervals,
    and replace them, again and again, by hulls of their images. An orbit stays in the system's intervals
    by definition, so what falls outside is dropped, and a map that is not smooth may lead anywhere in them. *)

From Hdsym Require Import Basics Maps Formula Exact Enclosure Presentation.

Record hull := Hull { hull_low : formula; hull_high : formula; hull_states : list Z }.

Section Hulls.
Variables (P : presentation) (table : list state) (adjoined : irrational) (precision : effort).

Definition holds_orbits (hulls : list hull) := forall i a p, run P table i a p ->
  forall n, exists h, In h hulls /\ In (i n) (hull_states h) /\ value (hull_low h) <= p n <= value (hull_high h).

Definition range_at (i : Z) := range P (fst (state_at table i)).

Definition whole_intervals : list hull :=
  map (fun i => Hull (fst (range_at i)) (snd (range_at i)) [i]) (numbers table).

Lemma whole_intervals_hold : holds_orbits whole_intervals.
Proof.
  intros i a p Hrun n. destruct (Hrun n) as ([Hi _]%in_links & Hrange & _).
  eexists. split; [apply in_map, Hi | split; [now left | exact Hrange]].
Qed.

(** The image of [old] under the map, as far as it lies in the interval of the state i, lies in [new]. *)
Definition receives (old : hull) (map : formula) (i : Z) (new : hull) : bool :=
  let le := at_most adjoined precision in
  let image_ends test :=
    smooth precision map (hull_low old) (hull_high old) &&&
    test (compose map (hull_low old)) &&& test (compose map (hull_high old)) in
  (le (hull_low new) (fst (range_at i)) ||| image_ends (le (hull_low new))) &&&
  (le (snd (range_at i)) (hull_high new) ||| image_ends (fun y => le y (hull_high new))).

Lemma receives_correct old map i new x : receives old map i new = true ->
  value (hull_low old) <= x <= value (hull_high old) -> in_range_of P (fst (state_at table i)) (eval map x) ->
  value (hull_low new) <= eval map x <= value (hull_high new).
Proof.
  intros [Hlow Hhigh]%lazy_and Hx Hrange. unfold in_range_of in Hrange. fold (range_at i) in Hrange.
  split; [rename Hlow into H | rename Hhigh into H].
  all: apply lazy_or in H
    as [H%at_most_correct | [[Hsmooth%smooth_correct Ha%at_most_correct]%lazy_and Hb%at_most_correct]%lazy_and]; [lra|].
  all: rewrite value_compose in Ha, Hb; pose proof (image_closed Hsmooth x Hx) as Himage.
  all: clear - Ha Hb Himage; piecewise_lra.
Qed.

Definition narrows (old new : list hull) : bool :=
  let all_links := links P table in
  forallb (fun h => forallb (fun '(i, a, j) =>
    negb (member j (hull_states h)) |||
    some (fun h' => member i (hull_states h') &&& receives h (maps P (map_number a)) i h') new)
  all_links) old.

Lemma narrows_correct old new : narrows old new = true -> holds_orbits old -> holds_orbits new.
Proof.
  intros H Hold i a p Hrun n. destruct (Hold i a p Hrun (S n)) as (h & Hh & Hstate%member_iff & Hinside).
  destruct (Hrun n) as (Hlink & Hrange & Hpoint). apply (all_true (all_true H h Hh)) in Hlink. rewrite Hstate in Hlink.
  apply some_true in Hlink as (h' & ? & [?%member_iff Hreceives]%lazy_and).
  exists h'. rewrite Hpoint in *. eauto using receives_correct.
Qed.

(** Each list of hulls narrows the one before it, and the last passes the final test. *)
Fixpoint narrow_down (final : list hull -> bool) (old : list hull) (later : list (list hull)) : bool :=
  match later with [] => final old | new :: rest => narrows old new &&& narrow_down final new rest end.

Lemma narrow_down_correct final later : forall old, narrow_down final old later = true -> holds_orbits old ->
  exists last, final last = true /\ holds_orbits last.
Proof.
  induction later as [|new rest IH]; intros old H; [eauto|].
  apply lazy_and in H as []. eauto using narrows_correct.
Qed.

End Hulls.
