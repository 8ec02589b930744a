(** * The sign of a polynomial on a box, by ball arithmetic without rounding *)

(** The interval from (centre - radius) / unit to (centre + radius) / unit. *)
Record ball := Ball { centre : bigZ; radius : bigZ; unit : bigZ }.

Definition contains (B : ball) (x : R) : Prop :=
  0 < real (unit B) /\ - real (radius B) <= real (unit B) * x - real (centre B) <= real (radius B).

Definition left_end (B : ball) : poly := ratio (centre B - radius B)%bigZ (unit B).
Definition right_end (B : ball) : poly := ratio (centre B + radius B)%bigZ (unit B).

Lemma between_ends B x y : (0 <? unit B)%bigZ = true ->
  value (left_end B) y <= x <= value (right_end B) y -> contains B x.
Proof.
  destruct (real_ltb 0%bigZ (unit B)) as [positive |]; [intros _ | discriminate]. evaluate in positive.
  unfold left_end, right_end, contains. evaluate. intros [low high].
  apply (Rmult_le_compat_r (real (unit B))) in low, high; try lra.
  unfold Rdiv in *. rewrite Rmult_assoc, Rinv_l in low, high; lra.
Qed.

Definition ball_add (A B : ball) : ball :=
  let (u, v) := cofactors (unit A) (unit B) in
  (Ball (u * centre A + v * centre B) (u * radius A + v * radius B) (u * unit A))%bigZ.

Definition ball_mul (A B : ball) : ball :=
  (Ball (centre A * centre B)
        (BigZ.abs (centre B) * radius A + radius B * (BigZ.abs (centre A) + radius A))
        (unit A * unit B))%bigZ.

Lemma ball_add_sound A B x y : contains A x -> contains B y -> contains (ball_add A B) (x + y).
Proof.
  unfold ball_add, contains. generalize (cofactors_spec (unit A) (unit B)). destruct (cofactors _ _) as [u v].
  cbn [centre radius unit]. evaluate. intros (g & -> & -> & sign) [d [x1 x2]] [e [y1 y2]]. specialize (sign d).
  assert (0 < real u) by (clear - sign e; nra). assert (0 < real v) by (clear - sign d; nra).
  apply (Rmult_le_compat_l (real u)) in x1, x2; try lra.
  apply (Rmult_le_compat_l (real v)) in y1, y2; try lra.
  split; [now apply Rmult_lt_0_compat | lra].
Qed.

Lemma within_abs x : - Rabs x <= x <= Rabs x.
Proof. split_Rabs; lra. Qed.

Lemma within_product x y r s : - r <= x <= r -> - s <= y <= s -> - (r * s) <= x * y <= r * s.
Proof. nra. Qed.

Lemma ball_mul_sound A B x y : contains A x -> contains B y -> contains (ball_mul A B) (x * y).
Proof.
  unfold ball_mul, contains. cbn [centre radius unit]. evaluate. intros [d near_x] [e near_y].
  pose proof (within_product _ _ _ _ near_x near_y).
  pose proof (within_product _ _ _ _ near_x (within_abs (real (centre B)))).
  pose proof (within_product _ _ _ _ near_y (within_abs (real (centre A)))).
  split; [now apply Rmult_lt_0_compat | lra].
Qed.

(** A box has a ball for each of the first variables. It says nothing of the others. *)
Fixpoint inside (box : list ball) (x : list R) : Prop :=
  match box with [] => True | B :: rest => contains B (hd 0 x) /\ inside rest (tl x) end.

Fixpoint enclose (box : list ball) (h : horner) : option ball :=
  match h with
  | Zero => Some (Ball 0 0 1)
  | Const c => Some (Ball c 0 1)
  | Node p Zero => enclose (tl box) p
  | Node p q =>
      match hd_error box, enclose (tl box) p, enclose box q with
      | Some X, Some P, Some Q => Some (ball_add P (ball_mul X Q))
      | _, _, _ => None
      end
  end.

Lemma enclose_sound h : forall box x B, inside box x -> enclose box h = Some B -> contains B (at_point h x).
Proof.
  induction h as [| c | p IHp q IHq]; intros box x B within.
  1, 2: intros [= <-]; unfold contains; cbn [centre radius unit at_point]; evaluate; lra.
  assert (later : inside (tl box) (tl x)) by (destruct box; [exact I | apply within]).
  specialize (fun B => IHp _ _ B later). specialize (fun B => IHq _ _ B within).
  cbn [enclose at_point]. generalize dependent (enclose box q). intros Q IHq.
  destruct q; [cbn [at_point]; rewrite Rmult_0_r, Rplus_0_r; auto | |].
  all: destruct box, (enclose _ p), Q; try discriminate; cbn [hd_error]; intros [= <-].
  all: apply ball_add_sound, ball_mul_sound; auto; apply within.
Qed.

(** Each test answers [true] only if the polynomial has that sign on the whole box. *)
Definition test_on (box : list ball) (test : ball -> bool) (P : poly) : bool :=
  (0 <? denominator P)%bigZ &&& match enclose box (numerator P) with Some B => test B | None => false end.

Definition positive_on box := test_on box (fun B => radius B <? centre B)%bigZ.
Definition nonnegative_on box := test_on box (fun B => negb (centre B <? radius B))%bigZ.
Definition nonzero_on box P := if positive_on box P then true else positive_on box (opp P).

Lemma test_on_sound box test P x : inside box x -> test_on box test P = true ->
  exists B k, test B = true /\ 0 < k /\ real (centre B) - real (radius B) <= k * value P x.
Proof.
  intros within [positive tested]%both_true. destruct (real_ltb 0%bigZ (denominator P)) as [d |]; [| discriminate].
  destruct (enclose box (numerator P)) as [B |] eqn:enclosed; [| discriminate].
  destruct (enclose_sound _ _ _ _ within enclosed) as [u near]. evaluate in d.
  exists B, (real (unit B) * real (denominator P)). repeat split; auto using Rmult_lt_0_compat.
  replace (_ * value P x) with (real (unit B) * at_point (numerator P) x) by (unfold value; field; lra). lra.
Qed.

Lemma positive_on_sound box P x : inside box x -> positive_on box P = true -> 0 < value P x.
Proof.
  intros within (B & k & tested & ? & ?)%(test_on_sound _ _ _ x within).
  destruct (real_ltb (radius B) (centre B)); [nra | discriminate].
Qed.

Lemma nonnegative_on_sound box P x : inside box x -> nonnegative_on box P = true -> 0 <= value P x.
Proof.
  intros within (B & k & tested & ? & ?)%(test_on_sound _ _ _ x within).
  destruct (real_ltb (centre B) (radius B)); [discriminate | nra].
Qed.

Lemma nonzero_on_sound box P x : inside box x -> nonzero_on box P = true -> value P x <> 0.
Proof.
  unfold nonzero_on. intros within. destruct (positive_on box P) eqn:positive.
  - apply (positive_on_sound _ _ x within) in positive. lra.
  - intros negative%(positive_on_sound _ _ x within). evaluate in negative. lra.
Qed.
