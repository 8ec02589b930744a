(** * The lower proof: the requirements at finitely many sites, which no coefficients can all meet

    At a site, a requirement says that a form a0 + a1 c1 + ... + am cm is small, or is >= 0, or is 0. *)

(** [required] counts the errors, and then the conditions. *)
Record site := Site { required : nat; position : list term }.

(** [dependent] lists members that are, at every site, a combination of those that are left once they are struck out.
    Each of the [mixtures] is a weighted sum of sites. They stand in the order of the pivots. *)
Record lower_proof := Lower {
  sites : list site; dependent : list (nat * list term); mixtures : list (list (nat * term)) }.

Fixpoint added_rows (l m : list term) : list term :=
  match l, m with [], _ => m | _, [] => l | a :: l, b :: m => summed a b :: added_rows l m end.

Definition has_coefficient : term -> bool := mentions (fun v => match v with C _ => true | X _ => false end).

Fixpoint row_of (e : term) : list term :=
  match e with
  | Var (C j) => repeat (Whole 0) (S j) ++ [Whole 1]
  | Neg a => map negated (row_of a)
  | Add a b => added_rows (row_of a) (row_of b)
  | Mul a b => if has_coefficient a then map (product b) (row_of a) else map (product a) (row_of b)
  | _ => [e]
  end.

Fixpoint dot_terms (l m : list term) : term :=
  match l, m with a :: l, b :: m => summed (product a b) (dot_terms l m) | _, _ => Whole 0 end.

Fixpoint without (j : nat) (l : list term) : list term :=
  match l, j with [], _ => [] | _ :: l, O => l | a :: l, S j => a :: without j l end.

Lemma dot_linear l : forall u v s t, dot l (fun i => s * u i + t * v i) = s * dot l u + t * dot l v.
Proof. induction l; intros; cbn [dot]; rewrite ?IHl; ring. Qed.

Section Lower.
Context {W : world} {told : setting} {F : faithful told}.
Variable c : nat -> R.

Let x : point := at_values c [].
Let form (l : list term) : (nat -> R) -> R := dot (meanings l x).
Let entries (l : list term) (i : nat) : R := meaning (nth i l (Whole 0)) x.

Lemma row_of_sound e : meaning e x = form (row_of e) (fun i => match i with O => 1 | S j => c j end).
Proof.
  assert (scaled : forall f k, (forall a, meaning (f a) x = k * meaning a x) ->
    forall l u, form (map f l) u = k * form l u).
  { intros f k linear. unfold form.
    induction l; intros; cbn [map meanings dot]; rewrite ?linear, ?IHl; unfold meanings; ring. }
  assert (added : forall l m u, form (added_rows l m) u = form l u + form m u).
  { unfold form, meanings. induction l; intros [] u; cbn [added_rows map dot]; rewrite ?summed_meaning, ?IHl; ring. }
  assert (unit : forall j u, form (repeat (Whole 0) j ++ [Whole 1]) u = u j).
  { unfold form. induction j; intros; cbn [repeat app map meanings dot]; rewrite ?IHj; compute_meaning; ring. }
  induction e as [| [] | | | | | a IHa b IHb | |]; cbn [row_of]; try (unfold form; cbn [map meanings dot]; ring).
  - now rewrite unit.
  - rewrite (scaled _ (-1)), <- IHe by (intros; compute_meaning; ring). cbn [meaning]. ring.
  - now rewrite added, <- IHe1, <- IHe2.
  - destruct (has_coefficient a); erewrite scaled by (intros; apply product_meaning); rewrite <- ?IHa, <- ?IHb;
      cbn [meaning]; ring.
Qed.

Lemma dot_terms_meaning l : forall m, meaning (dot_terms l m) x = form l (entries m).
Proof.
  unfold form, entries. induction l as [| a l IH]; intros m; [cbn [dot_terms]; now compute_meaning |].
  transitivity (meaning a x * meaning (hd (Whole 0) m) x + meaning (dot_terms l (tl m)) x).
  - destruct m; [destruct l |]; cbn [dot_terms hd tl]; compute_meaning; ring.
  - rewrite IH. destruct m; cbn [meanings map dot hd tl nth]; [| reflexivity]. do 2 f_equal. extensionality i.
    now destruct i.
Qed.

(** ** A site *)

Definition has_relation (how : relation) (e v : R) : Prop :=
  match how with AtLeast0 => 0 <= v | Is0 => v = 0 | Bounded => Rabs v <= e | _ => True end.

(** The relation, a0, and the other entries. *)
Definition row_at (Q : requirement) (place : list term) : option (relation * term * list term) :=
  let there := replaced (fun v => match v with X i => nth i place (Whole 0) | _ => Var v end) in
  let is_true := every (fun g => plainly (fst g, there (snd g))) in
  let satisfied l := is_true (flat_map (enough_for (Whole 0)) l) in
  bind (translated (snd (goal Q))) (fun '(e, G) =>
    if (length place =? arity Q) &&& some satisfied (cases Q) &&& satisfied (given Q) &&& is_true (map (pair true) G)
    then option_map (fun e => let row := row_of e in (fst (goal Q), hd (Whole 0) row, tl row))
                    (simplified (evident []) (there e))
    else None).

Lemma row_at_sound Q place e how offset row : met c e Q -> row_at Q place = Some (how, offset, row) ->
  has_relation how e (meaning offset x + form row c).
Proof.
  intros obeyed. unfold row_at. cbv beta zeta. set (there := replaced _). set (y := at_values c (meanings place x)).
  assert (moved : forall a, meaning (there a) x = meaning a y).
  { intros a. unfold there. rewrite replaced_meaning. f_equal. extensionality v. destruct v; [| reflexivity].
    unfold y, at_values, meanings. rewrite <- (map_nth (fun a => meaning a x)). now compute_meaning. }
  assert (true_at : forall l, every (fun g => plainly (fst g, there (snd g))) l = true -> all_hold l y).
  { intros l each g sign%(every_sound _ _ each)%(plainly_sound _ x). unfold holds in *. now rewrite <- moved. }
  destruct (translated _) as [[g G] |] eqn:found; [cbn [bind] | easy]. intros [checked result]%when_true.
  revert result. destruct (simplified _ _) as [h |] eqn:simple; intros [= <- <- <-].
  apply both_true in checked
    as [[[count%Nat.eqb_eq (piece & ? & inside%true_at)%some_sound]%both_true assumed%true_at]%both_true
      regular%true_at].
  unfold met in obeyed. rewrite <- count, <- (length_of_map (fun a => meaning a x)) in obeyed.
  apply for_all_elim in obeyed.
  apply assuming_elim, assuming_elim, provided_elim in obeyed;
    [| now apply all_map, all_enough | apply in_set_iff; eauto using all_enough].
  change (asserted_at e y (goal Q)) in obeyed.
  replace (_ + _) with (stated (snd (goal Q)) y);
    [destruct (goal Q) as [[] ?]; cbn [has_relation asserted_at fst snd] in *; auto; lra |].
  rewrite (translated_sound _ y _ _ found) by (intros a ?; now apply (regular (true, a)), in_map).
  rewrite <- moved. destruct (simplified_sound _ _ (no_facts x) _ _ simple) as [_ <-]. rewrite row_of_sound.
  unfold form.
  destruct (row_of h); cbn [meanings map dot hd tl]; compute_meaning; [ring | now rewrite Rmult_1_r].
Qed.

(** ** What the sites ask, if the error is below the bound *)

Definition demand : Type := list term * interval.
Definition is_granted (u : nat -> R) (A : demand) : Prop := encloses (snd A) (form (fst A) u).

Definition of_condition (how : relation) : interval :=
  match how with AtLeast0 => and_above (exactly 0) | Is0 => exactly 0 | _ => everything end.

Lemma of_condition_sound how e v : has_relation how e v -> forall k, 0 < k -> encloses (of_condition how) (k * v).
Proof.
  destruct how; cbn [has_relation of_condition]; intros related k ?; try apply everything_sound.
  - apply (and_above_sound _ 0); [apply zero_enclosed | nra].
  - rewrite related, Rmult_0_r. apply zero_enclosed.
Qed.

(** With no coefficients z, the unknowns are c. *)
Definition plain_demand (bound : term) (how : relation) (offset : term) : interval :=
  i_sub working match how with Bounded => hull (range (Neg bound)) (range bound) | _ => of_condition how end
        (range offset).

(** Coefficients z that make each site tight serve an exact bound. The unknowns are then (c - z) / (bound - error). *)
Definition tight_demand (bound : term) (how : relation) (value : term) : interval :=
  match how with
  | Bounded =>
      if plainly_zero (Sub value bound) then and_below (i_neg (exactly 1))
      else if plainly_zero (Add value bound) then and_above (exactly 1) else everything
  | _ => if plainly_zero value then of_condition how else everything
  end.

Definition demand_of (bound : term) (z : option (list term)) (at_site : relation * term * list term) : demand :=
  let '(how, offset, row) := at_site in
  (row, match z with
        | Some z => tight_demand bound how (Add offset (dot_terms row z))
        | None => plain_demand bound how offset
        end).

Lemma demand_of_sound bound z e : e < meaning bound x -> exists u, forall how offset row,
  has_relation how e (meaning offset x + form row c) -> is_granted u (demand_of bound z (how, offset, row)).
Proof.
  intros low. unfold is_granted. destruct z as [z |].
  - set (k := / (meaning bound x - e)).
    assert (0 < k /\ k * (meaning bound x - e) = 1) as [? ?] by (split; [apply Rinv_0_lt_compat | apply Rinv_l]; lra).
    exists (fun i => k * c i + - k * entries z i). intros how offset row related. cbn [demand_of fst snd].
    set (value := Add _ _).
    replace (form row _) with (k * (meaning offset x + form row c - meaning value x))
      by (cbn [value meaning]; rewrite dot_terms_meaning; unfold form; rewrite dot_linear; ring).
    clearbody value k. revert related. generalize (meaning offset x + form row c). intros v related.
    destruct how; cbn [tight_demand];
      repeat (destruct (plainly_zero _) eqn:tight; [apply (plainly_zero_sound _ x) in tight | clear tight]).
    all: try apply everything_sound; try (rewrite tight, Rminus_0_r; now apply (of_condition_sound _ e)).
    1, 2: apply Rabs_le_between in related; cbn [meaning Sub] in tight.
    + apply (and_below_sound _ (- (1))); [auto with enclosures | nra].
    + apply (and_above_sound _ 1); [apply one_enclosed | nra].
  - exists c. intros how offset row related. cbn [demand_of fst snd].
    replace (form row c) with (1 * (meaning offset x + form row c) - meaning offset x) by ring.
    apply i_sub_sound; [| apply range_sound]. destruct how; try exact (of_condition_sound _ _ _ related _ Rlt_0_1).
    apply (hull_sound _ _ _ _ _ (range_sound _ x) (range_sound _ x)). apply Rabs_le_between in related. cbn [meaning].
    lra.
Qed.

(** ** Members that depend on the others *)

Fixpoint struck_out (l : list (nat * list term)) (demands : list demand) : option (list demand) :=
  match l with
  | [] => Some demands
  | (j, factors) :: l =>
      if every (fun A => plainly_zero (Sub (nth j (fst A) (Whole 0)) (dot_terms (without j (fst A)) factors))) demands
      then struck_out l (map (fun A => (without j (fst A), snd A)) demands) else None
  end.

Lemma without_form row : forall j u, form row u =
  form (without j row) (fun i => u (if i <? j then i else S i)) + entries row j * u j.
Proof.
  unfold form, entries.
  induction row as [| a row IH]; intros [| j] u; cbn [without meanings map dot nth]; compute_meaning; try ring.
  - apply Rplus_comm.
  - fold (meanings row x). rewrite (IH j), <- Rplus_assoc. do 2 f_equal. f_equal. extensionality i.
    change (S i <? S j) with (i <? j). now destruct (i <? j).
Qed.

Lemma struck_out_sound kept l : forall demands u, Forall (is_granted u) demands -> struck_out l demands = Some kept ->
  exists v, Forall (is_granted v) kept.
Proof.
  induction l as [| [j factors] l IH]; intros demands u granted; cbn [struck_out]; [intros [= <-]; eauto |].
  intros [each rest]%when_true. revert rest.
  apply (IH _ (fun i => 1 * u (if i <? j then i else S i) + u j * entries factors i)), Forall_map.
  rewrite Forall_forall in *. intros A listed. specialize (granted _ listed).
  apply (every_sound _ _ each), (plainly_zero_sound _ x) in listed. cbn [meaning Sub] in listed.
  rewrite dot_terms_meaning in listed.
  unfold is_granted in *. cbn [fst snd]. rewrite (without_form _ j) in granted. unfold form in *. rewrite dot_linear.
  replace (_ + _)
    with (dot (meanings (without j (fst A)) x) (fun i => u (if i <? j then i else S i)) + entries (fst A) j * u j);
    [assumption | unfold entries at 1; nra].
Qed.

(** ** The whole proof *)

Definition proves_lower (P : problem) (bound : term) (z : option (list term)) (L : lower_proof) : bool :=
  let demand_at s := bind (nth_error (errors P ++ conditions P) (required s)) (fun Q =>
    option_map (demand_of bound z) (row_at Q (position s))) in
  match bind (each_of (map demand_at (sites L))) (struck_out (dependent L)) with
  | Some demands =>
      let constraints := map (fun A => (map range (fst A), snd A)) demands in
      are_at_odds working (map (fun shares => mixed working constraints (map (fun s => (fst s, range (snd s))) shares))
        (mixtures L))
  | None => false
  end.

Lemma lower_sound P bound z L e : proves_lower P bound z L = true -> all (admissible P c) -> 0 <= e -> bounded P c e ->
  meaning bound x <= e.
Proof.
  unfold proves_lower, admissible, bounded. rewrite !all_map. cbv zeta. intros checked allowed ? small.
  apply Rnot_lt_le.
  intros [u demanded]%(demand_of_sound _ z).
  destruct (each_of _) as [demands |] eqn:found; [cbn [bind] in checked | easy].
  destruct (struck_out _ _) as [kept |] eqn:struck; [| easy]. apply (struck_out_sound _ _ _ u) in struck as [v granted].
  - refine (are_at_odds_sound _ v _ _ checked). apply Forall_map, Forall_forall. intros shares _.
    apply mixed_sound; apply Forall_map.
    + revert granted. apply Forall_impl. intros [row A] within. exists (form row v). split; [| assumption]. cbn [fst].
      unfold form.
      generalize v. clear - F. induction row as [| a row IH]; intros v; [reflexivity |]. exists (meaning a x).
      split; [apply range_sound |].
      eapply sums_to_eq; [apply IH | cbn [meanings map dot]; unfold meanings; ring].
    + apply Forall_forall. intros s _. exists (meaning (snd s) x). apply range_sound.
  - apply Forall_forall. intros A [i listed%(each_of_nth _ _ _ _ found)%nth_error_In]%In_nth_error.
    apply in_map_iff in listed as (s & listed & _).
    destruct (nth_error _ (required s)) as [Q |] eqn:obeyed; [cbn [bind] in listed | easy].
    destruct (row_at Q _) as [[[how offset] row] |] eqn:at_site; [injection listed as <- | easy]. apply demanded.
    apply nth_error_In, in_app_or in obeyed as [obeyed%small | obeyed%allowed];
      apply (row_at_sound _ _ _ _ _ _ obeyed) in at_site.
    + assumption.
    + destruct how; cbn [has_relation] in *; auto; lra.
Qed.
End Lower.
