(** * Signs: claims that are evident, and how a test for lawful terms becomes one for all *)

(** The sine and the cosine of n pi / 2. *)
Fixpoint quarter_turns (n : nat) : bigZ * bigZ :=
  match n with O => (0, 1)%bigZ | S n => let (s, c) := quarter_turns n in (c, - s)%bigZ end.

Lemma quarter_turns_sound n :
  sin (INR n * (PI / 2)) = real (fst (quarter_turns n)) /\ cos (INR n * (PI / 2)) = real (snd (quarter_turns n)).
Proof.
  induction n; cbn [quarter_turns]; [cbn [INR fst snd]; evaluate; now rewrite Rmult_0_l, sin_0, cos_0 |].
  destruct (quarter_turns n). cbn [fst snd] in *. evaluate.
  rewrite S_INR, Rmult_plus_distr_r, Rmult_1_l, sin_plus, cos_plus, sin_PI2, cos_PI2. lra.
Qed.

Definition bind {A B} (a : option A) (f : A -> option B) : option B := match a with Some a => f a | None => None end.

Definition sum_of_products (l : list (list term)) : term :=
  fold_right (fun factors => summed (fold_right product (Whole 1) factors)) (Whole 0) l.

Section Signs.
Context {W : world} {told : setting} {F : faithful told}.

(** ** Exact values of the functions *)

Definition right_angle : term := Mul Pi (Num 1 2).

(** The sine and the cosine of a, if that is a multiple of pi / 2. *)
Definition at_right_angle (a : term) : option (bigZ * bigZ) :=
  let n := Z.to_nat (BigZ.to_Z (near_middle (range (Add (Mul (Call Abs a) (Call Inv right_angle)) (Num 1 2))))) in
  let angle := Mul (Whole (of_nat n)) right_angle in
  if vanishes (Sub a angle) then Some (quarter_turns n)
  else if vanishes (Add a angle) then Some (- fst (quarter_turns n), snd (quarter_turns n))%bigZ else None.

Lemma at_right_angle_sound a x pair : lawful a x -> at_right_angle a = Some pair ->
  sin (meaning a x) = real (fst pair) /\ cos (meaning a x) = real (snd pair).
Proof.
  intros fine. unfold at_right_angle.
  generalize (Z.to_nat (BigZ.to_Z (near_middle (range (Add (Mul (Call Abs a) (Call Inv right_angle)) (Num 1 2)))))).
  intros n. cbv zeta. destruct (quarter_turns_sound n) as [sine cosine]. unfold right_angle.
  destruct (vanishes (Sub _ _)) eqn:equal; [| clear equal; destruct (vanishes _) eqn:equal]; intros [= <-].
  all: apply (vanishes_sound _ x) in equal; [compute_meaning | cbn; tauto].
  - now replace (meaning a x) with (INR n * (PI / 2)) by lra.
  - replace (meaning a x) with (- (INR n * (PI / 2))) by lra. now rewrite sin_neg, cos_neg, real_opp, sine.
Qed.

Definition exact_value (f : function) (a : term) : option bigZ :=
  if negb (is_constant a) then None else
  match f with
  | Exp => if vanishes a then Some 1%bigZ else None
  | Ln => if vanishes (Sub a (Whole 1)) then Some 0%bigZ else None
  | Atan | Radical _ => if vanishes a then Some 0%bigZ else None
  | Sin => option_map fst (at_right_angle a)
  | Cos => option_map snd (at_right_angle a)
  | _ => None
  end.

Lemma exact_value_sound f a x n : lawful a x -> exact_value f a = Some n -> real n = applied f (meaning a x).
Proof.
  intros fine. unfold exact_value. destruct (negb _); [easy |]. destruct f; try easy; cbn [applied].
  4, 5: destruct (at_right_angle a) eqn:found; intros [= <-]; symmetry; now apply at_right_angle_sound.
  all: destruct (vanishes _) eqn:zero; intros [= <-]; apply (vanishes_sound _ x) in zero; [| cbn; tauto];
    compute_meaning.
  - now rewrite radical_of_negative by lra.
  - now rewrite zero, exp_0.
  - replace (meaning a x) with 1 by lra. now rewrite ln_1.
  - now rewrite zero, atan_0.
Qed.

(** ** Simplifying: [test] proves claims on lawful terms. It decides each absolute value that it can, and shows that
    each quotient and root is lawful. *)
Section Simplifying.
Variable test : claim -> bool.

Definition simplified_call (f : function) (a : term) : option term :=
  let by_sign strict above below otherwise :=
    if test (strict, a) then Some above else if test (strict, Neg a) then Some below else otherwise in
  match exact_value f a, f with
  | Some n, _ => Some (Whole n)
  | None, Inv => by_sign true (Call f a) (Call f a) None
  | None, Abs => by_sign false a (Neg a) (Some (Call f a))
  | None, Sign => by_sign true (Whole 1) (Neg (Whole 1)) (Some (Call f a))
  | None, Ramp n => by_sign false (Pow a n) (Pow (Whole 0) n) (Some (Call f a))
  | None, Radical n => if (0 <? n) &&& test (false, a) then Some (Call f a) else None
  | None, Flat k n => if test (false, a) then Some (Pow (Call (Radical (S n)) a) (S n + S k)) else None
  | None, _ => Some (Call f a)
  end.

Fixpoint simplified (e : term) : option term :=
  match e with
  | Neg a => option_map Neg (simplified a)
  | Add a b => bind (simplified a) (fun a => option_map (Add a) (simplified b))
  | Mul a b => bind (simplified a) (fun a => option_map (Mul a) (simplified b))
  | Pow a n => option_map (fun a => Pow a n) (simplified a)
  | Call f a => bind (simplified a) (simplified_call f)
  | _ => Some e
  end.

Definition decided (g : claim) : bool := match simplified (snd g) with Some e => test (fst g, e) | None => false end.

Definition reliable (x : point) : Prop := forall g, lawful (snd g) x -> test g = true -> holds g x.

Variable x : point.
Hypothesis sound : reliable x.

Lemma simplified_call_sound f a e : lawful a x -> simplified_call f a = Some e ->
  lawful e x /\ meaning e x = applied f (meaning a x).
Proof.
  intros fine. unfold simplified_call. destruct (exact_value f a) eqn:exact.
  { intros [= <-]. rewrite whole_meaning. split; [easy | now apply exact_value_sound]. }
  clear exact. pose proof (fun strict => sound (strict, a) fine) as above.
  pose proof (fun strict => sound (strict, Neg a) fine) as below.
  unfold holds in above, below. destruct f as [| | | n | n | | | | | | k m]; try destruct (Nat.ltb_spec 0 n).
  all: try (destruct (test (_, a)) eqn:sign; [apply above in sign | clear sign]).
  all: try (destruct (test (_, Neg a)) eqn:sign; [apply below in sign | clear sign]).
  all: clear above below; intros [= <-]; cbn [has_sign lawful Whole fst] in *; compute_meaning; repeat split; auto;
    try lia; try lra.
  all: rewrite ?sign_eq_1, ?sign_eq_m1, ?Rmax_left, ?Rmax_right by lra; try split_Rabs; try f_equal; lra.
Qed.

Lemma simplified_sound e : forall g, simplified e = Some g -> lawful g x /\ meaning g x = meaning e x.
Proof.
  induction e; intros g; cbn [simplified]; try (now intros [= <-]).
  2, 3: destruct (simplified e1), (simplified e2); intros [= <-]; cbn [lawful meaning].
  2, 3: now destruct (IHe1 _ eq_refl) as [? ->], (IHe2 _ eq_refl) as [? ->].
  all: destruct (simplified e); [destruct (IHe _ eq_refl) as [? value] | easy]; cbn [meaning]; rewrite <- value.
  1, 2: now intros [= <-].
  now apply simplified_call_sound.
Qed.

Lemma decided_sound g : decided g = true -> holds g x.
Proof.
  unfold decided, holds. destruct (simplified (snd g)) as [e |] eqn:found; [| easy].
  destruct (simplified_sound _ _ found) as [fine <-]. exact (sound (fst g, e) fine).
Qed.
End Simplifying.

(** ** Evident claims *)

Definition settled (strict : bool) (e : term) : bool :=
  let A := range e in
  if shows_sign strict A then true else if shows_sign (negb strict) (i_neg A) then false
  else if negb strict &&& vanishes e then true else shows_sign strict (expanded_range everything e).

Lemma settled_sound strict e x : lawful e x -> settled strict e = true -> has_sign strict (meaning e x).
Proof.
  intros fine. unfold settled. cbv zeta. destruct (shows_sign strict (range e)) eqn:sign.
  { intros _. exact (shows_sign_sound _ _ _ (range_sound e x) sign). }
  destruct (shows_sign (negb strict) _); [easy |]. destruct (negb strict &&& _) eqn:zero.
  - apply both_true in zero as [->%negb_true_iff ->%(vanishes_sound _ _ fine)]. cbn. lra.
  - apply expanded_range_sound, everything_sound.
Qed.

Definition are_facts (facts : list claim) (x : point) : Prop := forall g, In g facts -> lawful (snd g) x /\ holds g x.

Definition is_listed (facts : list claim) (strict : bool) (e : term) : bool :=
  some (fun g => implb strict (fst g) &&& same e (snd g)) facts.

Lemma listed_sound facts strict e x : are_facts facts x -> is_listed facts strict e = true ->
  has_sign strict (meaning e x).
Proof.
  intros true_of ([sharp g] & [_ fact]%true_of & [? ->%(same_sound x)]%both_true)%some_sound. unfold holds in fact.
  destruct strict, sharp; cbn [fst snd has_sign] in *; (discriminate || lra).
Qed.

(** The term exceeds a fact, or 0, by what is settled. Or it is the reciprocal of such a term. *)
Fixpoint follows (facts : list claim) (strict : bool) (e : term) : bool :=
  is_listed facts strict e ||| settled strict e |||
  match e with Call Inv a => follows facts true a | _ => false end |||
  some (fun g => settled (strict && negb (fst g)) (Sub e (snd g))) facts.

Definition evident (facts : list claim) (g : claim) : bool := follows facts (fst g) (snd g).

Lemma evident_sound facts x : are_facts facts x -> reliable (evident facts) x.
Proof.
  intros true_of [strict e]. unfold evident, holds. cbn [fst snd]. revert strict.
  induction e as [| | | | | | | | f a IH]; intros strict fine; cbn [follows]; cbv beta.
  all: intros [[[listed | plain]%either_true | reciprocal]%either_true | exceeds]%either_true; try discriminate.
  all: try now apply settled_sound.
  all: try now apply (listed_sound facts).
  all: try (apply some_sound in exceeds as ([sharp g] & [? fact]%true_of & slack); apply (settled_sound _ _ x) in slack;
    [| now split];
            unfold holds in fact; change (meaning (Sub ?a ?b) x) with (meaning a x - meaning b x) in slack;
            destruct strict, sharp; cbn [fst snd has_sign andb negb] in *; lra).
  destruct f; try discriminate. apply has_sign_strictly, Rinv_0_lt_compat, (IH true); [apply fine | assumption].
Qed.

(** A true claim joins the facts if it is seen to be lawful. *)
Definition with_fact (g : claim) (facts : list claim) : list claim :=
  match simplified (evident facts) (snd g) with Some e => (fst g, e) :: facts | None => facts end.

Lemma with_fact_sound g facts x : are_facts facts x -> holds g x -> are_facts (with_fact g facts) x.
Proof.
  intros true_of sign. unfold with_fact. destruct (simplified _ _) eqn:found; [| assumption].
  destruct (simplified_sound _ _ (evident_sound _ _ true_of) _ _ found) as [? value]. intros h [<- | ?]; [| auto].
  unfold holds. cbn [fst snd]. now rewrite value.
Qed.

Definition as_facts : list claim -> list claim := fold_right with_fact [].

Lemma as_facts_sound l x : (forall g, In g l -> holds g x) -> are_facts (as_facts l) x.
Proof. induction l; intros each; [easy | apply with_fact_sound; auto with datatypes]. Qed.

(** ** Sums of products *)

Lemma product_sign test strict x factors : (forall g, test g = true -> holds g x) ->
  every (fun a => test (strict, a)) factors = true ->
  has_sign strict (meaning (fold_right product (Whole 1) factors) x).
Proof.
  intros sound. induction factors; cbn [fold_right]; compute_meaning; [intros; apply has_sign_strictly; lra |].
  intros [first%sound rest%IHfactors]%both_true. unfold holds in first.
  destruct strict; cbn [has_sign fst snd] in *; nra.
Qed.

Definition are_signed (test : claim -> bool) (strict : bool) (l : list (list term)) : bool :=
  every (every (fun a => test (false, a))) l &&& (negb strict ||| some (every (fun a => test (true, a))) l).

Lemma are_signed_sound test strict x l : (forall g, test g = true -> holds g x) -> are_signed test strict l = true ->
  has_sign strict (meaning (sum_of_products l) x).
Proof.
  intros sound [each sharp]%both_true.
  enough (0 <= meaning (sum_of_products l) x /\ (some (every (fun a => test (true, a))) l = true ->
    0 < meaning (sum_of_products l) x))
    by (destruct strict; cbn [has_sign]; tauto).
  clear sharp. unfold sum_of_products. induction l; cbn [fold_right some]; compute_meaning; [split; [lra | easy] |].
  apply both_true in each as [first%(product_sign _ _ x _ sound) [? later]%IHl]. cbn [has_sign] in first.
  split; [lra |].
  intros [positive%(product_sign _ _ x _ sound) | ?%later]%either_true; cbn [has_sign] in *; lra.
Qed.

(** ** Claims that hold at every point, such as those on constants *)

Definition plainly : claim -> bool := decided (evident []).

Definition plainly_zero (e : term) : bool :=
  match simplified (evident []) e with Some e => vanishes e | None => false end.

Lemma no_facts x : reliable (evident []) x.
Proof. now apply evident_sound. Qed.

Lemma plainly_sound g x : plainly g = true -> holds g x.
Proof. apply decided_sound, no_facts. Qed.

Lemma plainly_zero_sound e x : plainly_zero e = true -> meaning e x = 0.
Proof.
  unfold plainly_zero. destruct (simplified _ e) eqn:found; [| easy].
  destruct (simplified_sound _ _ (no_facts x) _ _ found) as [fine <-]. now apply vanishes_sound.
Qed.
End Signs.
