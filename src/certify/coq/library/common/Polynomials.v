(** * Polynomials with rational coefficients: arithmetic, substitution and reduction *)

(** ** Finite sums of reals *)

Fixpoint total {A} (l : list A) (f : A -> R) : R := match l with [] => 0 | a :: l => f a + total l f end.

Lemma total_ext {A} (l : list A) f g : (forall a, In a l -> f a = g a) -> total l f = total l g.
Proof. induction l; cbn; intros same; [| rewrite same, IHl]; auto. Qed.

Lemma total_app {A} (l m : list A) f : total (l ++ m) f = total l f + total m f.
Proof. induction l; cbn; lra. Qed.

Lemma total_map {A B} (g : A -> B) l f : total (map g l) f = total l (fun a => f (g a)).
Proof. induction l; cbn; congruence. Qed.

Lemma total_flat_map {A B} (g : A -> list B) l f : total (flat_map g l) f = total l (fun a => total (g a) f).
Proof. induction l; cbn; rewrite ?total_app; congruence. Qed.

Lemma total_scale {A} (l : list A) k f : total l (fun a => k * f a) = k * total l f.
Proof. induction l; cbn; rewrite ?IHl; ring. Qed.

Lemma total_add {A} (l : list A) f g : total l (fun a => f a + g a) = total l f + total l g.
Proof. induction l; cbn; lra. Qed.

Lemma total_zero {A} (l : list A) f : (forall a, In a l -> f a = 0) -> total l f = 0.
Proof. induction l; cbn; intros vanishes; [| rewrite vanishes, IHl]; auto; ring. Qed.

Lemma total_nonnegative {A} (l : list A) f : (forall a, In a l -> 0 <= f a) -> 0 <= total l f.
Proof. induction l; cbn; intros; [lra | apply Rplus_le_le_0_compat; auto]. Qed.

(** ** Arithmetic

    All the coefficients share one denominator. As Coq's reals have / 0 = 0, it need not be kept away from zero. *)

Record poly := Over { numerator : horner; denominator : bigZ }.

Definition value (P : poly) (x : list R) : R := at_point (numerator P) x * / real (denominator P).

Definition ratio (n d : bigZ) : poly := Over (const n) d.
Definition zero : poly := Over Zero 1%bigZ.
Definition one : poly := Over (Const 1%bigZ) 1%bigZ.
Definition lift (n : nat) (P : poly) : poly := Over (skip n (numerator P)) (denominator P).
Definition variable (i : nat) : poly := lift i (Over (Node Zero (Const 1%bigZ)) 1%bigZ).
Definition is_zero (P : poly) : bool := match numerator P with Zero => true | _ => false end.

Definition add (P Q : poly) : poly :=
  if is_zero Q then P else if is_zero P then Q else
  if (denominator Q =? 0)%bigZ then P else if (denominator P =? 0)%bigZ then Q else
  let (u, v) := cofactors (denominator P) (denominator Q) in
  Over (plus (scale u (numerator P)) (scale v (numerator Q))) (u * denominator P)%bigZ.

Definition mul (P Q : poly) : poly :=
  if is_zero P || is_zero Q then zero
  else Over (times (numerator P) (numerator Q)) (denominator P * denominator Q)%bigZ.

Definition opp (P : poly) : poly := Over (map_coefficients BigZ.opp (numerator P)) (denominator P).
Definition sub (P Q : poly) : poly := add P (opp Q).
Fixpoint power (P : poly) (n : nat) : poly := match n with O => one | S n => mul P (power P n) end.
Fixpoint sum {A} (l : list A) (f : A -> poly) : poly := match l with [] => zero | a :: l => add (f a) (sum l f) end.

Lemma ratio_value n d x : value (ratio n d) x = real n / real d.
Proof. unfold value. cbn [ratio numerator denominator]. now evaluate. Qed.

Lemma zero_value x : value zero x = 0.
Proof. apply Rmult_0_l. Qed.

Lemma one_value x : value one x = 1.
Proof. unfold value. cbn [one numerator denominator at_point]. evaluate. field. Qed.

Lemma lift_value n P x : value (lift n P) x = value P (skipn n x).
Proof. unfold value. cbn [lift numerator denominator]. now evaluate. Qed.

Lemma variable_value i x : value (variable i) x = nth i x 0.
Proof.
  unfold variable. rewrite lift_value. unfold value. cbn [numerator denominator at_point]. evaluate.
  transitivity (hd 0 (skipn i x)); [field |]. revert x. induction i; intros []; cbn; auto.
Qed.

Lemma is_zero_sound P x : is_zero P = true -> value P x = 0.
Proof. destruct P as [[] d]; try discriminate. intros _. apply Rmult_0_l. Qed.

Lemma add_value P Q x : value (add P Q) x = value P x + value Q x.
Proof.
  unfold add.
  destruct (is_zero Q) eqn:zero_Q; [rewrite (is_zero_sound Q) by auto; ring |].
  destruct (is_zero P) eqn:zero_P; [rewrite (is_zero_sound P) by auto; ring |].
  unfold value.
  destruct (real_eqb (denominator Q) 0%bigZ) as [-> | e]; [rewrite real_0, Rinv_0; ring |].
  destruct (real_eqb (denominator P) 0%bigZ) as [-> | d]; [rewrite real_0, Rinv_0; ring |].
  generalize (cofactors_spec (denominator P) (denominator Q)). destruct (cofactors _ _) as [u v].
  intros (g & Hd & He & _). cbn [numerator denominator]. evaluate. rewrite real_0, Hd, He in *.
  apply Rmult_neq_0_reg in d, e. field. tauto.
Qed.

Lemma mul_value P Q x : value (mul P Q) x = value P x * value Q x.
Proof.
  unfold mul. destruct (_ || _) eqn:vanishes.
  - apply orb_prop in vanishes as [H | H]; rewrite (is_zero_sound _ x H), zero_value; ring.
  - unfold value. cbn [numerator denominator]. evaluate. rewrite Rinv_mult. ring.
Qed.

Lemma opp_value P x : value (opp P) x = - value P x.
Proof.
  unfold value. cbn [opp numerator denominator].
  rewrite (map_coefficients_value _ (-1)); intros; evaluate; ring.
Qed.

Lemma sub_value P Q x : value (sub P Q) x = value P x - value Q x.
Proof. unfold sub. now rewrite add_value, opp_value. Qed.

Lemma power_value P n x : value (power P n) x = value P x ^ n.
Proof. induction n; cbn [power pow]; now rewrite ?one_value, ?mul_value, ?IHn. Qed.

Lemma sum_value {A} (l : list A) f x : value (sum l f) x = total l (fun a => value (f a) x).
Proof. induction l; cbn [sum total]; now rewrite ?zero_value, ?add_value, ?IHl. Qed.

#[export] Hint Rewrite ratio_value zero_value one_value lift_value variable_value add_value mul_value opp_value
  sub_value power_value @sum_value : values.

(** ** Equality, lowest terms, and lists of polynomials that are >= 0 *)

Definition equal (P Q : poly) : bool := is_zero (sub P Q).

Lemma equal_sound P Q x : equal P Q = true -> value P x = value Q x.
Proof. intros H%(is_zero_sound _ x). evaluate in H. lra. Qed.

Fixpoint common_factor (g : bigZ) (h : horner) : bigZ :=
  match h with Zero => g | Const c => BigZ.gcd c g | Node p q => common_factor (common_factor g q) p end.

(** The result is compared with P, so nothing need be proved of the division. *)
Definition lowest_terms (P : poly) : poly :=
  let g := common_factor (denominator P) (numerator P) in
  let Q := Over (map_coefficients (fun c => c / g)%bigZ (numerator P)) (denominator P / g)%bigZ in
  if equal P Q then Q else P.

Lemma lowest_terms_value P x : value (lowest_terms P) x = value P x.
Proof. unfold lowest_terms. destruct (equal P _) eqn:same; [symmetry; now apply equal_sound | reflexivity]. Qed.

Fixpoint among (known : list poly) (P : poly) : bool :=
  match known with [] => false | Q :: rest => if equal P Q then true else among rest P end.

Definition hold (known : list poly) (x : list R) : Prop := forall P, In P known -> 0 <= value P x.

Lemma among_sound known P x : hold known x -> among known P = true -> 0 <= value P x.
Proof.
  unfold hold. induction known as [| Q rest IH]; cbn [among In]; [discriminate |].
  destruct (equal P Q) eqn:same; [rewrite (equal_sound _ _ x same) |]; auto.
Qed.

Lemma hold_more known P x : hold known x -> 0 <= value P x -> hold (known ++ [P]) x.
Proof. intros old new Q [? | [<- | []]]%in_app_or; auto. Qed.

(** ** Substitution *)

Definition values (l : list poly) (x : list R) : list R := map (fun P => value P x) l.

(** Put the polynomials s for the variables. After each product, [reduce] may shorten the result. *)
Fixpoint substitute (reduce : poly -> poly) (s : list poly) (h : horner) : poly :=
  match h with
  | Zero => zero
  | Const c => Over h 1%bigZ
  | Node p q => add (substitute reduce (tl s) p) (reduce (mul (hd zero s) (substitute reduce s q)))
  end.

Definition compose_with (reduce : poly -> poly) (s : list poly) (P : poly) : poly :=
  let Q := substitute reduce s (numerator P) in Over (numerator Q) (denominator Q * denominator P)%bigZ.

Definition compose : list poly -> poly -> poly := compose_with (fun P => P).

Lemma compose_with_value reduce s P x : (forall Q, value (reduce Q) x = value Q x) ->
  value (compose_with reduce s P) x = value P (values s x).
Proof.
  intros harmless.
  assert (numerators : forall h s, value (substitute reduce s h) x = at_point h (values s x)).
  { clear s. induction h; intros s; cbn [substitute].
    - apply zero_value.
    - unfold value. cbn [numerator denominator at_point]. evaluate. field.
    - rewrite add_value, harmless, mul_value, IHh1, IHh2. destruct s; cbn [hd]; now rewrite ?zero_value. }
  unfold value at 2. rewrite <- numerators. unfold value, compose_with. cbn [numerator denominator].
  rewrite real_mul, Rinv_mult. ring.
Qed.

Lemma compose_value s P x : value (compose s P) x = value P (values s x).
Proof. now apply compose_with_value. Qed.

#[export] Hint Rewrite compose_value : values.

(** ** Reduction modulo a polynomial that vanishes

    Subtracting any multiple of it changes no value, so it does not matter to the proof how the multiple is chosen. *)

Fixpoint degree_in (i : nat) (h : horner) : nat :=
  match h, i with
  | Node _ Zero, O => O
  | Node _ q, O => S (degree_in O q)
  | Node p q, S j => Nat.max (degree_in j p) (degree_in i q)
  | _, _ => O
  end.

(** The coefficient of the n-th power of the first variable. *)
Fixpoint coefficient (n : nat) (h : horner) : horner :=
  match n, h with O, Node p _ => p | O, _ => h | S n, Node _ q => coefficient n q | S _, _ => Zero end.

(** The terms whose degree in variable i is n > 0, with that degree changed to m. *)
Fixpoint lowered (i n m : nat) (h : horner) : horner :=
  match i, h with
  | O, _ => Nat.iter m (node Zero) (node (coefficient n h) Zero)
  | S j, Node p q => node (lowered j n m p) (lowered i n m q)
  | S _, _ => Zero
  end.

(** Cancel the terms of degree n + m - 1, ..., n in variable i, by z = lead * (variable i)^n + lower terms. After
    each step, [tidy] may shorten the result. *)
Fixpoint cancel (tidy : poly -> poly) (i n : nat) (lead : bigZ) (z : horner) (m : nat) (P : poly) : poly :=
  match m with
  | O => P
  | S m => cancel tidy i n lead z m
      match lowered i (n + m) m (numerator P) with
      | Zero => P
      | top => tidy (Over (plus (scale lead (numerator P)) (times (map_coefficients BigZ.opp top) z))
                          (lead * denominator P)%bigZ)
      end
  end.

Definition modulo (tidy : poly -> poly) (i : nat) (M : poly) : poly -> poly :=
  let n := degree_in i (numerator M) in
  match lowered i n O (numerator M) with
  | Const lead =>
      if (lead * denominator M =? 0)%bigZ then fun P => P
      else fun P => cancel tidy i n lead (numerator M) (S (degree_in i (numerator P)) - n) P
  | _ => fun P => P
  end.

Lemma cancel_value tidy i n lead z x : (forall P, value (tidy P) x = value P x) -> real lead <> 0 -> at_point z x = 0 ->
  forall m P, value (cancel tidy i n lead z m P) x = value P x.
Proof.
  intros harmless invertible vanishes. induction m; intros P; [reflexivity |]. cbn [cancel]. rewrite IHm.
  destruct (lowered _ _ _ _); [reflexivity | |].
  all: rewrite harmless; unfold value; cbn [numerator denominator]; evaluate; rewrite vanishes, Rinv_mult.
  all: generalize (/ real (denominator P)); intros; now field.
Qed.

Lemma modulo_value tidy i M x : (forall P, value (tidy P) x = value P x) -> value M x = 0 ->
  forall P, value (modulo tidy i M P) x = value P x.
Proof.
  intros harmless vanishes P. unfold modulo. destruct (lowered _ _ _ _) as [| lead |]; try reflexivity.
  destruct (real_eqb (lead * denominator M)%bigZ 0%bigZ) as [| nonzero]; [reflexivity |].
  evaluate in nonzero. apply Rmult_neq_0_reg in nonzero as [? ?%Rinv_neq_0_compat].
  apply cancel_value; auto. apply Rmult_integral in vanishes. tauto.
Qed.
