(** * Derivatives of terms

    A term has the derivative that the usual rules give, wherever its guards are positive. *)

Definition outer_slope (f : function) (a : term) : term :=
  match f with
  | Inv => Neg (Pow (Call Inv a) 2)
  | Abs => Call Sign a
  | Sign | Ramp 0 => Whole 0
  | Ramp 1 => Mul (Num 1 2) (Add (Whole 1) (Call Sign a))
  | Ramp (S n) => Mul (Whole (of_nat (S n))) (Call (Ramp n) a)
  | Radical n => Mul (Num 1 (of_nat n)) (Mul (Call f a) (Call Inv a))
  | Exp => Call Exp a
  | Ln => Call Inv a
  | Sin => Call Cos a
  | Cos => Neg (Call Sin a)
  | Atan => Call Inv (Add (Whole 1) (Pow a 2))
  | Flat k n => Mul (Num (of_nat (S n + S k)) (of_nat (S n))) (raised (Call (Radical (S n)) a) (S k))
  end.

Definition critical (f : function) (a : term) : list term :=
  match f with Inv | Abs | Sign | Ramp 1 => [Call Abs a] | Radical _ | Ln => [a] | _ => [] end.

Fixpoint derivative (v : name) (e : term) : term :=
  match e with
  | Var w => Whole (if same_name w v then 1 else 0)
  | Num _ _ | Root _ | Pi => Whole 0
  | Neg a => negated (derivative v a)
  | Add a b => summed (derivative v a) (derivative v b)
  | Mul a b => summed (product (derivative v a) b) (product a (derivative v b))
  | Pow a n => product (derivative v a) (product (Whole (of_nat n)) (Pow a (pred n)))
  | Call f a => if varies v a then product (derivative v a) (outer_slope f a) else Whole 0
  end.

Fixpoint guards (v : name) (e : term) : list term :=
  match e with
  | Num _ _ | Var _ | Root _ | Pi => []
  | Neg a | Pow a _ => guards v a
  | Add a b | Mul a b => guards v a ++ guards v b
  | Call f a => if varies v a then guards v a ++ critical f a else []
  end.

(** A function has the derivative of any other that it equals on the same side of 0. *)
Lemma derivable_beside_0 (f g : R -> R) u l : u <> 0 -> (forall t, 0 < t * u -> g t = f t) ->
  is_derive g u l -> derivable_pt_lim f u l.
Proof.
  intros nonzero agree slope. apply is_derive_Reals, (is_derive_ext_loc g); [| assumption].
  exists (mkposreal _ (Rabs_pos_lt _ nonzero)). intros t near. change (Rabs (t - u) < Rabs u) in near.
  apply agree. revert near. split_Rabs; nra.
Qed.

Lemma ramp_slope n u : derivable_pt_lim (fun t => Rmax t 0 ^ S (S n)) u (INR (S (S n)) * Rmax u 0 ^ S n).
Proof.
  destruct (Rtotal_order u 0) as [| [-> |]].
  - apply (derivable_beside_0 _ (fun _ => 0)); [lra | intros; rewrite Rmax_right by nra; cbn; ring |].
    rewrite Rmax_right by lra. auto_derive; [easy | cbn [pow]; lra].
  - intros e positive. exists (mkposreal _ (Rmin_pos _ _ positive Rlt_0_1)). cbn [pos].
    intros h nonzero [? ?]%Rmin_Rgt_l. rewrite Rplus_0_l, (Rmax_right 0 0) by lra. unfold Rmax.
    destruct (Rle_dec h 0); [replace (_ - _) with 0 by (cbn [pow]; now field); now rewrite Rabs_R0 |].
    replace (_ - _) with (h * h ^ n) by (cbn [pow]; now field). rewrite Rabs_pos_eq in * |- by lra.
    assert (0 < h ^ n <= 1) by (split; [apply pow_lt | rewrite <- (pow1 n); apply pow_incr]; lra).
    rewrite Rabs_pos_eq; nra.
  - apply (derivable_beside_0 _ (fun t => t ^ S (S n))); [lra | intros; now rewrite Rmax_left by nra |].
    rewrite Rmax_left by lra. apply is_derive_Reals, derivable_pt_lim_pow.
Qed.

Lemma flat_slope k n u : n <> O ->
  derivable_pt_lim (fun t => radical n t ^ (n + S k)) u (INR (n + S k) / INR n * radical n u ^ S k).
Proof.
  intros nonzero. pose proof (not_0_INR _ nonzero).
  assert (split : forall t, 0 <= t -> radical n t ^ (n + S k) = t * radical n t ^ S k)
    by (intros; now rewrite pow_add, radical_power).
  assert (vanishes : forall t m, t <= 0 -> (0 < m)%nat -> radical n t ^ m = 0)
    by (intros; rewrite radical_of_negative by assumption; now apply pow_i).
  destruct (Rtotal_order u 0) as [| [-> |]].
  - apply (derivable_beside_0 _ (fun _ => 0)); [lra | intros; rewrite vanishes; nra || lia |].
    rewrite vanishes by (lra || lia). auto_derive; [easy | lra].
  - intros e positive. set (r := Rmin (e / 2) 1). assert (0 < r) by (apply Rmin_pos; lra).
    exists (mkposreal (r ^ n) (pow_lt r n H0)). cbn [pos]. intros h ? small.
    rewrite Rplus_0_l, !(vanishes 0), Rmult_0_r, !Rminus_0_r by (lra || lia).
    destruct (Rle_dec h 0); [rewrite vanishes by (lra || lia); split_Rabs; lra |].
    rewrite split by lra. replace (_ / h) with (radical n h * radical n h ^ k) by (cbn [pow]; now field).
    assert (radical n h <= r).
    { apply Rnot_lt_le. intros ?. assert (r ^ n <= radical n h ^ n) by (apply pow_incr; lra).
      rewrite radical_power in * by (assumption || lra). revert small. split_Rabs; lra. }
    pose proof (radical_nonnegative n h). assert (r <= e / 2 /\ r <= 1) by (split; [apply Rmin_l | apply Rmin_r]).
    assert (0 <= radical n h ^ k <= 1) by (split; [apply pow_le | rewrite <- (pow1 k); apply pow_incr]; lra).
    rewrite Rabs_pos_eq; nra.
  - apply (derivable_beside_0 _ (fun t => t * exp (/ INR n * ln t) ^ S k)); [lra | |].
    + intros. now rewrite split, radical_of_positive by nra.
    + rewrite radical_of_positive, plus_INR by assumption. auto_derive; [assumption |].
      change (match k with O => 1 | S _ => INR k + 1 end) with (INR (S k)). cbn [pow]. field. split; lra.
Qed.

Section Calculus.
Context {W : world}.

Lemma outer_slope_sound f a x : all_positive (critical f a) x ->
  derivable_pt_lim (applied f) (meaning a x) (meaning (outer_slope f a) x).
Proof.
  intros regular.
  assert (first : match critical f a with g :: _ => 0 < meaning g x | [] => True end)
    by (destruct (critical f a); [| apply regular; left]; easy).
  clear regular. destruct f as [| | | [| [| n]] | n | | | | | | k n]; cbn [critical outer_slope] in *; unfold applied.
  all: compute_meaning; revert first; generalize (meaning a x); intros u ?.
  1-3, 5: assert (u < 0 \/ 0 < u) as [|] by (split_Rabs; lra); rewrite ?sign_eq_m1, ?sign_eq_1 by assumption.
  1, 2: apply is_derive_Reals; auto_derive; [| field]; lra.
  - apply (derivable_beside_0 _ (fun t => - t)); [lra | intros; split_Rabs; nra | now auto_derive].
  - apply (derivable_beside_0 _ (fun t => t)); [lra | intros; split_Rabs; nra | now auto_derive].
  - apply (derivable_beside_0 _ (fun _ => -1)); [lra | intros; now rewrite sign_eq_m1 by nra | now auto_derive].
  - apply (derivable_beside_0 _ (fun _ => 1)); [lra | intros; now rewrite sign_eq_1 by nra | now auto_derive].
  - apply (derivable_beside_0 _ (fun _ => 0)); [lra | intros; rewrite Rmax_right; nra | auto_derive; lra].
  - apply (derivable_beside_0 _ (fun t => t)); [lra | intros; rewrite Rmax_left; nra | auto_derive; lra].
  - apply derivable_pt_lim_const.
  - apply ramp_slope.
  - apply (derivable_beside_0 _ (fun t => exp (/ INR n * ln t))); [lra | intros; now rewrite radical_of_positive
      by nra |].
    rewrite radical_of_positive by assumption. auto_derive; [assumption | unfold Rdiv; ring].
  - apply derivable_pt_lim_exp.
  - now apply derivable_pt_lim_ln.
  - apply derivable_pt_lim_sin.
  - apply derivable_pt_lim_cos.
  - apply derivable_pt_lim_atan.
  - now apply flat_slope.
Qed.

Lemma derivative_sound v x t e : all_positive (guards v e) (update x v t) ->
  derivable_pt_lim (fun s => meaning e (update x v s)) t (meaning (derivative v e) (update x v t)).
Proof.
  induction e as [| w | | | a IH | a IHa b IHb | a IHa b IHb | a IH n | f a IH]; cbn [guards derivative].
  all: try destruct (varies v a) eqn:varying; rewrite ?all_positive_app; intros regular; compute_meaning.
  all: try apply derivable_pt_lim_const.
  all: try exact (derivable_pt_lim_opp _ _ _ (IH regular)).
  all: try exact (derivable_pt_lim_plus _ _ _ _ _ (IHa (proj1 regular)) (IHb (proj2 regular))).
  all: try exact (derivable_pt_lim_mult _ _ _ _ _ (IHa (proj1 regular)) (IHb (proj2 regular))).
  2, 3: rewrite Rmult_comm; exact (derivable_pt_lim_comp _ _ _ _ _ (IH regular) (derivable_pt_lim_pow _ n)).
  - unfold update. destruct (same_name w v); evaluate; [apply derivable_pt_lim_id | apply derivable_pt_lim_const].
  - rewrite Rmult_comm.
    exact (derivable_pt_lim_comp _ _ _ _ _ (IH (proj1 regular)) (outer_slope_sound _ _ _ (proj2 regular))).
  - apply is_derive_Reals, (is_derive_ext (fun _ => applied f (meaning a x))); [| now auto_derive].
    intros s. now rewrite unvaried.
Qed.

Lemma meaning_continuous v x t e : all_positive (guards v e) (update x v t) ->
  continuity_pt (fun s => meaning e (update x v s)) t.
Proof. intros slope%derivative_sound. apply derivable_continuous_pt. eexists. exact slope. Qed.

Lemma stay_positive v x l : all_positive l x -> all_positive (flat_map (guards v) l) x ->
  locally (x v) (fun t => all_positive l (update x v t)).
Proof.
  induction l as [| g l IH]; [intros; now apply filter_forall |]. cbn [flat_map].
  intros [first later]%(all_positive_app [g]) [regular rest]%all_positive_app.
  rewrite <- (update_itself x v) in regular. apply meaning_continuous, continuity_pt_filterlim in regular.
  assert (near : locally (x v) (fun t => 0 < meaning g (update x v t))).
  { apply (regular (fun y => 0 < y)), open_gt. rewrite update_itself. apply first. now left. }
  generalize (filter_and _ _ near (IH later rest)). apply filter_imp. intros t [? ?] h [<- | ?]; auto.
Qed.
End Calculus.
