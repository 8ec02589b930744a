(** * Intervals and Taylor expansions, from the library Interval. No other file names that library. *)

Module Float := Specific_ops.SpecificFloat Specific_bigint.BigIntRadix2.
Module I := Float_full.FloatIntervalFull Float.
Module TM := Taylor_model.TM I.

Definition interval : Type := I.type.
Definition precision : Type := Float.precision.
Definition of_bits (n : nat) : precision := Float.PtoP (Pos.of_nat n).

Notation encloses_extended A v := (Interval.contains (I.convert A) v).
Definition encloses (A : interval) (x : R) : Prop := encloses_extended A (Xreal.Xreal x).

(** The library's functions may be undefined. The interval is then the whole line, and holds Coq's value too. *)
Definition unless_undefined (v : Xreal.ExtendedR) (x : R) : Prop := v = Xreal.Xnan \/ v = Xreal.Xreal x.

Lemma encloses_total A v x : encloses_extended A v -> unless_undefined v x -> encloses A x.
Proof. unfold encloses. intros within [-> | ->]; [now destruct (I.convert A) | assumption]. Qed.

Definition exactly (n : bigZ) : interval := I.singleton (Specific_ops.Float n 0%bigZ).
Definition everything : interval := I.whole.
Definition hull : interval -> interval -> interval := I.join.
Definition common : interval -> interval -> interval := I.meet.
Definition and_above : interval -> interval := I.upper_extent.
Definition and_below : interval -> interval := I.lower_extent.
Definition parts : interval -> interval * interval := I.bisect.
Definition is_within : interval -> interval -> bool := I.subset.
Definition i_neg : interval -> interval := I.neg.
Definition i_abs : interval -> interval := I.abs.
Definition i_add : precision -> interval -> interval -> interval := I.add.
Definition i_sub : precision -> interval -> interval -> interval := I.sub.
Definition i_mul : precision -> interval -> interval -> interval := I.mul.
Definition i_div : precision -> interval -> interval -> interval := I.div.
Definition i_pow (p : precision) (A : interval) (n : nat) : interval := I.power_int p A (Z.of_nat n).
Definition i_pi : precision -> interval := I.pi.

Definition shows_sign (strict : bool) (A : interval) : bool :=
  if strict then match I.sign_strict A with Xreal.Xgt => true | _ => false end
  else match I.sign_large A with Xreal.Xgt | Xreal.Xeq => true | _ => false end.

Definition shows_nonzero (A : interval) : bool := shows_sign true (i_abs A).

(** Integers near the middle and near the upper end. They are only guesses, and nothing is proved of them. *)
Definition whole_part (x : Float.type) : bigZ :=
  match x with Specific_ops.Float m e => BigZ.shiftl m e | _ => 0%bigZ end.
Definition near_middle (A : interval) : bigZ := whole_part (I.midpoint A).
Definition near_top (A : interval) : bigZ := whole_part (I.upper A).

Lemma exactly_sound n : encloses (exactly n) (real n).
Proof.
  generalize (I.singleton_correct (Specific_ops.Float n 0%bigZ)). unfold encloses, exactly.
  enough (value : I.convert_bound (Specific_ops.Float n 0%bigZ) = Xreal.Xreal (real n)) by now rewrite value.
  unfold I.convert_bound. change (I.F.toX ?x) with (Basic.FtoX (Float.toF x)). cbn [Float.toF].
  generalize (Specific_bigint.BigIntRadix2.mantissa_sign_correct n).
  with_strategy transparent [real] unfold real. change (Specific_bigint.BigIntRadix2.MtoZ n) with (BigZ.to_Z n).
  destruct (Specific_bigint.BigIntRadix2.mantissa_sign n) as [| []]; [intros -> | intros [-> _] ..]; reflexivity.
Qed.

Lemma everything_sound x : encloses everything x.
Proof. apply I.whole_correct. Qed.
Lemma hull_sound A B a b x : encloses A a -> encloses B b -> a <= x <= b \/ b <= x <= a -> encloses (hull A B) x.
Proof.
  intros in_A in_B. pose proof (I.join_correct A B _ (or_introl in_A)).
  pose proof (I.join_correct A B _ (or_intror in_B)).
  intros [between | between];
    [now apply (Interval.contains_connected _ a b) | now apply (Interval.contains_connected _ b a)].
Qed.
Lemma common_sound A B x : encloses A x -> encloses B x -> encloses (common A B) x.
Proof. apply I.meet_correct. Qed.
Lemma and_above_sound A a x : encloses A a -> a <= x -> encloses (and_above A) x.
Proof. apply I.upper_extent_correct. Qed.
Lemma and_below_sound A a x : encloses A a -> x <= a -> encloses (and_below A) x.
Proof. apply I.lower_extent_correct. Qed.
Lemma parts_sound A x : encloses A x -> encloses (fst (parts A)) x \/ encloses (snd (parts A)) x.
Proof. apply I.bisect_correct. Qed.
Lemma is_within_sound A B x : encloses A x -> is_within A B = true -> encloses B x.
Proof. apply I.subset_correct. Qed.
Lemma i_neg_sound A x : encloses A x -> encloses (i_neg A) (- x).
Proof. exact (I.neg_correct A (Xreal.Xreal x)). Qed.
Lemma i_abs_sound A x : encloses A x -> encloses (i_abs A) (Rabs x).
Proof. exact (I.abs_correct A (Xreal.Xreal x)). Qed.
Lemma i_add_sound p A B x y : encloses A x -> encloses B y -> encloses (i_add p A B) (x + y).
Proof. exact (I.add_correct p A B (Xreal.Xreal x) (Xreal.Xreal y)). Qed.
Lemma i_sub_sound p A B x y : encloses A x -> encloses B y -> encloses (i_sub p A B) (x - y).
Proof. exact (I.sub_correct p A B (Xreal.Xreal x) (Xreal.Xreal y)). Qed.
Lemma i_mul_sound p A B x y : encloses A x -> encloses B y -> encloses (i_mul p A B) (x * y).
Proof. exact (I.mul_correct p A B (Xreal.Xreal x) (Xreal.Xreal y)). Qed.
Lemma i_div_sound p A B x y : encloses A x -> encloses B y -> encloses (i_div p A B) (x / y).
Proof.
  intros in_A in_B. apply (encloses_total _ _ _ (I.div_correct p A B _ _ in_A in_B)).
  cbn. unfold Xreal.Xdiv', unless_undefined. destruct (Xreal.is_zero y); auto.
Qed.
Lemma i_pow_sound p A n x : encloses A x -> encloses (i_pow p A n) (x ^ n).
Proof.
  intros within. apply (encloses_total _ _ _ (I.power_int_correct p (Z.of_nat n) A _ within)). right.
  destruct n; cbn [Z.of_nat Xreal.Xpower_int Xreal.Xpower_int' Xreal.Xbind]; now rewrite ?SuccNat2Pos.id_succ.
Qed.
Lemma i_pi_sound p : encloses (i_pi p) PI.
Proof. apply I.pi_correct. Qed.

Lemma shows_sign_sound strict A x : encloses A x -> shows_sign strict A = true -> has_sign strict x.
Proof.
  intros within. destruct strict; cbn [shows_sign has_sign].
  - generalize (I.sign_strict_correct A). destruct (I.sign_strict A); try easy. intros sign _. apply (sign _ within).
  - generalize (I.sign_large_correct A). destruct (I.sign_large A); try easy; intros sign _; [| apply (sign _ within)].
    injection (sign _ within). lra.
Qed.

Lemma shows_nonzero_sound A x : encloses A x -> shows_nonzero A = true -> x <> 0.
Proof. intros within%i_abs_sound positive%(shows_sign_sound true _ _ within). cbn in positive. split_Rabs; lra. Qed.

#[export] Hint Resolve exactly_sound everything_sound common_sound i_neg_sound i_abs_sound i_add_sound i_sub_sound
  i_mul_sound i_div_sound i_pow_sound i_pi_sound : enclosures.

Lemma zero_enclosed : encloses (exactly 0) 0.
Proof. rewrite <- real_0. apply exactly_sound. Qed.
Lemma one_enclosed : encloses (exactly 1) 1.
Proof. rewrite <- real_1. apply exactly_sound. Qed.
Lemma two_enclosed : encloses (exactly 2) 2.
Proof. rewrite <- real_2. apply exactly_sound. Qed.
Lemma reciprocal_enclosed p n : encloses (i_div p (exactly 1) (exactly (of_nat n))) (/ INR n).
Proof.
  replace (/ INR n) with (1 / real (of_nat n)) by (rewrite real_of_nat; lra). auto using one_enclosed with enclosures.
Qed.

#[export] Hint Resolve zero_enclosed one_enclosed two_enclosed reciprocal_enclosed : enclosures.

(** ** The functions on an interval *)

Definition positive_radical (p : precision) (n : nat) (A : interval) : interval :=
  I.exp p (i_mul p (i_div p (exactly 1) (exactly (of_nat n))) (I.ln p A)).

Definition i_radical (p : precision) (n : nat) (A : interval) : interval :=
  let top := I.singleton (I.upper A) in
  common (and_above (exactly 0))
    (if n =? 2 then I.sqrt p A
     else if shows_sign true A then positive_radical p n A
     else if shows_sign false (i_neg A) then exactly 0
     else if shows_sign true top && shows_sign false (i_sub p top A) then and_below (positive_radical p n top)
     else everything).

Definition i_applied (p : precision) (f : function) (A : interval) : interval :=
  match f with
  | Inv => i_div p (exactly 1) A
  | Abs => i_abs A
  | Sign => hull (i_neg (exactly 1)) (exactly 1)
  | Ramp n => i_pow p (i_div p (i_add p A (i_abs A)) (exactly 2)) n
  | Radical n => i_radical p n A
  | Exp => I.exp p A | Ln => I.ln p A | Sin => I.sin p A | Cos => I.cos p A | Atan => I.atan p A
  | Flat k n => i_pow p (i_radical p (S n) A) (S n + S k)
  end.

Lemma ln_enclosed p A x : encloses A x -> encloses (I.ln p A) (ln x).
Proof.
  intros within. apply (encloses_total _ _ _ (I.ln_correct p A _ within)).
  cbn. unfold Xreal.Xln', unless_undefined. destruct (Xreal.is_positive x); auto.
Qed.

Lemma positive_radical_sound p n A x : encloses A x -> shows_sign true A = true ->
  encloses (positive_radical p n A) (radical n x).
Proof.
  intros within positive%(shows_sign_sound _ _ _ within). rewrite radical_of_positive by assumption.
  apply (I.exp_correct p _ (Xreal.Xreal _)), i_mul_sound; auto using ln_enclosed with enclosures.
Qed.

Lemma i_radical_sound p n A x : encloses A x -> encloses (i_radical p n A) (radical n x).
Proof.
  intros within. apply common_sound; [apply (and_above_sound _ 0); auto using radical_nonnegative with enclosures |].
  destruct (Nat.eqb_spec n 2) as [-> | _]; [rewrite radical_2; exact (I.sqrt_correct p A _ within) |].
  destruct (shows_sign true A) eqn:positive; [now apply positive_radical_sound |].
  destruct (shows_sign false (i_neg A)) eqn:negative.
  { apply (shows_sign_sound _ _ _ (i_neg_sound _ _ within)) in negative. cbn in negative.
    rewrite radical_of_negative by lra. apply zero_enclosed. }
  destruct (_ && _) eqn:bounded; [apply andb_prop in bounded as [? above] | apply everything_sound].
  pose proof (I.singleton_correct (I.upper A)) as top.
  apply (shows_sign_sound _ _ _ (i_sub_sound _ _ _ _ _ top within)) in above.
  eapply and_below_sound; [apply positive_radical_sound; eassumption |]. apply radical_increasing, Rminus_le_0, above.
Qed.

Lemma i_applied_sound p f A x : encloses A x -> encloses (i_applied p f A) (applied f x).
Proof.
  intros within. destruct f; cbn [i_applied applied]; auto using i_radical_sound, ln_enclosed with enclosures.
  - replace (/ x) with (1 / x) by lra. auto with enclosures.
  - apply (hull_sound _ _ (- (1)) 1); auto with enclosures.
    destruct (Rtotal_order x 0) as [| [-> |]]; [rewrite sign_eq_m1 | rewrite sign_0 | rewrite sign_eq_1]; lra.
  - replace (Rmax x 0) with ((x + Rabs x) / 2) by (unfold Rmax; destruct (Rle_dec x 0); split_Rabs; lra).
    auto 6 with enclosures.
  - exact (I.exp_correct p A _ within).
  - exact (I.sin_correct p A _ within).
  - exact (I.cos_correct p A _ within).
  - exact (I.atan_correct p A _ within).
Qed.

(** ** Taylor expansions: on the interval, a function is a polynomial in x - origin, plus a remainder *)

Record expansion := Expansion { origin : interval; taylor_coefficients : list interval; remainder : interval }.

Definition taylor_model (u : TM.U) (f : function) (A : interval) : TM.T :=
  match f with
  | Inv => TM.inv u A TM.var
  | Radical n =>
      if n =? 2 then TM.sqrt u A TM.var
      else TM.exp u A (TM.mul u A (TM.const (i_div (fst u) (exactly 1) (exactly (of_nat n)))) (TM.ln u A TM.var))
  | Exp => TM.exp u A TM.var | Ln => TM.ln u A TM.var
  | Sin => TM.sin u A TM.var | Cos => TM.cos u A TM.var | Atan => TM.atan u A TM.var
  | Abs | Sign | Ramp _ | Flat _ _ => TM.dummy
  end.

Definition expansion_of (p : precision) (order : nat) (f : function) (A : interval) : expansion :=
  let M := TM.get_tm (p, order) A (taylor_model (p, order) f A) in
  Expansion (I.singleton (I.midpoint A)) (Taylor_model_sharp.approx M) (Taylor_model_sharp.error M).

Lemma taylor_model_sound u f A :
  exists g, TM.approximates A (taylor_model u f A) g /\ forall x, unless_undefined (g x) (applied f x).
Proof.
  pose proof (@TM.var_correct A) as var. unfold unless_undefined.
  destruct f as [| | | n | n | | | | | | k m]; cbn [taylor_model applied]; try destruct (Nat.eqb_spec n 2) as [-> | _].
  2-5, 13: exists (fun _ => Xreal.Xnan); split; [apply TM.dummy_correct | auto].
  - eexists. split; [exact (@TM.inv_correct u _ _ _ var) |]. intros x. cbn. unfold Xreal.Xinv'.
    destruct (Xreal.is_zero x); auto.
  - eexists. split; [exact (@TM.sqrt_correct u _ _ _ var) |]. intros x. rewrite radical_2. now right.
  - eexists. split.
    + exact (@TM.exp_correct u _ _ _ (@TM.mul_correct u _ _ _ _ _ (@TM.const_correct _ _ (reciprocal_enclosed _ n) A)
        (@TM.ln_correct u _ _ _ var))).
    + intros x. cbn. unfold Xreal.Xln'. destruct (Xreal.is_positive_spec x); [rewrite radical_of_positive |]; auto.
  - eexists. split; [exact (@TM.exp_correct u _ _ _ var) | now right].
  - eexists. split; [exact (@TM.ln_correct u _ _ _ var) |]. intros x. cbn. unfold Xreal.Xln'.
    destruct (Xreal.is_positive x); auto.
  - eexists. split; [exact (@TM.sin_correct u _ _ _ var) | now right].
  - eexists. split; [exact (@TM.cos_correct u _ _ _ var) | now right].
  - eexists. split; [exact (@TM.atan_correct u _ _ _ var) | now right].
Qed.

Definition series (cs : list R) (t : R) : R := fold_right (fun c rest => c + t * rest) 0 cs.

Lemma pointwise_series t l : forall cs, TM.Pol.contains_pointwise l cs ->
  exists ds, Forall2 encloses l ds /\ series ds t = Datatypes.PolR.horner tt cs t.
Proof.
  assert (next : forall cs, Datatypes.PolR.horner tt cs t = hd 0 cs + t * Datatypes.PolR.horner tt (tl cs) t)
    by (intros []; cbn; unfold Datatypes.PolR.horner, Datatypes.PolR.fold; ring).
  induction l as [| A l IH]; intros cs each.
  - exists []. split; [constructor |]. induction cs as [| c cs IH]; [reflexivity |]. rewrite next. cbn [hd tl].
    rewrite <- IH by (intros k; generalize (each (S k)); now destruct k).
    generalize (each O). change (TM.Pol.nth [] 0) with I.zero. rewrite I.zero_correct. cbn. lra.
  - destruct (IH (tl cs)) as (ds & ? & value); [intros k; generalize (each (S k)); now destruct cs, k |].
    exists (hd 0 cs :: ds). split; [constructor; [generalize (each O); now destruct cs | assumption] |].
    now rewrite next, <- value.
Qed.

Lemma expansion_sound p order f A x : encloses A x -> let E := expansion_of p order f A in
  exists x0 cs, encloses (origin E) x0 /\ Forall2 encloses (taylor_coefficients E) cs /\
                encloses (remainder E) (applied f x - series cs (x - x0)).
Proof.
  intros within. destruct (taylor_model_sound (p, order) f A) as (g & valid%(TM.get_tm_correct (p, order)) & agrees).
  destruct (valid (ex_intro _ x within)) as [undefined _ _ _ [cs each rest]].
  set (x0 := Xreal.proj_val _) in rest. destruct (pointwise_series (x - x0) _ _ each) as (ds & ? & value).
  exists x0, ds. split; [| split]; [apply I.singleton_correct | assumption |]. rewrite value.
  unfold encloses. cbn [remainder expansion_of]. specialize (rest x within).
  destruct (agrees x) as [nan | real]; [now rewrite (undefined x within nan) | now rewrite real in rest].
Qed.

Global Opaque encloses exactly everything hull common and_above and_below parts is_within i_neg i_abs i_add i_sub i_mul
  i_div i_pow i_pi i_applied shows_sign shows_nonzero near_middle near_top expansion_of of_bits.
