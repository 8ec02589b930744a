(** * The whole certificate: [accepts] runs every check, and [sound] turns its answer into the theorem *)

(** [exact] is the value of an exact claim, and [bracket] a ball that holds the claim's interval. *)
Record evidence := Evidence {
  over : field; exact : poly; bracket : ball; from_above : upper_proof; from_below : list orbit }.

Definition constant (e : expression) : poly := compose [] (expand e).

Lemma constant_value e x : value (constant e) x = meaning e [].
Proof. unfold constant. now evaluate. Qed.

(** Each halving gains a bit. If another root is nearer to the interval than this can tell, the check fails. *)
Definition halvings : nat := 2 ^ 12.

Definition names_value (polynomial lower upper : expression) (W : evidence) : bool :=
  let K := over W in let m := expand polynomial in
  is_zero (compose_with (reduce K 0) [exact W] m) &&&
  nonnegative K (sub (exact W) (constant lower)) &&& nonnegative K (sub (constant upper) (exact W)) &&&
  (0 <? unit (bracket W))%bigZ &&&
  equal (left_end (bracket W)) (constant lower) &&& equal (right_end (bracket W)) (constant upper) &&&
  roots_coincide halvings m (bracket W) (bracket W).

Lemma names_value_sound polynomial lower upper W : generates (over W) (generator (over W)) ->
  names_value polynomial lower upper W = true ->
  let E := number (over W) (exact W) in
  is_root polynomial lower upper E /\ forall y, is_root polynomial lower upper y -> y = E.
Proof.
  intros valid [[[[[[vanishes low]%both_true high]%both_true positive]%both_true left]%both_true right]%both_true
    single]%both_true E.
  assert (root_E : is_root polynomial lower upper E).
  { apply (is_zero_sound _ [generator (over W)]) in vanishes. apply (nonnegative_sound valid _ []) in low, high.
    rewrite compose_with_value, expand_value in vanishes by apply (reduce_first valid).
    rewrite sub_value, constant_value in low, high. split; [exact vanishes | unfold E, number; lra]. }
  assert (located : forall y, is_root polynomial lower upper y ->
    value (expand polynomial) [y] = 0 /\ contains (bracket W) y).
  { intros y [? ?]. split; [now evaluate |]. apply (between_ends _ _ [] positive).
    now rewrite (equal_sound _ _ _ left), (equal_sound _ _ _ right), !constant_value. }
  split; [assumption |]. intros y [root_y in_y]%located. apply located in root_E as [root_E in_E].
  exact (roots_coincide_sound _ _ _ root_y root_E _ _ _ in_y in_E single).
Qed.

(** Two rules of the format, which the theorem does not need. The least error is never negative, even on an empty
    domain. An exact claim's polynomial has no common factor, and its leading coefficient is positive. *)
Definition is_normalised (C : claim) : bool :=
  match C with
  | AtMost bound | AtLeast bound | Between bound _ => nonnegative_on [] (constant bound)
  | Exactly polynomial _ _ =>
      let m := numerator (expand polynomial) in
      (common_factor 0 m =? 1)%bigZ && positive_on [] (Over (coefficient (degree_in 0 m) m) 1%bigZ)
  end.

Definition accepts (Q : problem) (C : claim) (W : evidence) : bool :=
  let upper_by bound := proves_upper Q (over W) bound (from_above W) in
  let lower_by bound := proves_lower Q (over W) bound (from_below W) in
  is_normalised C &&& is_field (over W) &&&
  match C with
  | AtMost upper => upper_by (constant upper)
  | AtLeast lower => lower_by (constant lower)
  | Between lower upper => lower_by (constant lower) &&& upper_by (constant upper)
  | Exactly polynomial lower upper => names_value polynomial lower upper W &&& lower_by (exact W) &&& upper_by (exact W)
  end.

Theorem sound Q C W : accepts Q C W = true -> is_true_of Q C.
Proof.
  intros [[_ valid%generator_generates]%both_true checked]%both_true.
  pose proof (fun bound => upper_sound Q _ bound (from_above W) valid) as upper.
  pose proof (fun bound => lower_sound Q _ valid bound (from_below W)) as lower.
  destruct C; cbn [is_true_of]; rewrite <- ?(constant_value _ [generator (over W)]).
  - now apply upper.
  - now apply lower.
  - apply both_true in checked as []. split; [now apply lower | now apply upper].
  - apply both_true in checked as [[[? ?]%(names_value_sound _ _ _ _ valid) ?]%both_true ?].
    exists (number (over W) (exact W)). auto.
Qed.
