(** * The test of an upper bound

    Some pieces contain the hulls of all orbits, and the pieces follow every admissible word from there.
    So each point of the set is reached by paths of every length. *)

From Hdsym Require Import Definitions Basics Dimension Graph Upper Cycles.
From Hdsym Require Import Formula Exact Enclosure Presentation Hulls Pieces.

(** L_t f < theta f on each piece. *)
Record upper_data := Upper { upper_t : Q; upper_theta : Q; upper_hulls : list (list hull); upper_pieces : list piece }.

Section CheckUpper.
Variables (P : presentation) (table : list state) (adjoined : irrational) (data : upper_data).
Let pieces := upper_pieces data.
Let G := graph_of P pieces.

Definition within_pieces (hulls : list hull) : bool :=
  forallb (fun h => forallb (fun i => some (fun c =>
    let p := piece_at pieces c in
    member i (states p) &&& encloses adjoined (how p) (left_end p) (right_end p) (hull_low h) (hull_high h))
  (seq 0 (length pieces))) (hull_states h)) hulls.

Definition covers_orbits : bool :=
  narrow_down P table adjoined (how (piece_at pieces 0)) within_pieces (whole_intervals P table) (upper_hulls data).

Definition follows_words : bool :=
  let all_links := links P table in
  each_piece pieces (fun _ p => forallb (fun '(i, a, j) =>
    negb (member j (states p)) |||
    some (fun step => (fst step =? map_number a)%Z &&& member i (states (piece_at pieces (snd step)))) (steps p))
  all_links).

Definition upper_inequality : bool := each_piece pieces (fun _ p =>
  barely_positive (how p) (Tree.Eunary Tree.Neg (excess P pieces (upper_t data) (upper_theta data) p))
    (left_end p) (right_end p)).

Definition check_upper : bool :=
  below 0 (upper_t data) &&& below 0 (upper_theta data) &&& below (upper_theta data) 1 &&&
  table_complete P table &&& covers_orbits &&& follows_words &&& well_formed P adjoined pieces &&& upper_inequality.

Lemma run_starts i a p n : covers_orbits = true -> run P table i a p ->
  exists c, inside G c (p n) /\ In (i n) (states (piece_at pieces c)).
Proof.
  intros (hulls & Hwithin & Hholds)%narrow_down_correct Hrun; [|apply whole_intervals_hold].
  destruct (Hholds i a p Hrun n) as (h & Hh & Hi%(all_true (all_true Hwithin h Hh)) & Hinside).
  apply some_true in Hi as (c & Hc%in_range & [Hstate%member_iff Hends%encloses_correct]%lazy_and).
  exists c. split; [split; [assumption | simpl in *; lra] | assumption].
Qed.

Lemma run_followed i a p : follows_words = true -> regular G -> run P table i a p ->
  forall n c, inside G c (p n) -> In (i n) (states (piece_at pieces c)) -> reaches G n c (p n) (p 0%nat).
Proof.
  intros Hfollows Hregular Hrun. induction n as [|n IH]; intros c Hinside Hstate; [reflexivity|].
  destruct (Hrun n) as (Hlink & _ & Hpoint).
  apply (all_true (each_piece_correct _ Hfollows c (proj1 Hinside))) in Hlink.
  apply member_iff in Hstate. rewrite Hstate in Hlink.
  apply some_true in Hlink as ([number c'] & Hmove & [Hnumber%Z.eqb_eq Hstate'%member_iff]%lazy_and).
  simpl in Hnumber. subst number. exists (map_number (a n), c'). split; [assumption|].
  pose proof (move_inside G Hregular c _ c' _ Hinside Hmove) as Himage.
  simpl in *. rewrite <- Hpoint in *. auto.
Qed.

Lemma check_upper_facts : check_upper = true ->
  0 < Q2R (upper_t data) /\ 0 < Q2R (upper_theta data) < 1 /\ regular G /\
  positive_continuous G (test_function pieces) /\
  (forall x, presented P x -> reached G x) /\
  forall c x, inside G c x ->
    transfer G (Q2R (upper_t data)) (test_function pieces) c x <= Q2R (upper_theta data) * test_function pieces c x.
Proof.
  intros [[[[[[[Ht Hlow]%lazy_and Hhigh]%lazy_and Htable]%lazy_and Hcovers]%lazy_and Hfollows]%lazy_and
    Hformed]%lazy_and Hinequality]%lazy_and.
  apply below_correct in Ht, Hlow, Hhigh. rewrite Q2R_zero in Ht, Hlow. rewrite Q2R_one in Hhigh.
  pose proof (well_formed_regular _ _ _ Hformed) as Hregular. pose proof (well_formed_positive _ _ _ Hformed).
  do 4 (split; [auto|]). split.
  - intros x (i & a & p & <- & Hrun)%(run_of_presented P table Htable) n.
    destruct (run_starts i a p n Hcovers Hrun) as (c & ? & ?). exists c, (p n). eauto using run_followed.
  - intros c x Hx.
    pose proof (barely_positive_correct _ _ _ _ (each_piece_correct _ Hinequality c (proj1 Hx)) x (proj2 Hx)) as Hsign.
    cbn [Tree.eval Tree.unary_real] in Hsign. rewrite excess_correct in Hsign by assumption. unfold G. lra.
Qed.

Theorem check_upper_correct : check_upper = true -> 0 < Q2R (upper_t data) /\ null (Q2R (upper_t data)) (presented P).
Proof.
  intros (Ht & Htheta & Hregular & Hpositive & Hreached & Hinequality)%check_upper_facts. split; [assumption|].
  exact (null_subset _ _ _ Hreached (upper_bound G _ _ _ Hregular Hpositive Ht Htheta Hinequality)).
Qed.

(** ** Sets whose components are single cycles *)

Definition only_cycles (ranks : list nat) : bool := each_piece pieces (fun c p =>
  let rank c := nth c ranks 0%nat in
  forallb (fun step => rank (snd step) <=? rank c)%nat (steps p) &&&
  (length (filter (fun step => rank (snd step) =? rank c) (steps p)) <=? 1)%nat).

Theorem only_cycles_correct ranks s : check_upper = true -> only_cycles ranks = true -> 0 < s -> null s (presented P).
Proof.
  intros (Ht & Htheta & Hregular & Hpositive & Hreached & Hinequality)%check_upper_facts Hcycles Hs.
  apply (null_subset _ _ _ Hreached).
  apply (cycles_null G _ _ _ Hregular Hpositive Ht Htheta Hinequality (fun c => nth c ranks 0%nat)); [|assumption].
  intros c [Hranks ?%Nat.leb_le]%(each_piece_correct _ Hcycles)%lazy_and. split; [|assumption].
  now intros move ?%(all_true Hranks)%Nat.leb_le.
Qed.

End CheckUpper.
