(** * A term is positive on a chart, by bisection

    A chart gives each variable as a polynomial on the cube. The cube is halved until a model shows the sign. A half
    inherits the model, whose terms of high degree soon vanish, and gets a new one only if the slack is in the way. *)

Fixpoint changed (i : nat) (g : R -> R) (u : list R) : list R :=
  match u, i with [], _ => [] | t :: u, O => g t :: u | t :: u, S i => t :: changed i g u end.

Fixpoint mirrored (i : nat) (negate : bool) (h : horner) : horner :=
  let signed p := if negate then map_coefficients BigZ.opp p else p in
  match h, i with
  | Node p q, O => Node (signed p) (mirrored i (negb negate) q)
  | Node p q, S j => Node (mirrored j negate p) (mirrored i negate q)
  | _, _ => signed h
  end.

(** 2^n times the polynomial, with (u + 1) / 2 put for its variable i, in which it has a degree of at most n. *)
Fixpoint halved (i n : nat) (h : horner) : horner :=
  match h, i with
  | Node p q, S j => node (halved j n p) (halved i n q)
  | Node p q, O => let r := halved i (pred n) q in plus (node (scale (two_to n) p) r) r
  | _, _ => scale (two_to n) h
  end.

Lemma mirrored_value h : forall i negate u, (i < length u)%nat ->
  at_point (mirrored i negate h) u = (if negate then -1 else 1) * at_point h (changed i Ropp u).
Proof.
  assert (opposite : forall p u, at_point (map_coefficients BigZ.opp p) u = -1 * at_point p u)
    by (apply map_coefficients_value; intros; evaluate; ring).
  induction h; intros [| i] negate [| t u] short; cbn [length] in short; try lia; cbn [mirrored at_point].
  all: rewrite ?IHh1, ?IHh2 by (cbn [length tl]; lia); destruct negate; rewrite ?opposite;
    cbn [at_point changed hd tl negb]; ring.
Qed.

Lemma halved_value h : forall i n u, (i < length u)%nat -> (degree_in i h <= n)%nat ->
  at_point (halved i n h) u = 2 ^ n * at_point h (changed i (fun t => (t + 1) / 2) u).
Proof.
  induction h as [| | p IHp q IHq]; intros [| i] n [| t u] short low; cbn [length] in short; try lia; cbn [halved].
  all: cbv zeta; evaluate; rewrite ?two_to_value; try reflexivity.
  - assert (q = Zero \/ exists m, n = S m /\ (degree_in 0 q <= m)%nat) as [-> | (m & -> & ?)].
    { destruct q; [now left | right | right]; exists (pred n); cbn [degree_in] in *; lia. }
    + cbn [halved]. evaluate. cbn [at_point changed hd tl]. ring.
    + rewrite IHq by (cbn [length pred]; lia). cbn [at_point changed hd tl pred pow]. field.
  - assert (degree_in (S i) (Node p q) = Nat.max (degree_in i p) (degree_in (S i) q)) by now destruct q.
    rewrite IHp, IHq by (cbn [length tl]; lia). cbn [at_point changed hd tl]. ring.
Qed.

(** The polynomial on the upper or the lower half of the cube, times a factor. *)
Definition on_half (i : nat) (upper : bool) (h : horner) : horner * bigZ :=
  let g := if upper then h else mirrored i false h in let n := degree_in i g in (halved i n g, two_to n).

Definition from_half (i : nat) (upper : bool) (v : list R) : list R :=
  let w := changed i (fun t => (t + 1) / 2) v in if upper then w else changed i Ropp w.

Lemma on_half_value i upper h v : (i < length v)%nat -> let (g, k) := on_half i upper h in
  0 < real k /\ at_point g v = real k * at_point h (from_half i upper v).
Proof.
  assert (kept : forall g i, length (changed i g v) = length v) by (induction v; intros g []; cbn; auto).
  intros short. unfold on_half, from_half. rewrite two_to_value, halved_value by auto. split; [apply power_positive |].
  destruct upper; [| rewrite mirrored_value by now rewrite kept]; ring.
Qed.

Lemma halves_fill u : cube u -> forall i, exists upper v, cube v /\ length v = length u /\ u = from_half i upper v.
Proof.
  induction 1 as [| t u small within IH]; intros i; [exists true, []; repeat constructor; now destruct i |]. destruct i.
  - destruct (Rle_dec 0 t); [exists true, (2 * t - 1 :: u) | exists false, (-2 * t - 1 :: u)].
    1, 2: repeat split; [constructor; [revert small; split_Rabs; lra | assumption] | cbn; f_equal; field].
  - destruct (IH i) as (upper & v & ? & same_length & back). exists upper, (t :: v).
    repeat split; [now constructor | cbn; now rewrite same_length | rewrite back; now destruct upper].
Qed.

Definition half_poly (i : nat) (upper : bool) (P : poly) : poly :=
  let (g, k) := on_half i upper (numerator P) in Over g (k * denominator P).

(** Only the sign matters, so a model may be of any positive multiple. Bits that the slack drowns are dropped. *)
Definition tidied (M : model) : model := shrunk (Z.to_nat (BigZ.to_Z (BigZ.log2 (slack M))) - 24) M.

Definition half_model (i : nat) (upper : bool) (M : model) : model :=
  let (g, k) := on_half i upper (body M) in tidied (Model g (k * slack M)).

Definition in_proportion (M : option model) (u : list R) (v : R) : Prop :=
  match M with Some M => exists k, 0 < k /\ near M u (k * v) | None => True end.

Lemma tidied_sound M u v : cube u -> in_proportion (Some M) u v -> in_proportion (Some (tidied M)) u v.
Proof.
  intros within (k & ? & close). unfold tidied. generalize (Z.to_nat (BigZ.to_Z (BigZ.log2 (slack M))) - 24)%nat.
  intros n.
  exists (/ 2 ^ n * k). rewrite Rmult_assoc.
  auto using shrunk_sound, Rmult_lt_0_compat, Rinv_0_lt_compat, power_positive.
Qed.

(** The size of the terms that have the variable i, and the variable for which such a measure is greatest. *)
Fixpoint influence (i : nat) (h : horner) : bigZ :=
  match h, i with Node _ q, O => size q | Node p q, S j => influence j p + influence i q | _, _ => 0 end%bigZ.

Definition steepest (d : nat) (l : list (option model)) : nat :=
  let measure i :=
    fold_right (fun M rest => match M with Some M => influence i (body M) + rest | None => rest end)%bigZ 0%bigZ l in
  fold_right (fun i best => if (measure best <? measure i)%bigZ then i else best) O (seq 1 (pred d)).

Definition is_positive (M : option model) : bool :=
  match M with Some m => (slack m + variation (body m) <? middle (body m))%bigZ | None => false end.

Section Bisection.
Context {W : world} {told : setting} {F : faithful told}.

Section Search.
Variables (d : nat) (fresh : list poly -> option model).

Fixpoint bisected (depth : nat) (chart : list poly) (M : option model) : bool :=
  is_positive M |||
  match depth with
  | O => false
  | S depth =>
      negb match M with Some m => (middle (body m) + slack m <? 0)%bigZ | None => false end &&&
      let inherit := match M with Some m => (slack m + slack m <? middle (body m))%bigZ | None => false end in
      let i := steepest d (if inherit then [M] else map m_poly chart) in
      (i <? d) &&& every (fun upper =>
        let half := map (half_poly i upper) chart in
        bisected depth half (if inherit then option_map (half_model i upper) M else fresh half)) [false; true]
  end.

Variables (x : point) (v : R).

Definition located (chart : list poly) (u : list R) : Prop :=
  cube u /\ length u = d /\ forall i P, nth_error chart i = Some P -> x (X i) = value P u.

Hypothesis fresh_sound : forall chart u, located chart u -> in_proportion (fresh chart) u v.

Lemma bisected_sound depth : forall chart M u, located chart u -> in_proportion M u v ->
  bisected depth chart M = true -> 0 < v.
Proof.
  assert (shown : forall m u, cube u -> in_proportion (Some m) u v ->
    (slack m + variation (body m) <? middle (body m))%bigZ = true -> 0 < v).
  { intros m u within (k & ? & close).
    destruct (real_ltb (slack m + variation (body m)) (middle (body m))) as [large |]; [| easy].
    evaluate in large. intros _. enough (0 < k * v) by nra.
    generalize close (variation_sound (body m) u within). unfold near. split_Rabs; lra. }
  induction depth; intros chart M u (within & dimension & position) close; cbn [bisected]; cbv beta zeta.
  all: intros [seen | later]%either_true; try discriminate.
  1, 2: destruct M; [eauto | easy].
  apply both_true in later as [_ later]. revert later.
  generalize (match M with Some m => (slack m + slack m <? middle (body m))%bigZ | None => false end).
  intros inherit. generalize (steepest d (if inherit then [M] else map m_poly chart)).
  intros i [short%Nat.ltb_lt each]%both_true.
  destruct (halves_fill u within i) as (upper & w & small & same_length & ->).
  assert (value_of : forall h, let (g, k) :=
    on_half i upper h in 0 < real k /\ at_point g w = real k * at_point h (from_half i upper w))
    by (intros; apply on_half_value; lia).
  assert (moved : located (map (half_poly i upper) chart) w).
  { repeat split; [assumption | lia |]. intros j P. rewrite nth_error_map.
    destruct (nth_error chart j) as [Q |] eqn:found; intros [= <-].
    rewrite (position _ _ found). unfold half_poly, value. specialize (value_of (numerator Q)).
    destruct (on_half _ _ _).
    destruct value_of as [? value_of]. cbn [numerator denominator]. rewrite value_of, real_mul, Rinv_mult.
    generalize (/ real (denominator Q)). intros. field. lra. }
  refine (IHdepth _ _ w moved _ (every_sound _ _ each upper _)); [| destruct upper; cbn; auto].
  destruct inherit; [| auto]. destruct M as [m |]; [| easy]. destruct close as (k & ? & close).
  cbn [option_map]. unfold half_model. specialize (value_of (body m)). destruct (on_half _ _ _) as [g factor].
  destruct value_of as [? value_of]. apply tidied_sound; [assumption |]. exists (real factor * k). split; [nra |].
  unfold near in *. cbn [body slack].
  rewrite value_of, real_mul, Rmult_assoc, <- Rmult_minus_distr_l, Rabs_mult, Rabs_pos_eq by lra.
  apply Rmult_le_compat_l; lra.
Qed.
End Search.

Definition model_on (atoms : list term) (h : horner) (chart : list poly) : option model :=
  option_map tidied (evaluated m_integer m_add m_mul (map (model_of (map m_poly chart)) atoms) h).

Lemma model_on_sound atoms h e d x chart u : cleared atoms e = Some h -> located d x chart u ->
  in_proportion (model_on atoms h chart) u (meaning e x).
Proof.
  intros (k & ? & scaled)%(cleared_sound _ x) (within & _ & position). unfold model_on.
  assert (close : fits u (evaluated m_integer m_add m_mul (map (model_of (map m_poly chart)) atoms) h)
    (k * meaning e x)).
  { rewrite <- scaled. apply evaluated_sound; auto using m_integer_sound, m_add_sound, m_mul_sound.
    apply Forall2_maps. intros a. apply model_of_sound; [assumption |]. intros i.
    rewrite <- nth_default_eq. unfold nth_default. rewrite nth_error_map.
    destruct (nth_error chart i) eqn:listed; [| easy].
    rewrite (position _ _ listed). now apply m_poly_sound. }
  destruct (evaluated _ _ _ _ h); [apply tidied_sound; [assumption |] | easy].
  exists (2 ^ bits * k). rewrite Rmult_assoc. auto using Rmult_lt_0_compat, power_positive.
Qed.
End Bisection.

(** A numerator and a denominator. Only quotients outside all calls are cleared. *)
Fixpoint fraction (e : term) : term * term :=
  match e with
  | Neg a => let (n, d) := fraction a in (Neg n, d)
  | Add a b => let (m, c) := fraction a in let (n, d) := fraction b in (summed (product m d) (product n c), product c d)
  | Mul a b => let (m, c) := fraction a in let (n, d) := fraction b in (product m n, product c d)
  | Pow a k => let (n, d) := fraction a in (Pow n k, if same d (Whole 1) then d else Pow d k)
  | Call Inv a => if is_constant a then (e, Whole 1) else let (n, d) := fraction a in (d, n)
  | _ => (e, Whole 1)
  end.

Section Positive.
Context {W : world} {told : setting} {F : faithful told}.

(** Expansions of a low order are tried first, as they are far cheaper. *)
Definition rough (n : nat) : setting := Setting bits (of_bits 60) n known.

Definition first_model (atoms : list term) (h : horner) (chart : list poly) : option model :=
  let is_function a := match a with Call _ _ => negb (is_constant a) | _ => false end in
  fold_right (fun n later _ => let M := @model_on (rough n) atoms h chart in if is_positive M then M else later tt)
             (fun _ => model_on atoms h chart) (if some is_function atoms then [2; 5]%nat else []) tt.

Definition positive_on_chart (depth d : nat) (chart : list poly) (e : term) : bool :=
  let atoms := atoms_of e in
  match cleared atoms e with
  | Some h => bisected d (first_model atoms h) depth chart (first_model atoms h chart)
  | None => false
  end.

Lemma positive_on_chart_sound depth d chart e x u : located d x chart u -> positive_on_chart depth d chart e = true ->
  0 < meaning e x.
Proof.
  intros position. unfold positive_on_chart. cbv zeta. destruct (cleared _ e) as [h |] eqn:found; [| easy].
  enough (sound : forall chart u, located d x chart u ->
    in_proportion (first_model (atoms_of e) h chart) u (meaning e x))
    by exact (bisected_sound _ _ _ _ sound _ _ _ _ position (sound _ _ position)).
  intros other v there. unfold first_model. cbv zeta.
  induction (if some _ _ then _ else _); cbn [fold_right]; [exact (model_on_sound _ _ _ _ _ _ _ found there) |].
  destruct (is_positive _); [exact (@model_on_sound W (rough _) F _ _ _ _ _ _ _ found there) | assumption].
Qed.

Lemma fraction_sound x e : lawful e x -> meaning (fst (fraction e)) x = meaning e x * meaning (snd (fraction e)) x.
Proof.
  induction e as [| | | | a IH | a IHa b IHb | a IHa b IHb | a IH k | [] a IH]; cbn [fraction lawful]; intros fine.
  all: try destruct (is_constant a); try destruct (fraction a) as [m c]; try destruct (fraction b) as [n d].
  all: try (destruct (same c _) eqn:unit; [apply (same_sound x) in unit |]); compute_meaning.
  all: rewrite ?IH, ?IHa, ?IHb, ?Rpow_mult_distr, ?unit, ?pow1 by tauto; try ring. field. tauto.
Qed.

(** A test for positive terms is put to the numerator and the denominator, whose models are simpler. *)
Definition as_fraction (positive : term -> bool) (e : term) : bool :=
  let (n, d) := fraction e in if positive d then positive n else positive (Neg d) &&& positive (Neg n).

Lemma as_fraction_sound positive e x : (forall a, positive a = true -> 0 < meaning a x) -> lawful e x ->
  as_fraction positive e = true -> 0 < meaning e x.
Proof.
  intros sound ratio%fraction_sound. unfold as_fraction. destruct (fraction e) as [n d]. cbn [fst snd] in ratio.
  destruct (positive d) eqn:bottom; [apply sound in bottom; intros ?%sound | intros [?%sound ?%sound]%both_true].
  all: cbn [meaning] in *; nra.
Qed.
End Positive.
