(** * Sums of squares, which prove a polynomial to be >= 0 wherever some others are

    A polynomial here is in the generator of the field and then the variables. *)

(** A block is the product of the known polynomials that [multiplier] lists, times the sum of weight * root^2. Each
    weight is a number. Each root is in one variable for each member of the basis, which is put in last. *)
Record square := Square { weight : poly; root : poly }.
Record block := Block { multiplier : list nat; basis : list poly; squares : list square }.
Record multiple := Multiple { equality : nat; factor : poly }.
Record combination := Sum { blocks : list block; multiples : list multiple }.

Record lemma := Step { asserted : poly; cubed : bool; because : combination }.

(** A map lists the image of each variable. A side's sum is averaged over each list of maps in turn: these are the
    cosets of a chain of subgroups, so that a group of order d! costs only about d^2 / 2 substitutions. *)
Definition mapping := list poly.
Record side := Side { below : bool; cosets : list (list mapping); witness : combination }.
Record cell := Cell { assumed : list poly; lemmas : list lemma; reach : list ball; sides : list side }.

Section Squares.
Variables (K : field) (a : R).
Hypothesis valid : generates K a.

(** ** Sums that are >= 0 wherever the known polynomials are *)

Definition block_sum (known : list poly) (B : block) : poly :=
  let form := sum (squares B) (fun s => mul (lift (length (basis B)) (weight s)) (mul (root s) (root s))) in
  fold_right (fun i => mul (nth i known zero)) (compose (basis B ++ [variable 0]) form) (multiplier B).

Definition combined (known : list poly) (C : combination) : poly :=
  reduce K 0 (add (sum (blocks C) (block_sum known))
                  (sum (multiples C) (fun m => mul (nth (equality m) known zero) (factor m)))).

Definition is_combination (known : list poly) (C : combination) : bool :=
  every (fun B => every (fun s => nonnegative K (weight s)) (squares B)) (blocks C) &&&
  every (fun m => among known (opp (nth (equality m) known zero))) (multiples C).

Lemma nth_known known x i : hold known x -> 0 <= value (nth i known zero) x.
Proof. intros true_of. destruct (nth_in_or_default i known zero) as [| ->]; [auto | evaluate; lra]. Qed.

Lemma combined_sound known C x : is_combination known C = true -> hold known (a :: x) ->
  0 <= value (combined known C) (a :: x).
Proof.
  intros [weights equalities]%both_true true_of. unfold combined. rewrite (reduce_first valid). evaluate.
  apply Rplus_le_le_0_compat; apply total_nonnegative.
  - intros B listed%(every_sound _ _ weights). unfold block_sum.
    induction (multiplier B); cbn [fold_right]; evaluate; [| apply Rmult_le_pos; auto using nth_known].
    apply total_nonnegative. intros s positive%(every_sound _ _ listed). evaluate.
    apply Rmult_le_pos; [| apply Rle_0_sqr]. unfold values.
    rewrite map_app, <- (length_of_map (fun P => value P (a :: x))), skipn_app, skipn_all, Nat.sub_diag.
    cbn [skipn app map]. rewrite variable_value. now apply (nonnegative_sound valid).
  - intros m opposite%(every_sound _ _ equalities)%(among_sound _ _ _ true_of). evaluate in opposite. evaluate.
    replace (value (nth _ _ _) _) with 0 by (generalize (nth_known _ _ (equality m) true_of); lra). lra.
Qed.

Fixpoint lemmas_follow (known : list poly) (l : list lemma) : bool :=
  match l with
  | [] => true
  | L :: later =>
      is_combination known (because L) &&&
      equal (if cubed L then power (asserted L) 3 else asserted L) (combined known (because L)) &&&
      lemmas_follow (known ++ [asserted L]) later
  end.

Lemma lemmas_follow_sound x l : forall known, lemmas_follow known l = true -> hold known (a :: x) ->
  hold (known ++ map asserted l) (a :: x).
Proof.
  induction l as [| L later IH]; intros known; cbn [lemmas_follow map]; [now rewrite app_nil_r |].
  intros [[sum_valid same]%both_true rest]%both_true true_of.
  change (asserted L :: ?l) with ([asserted L] ++ l). rewrite app_assoc. apply IH, hold_more; auto.
  pose proof (combined_sound _ _ _ sum_valid true_of) as sign. rewrite <- (equal_sound _ _ _ same) in sign.
  destruct (cubed L); [| assumption]. evaluate in sign. revert sign. generalize (value (asserted L) (a :: x)).
  intros g ?. destruct (Rle_dec 0 g); [assumption |]. assert (0 < g * g) by nra. nra.
Qed.

(** ** The box: each end of each ball is, up to a constant >= 0, a known polynomial *)

Definition implied (known : list poly) (P : poly) : bool := existsb (fun g => nonnegative_on [] (sub P g)) known.

Fixpoint confined (known : list poly) (i : nat) (box : list ball) : bool :=
  match box with
  | [] => true
  | B :: rest => (0 <? unit B)%bigZ &&& implied known (sub (variable i) (left_end B)) &&&
                 implied known (sub (right_end B) (variable i)) &&& confined known (S i) rest
  end.

Lemma implied_sound known P x : hold known x -> implied known P = true -> 0 <= value P x.
Proof.
  intros true_of (g & ?%true_of & slack%(nonnegative_on_sound [] _ x I))%existsb_exists. evaluate in slack. lra.
Qed.

Lemma confined_sound known x : hold known x -> forall box i, confined known i box = true -> inside box (skipn i x).
Proof.
  intros true_of.
  assert (next : forall i (y : list R), hd 0 (skipn i y) = nth i y 0 /\ tl (skipn i y) = skipn (S i) y).
  { induction i; intros []; try apply IHi; auto. }
  induction box as [| B rest IH]; intros i; [easy |]. cbn [confined inside]. destruct (next i x) as [-> ->].
  intros [[[positive low]%both_true high]%both_true ?]%both_true. split; [| auto].
  apply (implied_sound _ _ _ true_of) in low, high. rewrite sub_value, variable_value in low, high.
  apply (between_ends _ _ x positive). lra.
Qed.

(** ** Facts: a polynomial that is >= 0 wherever some others are. A map carries a fact to another. *)

Definition fact (premises : list poly) (P : poly) : Prop := forall x, hold premises (a :: x) -> 0 <= value P (a :: x).

Definition moved (g : mapping) : poly -> poly := compose (variable 0 :: g).
Definition carries (known : list poly) (g : mapping) (premises : list poly) : bool :=
  every (fun P => among known (moved g P)) premises.

Lemma moved_value g P x : value (moved g P) (a :: x) = value P (a :: values g (a :: x)).
Proof. unfold moved. rewrite compose_value. cbn [values map]. now rewrite variable_value. Qed.

Lemma fact_moved premises P known g : fact premises P -> carries known g premises = true -> fact known (moved g P).
Proof.
  intros proved carried x true_of. rewrite moved_value. apply proved. intros Q listed. rewrite <- moved_value.
  exact (among_sound _ _ _ true_of (every_sound _ _ carried _ listed)).
Qed.

Definition mean (P : poly) (maps : list mapping) : poly :=
  mul (ratio 1 (BigZ.of_Z (Z.of_nat (length maps)))) (sum maps (fun g => moved g P)).

Lemma fact_mean premises maps P : every (fun g => carries premises g premises) maps = true ->
  fact premises P -> fact premises (mean P maps).
Proof.
  intros kept proved x true_of. unfold mean. evaluate. rewrite <- INR_IZR_INZ. apply Rmult_le_pos.
  - unfold Rdiv. destruct (pos_INR (length maps)) as [?%Rinv_0_lt_compat | <-]; rewrite ?Rinv_0; lra.
  - apply total_nonnegative. intros g ?%(every_sound _ _ kept). now apply (fact_moved premises P premises).
Qed.

(** ** Cells. [margin] gives the polynomial that a side proves to be >= 0, by whether the side is [below]. *)

Variable margin : bool -> poly.

Definition is_cell (C : cell) : bool :=
  let known := assumed C ++ map asserted (lemmas C) in
  lemmas_follow (assumed C) (lemmas C) &&& confined known 1 (reach C) &&&
  every (fun s =>
    is_combination known (witness s) &&&
    every (every (fun g => carries (assumed C) g (assumed C))) (cosets s) &&&
    nonnegative_on (place K :: reach C)
      (sub (margin (below s)) (fold_left mean (cosets s) (combined known (witness s))))
  ) (sides C).

Lemma cell_sound C s : is_cell C = true -> In s (sides C) -> fact (assumed C) (margin (below s)).
Proof.
  intros [[follow bounded]%both_true checked]%both_true listed%(every_sound _ _ checked). clear checked.
  apply both_true in listed as [[sum_valid kept]%both_true remainder].
  assert (averaged : forall P, fact (assumed C) P -> fact (assumed C) (fold_left mean (cosets s) P)).
  { clear - kept. induction (cosets s); [auto |]. apply both_true in kept as []. cbn [fold_left].
    auto using fact_mean. }
  intros x true_of. apply (nonnegative_on_sound _ _ (a :: x)) in remainder.
  - rewrite sub_value in remainder.
    pose proof (averaged _ (fun y H => combined_sound _ _ y sum_valid (lemmas_follow_sound y _ _ follow H)) x true_of).
    lra.
  - split; [apply (generator_inside valid x) |].
    exact (confined_sound _ _ (lemmas_follow_sound _ _ _ follow true_of) _ _ bounded).
Qed.
End Squares.
