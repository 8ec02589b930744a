(** * Families of conjugate roots, and sums over them *)

(** ** The sum over all the roots

    [has_top n c F] says that F is a polynomial function of degree at most n, in which t^n has the coefficient c. *)

Fixpoint has_top (n : nat) (c : R) (F : R -> R) : Prop :=
  match n with
  | O => forall t, F t = c
  | S n => exists b G, has_top n c G /\ forall t, F t = b + t * G t
  end.

Lemma has_top_ext n c d F G : has_top n c F -> d = c -> (forall t, G t = F t) -> has_top n d G.
Proof.
  intros top -> same. destruct n; cbn in *; [congruence |].
  destruct top as (b & H & ? & ?). exists b, H. split; congruence.
Qed.

Lemma has_top_zero n : has_top n 0 (fun _ => 0).
Proof. induction n; cbn; auto. exists 0, (fun _ => 0). split; [assumption | intros; ring]. Qed.

Lemma has_top_linear k n : forall c d F G, has_top n c F -> has_top n d G ->
  has_top n (k * c + d) (fun t => k * F t + G t).
Proof.
  induction n; cbn; intros c d F G; [congruence |]. intros (a & F' & ? & HF) (b & G' & ? & HG).
  exists (k * a + b), (fun t => k * F' t + G' t). split; [auto | intros; rewrite HF, HG; ring].
Qed.

Lemma has_top_factor r n : forall c F, has_top (S n) c F ->
  exists G, has_top n c G /\ forall t, F t = F r + (t - r) * G t.
Proof.
  induction n; intros c F (b & G & top & HF).
  - exists G. split; [assumption |]. intros t. rewrite (HF t), (HF r), (top t), (top r). ring.
  - destruct (IHn _ _ top) as (H & ? & HG). exists (fun t => G r + t * H t). split.
    + exists (G r), H. auto.
    + intros. rewrite !HF, (HG t). ring.
Qed.

Lemma too_many_roots roots : NoDup roots -> forall n c F, length roots = S n -> has_top n c F ->
  (forall r, In r roots -> F r = 0) -> c = 0.
Proof.
  induction 1 as [| r roots fresh _ IH]; intros n c F [= count] top vanishes. destruct n.
  - rewrite <- (top r). apply vanishes. now left.
  - destruct (has_top_factor r _ _ _ top) as (G & top_G & factored). apply (IH n c G count top_G).
    intros s is_root. specialize (factored s). rewrite !vanishes in factored by (cbn; auto).
    destruct (Rmult_integral (s - r) (G s)); try lra. replace s with r in is_root by lra. contradiction.
Qed.

(** Lagrange's formula. Let q be monic with the n + 1 distinct roots, and D its difference quotient, so that
    D r r = q'(r). If H has degree at most n and equals g * q' at the roots, then its top coefficient is the sum of g:
    for H less the sum of g(r) * D(t, r) has too many roots. *)
Lemma sum_over_roots roots n (D : R -> R -> R) g H c : NoDup roots -> length roots = S n ->
  (forall r, has_top n 1 (fun t => D t r)) -> (forall s r, In s roots -> In r roots -> s <> r -> D s r = 0) ->
  has_top n c H -> (forall r, In r roots -> H r = g r * D r r) -> c = total roots g.
Proof.
  intros distinct count monic apart top agrees.
  assert (interpolant : forall l, has_top n (total l g) (fun t => total l (fun r => g r * D t r))).
  { induction l as [| r l IH]; [apply has_top_zero |].
    apply (has_top_ext _ _ _ _ _ (has_top_linear (g r) _ _ _ _ _ (monic r) IH)); cbn [total]; intros; ring. }
  enough (-1 * c + total roots g = 0) by lra.
  apply (too_many_roots _ distinct _ _ _ count (has_top_linear (-1) _ _ _ _ _ top (interpolant roots))).
  intros s is_root. rewrite agrees by assumption. specialize (fun r => apart s r is_root).
  destruct (in_split _ _ is_root) as (before & after & ->). apply NoDup_remove_2 in distinct.
  rewrite total_app. cbn [total]. rewrite !total_zero; [ring | |].
  all: intros r ?; rewrite apart; [ring | auto with datatypes | intros ->; auto with datatypes].
Qed.

(** The coefficient of the n-th power of the first variable, if there is no higher power. *)
Definition top_coefficient (n : nat) (P : poly) : option poly :=
  if degree_in 0 (numerator P) <=? n then Some (Over (coefficient n (numerator P)) (denominator P)) else None.

Lemma top_coefficient_sound n P C rest : top_coefficient n P = Some C ->
  has_top n (value C rest) (fun t => value P (t :: rest)).
Proof.
  unfold top_coefficient, value. destruct (Nat.leb_spec (degree_in 0 (numerator P)) n) as [low |]; intros [= <-].
  cbn [numerator denominator]. generalize (/ real (denominator P)). intros k. revert low. generalize (numerator P).
  induction n; intros h low.
  - destruct h as [| | p []]; cbn in low; try lia; intros t; cbn [coefficient at_point hd tl]; ring.
  - exists (at_point (coefficient 0 h) rest * k). destruct h as [| c | p q]; cbn [coefficient at_point hd tl].
    1, 2: exists (fun _ => 0); rewrite Rmult_0_l; split; [apply has_top_zero | intros; ring].
    eexists. split; [apply IHn; destruct q; cbn in *; lia | intros; cbn beta; ring].
Qed.

(** ** A family: all the roots of a monic polynomial in t over the field, one in each ball *)

Record family := Family { equation : poly; places : list ball }.

Fixpoint increasing (l : list ball) : bool :=
  match l with
  | [] => true
  | A :: later => every (fun B => positive_on [] (sub (left_end B) (right_end A))) later &&& increasing later
  end.

Definition is_family (K : field) (F : family) : bool :=
  every (fun B => changes_sign [place K] B (equation F)) (places F) &&& increasing (places F) &&&
  match length (places F) with
  | O => false
  | S n => match top_coefficient n (slope (equation F)) with Some C => equal C one | None => false end
  end.

Definition roots (K : field) (F : family) : list R := map (fun B => root_in B (equation F) [generator K]) (places F).

(** Reduce a polynomial in t and the generator. Each step leaves a long common factor, which is cancelled at once. *)
Definition reduce_on (K : field) (F : family) : poly -> poly :=
  let by_field := reduce K 1 in
  let by_family := modulo by_field 0 (equation F) in
  fun P => let Q := by_family (by_field P) in if (denominator Q =? denominator P)%bigZ then Q else lowest_terms Q.

Definition on_each_root (K : field) (F : family) (test : list ball -> poly -> bool) (P : poly) : bool :=
  every (fun B => test [B; place K] P) (places F).

(** [trace K F W P] is the sum of W * P over the roots. What depends on W alone is computed once. *)
Definition trace (K : field) (F : family) (W : poly) : poly -> option poly :=
  let reduced := reduce_on K F in
  let factor := reduced (mul W (compose [variable 0; variable 0; variable 1] (slope (equation F)))) in
  fun P => top_coefficient (pred (length (places F))) (reduced (mul factor P)).

Section Family.
Context {K : field} {F : family} (valid_K : generates K (generator K)) (valid_F : is_family K F = true).

Lemma place_has_root B : In B (places F) -> let t := root_in B (equation F) [generator K] in
  value (equation F) [t; generator K] = 0 /\ contains B t /\
  value (left_end B) [generator K] <= t <= value (right_end B) [generator K].
Proof.
  destruct (both_true _ _ valid_F) as [[signs _]%both_true _]. intros listed.
  exact (root_in_sound _ _ _ _ (generator_inside valid_K []) (every_sound _ _ signs _ listed)).
Qed.

Lemma roots_vanish t : In t (roots K F) -> value (equation F) [t; generator K] = 0.
Proof. intros (B & <- & listed)%in_map_iff. now apply place_has_root. Qed.

Lemma roots_distinct : NoDup (roots K F).
Proof.
  destruct (both_true _ _ valid_F) as [[_ ordered]%both_true _]. generalize place_has_root. unfold roots.
  induction (places F) as [| A later IH]; intros located; constructor; apply both_true in ordered as [gaps ?].
  - intros (B & same & listed)%in_map_iff.
    pose proof (positive_on_sound [] _ [generator K] I (every_sound _ _ gaps _ listed)) as gap.
    rewrite sub_value in gap.
    destruct (located A (or_introl eq_refl)) as (_ & _ & ?), (located B (or_intror listed)) as (_ & _ & ?). lra.
  - apply IH; auto with datatypes.
Qed.

Lemma reduce_on_value t : In t (roots K F) ->
  forall P, value (reduce_on K F P) [t; generator K] = value P [t; generator K].
Proof.
  intros is_root P. pose proof (reduce_value valid_K [t] []) as by_field. cbn [length app] in by_field.
  unfold reduce_on. cbv zeta.
  destruct (_ =? _)%bigZ; rewrite ?lowest_terms_value, modulo_value; auto using roots_vanish.
Qed.

Lemma on_each_root_sound test P t : In t (roots K F) -> on_each_root K F test P = true ->
  exists box, inside box [t; generator K] /\ test box P = true.
Proof.
  intros (B & <- & listed)%in_map_iff tested. exists [B; place K]. split.
  - split; [now apply place_has_root | apply (generator_inside valid_K)].
  - exact (every_sound _ _ tested _ listed).
Qed.

Lemma trace_sound W P T : trace K F W P = Some T ->
  number K T = total (roots K F) (fun t => value W [t; generator K] * value P [t; generator K]).
Proof.
  intros top%(top_coefficient_sound _ _ _ [generator K]). destruct (both_true _ _ valid_F) as [_ monic].
  destruct (length (places F)) as [| n] eqn:count; [discriminate |].
  destruct (top_coefficient n (slope _)) as [C |] eqn:leading; [| discriminate].
  eapply (sum_over_roots _ n (fun s t => value (slope (equation F)) [s; t; generator K])); [.. | exact top |].
  - apply roots_distinct.
  - unfold roots. now rewrite length_of_map.
  - intros r. rewrite <- (one_value [r; generator K]), <- (equal_sound _ _ _ monic).
    now apply top_coefficient_sound.
  - intros s r root_s%roots_vanish root_r%roots_vanish different.
    pose proof (slope_value (equation F) s r [generator K]) as product. rewrite root_s, root_r, Rminus_0_r in product.
    symmetry in product. apply Rmult_integral in product as [|]; lra.
  - intros r is_root. cbn beta. rewrite reduce_on_value, mul_value, reduce_on_value, mul_value by assumption.
    rewrite compose_value. cbn [values map]. rewrite !variable_value. cbn [nth]. ring.
Qed.
End Family.
