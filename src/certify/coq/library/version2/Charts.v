(** * Charts that cover a box, and the sign of a term on one

    Here a chart is a list of terms, in coordinates [X i] that range over [0, 1]. *)

(** ** A polynomial is >= 0 on the unit cube if its coefficients in Bernstein's basis are

    They are peeled off one at a time: p + t q = p (1 - t)^n + t (q - p w), where (1 - t)^n = 1 + t w. *)

Fixpoint falling (n : nat) : horner :=
  match n with O => Zero | S n => let w := falling n in plus (shift (-1) w) (node Zero (scale (-1) w)) end.

Fixpoint peeled (later : horner -> bool) (n : nat) (h : horner) : bool :=
  let (p, q) := match h with Node p q => (p, q) | _ => (h, Zero) end in
  later p &&&
  match n with
  | O => match q with Zero => true | _ => false end
  | S m => peeled later m (plus q (times (node (scale (-1) p) Zero) (falling n)))
  end.

Fixpoint bernstein (d n : nat) (h : horner) : bool :=
  match d, h with
  | S d, _ => peeled (bernstein d n) n h
  | O, Node _ _ => false
  | O, _ => negb (middle h <? 0)%bigZ
  end.

Lemma bernstein_sound n u : Forall (fun t => 0 <= t <= 1) u -> forall h, bernstein (length u) n h = true ->
  0 <= at_point h u.
Proof.
  assert (minus_one : real (-1) = -1) by exact (real_of_Z (-1)).
  induction 1 as [| t u unit _ IH]; cbn [length bernstein].
  - intros [| c |]; cbn [at_point middle]; [lra | | easy]. destruct (real_ltb c 0%bigZ) as [| sign]; [easy |].
    evaluate in sign. lra.
  - assert (binomial : forall m, 1 + t * at_point (falling m) (t :: u) = (1 - t) ^ m).
    { induction m; cbn [falling pow at_point]; [ring |]. evaluate. rewrite shift_value, minus_one, <- IHm.
      cbn [at_point hd]. ring. }
    generalize n at 2. intros m. induction m; intros h; cbn [peeled].
    all: assert (split : exists p q, match h with Node p q => (p, q) | _ => (h, Zero) end = (p, q) /\
      at_point h (t :: u) = at_point p u + t * at_point q (t :: u))
      by (destruct h; do 2 eexists; (split; [reflexivity | cbn [at_point hd tl]; ring])).
    all: destruct split as (p & q & -> & ->); intros [first%IH rest]%both_true.
    + destruct q; [cbn [at_point]; lra | easy ..].
    + apply IHm in rest. evaluate in rest. cbn [at_point hd tl] in rest. rewrite minus_one in rest.
      assert (0 <= (1 - t) ^ S m) as sign by (apply pow_le; lra). rewrite <- binomial in sign. nra.
Qed.

Section Charts.
Context {W : world} {told : setting} {F : faithful told}.

Definition coordinate (i : nat) : term := Var (X i).

Definition reaches (chart : list term) (x : point) : Prop :=
  exists t, (forall i, 0 <= t (X i) <= 1) /\ forall i e, nth_error chart i = Some e -> x (X i) = meaning e t.

Lemma coordinates_length d t : length (meanings (map coordinate (seq 0 d)) t) = d.
Proof. unfold meanings. rewrite !length_of_map. generalize O. induction d; cbn; auto. Qed.

(** ** The sign of a term on a chart *)

Fixpoint each_of {A} (l : list (option A)) : option (list A) :=
  match l with [] => Some [] | a :: l => both cons a (each_of l) end.

Lemma each_of_nth {A} (l : list (option A)) : forall m i a, each_of l = Some m -> nth_error m i = Some a ->
  nth_error l i = Some (Some a).
Proof.
  induction l as [| [] l IH]; intros m i b; cbn [each_of]; try destruct (each_of l); intros [= <-]; destruct i; cbn;
    eauto; congruence.
Qed.

Definition positive_on_box (chart : list term) (e : term) : bool :=
  let d := length chart in
  let centred a := expanded (map coordinate (seq 0 d)) (replaced (fun v => Mul (Add (Var v) (Whole 1)) (Num 1 2)) a) in
  match each_of (map centred chart) with Some polys => positive_on_chart (d * bits) d polys e | None => false end.

Lemma positive_on_box_sound chart e x : reaches chart x -> positive_on_box chart e = true -> 0 < meaning e x.
Proof.
  intros (t & unit & position). unfold positive_on_box. cbv zeta. destruct (each_of _) as [polys |] eqn:found; [| easy].
  apply (positive_on_chart_sound _ _ _ _ _ (meanings (map coordinate (seq 0 (length chart))) (fun v => 2 * t v - 1))).
  repeat split.
  - apply Forall_map, Forall_map, Forall_forall. intros i _. specialize (unit i). cbn. split_Rabs; lra.
  - apply coordinates_length.
  - intros i P listed%(each_of_nth _ _ _ _ found). rewrite nth_error_map in listed.
    destruct (nth_error chart i) as [a |] eqn:entry; [injection listed as listed | easy].
    rewrite (expanded_sound _ _ _ _ listed), replaced_meaning, (position _ _ entry). f_equal. extensionality v.
    compute_meaning. field.
Qed.

Definition nonnegative_on_box (chart : list term) (e : term) : bool :=
  let d := length chart in
  negb (mentions (fun v => match v with X i => d <=? i | C _ => true end) e) &&&
  let composed := replaced (fun v => match v with X i => nth i chart (Var v) | _ => Var v end) e in
  match cleared (map coordinate (seq 0 d)) composed with
  | Some h => bernstein d (fold_right (fun i => Nat.max (degree_in i h)) O (seq 0 d)) h
  | None => false
  end.

Lemma nonnegative_on_box_sound chart e x : reaches chart x -> nonnegative_on_box chart e = true -> 0 <= meaning e x.
Proof.
  intros (t & unit & position) [charted%negb_true_iff checked]%both_true. cbv zeta in checked.
  destruct (cleared _ _) as [h |] eqn:found; [| easy]. destruct (cleared_sound _ t _ _ found) as (k & ? & scaled).
  rewrite replaced_meaning, (unmentioned _ e _ x charted) in scaled.
  - enough (0 <= at_point h (meanings (map coordinate (seq 0 (length chart))) t)) by nra.
    eapply bernstein_sound; [apply Forall_map, Forall_map, Forall_forall; intros i _; apply unit |].
    rewrite coordinates_length. exact checked.
  - intros [i |]; [intros short%Nat.leb_gt | easy]. symmetry. now apply position, nth_error_nth'.
Qed.

Definition on_box (chart : list term) (g : claim) : bool :=
  negb (fst g) &&& nonnegative_on_box chart (snd g) ||| as_fraction (positive_on_box chart) (snd g).

Lemma on_box_sound chart g x : reaches chart x -> lawful (snd g) x -> on_box chart g = true -> holds g x.
Proof.
  unfold holds. intros reached fine [[->%negb_true_iff ?]%both_true | ?]%either_true.
  - now apply (nonnegative_on_box_sound chart).
  - apply has_sign_strictly, (as_fraction_sound (positive_on_box chart)); eauto using positive_on_box_sound.
Qed.

(** ** The first chart *)

Definition numbered {A} (l : list A) : list (nat * A) := combine (seq 0 (length l)) l.

Lemma numbered_nth {A} (l : list A) i : nth_error (numbered l) i = option_map (pair i) (nth_error l i).
Proof.
  unfold numbered. change (pair i) with (@pair nat A (0 + i)%nat). generalize O. revert i.
  induction l; intros [| i] k; cbn; rewrite ?IHl, ?Nat.add_0_r, ?Nat.add_succ_r; reflexivity.
Qed.

Definition chart_of (box : list (term * term)) : list term :=
  map (fun '(i, (a, b)) => Add a (Mul (Sub b a) (coordinate i))) (numbered box).

Definition is_confined (test : claim -> bool) (box : list (term * term)) : bool :=
  every (fun '(i, (a, b)) => is_constant a &&& is_constant b &&&
                             test (false, Sub (coordinate i) a) &&& test (false, Sub b (coordinate i))) (numbered box).

Lemma share_of a b : 0 <= a <= b -> 0 <= a / b <= 1 /\ b * (a / b) = a.
Proof.
  intros. destruct (Req_dec b 0) as [-> |]; [replace a with 0 by lra; lra |].
  assert (b * (a / b) = a) by now field. nra.
Qed.

Lemma chart_of_sound test box x : (forall g, test g = true -> holds g x) -> is_confined test box = true ->
  reaches (chart_of box) x.
Proof.
  intros sound checked.
  assert (ends : forall i a b, nth_error box i = Some (a, b) ->
    is_constant a = true /\ is_constant b = true /\ 0 <= x (X i) - meaning a x <= meaning b x - meaning a x).
  { intros i a b found. pose proof (numbered_nth box i) as listed. rewrite found in listed.
    apply nth_error_In, (every_sound _ _ checked), both_true in listed
      as [[[? ?]%both_true low%sound]%both_true high%sound].
    unfold holds in *. cbn in low, high. repeat split; auto; lra. }
  exists (fun v => match v with
    | X i => match nth_error box i with Some (a, b) => (x v - meaning a x) / (meaning b x - meaning a x) | None => 0 end
    | C _ => 0 end). split; intros i.
  - destruct (nth_error box i) as [[a b] |] eqn:found; [apply share_of, (ends _ _ _ found) | lra].
  - intros e. unfold chart_of. rewrite nth_error_map, numbered_nth.
    destruct (nth_error box i) as [[a b] |] eqn:found; intros [= <-].
    destruct (ends _ _ _ found) as (fixed_a & fixed_b & [_ share]%share_of). cbn [meaning Sub coordinate].
    rewrite found.
    symmetry. rewrite (constant_meaning a _ x fixed_a), (constant_meaning b _ x fixed_b). lra.
Qed.
End Charts.
