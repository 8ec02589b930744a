(** * Polynomials with integer coefficients, in Horner's form

    Each operation comes with a lemma that gives its value at any point. The tactic [evaluate] applies them all. *)

(** ** Integers, which Bignums builds from machine words *)

Definition real (n : bigZ) : R := IZR (BigZ.to_Z n).

Lemma real_0 : real 0%bigZ = 0.
Proof. reflexivity. Qed.
Lemma real_1 : real 1%bigZ = 1.
Proof. reflexivity. Qed.
Lemma real_of_Z n : real (BigZ.of_Z n) = IZR n.
Proof. unfold real. now rewrite BigZ.spec_of_Z. Qed.
Lemma real_add m n : real (m + n)%bigZ = real m + real n.
Proof. unfold real. now rewrite BigZ.spec_add, plus_IZR. Qed.
Lemma real_sub m n : real (m - n)%bigZ = real m - real n.
Proof. unfold real. now rewrite BigZ.spec_sub, minus_IZR. Qed.
Lemma real_mul m n : real (m * n)%bigZ = real m * real n.
Proof. unfold real. now rewrite BigZ.spec_mul, mult_IZR. Qed.
Lemma real_opp n : real (- n)%bigZ = - real n.
Proof. unfold real. now rewrite BigZ.spec_opp, opp_IZR. Qed.
Lemma real_abs n : real (BigZ.abs n) = Rabs (real n).
Proof. unfold real. now rewrite BigZ.spec_abs, abs_IZR. Qed.

Lemma real_eqb m n : reflect (real m = real n) (m =? n)%bigZ.
Proof.
  apply iff_reflect. rewrite BigZ.spec_eqb, Z.eqb_eq. unfold real. split; [apply eq_IZR | congruence].
Qed.
Lemma real_ltb m n : reflect (real m < real n) (m <? n)%bigZ.
Proof. apply iff_reflect. rewrite BigZ.spec_ltb, Z.ltb_lt. split; [apply lt_IZR | apply IZR_lt]. Qed.

(** The least (u, v) with u * d = v * e. They bring the denominators d and e to a common one. *)
Definition cofactors (d e : bigZ) : bigZ * bigZ :=
  (if d =? e then (1, 1) else let g := BigZ.gcd d e in (e / g, d / g))%bigZ.

Lemma cofactors_spec d e : let (u, v) := cofactors d e in
  exists g, real d = real v * g /\ real e = real u * g /\ (0 < real d -> 0 <= g).
Proof.
  unfold cofactors. destruct (real_eqb d e) as [same | different].
  - exists (real d). rewrite real_1. lra.
  - exists (real (BigZ.gcd d e)). unfold real in *. rewrite <- !mult_IZR, !BigZ.spec_div, BigZ.spec_gcd.
    set (m := BigZ.to_Z d) in *. set (n := BigZ.to_Z e) in *.
    assert (Z.gcd m n <> 0%Z) by (intros [? ?]%Z.gcd_eq_0; congruence).
    assert (undone : forall k, (Z.gcd m n | k)%Z -> (k / Z.gcd m n * Z.gcd m n = k)%Z)
      by (intros k [q ->]; now rewrite Z.div_mul).
    rewrite !undone; auto using Z.gcd_divide_l, Z.gcd_divide_r, IZR_le, Z.gcd_nonneg.
Qed.

Global Opaque real.
#[export] Hint Rewrite real_0 real_1 real_of_Z real_add real_sub real_mul real_opp real_abs : values.
Ltac evaluate := autorewrite with values.
Tactic Notation "evaluate" "in" hyp(H) := autorewrite with values in H.

(** ** Polynomials

    A point is a list of reals, continued by zeros. [Node p q] is p + x * q, where x is the first variable, and p is
    a polynomial in the later ones. *)

Inductive horner := Zero | Const (c : bigZ) | Node (p q : horner).

Fixpoint at_point (h : horner) (x : list R) : R :=
  match h with
  | Zero => 0
  | Const c => real c
  | Node p q => at_point p (tl x) + hd 0 x * at_point q x
  end.

(** These two constructors drop zeros, so that a polynomial that vanishes is [Zero]. *)
Definition const (c : bigZ) : horner := if (c =? 0)%bigZ then Zero else Const c.

Definition node (p q : horner) : horner :=
  match q, p with Zero, (Zero | Const _) => p | _, _ => Node p q end.

Lemma const_value c x : at_point (const c) x = real c.
Proof. unfold const. destruct (real_eqb c 0%bigZ) as [-> |]; now evaluate. Qed.

Lemma node_value p q x : at_point (node p q) x = at_point p (tl x) + hd 0 x * at_point q x.
Proof. destruct q, p; cbn [node at_point]; ring. Qed.

Fixpoint shift (c : bigZ) (h : horner) : horner :=
  match h with Zero => Const c | Const d => const (c + d)%bigZ | Node p q => Node (shift c p) q end.

Fixpoint plus (g h : horner) : horner :=
  match g, h with
  | Zero, _ => h
  | _, Zero => g
  | Const c, _ => shift c h
  | _, Const c => shift c g
  | Node p q, Node r s => node (plus p r) (plus q s)
  end.

Fixpoint map_coefficients (f : bigZ -> bigZ) (h : horner) : horner :=
  match h with
  | Zero => Zero
  | Const c => Const (f c)
  | Node p q => Node (map_coefficients f p) (map_coefficients f q)
  end.

Definition scale (c : bigZ) (h : horner) : horner :=
  if (c =? 1)%bigZ then h else map_coefficients (BigZ.mul c) h.

(** Apply f to the coefficient of each power of the first variable. *)
Definition map_powers (f : horner -> horner) : horner -> horner :=
  fix go h := match h with Zero => Zero | Const _ => node (f h) Zero | Node p q => node (f p) (go q) end.

Fixpoint times (g h : horner) : horner :=
  match g, h with
  | Zero, _ | _, Zero => Zero
  | Const c, _ => scale c h
  | _, Const c => scale c g
  | Node p q, _ => plus (map_powers (times p) h) (node Zero (times q h))
  end.

(** The same polynomial in later variables: the first n are skipped. *)
Fixpoint skip (n : nat) (h : horner) : horner := match n with O => h | S n => node (skip n h) Zero end.

Lemma shift_value c h : forall x, at_point (shift c h) x = real c + at_point h x.
Proof. induction h; intros; cbn [shift at_point]; rewrite ?const_value, ?real_add, ?IHh1; ring. Qed.

Lemma plus_value g : forall h x, at_point (plus g h) x = at_point g x + at_point h x.
Proof.
  induction g; intros [] x; cbn [plus]; rewrite ?shift_value, ?node_value, ?IHg1, ?IHg2; cbn [at_point]; ring.
Qed.

Lemma map_coefficients_value f k : (forall c, real (f c) = k * real c) ->
  forall h x, at_point (map_coefficients f h) x = k * at_point h x.
Proof. intros linear h. induction h; intros; cbn [map_coefficients at_point]; rewrite ?linear, ?IHh1, ?IHh2; ring. Qed.

Lemma scale_value c h x : at_point (scale c h) x = real c * at_point h x.
Proof.
  unfold scale. destruct (real_eqb c 1%bigZ) as [-> | _].
  - evaluate. ring.
  - apply map_coefficients_value, real_mul.
Qed.

Lemma map_powers_value f k x : (forall h, at_point (f h) (tl x) = k * at_point h (tl x)) ->
  forall h, at_point (map_powers f h) x = k * at_point h x.
Proof.
  intros linear h. induction h; cbn [map_powers]; rewrite ?node_value, ?linear, ?IHh2; cbn [at_point]; ring.
Qed.

Lemma times_value g : forall h x, at_point (times g h) x = at_point g x * at_point h x.
Proof.
  induction g as [| | p IHp q IHq]; intros [] x; cbn [times]; rewrite ?scale_value; try (cbn [at_point]; ring).
  rewrite plus_value, node_value, IHq, (map_powers_value _ (at_point p (tl x))) by auto. cbn [at_point]. ring.
Qed.

Lemma skip_value n h : forall x, at_point (skip n h) x = at_point h (skipn n x).
Proof.
  induction n; intros x; [reflexivity |]. cbn [skip]. rewrite node_value, IHn.
  destruct x; cbn [tl skipn at_point]; rewrite ?skipn_nil; ring.
Qed.

#[export] Hint Rewrite const_value node_value plus_value scale_value times_value skip_value : values.
