(** * One form for all the sets that we treat, and its automaton

    A presentation is a labelled graph with forbidden words. A word is read from its outermost symbol inward.
    A state of the automaton is a vertex, with the ends of the forbidden words that have been begun. *)

From Hdsym Require Import Definitions Basics Formula.

Definition word := list Z.
Definition vertex := list Z.

(** Forbidden words speak of an arc's [label]. Arcs with the same [map_number] apply the same map. *)
Record arc := Arc { label : Z; map_number : Z; inner : vertex }.

Record presentation := {
  arcs : vertex -> list arc;
  starts : list vertex;
  range : vertex -> formula * formula;
  maps : Z -> formula;
  forbidden : list word }.

Definition state : Set := vertex * list word.

Definition word_eq_dec : forall u v : word, {u = v} + {u <> v} := list_eq_dec Z.eq_dec.

Definition state_eq_dec (s s' : state) : {s = s'} + {s <> s'}.
Proof. decide equality; [apply (list_eq_dec word_eq_dec) | apply word_eq_dec]. Defined.

Definition member (i : Z) (l : list Z) : bool := if in_dec Z.eq_dec i l then true else false.

Lemma member_iff i l : member i l = true <-> In i l.
Proof. unfold member. now destruct in_dec. Qed.

Section Presentation.
Variable P : presentation.

Definition in_range_of (v : vertex) (x : R) := value (fst (range P v)) <= x <= value (snd (range P v)).

Definition presented (x : R) : Prop := exists (v : nat -> vertex) (a : nat -> arc) (p : nat -> R),
  In (v 0%nat) (starts P) /\ p 0%nat = x /\ avoids (forbidden P) (fun n => label (a n)) /\
  forall n, In (a n) (arcs P (v n)) /\ v (S n) = inner (a n) /\
    in_range_of (v n) (p n) /\ p n = eval (maps P (map_number (a n))) (p (S n)).

Lemma presented_bounded : exists B, forall x, presented x -> - B <= x <= B.
Proof.
  set (extent v := Rabs (value (fst (range P v))) + Rabs (value (snd (range P v)))).
  exists (total extent (starts P)). intros x (v & a & p & Hstart & <- & _ & H).
  destruct (H 0%nat) as (_ & _ & Hrange & _).
  assert (Hle : extent (v 0%nat) <= total extent (starts P))
    by (apply term_le_total; [intros; unfold extent; piecewise_lra | assumption]).
  unfold extent at 1 in Hle. unfold in_range_of in Hrange. piecewise_lra.
Qed.

(** What must not come next, once the symbol s is read. *)
Definition after (pending : list word) (s : Z) : list word :=
  flat_map (fun w => match w with first :: rest => if (first =? s)%Z then [rest] else [] | [] => [] end)
    (pending ++ forbidden P).

Lemma in_after pending s w : In w (after pending s) <-> In (s :: w) (pending ++ forbidden P).
Proof.
  unfold after. rewrite in_flat_map. split.
  - intros ([|first rest] & Hin & H); [easy|]. destruct (Z.eqb_spec first s) as [-> |]; [|easy].
    now destruct H as [-> | []].
  - exists (s :: w). rewrite Z.eqb_refl. simpl. auto.
Qed.

Definition next (s : state) (a : arc) : state := (inner a, after (snd s) (label a)).

Definition open_arcs (s : state) : list arc :=
  filter (fun a => if in_dec word_eq_dec [] (snd (next s a)) then false else true) (arcs P (fst s)).

Lemma in_open_arcs s a : In a (open_arcs s) <-> In a (arcs P (fst s)) /\ ~ In [] (snd (next s a)).
Proof. unfold open_arcs. rewrite filter_In. destruct in_dec; intuition discriminate. Qed.

(** ** The states are listed in a table, and known by their numbers from 0 *)

Variable table : list state.

Definition numbers : list Z := map Z.of_nat (seq 0 (length table)).
Definition state_at (i : Z) : state := nth (Z.to_nat i) table ([], []).

Definition number_of (s : state) : Z :=
  (fix search l i := match l with [] => i | s' :: rest => if state_eq_dec s s' then i else search rest (i + 1)%Z end)
    table 0%Z.

Definition listed (s : state) : bool :=
  let i := number_of s in if state_eq_dec (state_at i) s then member i numbers else false.

Lemma listed_correct s : listed s = true -> state_at (number_of s) = s /\ In (number_of s) numbers.
Proof. unfold listed. destruct state_eq_dec; [now rewrite member_iff | easy]. Qed.

Definition table_complete : bool :=
  (if in_dec word_eq_dec [] (forbidden P) then false else true) &&
  forallb (fun v => listed (v, [])) (starts P) &&
  forallb (fun i => forallb (fun a => listed (next (state_at i) a)) (open_arcs (state_at i))) numbers.

(** (i, a, j): the arc a leads from the state i, outside it, to the state j. *)
Definition links : list (Z * arc * Z) :=
  flat_map (fun i => map (fun a => (i, a, number_of (next (state_at i) a))) (open_arcs (state_at i))) numbers.

Lemma in_links i a j : In (i, a, j) links <->
  In i numbers /\ In a (open_arcs (state_at i)) /\ j = number_of (next (state_at i) a).
Proof.
  unfold links. rewrite in_flat_map. split.
  - intros (i' & ? & (a' & [= <- <- <-] & ?)%in_map_iff). auto.
  - intros (? & ? & ->). exists i. rewrite in_map_iff. eauto.
Qed.

Definition run (i : nat -> Z) (a : nat -> arc) (p : nat -> R) := forall n,
  In (i n, a n, i (S n)) links /\ in_range_of (fst (state_at (i n))) (p n) /\
  p n = eval (maps P (map_number (a n))) (p (S n)).

Hypothesis complete : table_complete = true.

Lemma complete_parts : ~ In [] (forbidden P) /\ (forall v, In v (starts P) -> listed (v, []) = true) /\
  forall i a, In i numbers -> In a (open_arcs (state_at i)) -> listed (next (state_at i) a) = true.
Proof.
  unfold table_complete in complete. rewrite !Bool.andb_true_iff, !forallb_forall in complete.
  destruct complete as [[Hwords Hstarts] Hnext]. repeat split; [now destruct in_dec | assumption |].
  intros i a Hi%Hnext. rewrite forallb_forall in Hi. apply Hi.
Qed.

Theorem run_of_presented x : presented x -> exists i a p, p 0%nat = x /\ run i a p.
Proof.
  intros (v & a & p & Hstart & Hx & Havoids & Horbit). destruct complete_parts as (_ & Hstarts & Hnext).
  set (s := fix s n : state := match n with O => (v 0%nat, []) | S n => next (s n) (a n) end).
  assert (Hvertex : forall n, fst (s n) = v n) by (intros [|n]; [reflexivity | symmetry; apply Horbit]).
  assert (Hfree : forall n k, ~ In (subword (fun n => label (a n)) n k) (snd (s n))).
  { induction n as [|n IH]; [easy|].
    intros k [H | H]%in_after%in_app_or; [apply (IH (S k) H) | apply (Havoids n (S k) H)]. }
  assert (Hopen : forall n, In (a n) (open_arcs (s n))).
  { intros n. apply in_open_arcs. rewrite Hvertex. split; [apply Horbit | apply (Hfree (S n) 0%nat)]. }
  assert (Hlisted : forall n, listed (s n) = true).
  { induction n as [|n [Hs Hi]%listed_correct]; [now apply Hstarts|].
    specialize (Hnext _ (a n) Hi). rewrite Hs in Hnext. apply Hnext, Hopen. }
  exists (fun n => number_of (s n)), a, p. split; [assumption|]. intros n.
  destruct (listed_correct _ (Hlisted n)) as [Hs Hi]. rewrite in_links, Hs, Hvertex.
  split; [auto | split; apply Horbit].
Qed.

Theorem presented_of_run i a p : In (fst (state_at (i 0%nat))) (starts P) -> run i a p -> presented (p 0%nat).
Proof.
  intros Hstart Hrun. destruct complete_parts as (Hwords & _ & Hnext). set (s n := state_at (i n)).
  assert (Hstep : forall n, s (S n) = next (s n) (a n) /\ In (a n) (arcs P (fst (s n))) /\ ~ In [] (snd (s (S n)))).
  { intros n. destruct (Hrun n) as [(Hi & Ha & Hj)%in_links _].
    unfold s. rewrite Hj, (proj1 (listed_correct _ (Hnext _ _ Hi Ha))). now apply in_open_arcs in Ha. }
  assert (Hfree : forall k n, ~ In (subword (fun n => label (a n)) n (S k)) (snd (s n) ++ forbidden P)).
  { induction k as [|k IH]; intros n H%in_after; destruct (Hstep n) as (Hs & _ & Hopen).
    - apply Hopen. now rewrite Hs.
    - apply (IH (S n)), in_or_app. left. now rewrite Hs. }
  exists (fun n => fst (s n)), a, p. split; [assumption | split; [reflexivity | split]].
  - intros n [|k] H; [now apply Hwords | apply (Hfree k n), in_or_app; auto].
  - intros n. destruct (Hstep n) as (-> & ? & _). split; [assumption | split; [reflexivity | apply Hrun]].
Qed.

End Presentation.
