(** * Real roots of a polynomial in its first variable: existence and uniqueness *)

(** ** A change of sign gives a root *)

Lemma value_continuous P rest : continuity (fun t => value P (t :: rest)).
Proof.
  assert (constant : forall c, continuity (fun _ => c)) by (intros; now apply continuity_const).
  apply (continuity_mult (fun t => at_point (numerator P) (t :: rest)) (fun _ => _)); [| apply constant].
  induction (numerator P) as [| | p _ q IH]; cbn [at_point hd tl]; try apply constant.
  apply (continuity_plus (fun _ => _) (fun t => t * _)); [apply constant |].
  apply (continuity_mult id _ (derivable_continuous _ derivable_id) IH).
Qed.

(** The root in the ball that the intermediate value theorem gives, if it applies. *)
Definition root_in (B : ball) (P : poly) (rest : list R) : R :=
  let a := value (left_end B) rest in let b := value (right_end B) rest in
  match Rle_dec a b, Rle_dec (value P (a :: rest) * value P (b :: rest)) 0 with
  | left ordered, left opposite => proj1_sig (IVT_cor _ a b (value_continuous P rest) ordered opposite)
  | _, _ => 0
  end.

(** The box encloses the later variables. There is at most one, the generator of the field. *)
Definition changes_sign (box : list ball) (B : ball) (P : poly) : bool :=
  let a := compose [left_end B; variable 0] P in let b := compose [right_end B; variable 0] P in
  (0 <? unit B)%bigZ &&& positive_on [] (sub (right_end B) (left_end B)) &&&
  (positive_on box (opp a) && positive_on box b || positive_on box a && positive_on box (opp b)).

Lemma root_in_sound box B P a : inside box [a] -> changes_sign box B P = true ->
  let t := root_in B P [a] in
  value P [t; a] = 0 /\ contains B t /\ value (left_end B) [a] <= t <= value (right_end B) [a].
Proof.
  intros within [[unit_positive ordered]%both_true signs]%both_true. unfold root_in.
  apply (positive_on_sound [] _ [a] I) in ordered. rewrite sub_value in ordered.
  destruct (Rle_dec _ _); [| lra]. destruct (Rle_dec _ _) as [| same_sign].
  - destruct (IVT_cor _ _ _ _ _ _) as (t & between & root). cbn [proj1_sig]. eauto using between_ends.
  - exfalso. apply same_sign. clear - signs within.
    apply orb_prop in signs as [[left right]%andb_prop | [left right]%andb_prop].
    all: apply (positive_on_sound _ _ _ within) in left, right.
    all: evaluate in left; evaluate in right; cbn [values map] in left, right.
    all: rewrite variable_value in left, right; cbn [nth] in left, right; nra.
Qed.

(** ** The field: the rationals with a root of one polynomial, its generator

    A number is a polynomial in the generator. The polynomial need not be irreducible for what is proved here. *)

Record field := Field { modulus : poly; place : ball }.

Definition alone : poly -> poly := compose [variable 0].
Definition is_field (K : field) : bool := changes_sign [] (place K) (alone (modulus K)).
Definition generator (K : field) : R := root_in (place K) (alone (modulus K)) [0].
Definition number (K : field) (P : poly) : R := value P [generator K].

Lemma alone_value P a rest : value (alone P) (a :: rest) = value P [a].
Proof. unfold alone. rewrite compose_value. cbn [values map]. now rewrite variable_value. Qed.

#[export] Hint Rewrite alone_value : values.

(** Reduce a polynomial whose variable i is the generator. *)
Definition reduce (K : field) (i : nat) : poly -> poly := modulo (fun P => P) i (lift i (alone (modulus K))).
Definition nonnegative (K : field) (P : poly) : bool := nonnegative_on [place K] (reduce K 0 P).

Definition generates (K : field) (a : R) : Prop := value (modulus K) [a] = 0 /\ contains (place K) a.

Lemma generator_generates K : is_field K = true -> generates K (generator K).
Proof.
  intros valid. destruct (root_in_sound [] _ _ 0 I valid) as (root & ? & _). rewrite alone_value in root. now split.
Qed.

Section Field.
Context {K : field} {a : R} (valid : generates K a).

Lemma generator_inside rest : inside [place K] (a :: rest).
Proof. split; [apply valid | exact I]. Qed.

Lemma reduce_value before rest P :
  value (reduce K (length before) P) (before ++ a :: rest) = value P (before ++ a :: rest).
Proof.
  apply modulo_value; [reflexivity |]. rewrite lift_value, skipn_app, skipn_all, Nat.sub_diag. cbn [skipn app].
  rewrite alone_value. apply valid.
Qed.

Lemma reduce_first rest P : value (reduce K 0 P) (a :: rest) = value P (a :: rest).
Proof. apply (reduce_value []). Qed.

Lemma nonnegative_sound P rest : nonnegative K P = true -> 0 <= value P (a :: rest).
Proof. rewrite <- reduce_first. apply nonnegative_on_sound, generator_inside. Qed.
End Field.

(** ** The difference quotient (P(s) - P(t)) / (s - t), a polynomial in s, t and the later variables *)

Fixpoint horner_slope (h : horner) : horner := match h with Node _ q => node q (horner_slope q) | _ => Zero end.
Definition slope (P : poly) : poly := Over (horner_slope (numerator P)) (denominator P).

Lemma slope_value P s t rest : value P (s :: rest) - value P (t :: rest) = (s - t) * value (slope P) (s :: t :: rest).
Proof.
  unfold value. cbn [slope numerator denominator]. rewrite <- Rmult_minus_distr_r, <- Rmult_assoc. f_equal.
  induction (numerator P) as [| | p _ q IH]; cbn [horner_slope]; rewrite ?node_value; cbn [at_point hd tl]; try ring.
  apply (f_equal (Rmult s)) in IH. lra.
Qed.

(** ** At most one root in a ball

    Two roots s and t lie in a square, which is cut into quarters until on each part P(s), P(t) or the slope is not
    zero. The first two cannot be, and the last gives s = t. *)

Definition halves (B : ball) : list ball :=
  let twice n := (n + n)%bigZ in
  map (fun c => Ball c (radius B) (twice (unit B))) [twice (centre B) - radius B; twice (centre B) + radius B]%bigZ.

Lemma halves_cover B x : contains B x -> exists H, In H (halves B) /\ contains H x.
Proof.
  intros [? ?]. destruct (Rle_dec (real (unit B) * x) (real (centre B))); eexists.
  - split; [left; reflexivity |]. unfold contains. cbn [centre radius unit]. evaluate. lra.
  - split; [right; left; reflexivity |]. unfold contains. cbn [centre radius unit]. evaluate. lra.
Qed.

Fixpoint roots_coincide (depth : nat) (P : poly) (A B : ball) : bool :=
  if nonzero_on [A; B] (slope P) || nonzero_on [A] P || nonzero_on [B] P then true else
  match depth with
  | O => false
  | S depth => every (fun A' => every (roots_coincide depth P A') (halves B)) (halves A)
  end.

Lemma roots_coincide_sound P s t : value P [s] = 0 -> value P [t] = 0 ->
  forall depth A B, contains A s -> contains B t -> roots_coincide depth P A B = true -> s = t.
Proof.
  intros root_s root_t.
  assert (decided : forall A B, contains A s -> contains B t ->
    nonzero_on [A; B] (slope P) || nonzero_on [A] P || nonzero_on [B] P = true -> s = t).
  { intros A B in_A in_B [[H | H]%orb_prop | H]%orb_prop.
    - apply (nonzero_on_sound _ _ [s; t]) in H; [| cbn; tauto].
      destruct (Rmult_integral (s - t) (value (slope P) [s; t])); [rewrite <- slope_value | |]; lra.
    - apply (nonzero_on_sound _ _ [s]) in H; cbn [inside hd]; tauto.
    - apply (nonzero_on_sound _ _ [t]) in H; cbn [inside hd]; tauto. }
  induction depth; intros A B in_A in_B; cbn [roots_coincide]; destruct (_ || _) eqn:H; try discriminate.
  1, 2: intros _; exact (decided A B in_A in_B H).
  destruct (halves_cover _ _ in_A) as (A' & half_A & ?), (halves_cover _ _ in_B) as (B' & half_B & ?).
  intros checked. apply (IHdepth A' B'); auto.
  exact (every_sound _ _ (every_sound _ _ checked _ half_A) _ half_B).
Qed.
