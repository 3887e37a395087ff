(** * The test of a lower bound

    The pieces belong to one component of the automaton. Each of their paths spells an admissible word,
    so their attractor is part of the set. *)

From Hdsym Require Import Definitions Basics Dimension Maps Graph Attractor Lower.
From Hdsym Require Import Formula Exact Enclosure Presentation Pieces.

(** Where one map is used: on [domain_low, domain_high], between two of the system's intervals. *)
Record domain := Domain {
  domain_map : Z;
  domain_origin : nat;
  domain_destination : nat;
  domain_low : formula;
  domain_high : formula;
  increasing : bool }.

(** L_t f > theta f on each piece, and each move contracts the metric by rho. [places] and [metric] have an item
    for each piece; the metric is 1 where the list ends. [domains] is in the order of the images. *)
Record lower_data := Lower {
  lower_t : Q;
  lower_theta : Q;
  lower_pieces : list piece;
  places : list nat;
  domains : list domain;
  rho : Q;
  metric : list formula }.

Section CheckLower.
Variables (P : presentation) (table : list state) (adjoined : irrational) (data : lower_data).
Let pieces := lower_pieces data.
Let G := graph_of P pieces.
Let usual_effort := how (piece_at pieces 0).

(** ** The open set condition *)

Definition domain_of (a : Z) : domain :=
  match find (fun d => (domain_map d =? a)%Z) (domains data) with
  | Some d => d
  | None => Domain a 0 0 (Int 0) (Int 0) true
  end.

Definition arrangement_of : arrangement := {|
  place c := nth c (places data) 0%nat;
  used := map domain_map (domains data);
  origin a := domain_origin (domain_of a);
  destination a := domain_destination (domain_of a);
  from a := value (domain_low (domain_of a));
  to a := value (domain_high (domain_of a)) |}.

Lemma domain_of_used a : In a (used arrangement_of) -> In (domain_of a) (domains data) /\ domain_map (domain_of a) = a.
Proof.
  intros (d & Hd & Hin)%in_map_iff. unfold domain_of. destruct find eqn:Hfind.
  - now apply find_some in Hfind as [? ?%Z.eqb_eq].
  - apply (find_none _ _ Hfind) in Hin. lia.
Qed.

Definition bottom d := compose (maps P (domain_map d)) (if increasing d then domain_low d else domain_high d).
Definition top d := compose (maps P (domain_map d)) (if increasing d then domain_high d else domain_low d).

Definition domain_regular (d : domain) : bool :=
  less usual_effort (domain_low d) (domain_high d) &&& less usual_effort (bottom d) (top d) &&&
  smooth usual_effort (maps P (domain_map d)) (domain_low d) (domain_high d).

Definition before d d' := (domain_destination d < domain_destination d')%nat \/
  domain_destination d = domain_destination d' /\ value (top d) <= value (bottom d').

Fixpoint ordered (l : list domain) : bool :=
  match l with
  | d :: (d' :: _) as rest =>
      ((domain_destination d <? domain_destination d')%nat |||
       (domain_destination d =? domain_destination d')%nat &&& at_most adjoined usual_effort (top d) (bottom d'))
      &&& ordered rest
  | _ => true
  end.

Lemma ordered_correct l : (forall d, In d l -> value (bottom d) < value (top d)) -> ordered l = true ->
  ForallOrdPairs before l.
Proof.
  induction l as [|d [|d' l] IH]; intros Hlength H; [repeat constructor .. |].
  apply lazy_and in H as [Hfirst Hrest%IH]; [|auto with datatypes].
  assert (Hbefore : before d d').
  { apply lazy_or in Hfirst as [?%Nat.ltb_lt | [?%Nat.eqb_eq ?%at_most_correct]%lazy_and]; [left | right]; auto. }
  constructor; [|assumption]. constructor; [assumption|]. inversion_clear Hrest as [|? ? Hlater _].
  revert Hlater. apply Forall_impl. intros d'' Hlater. specialize (Hlength d' ltac:(auto with datatypes)).
  destruct Hbefore as [? | []], Hlater as [? | []]; [left; lia .. | right; split; [lia | lra]].
Qed.

Lemma domain_image d x : domain_regular d = true -> value (domain_low d) < x < value (domain_high d) ->
  value (bottom d) < eval (maps P (domain_map d)) x < value (top d).
Proof.
  intros [[_ Hends%less_correct]%lazy_and Hsmooth%smooth_correct]%lazy_and Hx%(image_open Hsmooth).
  unfold bottom, top in *. rewrite !value_compose in *. clear Hsmooth. destruct increasing; piecewise_lra.
Qed.

Definition piece_arranged (c : nat) (p : piece) : bool :=
  (if word_eq_dec (nodup Z.eq_dec (map fst (steps p))) (map fst (steps p)) then true else false) &&&
  forallb (fun step => let d := domain_of (fst step) in
    member (fst step) (map domain_map (domains data)) &&&
    (nth c (places data) 0 =? domain_origin d)%nat &&& (nth (snd step) (places data) 0 =? domain_destination d)%nat &&&
    encloses adjoined (how p) (domain_low d) (domain_high d) (left_end p) (right_end p))
  (steps p).

Definition separated : bool :=
  forallb domain_regular (domains data) &&& ordered (domains data) &&& each_piece pieces piece_arranged.

Lemma separated_correct : separated = true -> open_set_condition G arrangement_of.
Proof.
  intros [[Hdomains Hordered]%lazy_and Hpieces]%lazy_and. split.
  - intros c [H _]%(each_piece_correct _ Hpieces)%lazy_and.
    destruct word_eq_dec as [Hsame|]; [|discriminate]. simpl. rewrite <- Hsame. apply NoDup_nodup.
  - intros c a c' [_ H]%(each_piece_correct _ Hpieces)%lazy_and Hmove%(all_true H).
    now apply lazy_and in Hmove as [[[?%member_iff ?%Nat.eqb_eq]%lazy_and ?%Nat.eqb_eq]%lazy_and ?%encloses_correct].
  - intros a [H%(all_true Hdomains) Ha]%domain_of_used.
    apply lazy_and in H as [[?%less_correct _]%lazy_and Hsmooth%smooth_correct]. now rewrite Ha in Hsmooth.
  - intros a b x y [Ha Hmapa]%domain_of_used [Hb Hmapb]%domain_of_used Hplace Hx Hy Hmeet.
    apply (domain_image _ _ (all_true Hdomains _ Ha)) in Hx. apply (domain_image _ _ (all_true Hdomains _ Hb)) in Hy.
    rewrite Hmapa in Hx. rewrite Hmapb in Hy. simpl in Hplace, Hmeet.
    apply ordered_correct in Hordered.
    + destruct (ForallOrdPairs_In Hordered _ _ Ha Hb) as [? | [[? | []] | [? | []]]];
        [congruence | lia | lra | lia | lra].
    + now intros d [[_ ?%less_correct]%lazy_and _]%(all_true Hdomains)%lazy_and.
Qed.

(** ** Contraction *)

Definition metric_at (c : nat) : formula := nth c (metric data) (Int 1).

Definition contracts : bool := each_piece pieces (fun c p =>
  positive_and_continuous (how p) (metric_at c) (left_end p) (right_end p) &&&
  forallb (fun step =>
    let map := maps P (fst step) in
    let stretch := (derivative map * compose (metric_at (snd step)) map)%F in
    positive (how p) (Rat (rho data) * metric_at c - stretch) (left_end p) (right_end p) &&&
    positive (how p) (Rat (rho data) * metric_at c + stretch) (left_end p) (right_end p))
  (steps p)).

Lemma contracts_correct : contracts = true ->
  positive_continuous G (fun c => eval (metric_at c)) /\
  forall c a c' x, inside G c x -> In (a, c') (moves G c) ->
    slope G a x * eval (metric_at c') (T G a x) <= Q2R (rho data) * eval (metric_at c) x.
Proof.
  intros H. split.
  - intros c x [[Hmetric _]%(each_piece_correct _ H)%lazy_and Hx].
    exact (positive_and_continuous_correct _ _ _ _ Hmetric x Hx).
  - intros c a c' x [[_ Hsteps]%(each_piece_correct _ H)%lazy_and Hx] [Hminus Hplus]%(all_true Hsteps)%lazy_and.
    pose proof (positive_correct _ _ _ _ Hminus x Hx) as Hupper.
    pose proof (positive_correct _ _ _ _ Hplus x Hx) as Hlower.
    cbn [eval fst snd] in Hupper, Hlower. rewrite eval_compose in Hupper, Hlower.
    unfold slope. simpl. clear - Hupper Hlower. piecewise_lra.
Qed.

(** ** The attractor is part of the set *)

Definition link_for (all_links : list (Z * arc * Z)) (i number : Z) (p : piece) : option (Z * arc * Z) :=
  find (fun '(i', a, j) => (i' =? i)%Z &&& (map_number a =? number)%Z &&& member j (states p)) all_links.

Definition spells_words : bool :=
  let all_links := links P table in
  each_piece pieces (fun _ p =>
    forallb (fun i => let (a, b) := range P (fst (state_at table i)) in
      encloses adjoined (how p) a b (left_end p) (right_end p)) (states p) &&&
    forallb (fun step => forallb (fun i => if link_for all_links i (fst step) p then true else false)
      (states (piece_at pieces (snd step)))) (steps p)).

(** A word may begin at the piece, or else the piece leads to an earlier one. *)
Definition lead_to_starts : bool := each_piece pieces (fun c p =>
  some (fun i => if in_dec word_eq_dec (fst (state_at table i)) (starts P) then true else false) (states p) |||
  some (fun step => (snd step <? c)%nat) (steps p)).

Lemma attractor_has_run c i x : spells_words = true -> In i (states (piece_at pieces c)) -> attractor G c x ->
  exists s a p, s 0%nat = i /\ p 0%nat = x /\ run P table s a p.
Proof.
  intros Hspells Hi (cell & number & p & <- & <- & Hpath).
  pose proof (fun n => lazy_and _ _ (each_piece_correct _ Hspells (cell n) (proj1 (proj1 (Hpath n))))) as Hcell.
  set (link n i := match link_for (links P table) i (number n) (piece_at pieces (cell (S n))) with
                   | Some l => l | None => (i, Arc 0 0 [], i) end).
  assert (Hlink : forall n i, In i (states (piece_at pieces (cell n))) -> exists a j, link n i = (i, a, j) /\
    In (i, a, j) (links P table) /\ map_number a = number n /\ In j (states (piece_at pieces (cell (S n))))).
  { intros n k Hk. destruct (Hpath n) as (_ & Hmove & _).
    apply (all_true (all_true (proj2 (Hcell (S n))) _ Hmove)) in Hk. unfold link. cbn [fst] in Hk.
    destruct link_for as [[[k' a] j]|] eqn:Hfound; [|discriminate].
    apply find_some in Hfound as [? [[->%Z.eqb_eq ?%Z.eqb_eq]%lazy_and ?%member_iff]%lazy_and]. exists a, j. auto. }
  set (s := fix s n := match n with O => i | S n => snd (link n (s n)) end).
  assert (Hs : forall n, In (s n) (states (piece_at pieces (cell n)))).
  { induction n as [|n (a & j & Heq & _ & _ & ?)%Hlink]; [assumption|]. simpl. now rewrite Heq. }
  exists s, (fun n => snd (fst (link n (s n)))), p. split; [|split]; [reflexivity .. |]. intros n.
  destruct (Hlink n _ (Hs n)) as (a & j & Heq & Hin & Hnumber & _). change (s (S n)) with (snd (link n (s n))).
  rewrite Heq. cbn [fst snd]. rewrite Hnumber. destruct (Hpath n) as ([_ Hinside] & _ & Hpoint).
  split; [assumption | split; [|assumption]].
  pose proof (all_true (proj1 (Hcell n)) _ (Hs n)) as Hrange. unfold in_range_of. cbv beta in Hrange.
  destruct (range P _). apply encloses_correct in Hrange. simpl in *. lra.
Qed.

Lemma attractors_null t : table_complete P table = true -> spells_words = true -> lead_to_starts = true ->
  regular G -> null t (presented P) -> forall c, (c < size G)%nat -> null t (attractor G c).
Proof.
  intros Htable Hspells Hlead Hregular Hnull c. induction c as [c IH] using Wf_nat.lt_wf_ind. intros Hc.
  destruct (lazy_or _ _ (each_piece_correct _ Hlead c Hc))
    as [(i & Hi & Hstart)%some_true | ([a c'] & Hmove & Hearlier%Nat.ltb_lt)%some_true].
  - destruct in_dec; [|discriminate]. revert Hnull. apply null_subset. intros x Hx.
    destruct (attractor_has_run c i x Hspells Hi Hx) as (s & a & p & <- & <- & ?).
    now apply (presented_of_run P table Htable s a).
  - destruct (least_slope (proj1 (Hregular c a c' Hc Hmove))) as (m & Hm & Hexpand).
    apply (null_preimage t _ (attractor G c') (T G a) m Hm).
    + intros x Hx. now apply (attractor_move G Hregular c).
    + intros x y [_ ?]%attractor_inside [_ ?]%attractor_inside. auto.
    + apply IH; simpl in Hearlier; lia.
Qed.

(** ** The whole test *)

Definition lower_inequality : bool := each_piece pieces (fun _ p =>
  barely_positive (how p) (excess P pieces (lower_t data) (lower_theta data) p) (left_end p) (right_end p)).

Definition constants_in_range : bool :=
  below 0 (lower_t data) &&& below 1 (lower_theta data) &&& below 0 (rho data) &&& below (rho data) 1 &&&
  (0 <? length pieces)%nat &&& less usual_effort (left_end (piece_at pieces 0)) (right_end (piece_at pieces 0)).

Definition check_lower : bool :=
  constants_in_range &&& table_complete P table &&& spells_words &&& lead_to_starts &&&
  well_formed P adjoined pieces &&& separated &&& contracts &&& lower_inequality.

Theorem check_lower_correct : check_lower = true -> ~ null (Q2R (lower_t data)) (presented P).
Proof.
  intros [[[[[[[Hconstants Htable]%lazy_and Hspells]%lazy_and Hlead]%lazy_and Hformed]%lazy_and
    Hseparated%separated_correct]%lazy_and [Hmetric Hcontracts]%contracts_correct]%lazy_and Hinequality]%lazy_and Hnull.
  apply lazy_and in Hconstants
    as [[[[[Ht Htheta]%lazy_and Hlow]%lazy_and Hhigh]%lazy_and Hsize%Nat.ltb_lt]%lazy_and Hlength%less_correct].
  apply below_correct in Ht, Htheta, Hlow, Hhigh. rewrite Q2R_zero in Ht, Hlow. rewrite Q2R_one in Htheta, Hhigh.
  pose proof (well_formed_regular _ _ _ Hformed) as Hregular.
  apply (lower_bound G arrangement_of (test_function pieces) (fun c => eval (metric_at c))
    (Q2R (lower_t data)) (Q2R (lower_theta data)) (Q2R (rho data)) 0%nat ((low G 0 + high G 0) / 2)); auto.
  - split; [assumption | simpl; lra].
  - now apply (well_formed_positive P adjoined).
  - intros c x Hx.
    pose proof (barely_positive_correct _ _ _ _ (each_piece_correct _ Hinequality c (proj1 Hx)) x (proj2 Hx)) as H.
    rewrite excess_correct in H by assumption. unfold G. lra.
  - now apply attractors_null.
Qed.

End CheckLower.
