(** * The whole certificate: [accepts] runs every check, and [sound] turns its answer into the theorem *)

Inductive conclusion :=
  | AtMost (upper : formula)
  | AtLeast (lower : formula)
  | Between (lower upper : formula)
  | Exactly (polynomial lower upper : formula)
  | Infeasible.

(** The three lengths, in bits, serve the roots, the upper proof and the lower proof. [over] is the field of the
    inequalities, and [primitive] its generator. [exact] is the value of an exact claim, and [bracket] its interval. *)
Record evidence := Evidence {
  root_bits : nat; upper_bits : nat; lower_bits : nat; taylor_order : nat;
  over : field; primitive : term; exact : term; bracket : ball;
  approximant : list term; inequalities : list inequality;
  of_errors : list (list derivation); of_conditions : list (list derivation); from_below : lower_proof }.

Definition with_bits (told : setting) (n : nat) : setting := Setting n (of_bits n) order known.

Section Claim.
Context {W : world}.

Definition is_root (polynomial lower upper : formula) (E : R) : Prop :=
  stated polynomial (update nowhere (X 0) E) = 0 /\ stated lower nowhere <= E <= stated upper nowhere.

Definition is_true_of (P : problem) (C : conclusion) : Prop :=
  match C with
  | AtMost upper => at_most P (stated upper nowhere)
  | AtLeast lower => at_least P (stated lower nowhere)
  | Between lower upper => at_least P (stated lower nowhere) /\ at_most P (stated upper nowhere)
  | Exactly polynomial lower upper =>
      exists E, is_root polynomial lower upper E /\ (forall y, is_root polynomial lower upper y -> y = E) /\
        at_least P E /\ at_most P E
  | Infeasible => forall c, ~ all (admissible P c)
  end.

Context {told : setting} {F : faithful told}.
Variables (P : problem) (E : evidence).

(** The ball holds all from a to b. *)
Definition spans (B : ball) (a b : term) : bool :=
  (0 <? unit B)%bigZ &&& plainly (false, Sub a (instance [] (left_end B))) &&&
  plainly (false, Sub (instance [] (right_end B)) b).

Lemma spans_sound B a b x t : spans B a b = true -> meaning a x <= t <= meaning b x -> contains B t.
Proof.
  intros [[positive low%(plainly_sound _ x)]%both_true high%(plainly_sound _ x)]%both_true inside.
  apply (between_ends _ _ [] positive).
  unfold holds in *. cbn [fst snd has_sign meaning Sub] in low, high. rewrite instance_meaning in low, high.
  cbn [meanings map] in *. lra.
Qed.

Definition shows_upper (bound : term) : bool :=
  let a := primitive E in
  plainly_zero (instance [a] (modulus (over E))) &&& spans (place (over E)) a a &&&
  every (is_inequality (over E)) (inequalities E) &&&
  @proves_upper (with_bits told (upper_bits E)) (inequalities E) a (approximant E) P bound (of_errors E)
    (of_conditions E).

Lemma shows_upper_sound bound : shows_upper bound = true -> at_most P (meaning bound nowhere).
Proof.
  intros [[[root inside]%both_true proved]%both_true checked]%both_true.
  refine (@upper_sound W (with_bits told _) F _ _ _ _ _ proved _ _ _ _ checked). intros x. split.
  - apply (plainly_zero_sound _ x) in root. now rewrite instance_meaning in root.
  - apply (spans_sound _ _ _ x _ inside). lra.
Qed.

Definition shows_lower (Q : problem) (z : option (list term)) (bound : term) : bool :=
  is_constant bound &&& (plainly_zero bound ||| @proves_lower (with_bits told (lower_bits E)) Q bound z (from_below E)).

Lemma shows_lower_sound Q z bound : shows_lower Q z bound = true -> at_least Q (meaning bound nowhere).
Proof.
  intros [fixed [->%(plainly_zero_sound _ nowhere) | checked]%either_true]%both_true c e; apply assuming_intro;
    [auto |].
  rewrite (constant_meaning _ _ (at_values c []) fixed).
  exact (@lower_sound W (with_bits told _) F _ _ _ _ _ _ checked).
Qed.

(** Each halving gains a bit. If another root is nearer to the interval than this can tell, the check fails. *)
Definition names_value (polynomial lower upper : term) : bool :=
  match expanded [coordinate 0] polynomial with
  | Some m =>
      plainly_zero (put (X 0) (exact E) polynomial) &&& plainly (false, Sub (exact E) lower) &&&
      plainly (false, Sub upper (exact E)) &&&
      spans (bracket E) lower upper &&& roots_coincide (2 ^ 12) m (bracket E) (bracket E)
  | None => false
  end.

Lemma names_value_sound polynomial lower upper m l u : unguarded polynomial = Some m -> unguarded lower = Some l ->
  unguarded upper = Some u -> names_value m l u = true ->
  let v := meaning (exact E) nowhere in
  is_root polynomial lower upper v /\ forall y, is_root polynomial lower upper y -> y = v.
Proof.
  intros is_m is_l is_u. unfold names_value. destruct (expanded _ m) as [M |] eqn:found; [| easy].
  intros [[[[root%(plainly_zero_sound _ nowhere) low%(plainly_sound _ nowhere)]%both_true
    high%(plainly_sound _ nowhere)]%both_true
    wide]%both_true single]%both_true. set (v := meaning (exact E) nowhere).
  assert (unfolded : forall y, is_root polynomial lower upper y <-> value M [y] = 0 /\
    meaning l nowhere <= y <= meaning u nowhere).
  { intros y. unfold is_root.
    now rewrite (unguarded_sound _ _ _ is_m), (unguarded_sound _ _ _ is_l), (unguarded_sound _ _ _ is_u),
      <- (expanded_sound _ _ _ _ found). }
  assert (is_one : is_root polynomial lower upper v).
  { apply unfolded. rewrite put_meaning, <- (expanded_sound _ _ _ _ found) in root. split; [exact root |].
    unfold holds in low, high. cbn [fst snd has_sign meaning Sub] in low, high. unfold v. lra. }
  split; [assumption |]. intros y [root_y in_y]%unfolded. apply unfolded in is_one as [root_v in_v].
  exact (roots_coincide_sound _ _ _ root_y root_v _ _ _ (spans_sound _ _ _ _ _ wide in_y)
    (spans_sound _ _ _ _ _ wide in_v) single).
Qed.

Definition shows (C : conclusion) : bool :=
  let of_term a test := match unguarded a with Some a => test a | None => false end in
  match C with
  | AtMost upper => of_term upper shows_upper
  | AtLeast lower => of_term lower (shows_lower P None)
  | Between lower upper => of_term lower (shows_lower P None) &&& of_term upper shows_upper
  | Exactly polynomial lower upper =>
      of_term polynomial (fun m => of_term lower (fun l => of_term upper (names_value m l))) &&&
      shows_lower P (Some (approximant E)) (exact E) &&& shows_upper (exact E)
  | Infeasible => shows_lower (Problem [] (conditions P)) None (Whole 1)
  end.

Lemma shows_sound C : shows C = true -> is_true_of P C.
Proof.
  destruct C as [u | l | l u | m l u |]; cbn [shows is_true_of]; cbv beta zeta.
  4: destruct (unguarded m) eqn:is_m; [| easy].
  2-4: destruct (unguarded l) eqn:is_l; [rewrite ?(unguarded_sound _ _ _ is_l) | easy].
  1, 3, 4: destruct (unguarded u) eqn:is_u; [rewrite ?(unguarded_sound _ _ _ is_u) | try destruct (shows_lower _ _ _);
    easy].
  - apply shows_upper_sound.
  - now intros [?%shows_lower_sound ?%shows_upper_sound]%both_true.
  - intros [[[? ?]%(names_value_sound _ _ _ _ _ _ is_m is_l is_u) ?%shows_lower_sound]%both_true
      ?%shows_upper_sound]%both_true. eauto.
  - apply shows_lower_sound.
  - intros high%shows_lower_sound c allowed. specialize (assuming_elim _ _ (high c 0) allowed (Rle_refl 0) I).
    compute_meaning. lra.
Qed.
End Claim.

Definition accepts (roots : list isolated) (P : problem) (C : conclusion) (E : evidence) : bool :=
  match with_roots (Setting (root_bits E) (of_bits (root_bits E)) (taylor_order E) []) roots with
  | Some told => @shows told P E C
  | None => false
  end.

(** The first premise says that each root's definition names only earlier ones. It holds by computation. *)
Theorem sound roots P C E : let W := world_of (root_values roots) in
  root_values roots = map (@root_value W) roots -> accepts roots P C E = true -> @is_true_of W P C.
Proof.
  intros W named. unfold accepts. destruct (with_roots _ roots) as [told |] eqn:found; [| easy].
  apply (@with_roots_sound W) in found; [now apply shows_sound | now intros [] |].
  intros i r listed. cbn [constant W world_of known length Nat.add]. rewrite named.
  now apply nth_error_nth, map_nth_error.
Qed.
