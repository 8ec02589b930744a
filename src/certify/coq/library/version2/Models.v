(** * Models: on the cube [-1, 1]^d, a term is a polynomial with integer coefficients, to within a proved slack *)

Definition cube (u : list R) : Prop := Forall (fun t => Rabs t <= 1) u.

Fixpoint size (h : horner) : bigZ :=
  match h with Zero => 0 | Const c => BigZ.abs c | Node p q => size p + size q end%bigZ.
Fixpoint count (h : horner) : bigZ := match h with Zero => 0 | Const _ => 1 | Node p q => count p + count q end%bigZ.
Fixpoint middle (h : horner) : bigZ := match h with Zero => 0%bigZ | Const c => c | Node p _ => middle p end.
Fixpoint variation (h : horner) : bigZ := match h with Node p q => variation p + size q | _ => 0 end%bigZ.

Fixpoint rounded (f : bigZ -> bigZ) (h : horner) : horner :=
  match h with Zero => Zero | Const c => const (f c) | Node p q => node (rounded f p) (rounded f q) end.

(** The terms of total degree at most n, and the size of the others. *)
Fixpoint low_part (n : nat) (h : horner) : horner :=
  match h with Node p q => node (low_part n p) match n with O => Zero | S m => low_part m q end | _ => h end.
Fixpoint high_size (n : nat) (h : horner) : bigZ :=
  match h with Node p q => high_size n p + match n with O => size q | S m => high_size m q end | _ => 0 end%bigZ.

(** Each bound below follows Horner's rule, by this step. *)
Lemma cube_step u a b A B v : cube u -> (cube (tl u) -> Rabs a <= A) -> Rabs b <= B -> v = a + hd 0 u * b ->
  Rabs v <= A + B.
Proof.
  intros within first second ->. assert (cube (tl u) /\ Rabs (hd 0 u) <= 1) as [?%first ?].
  { destruct within; cbn; [rewrite Rabs_R0; split; [constructor | lra] | auto]. }
  eapply Rle_trans; [apply Rabs_triang |]. rewrite Rabs_mult. pose proof (Rabs_pos b). nra.
Qed.

Lemma size_sound h : forall u, cube u -> Rabs (at_point h u) <= real (size h).
Proof.
  induction h; intros u within; cbn [size at_point]; evaluate; rewrite ?Rabs_R0; try lra.
  now apply (cube_step u _ _ _ _ _ within (IHh1 _) (IHh2 _ within)).
Qed.

Lemma variation_sound h : forall u, cube u -> Rabs (at_point h u - real (middle h)) <= real (variation h).
Proof.
  induction h; intros u within; cbn [variation middle at_point]; evaluate; try (split_Rabs; lra).
  apply (cube_step u _ _ _ _ _ within (IHh1 _) (size_sound h2 _ within)). ring.
Qed.

Lemma rounded_sound f k : (forall c, Rabs (k * real c - real (f c)) <= 1) ->
  forall h u, cube u -> Rabs (k * at_point h u - at_point (rounded f h) u) <= real (count h).
Proof.
  intros close. induction h; intros u within; cbn [rounded count at_point]; evaluate; auto; [split_Rabs; lra |].
  apply (cube_step u _ _ _ _ _ within (IHh1 _) (IHh2 _ within)). ring.
Qed.

Lemma low_part_sound h : forall n u, cube u -> Rabs (at_point h u - at_point (low_part n h) u) <= real (high_size n h).
Proof.
  induction h; intros n u within; cbn [low_part high_size]; evaluate; try (split_Rabs; lra). destruct n.
  - apply (cube_step u _ _ _ _ _ within (IHh1 _ _) (size_sound h2 _ within)). cbn [at_point]. ring.
  - apply (cube_step u _ _ _ _ _ within (IHh1 _ _) (IHh2 _ _ within)). cbn [at_point]. ring.
Qed.

(** ** Powers of two *)

Definition long (k : nat) : bigN := BigN.of_N (N.of_nat k).
Definition two_to (k : nat) : bigZ := BigZ.Pos (BigN.shiftl 1 (long k)).
Definition shifted (k : bigN) (c : bigZ) : bigZ :=
  match c with BigZ.Pos n => BigZ.Pos (BigN.shiftr n k) | BigZ.Neg n => BigZ.Neg (BigN.shiftr n k) end.

Lemma long_value k : BigN.to_Z (long k) = Z.of_nat k.
Proof. unfold long. now rewrite BigN.spec_of_N, nat_N_Z. Qed.

Lemma two_to_value k : real (two_to k) = 2 ^ k.
Proof.
  with_strategy transparent [real] unfold real. cbn [two_to BigZ.to_Z].
  now rewrite BigN.spec_shiftl, long_value, Z.shiftl_1_l, pow_IZR.
Qed.

Lemma power_positive k : 0 < 2 ^ k.
Proof. apply pow_lt. lra. Qed.

Lemma quotient_close n d : (0 < d)%Z -> Rabs (/ IZR d * IZR n - IZR (n / d)) <= 1.
Proof.
  intros positive. destruct (Z.mod_pos_bound n d positive) as [?%IZR_le ?%IZR_lt]. apply IZR_lt in positive.
  rewrite (Z.div_mod n d) at 1 by (intros ->; lra). rewrite plus_IZR, mult_IZR.
  apply (Rmult_le_reg_l (IZR d)); [assumption |]. rewrite <- (Rabs_pos_eq (IZR d)), <- Rabs_mult at 1 by lra.
  replace (IZR d * _) with (IZR (n mod d)) by (field; lra). split_Rabs; lra.
Qed.

Lemma shifted_close k c : Rabs (/ 2 ^ k * real c - real (shifted (long k) c)) <= 1.
Proof.
  with_strategy transparent [real] unfold real.
  assert (positive : (0 < 2 ^ Z.of_nat k)%Z) by (apply Z.pow_pos_nonneg; lia).
  destruct c as [n | n]; cbn [shifted BigZ.to_Z]; rewrite BigN.spec_shiftr, long_value, Z.shiftr_div_pow2, pow_IZR
    by lia.
  all: generalize (quotient_close (BigN.to_Z n) _ positive); rewrite ?opp_IZR; split_Rabs; lra.
Qed.

(** ** Models *)

Record model := Model { body : horner; slack : bigZ }.

Definition near (M : model) (u : list R) (v : R) : Prop := Rabs (v - at_point (body M) u) <= real (slack M).

(** The model of v / 2^k. *)
Definition shrunk (k : nat) (M : model) : model :=
  let f := shifted (long k) in Model (rounded f (body M)) (f (slack M) + 1 + count (body M))%bigZ.

Lemma shrunk_sound k M u v : cube u -> near M u v -> near (shrunk k M) u (/ 2 ^ k * v).
Proof.
  unfold near. cbn [shrunk body slack]. evaluate. intros within close.
  pose proof (Rinv_0_lt_compat _ (power_positive k)) as positive.
  apply (Rmult_le_compat_l (/ 2 ^ k)) in close; [| lra].
  rewrite <- (Rabs_pos_eq (/ 2 ^ k)), <- Rabs_mult in close at 1 by lra.
  generalize close (rounded_sound _ _ (shifted_close k) (body M) u within) (shifted_close k (slack M)). clear.
  split_Rabs; lra.
Qed.

Section Models.
Context {W : world} {told : setting} {F : faithful told}.

(** A number is held as its multiple by 2^bits. [None] says nothing of it. *)
Definition fits (u : list R) (M : option model) (v : R) : Prop :=
  match M with Some M => near M u (2 ^ bits * v) | None => True end.

Definition m_integer (c : bigZ) : option model := Some (Model (const (c * two_to bits)) 0).
Definition m_neg : option model -> option model :=
  option_map (fun M => Model (map_coefficients BigZ.opp (body M)) (slack M)).
Definition m_add : option model -> option model -> option model :=
  both (fun M N => Model (plus (body M) (body N)) (slack M + slack N)).
Definition m_mul : option model -> option model -> option model :=
  both (fun M N => shrunk bits (Model (times (body M) (body N))
                                      (size (body M) * slack N + slack M * (size (body N) + slack N)))).
Definition m_low : option model -> option model :=
  option_map (fun M => Model (low_part order (body M)) (slack M + high_size order (body M))).

Definition m_poly (P : poly) : option model :=
  let (h, d) := P in let unit := two_to bits in
  if (0 <? d)%bigZ then Some (Model (rounded (fun c => unit * c / d)%bigZ h) (count h)) else None.

(** A centre and a positive radius. *)
Definition fixed_point (A : interval) : option (bigZ * bigZ) :=
  let scaled := i_mul working (exactly (two_to bits)) A in
  let c := near_middle scaled in let distance := i_abs (i_sub working scaled (exactly c)) in
  let r := (2 + near_top distance)%bigZ in
  if shows_sign true (i_sub working (exactly r) distance) then Some (c, r) else None.

Definition m_interval (A : interval) : option model := option_map (fun '(c, r) => Model (const c) r) (fixed_point A).

Definition m_range (M : model) : interval :=
  let c := middle (body M) in let r := (variation (body M) + slack M)%bigZ in
  i_div working (hull (exactly (c - r)) (exactly (c + r))) (exactly (two_to bits)).

Definition better (M N : option model) : option model :=
  match M, N with Some m, Some n => if (slack m <? slack n)%bigZ then M else N | None, _ => N | _, None => M end.

Definition m_expansion (E : expansion) (M : option model) : option model :=
  let offset := m_add M (m_neg (m_interval (origin E))) in
  bind (m_interval (remainder E)) (fun rest =>
    m_add (Some rest) (fold_right (fun c later => m_add (m_interval c) (m_low (m_mul offset later))) (m_integer 0)
                                  (taylor_coefficients E))).

Definition m_call (f : function) (M : model) : option model :=
  let A := m_range M in let plain := m_interval (i_applied working f A) in
  if same_function f Abs then
    if shows_sign false A then Some M else if shows_sign false (i_neg A) then m_neg (Some M) else plain
  else if (variation (body M) =? 0)%bigZ then plain
  else better plain (m_expansion (expansion_of working order f A) (Some M)).

Fixpoint model_of (variables : list (option model)) (e : term) : option model :=
  if is_constant e then m_interval (range e) else
  match e with
  | Var (X i) => nth i variables None
  | Neg a => m_neg (model_of variables a)
  | Add a b => m_add (model_of variables a) (model_of variables b)
  | Mul a b => m_mul (model_of variables a) (model_of variables b)
  | Pow a n => Nat.iter n (m_mul (model_of variables a)) (m_integer 1)
  | Call f a => bind (model_of variables a) (m_call f)
  | _ => None
  end.

Lemma fixed_point_sound A c r v : encloses A v -> fixed_point A = Some (c, r) -> Rabs (2 ^ bits * v - real c) < real r.
Proof.
  intros within. unfold fixed_point. cbv zeta. generalize (near_middle (i_mul working (exactly (two_to bits)) A)).
  intros m.
  set (radius := (2 + _)%bigZ). clearbody radius. destruct (shows_sign _ _) eqn:sign; intros [= <- <-].
  apply (shows_sign_sound _ _ (real radius - Rabs (real (two_to bits) * v - real m))) in sign;
    [| auto 7 with enclosures].
  rewrite two_to_value in sign. cbn [has_sign] in sign. lra.
Qed.

Variable u : list R.
Hypothesis within : cube u.

Lemma m_integer_sound c : fits u (m_integer c) (real c).
Proof. unfold fits, m_integer, near. cbn [body slack]. evaluate. rewrite two_to_value. split_Rabs; lra. Qed.

Lemma m_neg_sound M v : fits u M v -> fits u (m_neg M) (- v).
Proof.
  destruct M; [| easy]. unfold fits, m_neg, option_map, near. cbn [body slack].
  rewrite (map_coefficients_value _ (-1)) by (intros; evaluate; ring). split_Rabs; lra.
Qed.

Lemma m_add_sound M N v w : fits u M v -> fits u N w -> fits u (m_add M N) (v + w).
Proof. destruct M, N; try easy. unfold fits, m_add, both, near. cbn [body slack]. evaluate. split_Rabs; lra. Qed.

Lemma m_mul_sound M N v w : fits u M v -> fits u N w -> fits u (m_mul M N) (v * w).
Proof.
  destruct M as [M |], N as [N |]; try easy. cbn [fits m_mul both]. pose proof (power_positive bits).
  replace (2 ^ bits * (v * w)) with (/ 2 ^ bits * ((2 ^ bits * v) * (2 ^ bits * w))) by (field; lra).
  generalize (2 ^ bits * v) (2 ^ bits * w). intros a b first second. apply (shrunk_sound _ _ _ _ within).
  unfold near in *. cbn [body slack]. evaluate.
  pose proof (size_sound (body M) u within) as size_M. pose proof (size_sound (body N) u within) as size_N.
  apply Rabs_le_between in first, second, size_M, size_N. apply Rabs_le.
  generalize (within_product _ _ _ _ size_M second) (within_product _ _ _ _ first size_N)
    (within_product _ _ _ _ first second).
  lra.
Qed.

Lemma m_low_sound M v : fits u M v -> fits u (m_low M) v.
Proof.
  destruct M as [M |]; [| easy]. unfold fits, m_low, option_map, near. cbn [body slack]. evaluate.
  generalize (low_part_sound (body M) order u within). split_Rabs; lra.
Qed.

Lemma m_poly_sound P : fits u (m_poly P) (value P u).
Proof.
  destruct P as [h d]. unfold m_poly, value. cbv zeta. destruct (0 <? d)%bigZ eqn:positive; [| easy].
  rewrite BigZ.spec_ltb in positive. apply Z.ltb_lt in positive. unfold fits, near.
  cbn [numerator denominator body slack].
  replace (2 ^ bits * _) with (/ real d * real (two_to bits) * at_point h u) by (rewrite two_to_value; ring).
  apply rounded_sound; [| assumption]. intros c. rewrite Rmult_assoc, <- real_mul.
  with_strategy transparent [real] unfold real. rewrite BigZ.spec_div. now apply quotient_close.
Qed.

Lemma m_interval_sound A v : encloses A v -> fits u (m_interval A) v.
Proof.
  intros enclosed. unfold m_interval. destruct (fixed_point A) as [[c r] |] eqn:found; [| easy].
  unfold fits, option_map, near. cbn [body slack]. evaluate. now apply Rlt_le, (fixed_point_sound A).
Qed.

Lemma m_range_sound M v : fits u (Some M) v -> encloses (m_range M) v.
Proof.
  intros close. pose proof (power_positive bits).
  replace v with (2 ^ bits * v / real (two_to bits)) by (rewrite two_to_value; field; lra).
  apply i_div_sound; [eapply hull_sound | ]; try apply exactly_sound. left. evaluate.
  generalize close (variation_sound (body M) u within). unfold fits, near. split_Rabs; lra.
Qed.

Lemma m_call_sound f M v : fits u (Some M) v -> fits u (m_call f M) (applied f v).
Proof.
  intros close. pose proof (m_range_sound _ _ close) as enclosed. unfold m_call. cbv zeta.
  pose proof (m_interval_sound _ _ (i_applied_sound working f _ _ enclosed)) as plain.
  destruct (same_function f Abs) eqn:absolute.
  { apply same_function_sound in absolute as ->. cbn [applied] in *.
    destruct (shows_sign false (m_range M)) eqn:sign; [now rewrite Rabs_pos_eq
      by exact (shows_sign_sound _ _ _ enclosed sign) |].
    clear sign. destruct (shows_sign false _) eqn:sign; [| assumption].
    apply (shows_sign_sound _ _ _ (i_neg_sound _ _ enclosed)) in sign. cbn [has_sign] in sign.
    rewrite Rabs_left1 by lra. now apply m_neg_sound. }
  destruct (_ =? 0)%bigZ; [assumption |].
  assert (either : forall M N w, fits u M w -> fits u N w -> fits u (better M N) w)
    by (intros [] []; cbn [better]; try destruct (_ <? _)%bigZ; auto).
  apply either; [assumption |]. destruct (expansion_sound working order f _ _ enclosed) as (x0 & cs & ? & each & rest).
  unfold m_expansion. apply m_interval_sound in rest. destruct (m_interval (remainder _)); [cbn [bind] | easy].
  replace (applied f v) with (applied f v - series cs (v - x0) + series cs (v - x0)) by ring.
  apply m_add_sound; [assumption |]. clear rest. induction each; cbn [fold_right series].
  - rewrite <- real_0. apply m_integer_sound.
  - apply m_add_sound, m_low_sound, m_mul_sound; [| apply m_add_sound, m_neg_sound |]; auto using m_interval_sound.
Qed.

Lemma model_of_sound variables x e : (forall i, fits u (nth i variables None) (x (X i))) ->
  fits u (model_of variables e) (meaning e x).
Proof.
  intros given. induction e as [| [] | | | | | | a IH n | f a IH]; cbn [model_of]; destruct (is_constant _).
  all: try apply m_interval_sound, range_sound; try exact I; cbn [meaning];
    auto using m_neg_sound, m_add_sound, m_mul_sound.
  - induction n; [cbn [pow]; rewrite <- real_1; apply m_integer_sound | now apply m_mul_sound].
  - destruct (model_of variables a); [now apply m_call_sound | easy].
Qed.
End Models.
