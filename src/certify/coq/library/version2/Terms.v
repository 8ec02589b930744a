(** * Terms: the expressions that the checker computes with *)

(** The real numbers that [Root k] stands for. No test sees them: a test has only what is [known] of them. *)
Class world := { constant : nat -> R }.

(** A point gives a value to each variable [X i] and to each coefficient [C j] of the approximant. *)
Inductive name := X (i : nat) | C (j : nat).
Definition point := name -> R.

Definition same_name (v w : name) : bool := match v, w with X i, X j | C i, C j => i =? j | _, _ => false end.
Definition update (x : point) (v : name) (t : R) : point := fun w => if same_name w v then t else x w.

Lemma same_name_spec v w : reflect (v = w) (same_name v w).
Proof. destruct v as [i | i], w as [j | j]; cbn; try destruct (Nat.eqb_spec i j); constructor; congruence. Qed.

Lemma update_here x v t : update x v t v = t.
Proof. unfold update. now destruct (same_name_spec v v). Qed.

Lemma update_itself x v : update x v (x v) = x.
Proof. extensionality w. unfold update. now destruct (same_name_spec w v) as [-> |]. Qed.

Lemma update_twice x v s t : update (update x v s) v t = update x v t.
Proof. extensionality w. unfold update. now destruct (same_name w v). Qed.

(** [Flat k n] is the power 1 + (k + 1) / (n + 1), which has a derivative at 0 too. *)
Inductive function :=
  Inv | Abs | Sign | Ramp (n : nat) | Radical (n : nat) | Exp | Ln | Sin | Cos | Atan | Flat (k n : nat).

Definition radical (n : nat) (u : R) : R := if Rle_dec u 0 then 0 else Rpower u (/ INR n).

Definition applied (f : function) (u : R) : R :=
  match f with
  | Inv => / u | Abs => Rabs u | Sign => sign u | Ramp n => Rmax u 0 ^ n | Radical n => radical n u
  | Exp => exp u | Ln => ln u | Sin => sin u | Cos => cos u | Atan => atan u
  | Flat k n => radical (S n) u ^ (S n + S k)
  end.

Lemma radical_nonnegative n u : 0 <= radical n u.
Proof. unfold radical. destruct (Rle_dec u 0); [lra | apply Rlt_le, exp_pos]. Qed.

Lemma radical_of_positive n u : 0 < u -> radical n u = exp (/ INR n * ln u).
Proof. unfold radical. destruct (Rle_dec u 0); [lra | reflexivity]. Qed.

Lemma radical_of_negative n u : u <= 0 -> radical n u = 0.
Proof. unfold radical. destruct (Rle_dec u 0); lra. Qed.

Lemma radical_power n u : n <> O -> 0 <= u -> radical n u ^ n = u.
Proof.
  intros nonzero [positive | <-]; [| rewrite radical_of_negative by lra; apply pow_i; lia].
  unfold radical. destruct (Rle_dec u 0); [lra |].
  rewrite <- Rpower_pow, Rpower_mult, Rinv_l by (apply exp_pos || now apply not_0_INR). now apply Rpower_1.
Qed.

Lemma radical_increasing n u v : u <= v -> radical n u <= radical n v.
Proof.
  intros ordered. generalize (radical_nonnegative n v). unfold radical.
  destruct (Rle_dec u 0), (Rle_dec v 0); try lra. intros _. apply Rle_Rpower_l; [| lra].
  destruct (pos_INR n) as [?%Rinv_0_lt_compat | <-]; rewrite ?Rinv_0; lra.
Qed.

Lemma radical_2 u : radical 2 u = sqrt u.
Proof.
  unfold radical. destruct (Rle_dec u 0); [now rewrite sqrt_neg_0 |].
  replace (INR 2) with 2 by (cbn; lra). apply Rpower_sqrt. lra.
Qed.

Inductive term :=
  | Num (n d : bigZ) | Var (v : name) | Root (k : nat) | Pi
  | Neg (a : term) | Add (a b : term) | Mul (a b : term) | Pow (a : term) (n : nat) | Call (f : function) (a : term).

Definition Whole (n : bigZ) : term := Num n 1.
Definition Sub (a b : term) : term := Add a (Neg b).
Definition of_nat (n : nat) : bigZ := BigZ.of_Z (Z.of_nat n).

Lemma real_of_nat n : real (of_nat n) = INR n.
Proof. unfold of_nat. now rewrite real_of_Z, INR_IZR_INZ. Qed.

Lemma real_2 : real 2%bigZ = 2.
Proof. exact (real_of_Z 2). Qed.

Fixpoint mentions (wanted : name -> bool) (e : term) : bool :=
  match e with
  | Var v => wanted v
  | Num _ _ | Root _ | Pi => false
  | Neg a | Pow a _ | Call _ a => mentions wanted a
  | Add a b | Mul a b => if mentions wanted a then true else mentions wanted b
  end.

Definition varies (v : name) : term -> bool := mentions (fun w => same_name w v).
Definition is_constant (e : term) : bool := negb (mentions (fun _ => true) e).

Fixpoint replaced (s : name -> term) (e : term) : term :=
  match e with
  | Var v => s v
  | Num _ _ | Root _ | Pi => e
  | Neg a => Neg (replaced s a)
  | Add a b => Add (replaced s a) (replaced s b)
  | Mul a b => Mul (replaced s a) (replaced s b)
  | Pow a n => Pow (replaced s a) n
  | Call f a => Call f (replaced s a)
  end.

Definition put (v : name) (a : term) : term -> term := replaced (fun w => if same_name w v then a else Var w).

Definition same_function (f g : function) : bool :=
  match f, g with
  | Inv, Inv | Abs, Abs | Sign, Sign | Exp, Exp | Ln, Ln | Sin, Sin | Cos, Cos | Atan, Atan => true
  | Ramp m, Ramp n | Radical m, Radical n => m =? n
  | _, _ => false
  end.

Lemma same_function_sound f g : same_function f g = true -> f = g.
Proof. destruct f, g; try easy; now intros ->%Nat.eqb_eq. Qed.

Fixpoint same (e g : term) : bool :=
  match e, g with
  | Num m d, Num n e => (m =? n)%bigZ &&& (d =? e)%bigZ
  | Var v, Var w => same_name v w
  | Root j, Root k => j =? k
  | Pi, Pi => true
  | Neg a, Neg b => same a b
  | Add a b, Add c d | Mul a b, Mul c d => same a c &&& same b d
  | Pow a m, Pow b n => (m =? n) &&& same a b
  | Call f a, Call g b => same_function f g &&& same a b
  | _, _ => false
  end.

(** Sums and products that drop a 0 or a 1, so that derivatives stay short. *)
Definition is_0 (e : term) : bool := match e with Num n _ => (n =? 0)%bigZ | _ => false end.
Definition negated (a : term) : term := if is_0 a then a else Neg a.
Definition summed (a b : term) : term := if is_0 a then b else if is_0 b then a else Add a b.
Definition product (a b : term) : term :=
  if is_0 a then a else if is_0 b then b else if same a (Whole 1) then b else if same b (Whole 1) then a else Mul a b.

Definition raised (a : term) (k : nat) : term :=
  match a with Call (Radical (S n)) u => if S n <? k then Call (Flat (k - S (S n)) n) u else Pow a k | _ => Pow a k end.

(** A claim is that a term is positive, or with [false] that it is >= 0. *)
Definition claim : Type := bool * term.
Definition has_sign (strict : bool) (v : R) : Prop := if strict then 0 < v else 0 <= v.
Definition contrary (g : claim) : claim := (negb (fst g), Neg (snd g)).

Lemma has_sign_strictly strict v : 0 < v -> has_sign strict v.
Proof. destruct strict; cbn; lra. Qed.

Section Meaning.
Context {W : world}.

Fixpoint meaning (e : term) (x : point) : R :=
  match e with
  | Num n d => real n / real d
  | Var v => x v
  | Root k => constant k
  | Pi => PI
  | Neg a => - meaning a x
  | Add a b => meaning a x + meaning b x
  | Mul a b => meaning a x * meaning b x
  | Pow a n => meaning a x ^ n
  | Call f a => applied f (meaning a x)
  end.

(** Where the laws of quotients and roots hold. *)
Fixpoint lawful (e : term) (x : point) : Prop :=
  match e with
  | Num _ _ | Var _ | Root _ | Pi => True
  | Neg a | Pow a _ => lawful a x
  | Add a b | Mul a b => lawful a x /\ lawful b x
  | Call f a =>
      lawful a x /\ match f with Inv => meaning a x <> 0 | Radical n => n <> O /\ 0 <= meaning a x | _ => True end
  end.

Definition holds (g : claim) (x : point) : Prop := has_sign (fst g) (meaning (snd g) x).
Definition all_positive (l : list term) (x : point) : Prop := forall g, In g l -> 0 < meaning g x.

Lemma all_positive_app l m x : all_positive (l ++ m) x <-> all_positive l x /\ all_positive m x.
Proof. unfold all_positive. rewrite <- !Forall_forall. apply Forall_app. Qed.

Lemma contrary_sound g x : holds g x -> holds (contrary g) x -> False.
Proof. destruct g as [[] e]; cbn; lra. Qed.

Lemma whole_meaning n x : meaning (Whole n) x = real n.
Proof. cbn [meaning Whole]. evaluate. field. Qed.

Lemma unmentioned wanted e x y : mentions wanted e = false -> (forall v, wanted v = false -> x v = y v) ->
  meaning e x = meaning e y.
Proof.
  intros absent agree. induction e; cbn [mentions meaning] in *; try destruct (mentions wanted e1); try discriminate.
  all: rewrite ?IHe, ?IHe1, ?IHe2; auto.
Qed.

Lemma unvaried v e x t : varies v e = false -> meaning e (update x v t) = meaning e x.
Proof. intros absent. apply (unmentioned _ _ _ _ absent). unfold update. now intros w ->. Qed.

Lemma constant_meaning e x y : is_constant e = true -> meaning e x = meaning e y.
Proof. intros absent%negb_true_iff. now apply (unmentioned _ _ _ _ absent). Qed.

Lemma replaced_meaning s e x : meaning (replaced s e) x = meaning e (fun v => meaning (s v) x).
Proof. induction e; cbn [replaced meaning]; congruence. Qed.

Lemma put_meaning v a e x : meaning (put v a e) x = meaning e (update x v (meaning a x)).
Proof.
  unfold put. rewrite replaced_meaning. f_equal. extensionality w. unfold update. now destruct (same_name w v).
Qed.

Lemma same_sound x e : forall g, same e g = true -> meaning e x = meaning g x.
Proof.
  induction e; intros []; try discriminate; cbn [same meaning]; try intros [first second]%both_true.
  - destruct (real_eqb n n0), (real_eqb d d0); congruence.
  - destruct (same_name_spec v v0); congruence.
  - now intros ->%Nat.eqb_eq.
  - reflexivity.
  - now intros ->%IHe.
  - now rewrite (IHe1 _ first), (IHe2 _ second).
  - now rewrite (IHe1 _ first), (IHe2 _ second).
  - apply Nat.eqb_eq in first as ->. now rewrite (IHe _ second).
  - apply same_function_sound in first as ->. now rewrite (IHe _ second).
Qed.

Lemma is_0_sound e x : is_0 e = true -> meaning e x = 0.
Proof.
  destruct e; try discriminate. cbn [is_0 meaning]. destruct (real_eqb n 0%bigZ) as [-> |]; [evaluate; lra | easy].
Qed.

Lemma negated_meaning a x : meaning (negated a) x = - meaning a x.
Proof. unfold negated. destruct (is_0 a) eqn:zero; [rewrite (is_0_sound _ _ zero); ring | reflexivity]. Qed.

Lemma summed_meaning a b x : meaning (summed a b) x = meaning a x + meaning b x.
Proof.
  unfold summed. destruct (is_0 a) eqn:zero_a; [rewrite (is_0_sound _ _ zero_a); ring |].
  destruct (is_0 b) eqn:zero_b; [rewrite (is_0_sound _ _ zero_b); ring | reflexivity].
Qed.

Lemma product_meaning a b x : meaning (product a b) x = meaning a x * meaning b x.
Proof.
  unfold product. destruct (is_0 a) eqn:zero_a; [rewrite (is_0_sound _ _ zero_a); ring |].
  destruct (is_0 b) eqn:zero_b; [rewrite (is_0_sound _ _ zero_b); ring |].
  destruct (same a _) eqn:one_a; [rewrite (same_sound _ _ _ one_a), whole_meaning, real_1; ring |].
  destruct (same b _) eqn:one_b; [rewrite (same_sound _ _ _ one_b), whole_meaning, real_1; ring | reflexivity].
Qed.

Lemma raised_meaning a k x : meaning (raised a k) x = meaning a x ^ k.
Proof.
  destruct a as [| | | | | | | | [| | | | [| n] | | | | | |] u]; try reflexivity. cbn [raised].
  destruct (Nat.ltb_spec (S n) k); [cbn [meaning applied]; f_equal; lia | reflexivity].
Qed.
End Meaning.

(** The tactic [compute_meaning] takes the meaning of a term apart. *)
Ltac meaning_step :=
  progress (cbn [meaning applied Sub fst snd] in *;
            rewrite ?whole_meaning, ?negated_meaning, ?summed_meaning, ?product_meaning, ?raised_meaning, ?put_meaning,
              ?real_of_nat, ?real_0, ?real_1, ?real_2 in *).
Ltac compute_meaning := repeat meaning_step.
