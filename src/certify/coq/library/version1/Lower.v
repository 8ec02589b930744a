(** * The lower proof: signed weights on points, which annihilate the approximants

    L(v) is the weighted sum of v over the points. If L vanishes on the approximants p, then L(f) = L(f - p), and
    so |f - p| reaches |L(f)| / mass at one of the points. If the problem has a weight, L multiplies v by it first. *)

(** An orbit has a point for each of its members and each root t of its family. An orbit without a family has the
    one root of t. [share] is the weight of each point, and like the [parts] it is a polynomial in t and the generator.
    The coordinates of a member are polynomials in the parts. So a sum over the members is first taken in these few
    symbols, where most of it cancels. [granted] lists polynomials in the parts that are >= 0. *)
Record member := Member { negative : bool; coordinates : list poly }.
Record orbit := Orbit {
  parameter : family; share : poly; parts : list poly; granted : list poly; members : list member }.

Definition sign_of (m : member) : poly := if negative m then opp one else one.

(** ** The sums of w * x^k over weighted points (w, x), for all exponents k at once *)

Definition advance (i : nat) (points : list (poly * list poly)) : list (poly * list poly) :=
  filter (fun p => negb (is_zero (fst p)))
    (map (fun p => (mul (fst p) (power (hd zero (snd p)) i), tl (snd p))) points).

Fixpoint moments (d n : nat) (points : list (poly * list poly)) : list poly :=
  match d with
  | O => [sum points fst]
  | S d => flat_map (fun i => moments d (n - i) (advance i points)) (seq 0 (S n))
  end.

Definition moment (points : list (poly * list poly)) (u : list R) (k : list nat) : R :=
  total points (fun p => term (value (fst p) u) k (values (snd p) u)).

Lemma advance_moment i points u k : moment (advance i points) u k = moment points u (i :: k).
Proof.
  unfold moment, advance. induction points as [| [w x] points IH]; [reflexivity |].
  cbn [map filter total fst snd]. rewrite <- IH. clear IH. set (product := mul w _).
  replace (term (value w u) (i :: k) (values x u)) with (term (value product u) k (values (tl x) u))
    by (unfold product; evaluate; destruct x; cbn [hd]; now evaluate).
  destruct (is_zero product) eqn:vanishes; [| reflexivity].
  rewrite (is_zero_sound _ _ vanishes), (term_scale _ 0). cbn [negb]. ring.
Qed.

Lemma moments_values u d : forall n points, values (moments d n points) u = map (moment points u) (exponents d n).
Proof.
  unfold values. induction d; intros; cbn [moments exponents].
  - cbn [map]. now rewrite sum_value.
  - induction (seq 0 (S n)) as [| i l IHl]; [reflexivity |]. cbn [flat_map].
    rewrite !map_app, IHl, IHd, map_map. f_equal. apply map_ext, advance_moment.
Qed.

(** ** Lists of sums, which are lost as a whole if one trace fails *)

Fixpoint accumulate (f : poly -> option poly) (l sums : list poly) : option (list poly) :=
  match l, sums with
  | P :: l, V :: sums =>
      match (if is_zero P then Some zero else f P), accumulate f l sums with
      | Some T, Some rest => Some (add T V :: rest)
      | _, _ => None
      end
  | _, _ => Some []
  end.

Section Lower.
Variables (Q : problem) (K : field).
Hypothesis valid : generates K (generator K).
Let a := generator K.

(** ** The checks *)

Definition at_parts (o : orbit) : poly -> poly := compose_with (reduce_on K (parameter o)) (parts o).

Definition is_node (m : member) : bool :=
  existsb (fun node => pairwise equal (coordinates m) (position_of node)) (nodes Q).

Definition is_orbit (domain : list (list poly)) (o : orbit) : bool :=
  let F := parameter o in let evaluated := at_parts o in
  is_family K F &&& on_each_root K F positive_on (share o) &&&
  every (fun g => on_each_root K F nonnegative_on (evaluated g)) (granted o) &&&
  every (fun m => (length (coordinates m) =? dimension Q) &&&
                  (is_node m || existsb (every (fun g => among (granted o) (compose (coordinates m) g))) domain))
        (members o).

(** What is summed: the mass, the target, and each monomial. *)
Inductive quantity := Mass | Target | Monomial (k : list nat).
Definition quantities : list quantity := Mass :: Target :: map Monomial (exponents (dimension Q) (degree Q)).

Definition symbolic_sums (o : orbit) : list poly :=
  let f := expand (target Q) in let w := weight_of Q in
  let load m := mul (sign_of m) (compose (coordinates m) w) in
  sum (members o) (fun m => if is_node m then zero else one) ::
  sum (members o) (fun m => mul (load m) (compose (coordinates m) f)) ::
  moments (dimension Q) (degree Q) (map (fun m => (load m, coordinates m)) (members o)).

Fixpoint sums (orbits : list orbit) : option (list poly) :=
  match orbits with
  | [] => Some (map (fun _ => zero) quantities)
  | o :: rest =>
      let weighted := trace K (parameter o) (share o) in let evaluated := at_parts o in
      match sums rest with
      | Some earlier => accumulate (fun P => weighted (evaluated P)) (symbolic_sums o) earlier
      | None => None
      end
  end.

(** L is 0 on each monomial that is allowed. In a balanced problem it may have any one value on those of the top degree:
    the value on the last, which is a power of the first variable. *)
Definition annihilates (L : list poly) : bool :=
  let common := if balanced Q then last L zero else zero in
  pairwise (fun k V => equal (if allows Q k then V else zero) (if order k =? degree Q then common else zero))
           (exponents (dimension Q) (degree Q)) L.

Definition proves_lower (bound : poly) (orbits : list orbit) : bool :=
  every (is_orbit (map constraints (pieces Q))) orbits &&&
  match sums orbits with
  | Some (mass :: Lf :: L) =>
      annihilates L &&& positive_on [place K] mass &&&
      (nonnegative K (sub Lf (mul bound mass)) || nonnegative K (sub (opp Lf) (mul bound mass)))
  | _ => false
  end.

(** ** What the sums mean *)

Record point := Point { size : R; signed : R; location : list R }.

Definition point_of (o : orbit) (t : R) (m : member) : point :=
  let u := values (parts o) [t; a] in let w := value (share o) [t; a] in
  Point (if is_node m then 0 else w) (value (sign_of m) u * w) (values (coordinates m) u).

Definition points_of (o : orbit) : list point :=
  flat_map (fun t => map (point_of o t) (members o)) (roots K (parameter o)).

Definition loaded (p : point) : R := signed p * value (weight_of Q) (location p).

Definition contribution (q : quantity) (p : point) : R :=
  match q with
  | Mass => size p
  | Target => loaded p * meaning (target Q) (location p)
  | Monomial k => loaded p * term 1 k (location p)
  end.

Lemma at_parts_value o t P : is_family K (parameter o) = true -> In t (roots K (parameter o)) ->
  value (at_parts o P) [t; a] = value P (values (parts o) [t; a]).
Proof. intros. now apply compose_with_value, reduce_on_value. Qed.

Definition represents (o : orbit) (P : poly) (q : quantity) : Prop := forall t,
  value (share o) [t; a] * value P (values (parts o) [t; a]) =
  total (members o) (fun m => contribution q (point_of o t m)).

Lemma symbolic_sums_represent o : Forall2 (represents o) (symbolic_sums o) quantities.
Proof.
  unfold symbolic_sums, quantities. cbv zeta. repeat apply Forall2_cons.
  1, 2: intros t; rewrite sum_value, <- total_scale; apply total_ext; intros m _.
  1, 2: unfold contribution, loaded; cbn [point_of size signed location]; destruct (is_node m); evaluate; ring.
  set (points := map _ (members o)). generalize (fun u => moments_values u (dimension Q) (degree Q) points).
  generalize (moments (dimension Q) (degree Q) points). subst points.
  induction (exponents _ _) as [| k l IH]; intros [| P rest] same; try discriminate (same []); constructor.
  - intros t. injection (same (values (parts o) [t; a])) as -> _. unfold moment. rewrite total_map, <- total_scale.
    apply total_ext. intros m _. unfold contribution, loaded. cbn [point_of signed location fst snd].
    rewrite term_scale. evaluate. ring.
  - apply IH. intros u. now injection (same u).
Qed.

Definition sums_over (points : list point) : list poly -> list quantity -> Prop :=
  Forall2 (fun V q => number K V = total points (contribution q)).

Lemma accumulate_sound o points : is_family K (parameter o) = true ->
  forall l qs, Forall2 (represents o) l qs -> forall earlier result, sums_over points earlier qs ->
  accumulate (fun P => trace K (parameter o) (share o) (at_parts o P)) l earlier = Some result ->
  sums_over (points_of o ++ points) result qs.
Proof.
  intros family_valid. induction 1 as [| P q l qs represented _ IH]; intros earlier result old.
  - intros [= <-]. constructor.
  - inversion_clear old as [| V ? rest ? value_V old']. cbn [accumulate].
    destruct (if is_zero P then _ else _) as [T |] eqn:traced; [| discriminate].
    destruct (accumulate _ l rest) eqn:later; intros [= <-]. constructor; [| exact (IH _ _ old' later)].
    unfold number, points_of in *. rewrite add_value, total_app, total_flat_map, value_V. f_equal.
    destruct (is_zero P) eqn:vanishes.
    + injection traced as <-. rewrite zero_value, total_zero; [reflexivity |]. intros t _.
      rewrite total_map, <- represented, (is_zero_sound P) by assumption. ring.
    + etransitivity; [exact (trace_sound valid family_valid _ _ _ traced) |]. apply total_ext. intros t ?.
      now rewrite total_map, <- represented, <- at_parts_value.
Qed.

Lemma sums_sound domain orbits : every (is_orbit domain) orbits = true ->
  forall result, sums orbits = Some result -> sums_over (flat_map points_of orbits) result quantities.
Proof.
  induction orbits as [| o rest IH]; cbn [sums flat_map].
  - intros _ result same. replace result with (map (fun _ => zero) quantities) by congruence. clear same.
    induction quantities; constructor; [apply zero_value | assumption].
  - intros [[[[family_valid _]%both_true _]%both_true _]%both_true later]%both_true result. cbv zeta.
    destruct (sums rest); [| discriminate]. apply accumulate_sound; auto using symbolic_sums_represent.
Qed.

(** ** Where the points lie *)

Definition is_admissible (p : point) : Prop :=
  length (location p) = dimension Q /\ in_domain Q (location p) /\ 0 < size p /\ Rabs (signed p) = size p \/
  size p = 0 /\ exists node, In node (nodes Q) /\ location p = position node.

Lemma pairwise_equal u l : forall m, pairwise equal l m = true -> values l u = values m u.
Proof.
  induction l; intros []; try easy. intros [? ?]%both_true. cbn [values map].
  f_equal; [now apply equal_sound | now apply IHl].
Qed.

Lemma orbit_admissible o p : is_orbit (map constraints (pieces Q)) o = true -> In p (points_of o) -> is_admissible p.
Proof.
  intros [[[family_valid positive]%both_true signs]%both_true placed]%both_true.
  intros (t & is_root & (m & <- & listed%(every_sound _ _ placed))%in_map_iff)%in_flat_map.
  apply both_true in listed as [count%Nat.eqb_eq where_m]. unfold is_admissible. cbn [point_of size signed location].
  pose proof (fun test P => on_each_root_sound valid family_valid test P t is_root) as located.
  destruct (is_node m) eqn:at_node; [right | left; repeat split].
  - apply existsb_exists in at_node as (node & ? & same). split; [reflexivity |]. exists node.
    now rewrite (pairwise_equal _ _ _ same), position_of_values.
  - unfold values. now rewrite length_of_map.
  - apply existsb_exists in where_m as (? & (D & <- & ?)%in_map_iff & satisfied). apply in_domain_iff.
    exists D. split; [assumption |]. intros g found%(every_sound _ _ satisfied). rewrite <- compose_value.
    refine (among_sound _ _ _ _ found). intros P (box & within & sign)%(every_sound _ _ signs)%located.
    rewrite <- at_parts_value by assumption. exact (nonnegative_on_sound _ _ _ within sign).
  - destruct (located _ _ positive) as (box & within & sign). exact (positive_on_sound _ _ _ within sign).
  - destruct (located _ _ positive) as (box & within & sign%(positive_on_sound _ _ _ within)). fold a in sign.
    unfold sign_of. destruct (negative m); evaluate; split_Rabs; lra.
Qed.

(** ** The argument *)

Lemma annihilates_sound points L c : annihilates L = true ->
  sums_over points L (map Monomial (exponents (dimension Q) (degree Q))) -> (balanced Q = true -> top_sum Q c = 0) ->
  total points (fun p => loaded p * approximant Q c (location p)) = 0.
Proof.
  unfold annihilates, approximant, top_sum. set (common := if balanced Q then _ else _). intros checked sums_L top.
  transitivity (number K common * over_exponents (dimension Q) (degree Q) (fun k => if order k =? degree Q then c k
    else 0)).
  2: { unfold common, number. destruct (balanced Q); [rewrite top by reflexivity | rewrite zero_value]; ring. }
  clearbody common. clear top. erewrite total_ext by (intros; now rewrite over_exponents_total).
  rewrite over_exponents_total. revert L checked sums_L.
  induction (exponents _ _) as [| k l IH]; intros [| V L]; try discriminate; cbn [total map].
  - intros _ _. rewrite total_zero; intros; ring.
  - intros [same rest]%both_true sums_L. inversion_clear sums_L as [| ? ? ? ? value_V later].
    rewrite (total_ext _ _ (fun p => (if allows Q k then c k else 0) * contribution (Monomial k) p +
                                     loaded p * total l (fun j => if allows Q j then term (c j) j (location p) else 0)))
      by (intros; cbn [contribution]; rewrite (term_scale k); destruct (allows Q k); ring).
    rewrite total_add, total_scale, (IH L), <- value_V by assumption. unfold number.
    apply (equal_sound _ _ [generator K]) in same. destruct (allows Q k), (_ =? _); evaluate in same; nra.
Qed.

(** Either |F| reaches the bound at one of the points, or its weighted sum falls short of bound * mass. *)
Lemma some_point_is_high (F : list R -> R) bound points :
  (forall node, In node (nodes Q) -> F (position node) = 0) -> Forall is_admissible points ->
  let LF := total points (fun p => signed p * F (location p)) in let mass := total points size in
  (exists x, length x = dimension Q /\ in_domain Q x /\ Rabs (F x) >= bound) \/
  LF = 0 /\ mass = 0 \/ Rabs LF < bound * mass.
Proof.
  intros vanishes. induction 1 as [| p points admissible _ [found | short]]; cbn [total]; auto.
  destruct admissible as [(count & within & positive & magnitude) | (-> & node & listed & ->)].
  - destruct (Rge_dec (Rabs (F (location p))) bound); [eauto |]. right. right.
    assert (Rabs (signed p * F (location p)) < bound * size p) by (rewrite Rabs_mult, magnitude; nra).
    eapply Rle_lt_trans; [apply Rabs_triang |]. destruct short as [[-> ->] |]; rewrite ?Rabs_R0; lra.
  - rewrite (vanishes _ listed), Rmult_0_r, !Rplus_0_l. auto.
Qed.

Theorem lower_sound bound orbits : proves_lower bound orbits = true -> at_least Q (number K bound).
Proof.
  intros [checked large]%both_true c. apply assuming_intro. intros [top agrees]%conditions_iff.
  destruct (sums orbits) as [[| mass [| Lf L]] |] eqn:summed; try discriminate.
  apply (sums_sound _ _ checked) in summed. set (points := flat_map points_of orbits) in *.
  inversion_clear summed as [| ? ? ? ? value_mass rest]. inversion_clear rest as [| ? ? ? ? value_Lf sums_L].
  apply both_true in large as [[annihilated positive]%both_true large].
  apply (positive_on_sound _ _ _ (generator_inside valid [])) in positive.
  assert (same : total points (fun p => signed p * error Q c (location p)) = number K Lf).
  { rewrite value_Lf, <- (Rplus_0_r (total _ _)), <- (annihilates_sound _ _ c annihilated sums_L top), <- total_add.
    apply total_ext. intros. rewrite error_value. unfold residual, contribution, loaded. ring. }
  assert (reaches : number K bound * number K mass <= Rabs (number K Lf)).
  { generalize (within_abs (number K Lf)). unfold number.
    apply orb_prop in large as [H | H]; apply (nonnegative_sound valid _ []) in H; evaluate in H; lra. }
  destruct (some_point_is_high (error Q c) (number K bound) points) as [(x & <- & high) | short].
  - intros node zero%agrees. rewrite error_value, zero. ring.
  - apply Forall_forall. intros p (o & listed%(every_sound _ _ checked) & ?)%in_flat_map. eauto using orbit_admissible.
  - now apply for_some_intro.
  - change (contribution Mass) with size in value_mass. rewrite same, <- value_mass in short. unfold number in *. lra.
Qed.
End Lower.
