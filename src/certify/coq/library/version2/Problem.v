(** * Problems as data, the propositions that they stand for, and the upper proof

    On given data, each proposition here unfolds to the very text of the statement at the top of the file. *)

Inductive relation := AtLeast0 | Above0 | Is0 | IsNot0 | Bounded | Differentiable (i : nat) (place : formula).
Definition assertion : Type := relation * formula.

(** For all values of [arity] variables in one of the [pieces], if there are any, at which [given] holds: all of [needs]
    hold, and so does the [goal]. *)
Record requirement := Requirement {
  arity : nat; pieces : list (list assertion); given : list assertion; needs : list assertion; goal : assertion }.

Record problem := Problem { errors : list requirement; conditions : list requirement }.

Definition at_values (c : nat -> R) (l : list R) : point := fun v => match v with X i => nth i l 0 | C j => c j end.
Definition nowhere : point := at_values (fun _ => 0) [].

Section Meaning.
Context {W : world}.

Definition asserted_at (e : R) (x : point) (A : assertion) : Prop :=
  let (how, a) := A in
  match how with
  | AtLeast0 => stated a x >= 0 | Above0 => stated a x > 0 | Is0 => stated a x = 0 | IsNot0 => stated a x <> 0
  | Bounded => Rabs (stated a x) <= e
  | Differentiable i place => ex_derive (fun t : R => stated a (update x (X i) t)) (stated place x)
  end.

Definition in_set (Q : requirement) (x : point) : list Prop :=
  match pieces Q with [] => [] | l => [any (map (fun piece => all (map (asserted_at 0 x) piece)) l)] end.

Definition met (c : nat -> R) (e : R) (Q : requirement) : Prop :=
  for_all (arity Q) (fun l => let x := at_values c l in
    assuming (in_set Q x) (assuming (map (asserted_at 0 x) (given Q))
      (provided (map (asserted_at 0 x) (needs Q)) (asserted_at e x (goal Q))))).

Definition bounded (P : problem) (c : nat -> R) (e : R) : Prop := all (map (met c e) (errors P)).
Definition admissible (P : problem) (c : nat -> R) : list Prop := map (met c 0) (conditions P).

Definition at_most (P : problem) (E : R) : Prop := exists c, provided (admissible P c) (bounded P c E).
Definition at_least (P : problem) (E : R) : Prop :=
  forall c e, assuming (admissible P c) (0 <= e -> bounded P c e -> E <= e).

Lemma all_map {A} (f : A -> Prop) l : all (map f l) <-> forall a, In a l -> f a.
Proof. now rewrite all_iff, Forall_map, Forall_forall. Qed.

(** A requirement without a set holds on one piece that has no constraints. *)
Definition cases (Q : requirement) : list (list assertion) := match pieces Q with [] => [[]] | l => l end.

Lemma in_set_iff Q x : all (in_set Q x) <-> exists piece, In piece (cases Q) /\ forall A, In A piece ->
  asserted_at 0 x A.
Proof.
  unfold in_set, cases. destruct (pieces Q) as [| first later]; [split; [exists []; cbn; tauto | easy] |].
  generalize (first :: later). intros l. cbn [all]. rewrite any_iff, Exists_map, Exists_exists.
  now setoid_rewrite all_map.
Qed.
End Meaning.

Section Upper.
Context {W : world} {told : setting} {F : faithful told}.

(** ** Assertions as claims, where the term [bound] stands for e *)

Definition claims_on (bound : term) (how : relation) (a : term) : list claim :=
  match how with
  | AtLeast0 => [(false, a)] | Above0 => [(true, a)]
  | Is0 => [(false, a); (false, Neg a)] | IsNot0 => [(true, Call Abs a)]
  | Bounded => [(false, Sub bound a); (false, Add bound a)]
  | Differentiable _ _ => []
  end.

Definition all_hold (l : list claim) (x : point) : Prop := forall g, In g l -> holds g x.

Lemma all_hold_app l m x : all_hold (l ++ m) x <-> all_hold l x /\ all_hold m x.
Proof. unfold all_hold. rewrite <- !Forall_forall. apply Forall_app. Qed.

Lemma claims_on_sound bound how a e x : stated a x = meaning e x ->
  (asserted_at (meaning bound x) x (how, a) -> all_hold (claims_on bound how e) x) /\
  (all_hold (claims_on bound how e) x ->
   match how with Differentiable _ _ => True | _ => asserted_at (meaning bound x) x (how, a) end).
Proof.
  intros value. unfold all_hold. rewrite <- Forall_forall.
  destruct how; cbn [claims_on asserted_at]; rewrite ?value, ?Forall_cons_iff, ?Forall_nil_iff; [.. | tauto].
  all: unfold holds; cbn [fst snd has_sign meaning applied Sub]; try split_Rabs; lra.
Qed.

(** Claims that are enough for the assertion, and claims that follow from it. *)
Definition enough_for (bound : term) (A : assertion) : list claim :=
  let (how, a) := A in
  match translated match how with Differentiable i place => At i place (Slope i a) | _ => a end with
  | Some (e, G) => claims_on bound how e ++ map (pair true) G
  | None => [(true, Whole 0)]
  end.

Definition following (A : assertion) : list claim :=
  match unguarded (snd A) with Some e => claims_on (Whole 0) (fst A) e | None => [] end.

Lemma enough_for_sound bound A x : all_hold (enough_for bound A) x -> asserted_at (meaning bound x) x A.
Proof.
  destruct A as [how a]. unfold enough_for. destruct (translated _) as [[e G] |] eqn:found.
  - intros [signs regular]%all_hold_app.
    assert (all_positive G x) by (intros g ?; now apply (regular (true, g)), in_map).
    destruct how; [.. | eapply slope_exists; eassumption].
    1-5: now apply (claims_on_sound _ _ a) in signs; [| apply (translated_sound _ _ _ _ found)].
  - intros absurd. specialize (absurd _ (or_introl eq_refl)). unfold holds in absurd. cbn [has_sign fst snd] in absurd.
    compute_meaning. lra.
Qed.

Lemma all_enough l x : all_hold (flat_map (enough_for (Whole 0)) l) x -> forall A, In A l -> asserted_at 0 x A.
Proof.
  intros each A listed. rewrite <- real_0, <- (whole_meaning _ x). apply enough_for_sound. intros g ?.
  apply each, in_flat_map. eauto.
Qed.

Lemma following_sound A x : asserted_at 0 x A -> all_hold (following A) x.
Proof.
  destruct A as [how a]. unfold following. cbn [fst snd]. destruct (unguarded a) eqn:found; [| easy].
  rewrite <- real_0, <- (whole_meaning _ x). now apply claims_on_sound, unguarded_sound.
Qed.

(** ** The upper proof: coefficients z, and a derivation for each piece of each requirement *)

Variables (inequalities : list inequality) (a : term) (z : list term).

Definition with_z (g : claim) : claim :=
  (fst g, replaced (fun v => match v with C j => nth j z (Whole 0) | _ => Var v end) (snd g)).

Definition meets (bound : term) (Q : requirement) (proofs : list derivation) : bool :=
  let goals := map with_z (enough_for bound (goal Q) ++ flat_map (enough_for (Whole 0)) (needs Q)) in
  pairwise (fun piece => derives inequalities a (as_facts (flat_map following (given Q ++ piece))) goals)
    (cases Q) proofs.

Definition proves_upper (P : problem) (bound : term) (of_errors of_conditions : list (list derivation)) : bool :=
  every is_constant z &&& is_constant bound &&&
  pairwise (meets (Whole 0)) (conditions P) of_conditions &&& pairwise (meets bound) (errors P) of_errors.

Variable K : field.
Hypotheses (valid : forall x, generates K (meaning a x)) (proved : every (is_inequality K) inequalities = true).

Let c (j : nat) : R := meaning (nth j z (Whole 0)) nowhere.

Lemma meets_sound bound Q proofs : every is_constant z = true -> is_constant bound = true ->
  meets bound Q proofs = true ->
  met c (meaning bound nowhere) Q.
Proof.
  intros fixed_z fixed checked. apply for_all_intro. intros l. cbv zeta. set (x := at_values c l).
  apply assuming_intro. intros (piece & listed & inside)%in_set_iff. apply assuming_intro. rewrite all_map.
  intros assumed.
  destruct (pairwise_sound _ _ _ checked _ listed) as [D derived].
  assert (goals : all_hold (enough_for bound (goal Q) ++ flat_map (enough_for (Whole 0)) (needs Q)) x).
  { intros g wanted%(in_map with_z).
    apply (derives_sound _ _ K x (valid x) proved) with (g := with_z g) in derived; auto.
    - unfold holds, with_z in *. cbn [fst snd] in derived. rewrite replaced_meaning in derived.
      replace x with (fun v => meaning match v with C j => nth j z (Whole 0) | _ => Var v end x); [assumption |].
      extensionality v. destruct v; [reflexivity |]. apply constant_meaning.
      destruct (nth_in_or_default j z (Whole 0)) as [| ->]; [now apply (every_sound _ _ fixed_z) | reflexivity].
    - apply as_facts_sound. intros h (A & [? | ?]%in_app_or & ?)%in_flat_map; apply (following_sound A); auto. }
  apply all_hold_app in goals as [main others]. apply provided_intro; [now apply all_map, all_enough |].
  rewrite (constant_meaning _ _ x fixed). now apply enough_for_sound.
Qed.

Theorem upper_sound P bound of_errors of_conditions : proves_upper P bound of_errors of_conditions = true ->
  at_most P (meaning bound nowhere).
Proof.
  intros [[[fixed_z fixed]%both_true allowed]%both_true small]%both_true. exists c.
  apply provided_intro; apply all_map; intros Q listed.
  - destruct (pairwise_sound _ _ _ allowed _ listed) as [proofs checked].
    rewrite <- real_0, <- (whole_meaning _ nowhere). now apply (meets_sound _ _ proofs).
  - destruct (pairwise_sound _ _ _ small _ listed) as [proofs checked]. now apply (meets_sound _ _ proofs).
Qed.
End Upper.
