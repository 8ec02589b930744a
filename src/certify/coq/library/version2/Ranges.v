(** * What the tests are told, and the range of a term *)

(** [known] has an interval for each [Root k], and a polynomial in [X 0] that it is a root of. The rest is advice: the
    length of the numbers, and the order of Taylor expansions. *)
Class setting := Setting { bits : nat; working : precision; order : nat; known : list (interval * term) }.

Class faithful {W : world} (told : setting) : Prop := known_sound : forall k A q, nth_error known k = Some (A, q) ->
  encloses A (constant k) /\ forall x, lawful q x /\ meaning q (update x (X 0) (constant k)) = 0.

(** A polynomial in any arithmetic, such as that of intervals, by Horner's rule. *)
Section Arithmetic.
Context {T : Type} (integer : bigZ -> T) (added multiplied : T -> T -> T).

Fixpoint evaluated (l : list T) (h : horner) : T :=
  match h with
  | Zero => integer 0
  | Const c => integer c
  | Node p Zero => evaluated (tl l) p
  | Node p q => added (evaluated (tl l) p) (multiplied (hd (integer 0) l) (evaluated l q))
  end.

Lemma evaluated_sound (stands : T -> R -> Prop) : (forall c, stands (integer c) (real c)) ->
  (forall A B a b, stands A a -> stands B b -> stands (added A B) (a + b)) ->
  (forall A B a b, stands A a -> stands B b -> stands (multiplied A B) (a * b)) ->
  forall h l x, Forall2 stands l x -> stands (evaluated l h) (at_point h x).
Proof.
  intros integers sums products. assert (stands (integer 0) 0) by (rewrite <- real_0; auto).
  induction h as [| | p IHp q IHq]; intros l x each; cbn [evaluated at_point]; auto.
  assert (Forall2 stands (tl l) (tl x) /\ stands (hd (integer 0) l) (hd 0 x)) as [] by (destruct each; cbn; auto).
  specialize (IHq _ _ each). destruct q; auto. cbn [at_point]. rewrite Rmult_0_r, Rplus_0_r. auto.
Qed.
End Arithmetic.

Lemma Forall2_maps {A B D} (related : B -> D -> Prop) (f : A -> B) (g : A -> D) l :
  (forall a, related (f a) (g a)) -> Forall2 related (map f l) (map g l).
Proof. induction l; constructor; auto. Qed.

Section Ranges.
Context {W : world} {told : setting} {F : faithful told}.

(** The variable [X 0] lies in A. *)
Fixpoint range_on (A : interval) (e : term) : interval :=
  match e with
  | Num n d => if (d =? 1)%bigZ then exactly n else i_div working (exactly n) (exactly d)
  | Var (X 0) => A
  | Var _ => everything
  | Root k => match nth_error known k with Some (B, _) => B | None => everything end
  | Pi => i_pi working
  | Neg a => i_neg (range_on A a)
  | Add a b => i_add working (range_on A a) (range_on A b)
  | Mul a b => i_mul working (range_on A a) (range_on A b)
  | Pow a n => i_pow working (range_on A a) n
  | Call f a => i_applied working f (range_on A a)
  end.

Definition range : term -> interval := range_on everything.
Definition horner_range : list interval -> horner -> interval := evaluated exactly (i_add working) (i_mul working).

Lemma range_on_sound A e x : encloses A (x (X 0)) -> encloses (range_on A e) (meaning e x).
Proof.
  intros within. induction e as [n d | [[] |] | k | | | | | |]; cbn [range_on meaning].
  all: auto using i_applied_sound with enclosures.
  - destruct (real_eqb d 1%bigZ) as [-> |]; [replace (_ / _) with (real n) by (evaluate; lra) |]; auto with enclosures.
  - destruct (nth_error known k) as [[] |] eqn:found; [apply (known_sound _ _ _ found) | apply everything_sound].
Qed.

Lemma range_sound e x : encloses (range e) (meaning e x).
Proof. apply range_on_sound, everything_sound. Qed.

Lemma horner_range_sound h l x : Forall2 encloses l x -> encloses (horner_range l h) (at_point h x).
Proof. apply evaluated_sound; auto with enclosures. Qed.
End Ranges.
