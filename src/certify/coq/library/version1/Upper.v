(** * The upper proof: one approximant, and sums of squares that bound its error

    Unless it is said otherwise, a polynomial here is in the generator and then the problem's variables. *)

(** A set is covered by splitting it on a sign, or by the image of a side: the sides are numbered across the cells. *)
Inductive cover := Split (g : poly) (plus minus : cover) | Image (number : nat) (under : mapping).

(** [coefficients] is the approximant, in the variables and then the generator. Each piece has two covers: one for
    f - p <= bound, and one for p - f <= bound. *)
Record upper_proof := Upper { coefficients : poly; cells : list cell; covers : list (cover * cover) }.

Section Upper.
Variables (K : field) (margin : bool -> poly).
Hypothesis valid : generates K (generator K).
Let a := generator K.

(** ** Covers *)

Definition facts_of (l : list cell) : list (list poly * poly) :=
  flat_map (fun C => map (fun s => (assumed C, margin (below s))) (sides C)) l.

Fixpoint is_cover (facts : list (list poly * poly)) (goal : poly) (known : list poly) (C : cover) : bool :=
  match C with
  | Split g plus minus => is_cover facts goal (known ++ [g]) plus &&& is_cover facts goal (known ++ [opp g]) minus
  | Image n g =>
      match nth_error facts n with
      | Some (premises, P) => carries known g premises &&& equal goal (moved g P)
      | None => false
      end
  end.

Lemma cover_sound l goal : every (is_cell K margin) l = true ->
  forall C known, is_cover (facts_of l) goal known C = true -> fact a known goal.
Proof.
  intros checked. induction C as [g plus IHplus minus IHminus | n g]; intros known; cbn [is_cover].
  - intros [if_plus%IHplus if_minus%IHminus]%both_true x true_of.
    destruct (Rle_dec 0 (value g (a :: x))); [apply if_plus | apply if_minus]; apply hold_more; evaluate; auto; lra.
  - destruct (nth_error _ n) as [[premises P] |] eqn:found; [| discriminate].
    apply nth_error_In, in_flat_map in found as (C & listed & (s & [= <- <-] & ?)%in_map_iff).
    intros [carried same]%both_true x. rewrite (equal_sound _ _ _ same). revert x.
    eapply fact_moved; [| exact carried].
    apply (cell_sound K a valid); [exact (every_sound _ _ checked _ listed) | assumption].
Qed.
End Upper.

(** ** The approximant *)

Definition coefficient_of (P : poly) (k : list nat) : poly :=
  Over (fold_left (fun h i => coefficient i h) k (numerator P)) (denominator P).

Fixpoint monomial (k : list nat) : poly :=
  match k with [] => one | i :: k => mul (power (variable 0) i) (lift 1 (monomial k)) end.

Lemma monomial_value k : forall x, value (monomial k) x = term 1 k x.
Proof.
  induction k; intros; cbn [monomial term]; evaluate; [reflexivity |].
  rewrite IHk, (term_scale _ (1 * _)). destruct x; cbn; ring.
Qed.

Definition residual_of (Q : problem) (P : poly) : poly :=
  sub (lift 1 (expand (target Q)))
      (sum (exponents (dimension Q) (degree Q))
           (fun k => if allows Q k then mul (alone (coefficient_of P k)) (lift 1 (monomial k)) else zero)).

Lemma residual_of_value Q K P x :
  value (residual_of Q P) (generator K :: x) = residual Q (fun k => number K (coefficient_of P k)) x.
Proof.
  unfold residual_of, residual, approximant. evaluate. rewrite over_exponents_total. f_equal.
  apply total_ext. intros k _. destruct (allows Q k); evaluate; [| reflexivity]. rewrite monomial_value. symmetry.
  apply term_scale.
Qed.

Definition top_sum_of (Q : problem) (P : poly) : poly :=
  sum (exponents (dimension Q) (degree Q)) (fun k => if order k =? degree Q then coefficient_of P k else zero).

(** ** The whole proof *)

Definition proves_upper (Q : problem) (K : field) (bound : poly) (U : upper_proof) : bool :=
  let difference := residual_of Q (coefficients U) in let error := mul (lift 1 (weight_of Q)) difference in
  let above := sub (alone bound) error in let under := add (alone bound) error in
  let margin (below : bool) := if below then under else above in
  let covered := is_cover (facts_of margin (cells U)) in
  (if balanced Q then is_zero (top_sum_of Q (coefficients U)) else true) &&&
  every (fun node => is_zero (moved (position_of node) difference)) (nodes Q) &&&
  pairwise (fun D '(top, bottom) =>
              let known := map (lift 1) (constraints D) in covered above known top &&& covered under known bottom)
           (pieces Q) (covers U) &&&
  every (is_cell K margin) (cells U).

Theorem upper_sound Q K bound U : generates K (generator K) ->
  proves_upper Q K bound U = true -> at_most Q (number K bound).
Proof.
  intros valid [[[top agrees]%both_true covered]%both_true checked]%both_true.
  exists (fun k => number K (coefficient_of (coefficients U) k)). apply provided_intro.
  - apply conditions_iff. split.
    + intros yes. rewrite yes in top. rewrite <- (is_zero_sound _ [generator K] top).
      unfold top_sum, top_sum_of. rewrite over_exponents_total, sum_value. apply total_ext. intros k _.
      destruct (_ =? _); now evaluate.
    + intros node vanishes%(every_sound _ _ agrees)%(is_zero_sound _ [generator K]).
      now rewrite moved_value, position_of_values, residual_of_value in vanishes.
  - apply for_all_intro. intros x (D & listed & true_of)%in_domain_iff.
    destruct (pairwise_sound _ _ _ covered _ listed) as ([? ?] & [above under]%both_true).
    assert (known : hold (map (lift 1) (constraints D)) (generator K :: x)).
    { intros P (g & <- & ?)%in_map_iff. rewrite lift_value. auto. }
    apply (cover_sound K _ valid _ _ checked) in above, under. specialize (above x known). specialize (under x known).
    evaluate in above. evaluate in under. rewrite residual_of_value in above, under.
    apply Rabs_le. rewrite error_value. unfold number in *. cbn [skipn] in *. lra.
Qed.
