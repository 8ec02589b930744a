(** * Formulas: the expressions of the statement, and their translation into terms

    On given data, [stated] unfolds to the very text at the top of the file. *)

(** In [Jump a left knot right], the outer two are advice: a is one smooth term on either side, as far as them. *)
Inductive formula :=
  | Integer (n : Z) | Term (e : term)
  | Opposite (a : formula) | Plus (a b : formula) | Minus (a b : formula) | Times (a b : formula)
  | Quotient (a b : formula) | Power (a : formula) (n : nat) | Function (f : function) (a : formula)
  | Sqrt (a : formula) | Tanh (a : formula) | Max (a b : formula) | Min (a b : formula)
  | Slope (i : nat) (a : formula) | At (i : nat) (place a : formula)
  | Jump (a : formula) (left : term) (knot : formula) (right : term).

Definition Fraction (n d : Z) : formula := Quotient (Integer n) (Integer d).
Definition Coordinate (i : nat) : formula := Term (Var (X i)).
Definition Coefficient (j : nat) : formula := Term (Var (C j)).

(** A term, and the guards that must be positive for it to equal the formula. *)
Definition guarded : Type := term * list term.

Definition unary (f : term -> term) : option guarded -> option guarded := option_map (fun a => (f (fst a), snd a)).
Definition binary (f : term -> term -> term) : option guarded -> option guarded -> option guarded :=
  both (fun a b => (f (fst a) (fst b), snd a ++ snd b)).

Definition reciprocal (b : term) : term :=
  match b with Num n d => if (0 <? n)%bigZ then Num d n else Call Inv b | _ => Call Inv b end.

Fixpoint distinct (l : list term) : list term :=
  match l with [] => [] | a :: l => if some (same a) l then distinct l else a :: distinct l end.

Lemma jump_of (g above below : R -> R) l k r : l < k < r -> continuity_pt above k -> continuity_pt below k ->
  (forall t, k < t < r -> g t = above t) -> (forall t, l < t < k -> g t = below t) ->
  Lim (fun h => g (k + Rabs h) - g (k - Rabs h)) 0 = above k - below k.
Proof.
  intros ordered right_limit left_limit if_above if_below. apply is_lim_unique.
  apply (is_lim_ext_loc (fun h => above (k + Rabs h) - below (k - Rabs h))).
  - assert (room : 0 < Rmin (k - l) (r - k)) by (apply Rmin_pos; lra). exists (mkposreal _ room). intros h near ?.
    change (Rabs (h - 0) < Rmin (k - l) (r - k)) in near. apply Rmin_Rgt_l in near.
    rewrite if_above, if_below; [reflexivity | |]; revert near; split_Rabs; lra.
  - replace (above k - below k) with (above (k + Rabs 0) - below (k - Rabs 0))
      by now rewrite Rabs_R0, Rplus_0_r, Rminus_0_r.
    apply (is_lim_continuity (fun h => above (k + Rabs h) - below (k - Rabs h))), continuity_pt_minus.
    + apply (continuity_pt_comp (fun h => k + Rabs h) above); [reg | now rewrite Rabs_R0, Rplus_0_r].
    + apply (continuity_pt_comp (fun h => k - Rabs h) below); [reg | now rewrite Rabs_R0, Rminus_0_r].
Qed.

Section Stated.
Context {W : world}.

Fixpoint stated (e : formula) (x : point) : R :=
  match e with
  | Integer n => IZR n
  | Term e => meaning e x
  | Opposite a => - stated a x
  | Plus a b => stated a x + stated b x
  | Minus a b => stated a x - stated b x
  | Times a b => stated a x * stated b x
  | Quotient a b => stated a x / stated b x
  | Power a n => stated a x ^ n
  | Function f a => applied f (stated a x)
  | Sqrt a => sqrt (stated a x)
  | Tanh a => tanh (stated a x)
  | Max a b => Rmax (stated a x) (stated b x)
  | Min a b => Rmin (stated a x) (stated b x)
  | Slope i a => Derive (fun t => stated a (update x (X i) t)) (x (X i))
  | At i place a => stated a (update x (X i) (stated place x))
  | Jump a _ knot _ =>
      let g t := stated a (update x (X 0) t) in let k := stated knot x in
      Rbar.real (Lim (fun h => g (k + Rabs h) - g (k - Rabs h)) 0)
  end.

Definition translates (x : point) (A : option guarded) (v : R) : Prop :=
  forall e G, A = Some (e, G) -> all_positive G x -> v = meaning e x.

Lemma unary_sound f x A a v : translates x A a -> (forall e, a = meaning e x -> v = meaning (f e) x) ->
  translates x (unary f A) v.
Proof. intros sound rule e G. destruct A as [[]|]; intros [= <- <-]; eauto. Qed.

Lemma binary_sound f x A B a b v : translates x A a -> translates x B b ->
  (forall e g, a = meaning e x -> b = meaning g x -> v = meaning (f e g) x) -> translates x (binary f A B) v.
Proof.
  intros first second rule e G. destruct A as [[]|], B as [[]|]; intros [= <- <-] [? ?]%all_positive_app; eauto.
Qed.

Lemma distinct_sound l x : all_positive (distinct l) x -> all_positive l x.
Proof.
  induction l as [| a l IH]; [auto |]. cbn [distinct]. destruct (some _ l) eqn:repeated.
  - apply some_sound in repeated as (b & ? & equal%(same_sound x)). intros each%IH g [<- | ?]; [rewrite equal |]; auto.
  - intros [first rest%IH]%(all_positive_app [a]). now apply (all_positive_app [a]).
Qed.

Lemma put_positive v a l x : all_positive (map (put v a) l) x -> all_positive l (update x v (meaning a x)).
Proof. intros each g listed. rewrite <- put_meaning. now apply each, in_map. Qed.

(** The guards of a derivative keep those of the function positive nearby. *)
Definition differentiated (i : nat) : option guarded -> option guarded :=
  option_map (fun '(e, G) => (derivative (X i) e, distinct (G ++ flat_map (guards (X i)) G ++ guards (X i) e))).

Lemma differentiated_sound i A (f : point -> R) x e G : (forall y, translates y A (f y)) ->
  differentiated i A = Some (e, G) -> all_positive G x ->
  is_derive (fun t => f (update x (X i) t)) (x (X i)) (meaning e x).
Proof.
  intros sound.
  destruct A as [[a H] |]; intros [= <- <-] [here [nearby regular]%all_positive_app]%distinct_sound%all_positive_app.
  apply (is_derive_ext_loc (fun t => meaning a (update x (X i) t))).
  - generalize (stay_positive _ _ _ here nearby). apply filter_imp. intros t ?. symmetry. now apply (sound _ _ H).
  - apply is_derive_Reals. rewrite <- (update_itself x (X i)) in regular. apply derivative_sound in regular.
    now rewrite update_itself in regular.
Qed.
End Stated.

Section Translated.
Context {W : world} {told : setting} {F : faithful told}.

(** The one term that a guarded term is between a and b, and what that needs to be continuous at the knot. *)
Definition beside (knot a b : term) (A : guarded) : option guarded :=
  if is_constant a &&& is_constant b &&& every (fun g => decided (on_part a b) (true, g)) (snd A)
  then option_map (fun e => (e, Sub b a :: map (put (X 0) knot) (guards (X 0) e))) (simplified (on_part a b) (fst A))
  else None.

Lemma beside_sound knot a b A (f : point -> R) x e G : (forall y, translates y (Some A) (f y)) ->
  beside knot a b A = Some (e, G) -> all_positive G x ->
  meaning a x < meaning b x /\ continuity_pt (fun t => meaning e (update x (X 0) t)) (meaning knot x) /\
  forall t, meaning a x < t < meaning b x -> f (update x (X 0) t) = meaning e (update x (X 0) t).
Proof.
  intros sound. unfold beside. intros [checked result]%when_true. revert result.
  destruct (simplified _ _) eqn:found; intros [= -> <-].
  intros [ordered regular%put_positive]%(all_positive_app [_]). specialize (ordered _ (or_introl eq_refl)).
  repeat split; [cbn in ordered; lra | now apply meaning_continuous |].
  apply both_true in checked as [[fixed_a fixed_b]%both_true each]. intros t inside.
  assert (test : reliable (on_part a b) (update x (X 0) t)).
  { apply on_part_sound. now rewrite update_here, (constant_meaning a _ x), (constant_meaning b _ x). }
  destruct (simplified_sound _ _ test _ _ found) as [_ ->]. apply (sound _ _ (snd A)); [now destruct A |].
  intros g listed. exact (decided_sound _ _ test _ (every_sound _ _ each _ listed)).
Qed.

Fixpoint translated (e : formula) : option guarded :=
  let distance a b := Call Abs (Sub a b) in
  match e with
  | Integer n => Some (Whole (BigZ.of_Z n), [])
  | Term e => Some (e, [])
  | Opposite a => unary Neg (translated a)
  | Plus a b => binary Add (translated a) (translated b)
  | Minus a b => binary Sub (translated a) (translated b)
  | Times a b => binary Mul (translated a) (translated b)
  | Quotient a b => binary (fun a b => product a (reciprocal b)) (translated a) (translated b)
  | Power a n => unary (fun a => raised a n) (translated a)
  | Function f a => unary (Call f) (translated a)
  | Sqrt a => unary (Call (Radical 2)) (translated a)
  | Tanh a => unary (fun a => Sub (Whole 1) (Mul (Whole 2) (Call Inv (Add (Call Exp (Mul (Whole 2) a)) (Whole 1)))))
      (translated a)
  | Max a b => binary (fun a b => Mul (Num 1 2) (Add (Add a b) (distance a b))) (translated a) (translated b)
  | Min a b => binary (fun a b => Mul (Num 1 2) (Sub (Add a b) (distance a b))) (translated a) (translated b)
  | Slope i a => differentiated i (translated a)
  | At i place a =>
      both (fun '(b, H) '(e, G) => (put (X i) b e, H ++ map (put (X i) b) G)) (translated place) (translated a)
  | Jump a l knot r =>
      match translated knot, translated a with
      | Some (k, []), Some A =>
          binary (fun above below => put (X 0) k (Sub above below)) (beside k k r A) (beside k l k A)
      | _, _ => None
      end
  end.

Lemma translated_sound e : forall x, translates x (translated e) (stated e x).
Proof.
  induction e as [n | e | a IH | a IHa b IHb | a IHa b IHb | a IHa b IHb | a IHa b IHb | a IH n | f a IH | a IH | a IH
    | a IHa b IHb | a IHa b IHb | i a IH | i place IHp a IH | a IH l knot IHk r]; intros x; cbn [translated stated];
        cbv beta zeta.
  3-13: (apply (unary_sound _ _ _ _ _ (IH x)); intros u ->) || (apply (binary_sound _ _ _ _ _ _ _ (IHa x) (IHb x));
    intros u v -> ->).
  3-13: compute_meaning; try reflexivity.
  - intros e G [= <- _] _. now rewrite whole_meaning, real_of_Z.
  - now intros g G [= <- _].
  - unfold Rdiv. f_equal. destruct v; try reflexivity. cbn [reciprocal].
    destruct (0 <? n)%bigZ; [apply Rinv_div | reflexivity].
  - symmetry. apply radical_2.
  - unfold tanh, sinh, cosh. replace (2 * meaning u x) with (meaning u x + meaning u x) by ring.
    rewrite exp_plus, exp_Ropp.
    pose proof (exp_pos (meaning u x)). field. nra.
  - unfold Rmax. destruct (Rle_dec _ _); split_Rabs; lra.
  - unfold Rmin. destruct (Rle_dec _ _); split_Rabs; lra.
  - intros e G found regular. apply is_derive_unique. exact (differentiated_sound _ _ _ _ _ _ IH found regular).
  - destruct (translated place) as [[b H] |], (translated a) as [[g G] |];
      intros e ? [= <- <-] [? ?%put_positive]%all_positive_app.
    rewrite put_meaning, (IHp x b H) by auto. now apply (IH _ g G).
  - destruct (translated knot) as [[k []] |], (translated a) as [A |]; try easy.
    rewrite (IHk x k []) by easy.
    destruct (beside k k r A) as [[above ?] |] eqn:right, (beside k l k A) as [[below ?] |] eqn:left; try easy.
    intros e G [= <- <-] [upper lower]%all_positive_app.
    destruct (beside_sound _ _ _ _ _ _ _ _ IH right upper) as (? & right_limit & if_above).
    destruct (beside_sound _ _ _ _ _ _ _ _ IH left lower) as (ordered & left_limit & if_below).
    rewrite (jump_of (fun t => stated a (update x (X 0) t)) _ _ _ _ _
      (conj ordered H) right_limit left_limit if_above if_below).
    cbn [meaning Sub fst]. now rewrite !put_meaning.
Qed.

Lemma slope_exists i place a x e G : translated (At i place (Slope i a)) = Some (e, G) -> all_positive G x ->
  ex_derive (fun t : R => stated a (update x (X i) t)) (stated place x).
Proof.
  cbn [translated].
  destruct (translated place) as [[b H] |] eqn:is_b, (differentiated i _) as [[g ?] |] eqn:found; try easy.
  intros [= _ <-] [? regular%put_positive]%all_positive_app. rewrite (translated_sound _ x _ _ is_b) by assumption.
  apply (differentiated_sound _ _ _ _ _ _ (translated_sound a) found) in regular. rewrite update_here in regular.
  eexists. refine (is_derive_ext _ _ _ _ _ regular). intros t. cbv beta. now rewrite update_twice.
Qed.

(** The term of a formula that needs no guard. *)
Definition unguarded (e : formula) : option term := match translated e with Some (a, []) => Some a | _ => None end.

Lemma unguarded_sound e a x : unguarded e = Some a -> stated e x = meaning a x.
Proof.
  unfold unguarded. generalize (translated_sound e x). destruct (translated e) as [[b []] |]; intros sound [= <-].
  now apply (sound _ []).
Qed.
End Translated.
