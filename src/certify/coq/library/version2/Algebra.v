(** * The test for 0

    A term is a polynomial in its atoms: the variables, the constants and the calls. An atom may have an equation over
    those inside it, and the polynomial is reduced by each in turn, from the outermost atom inward. *)

Fixpoint index_of (e : term) (atoms : list term) : option nat :=
  match atoms with [] => None | a :: rest => if same e a then Some O else option_map S (index_of e rest) end.

Definition both {A B D} (f : A -> B -> D) (a : option A) (b : option B) : option D :=
  match a, b with Some a, Some b => Some (f a b) | _, _ => None end.

Fixpoint expanded (atoms : list term) (e : term) : option poly :=
  match e with
  | Num n d => Some (ratio n d)
  | Neg a => option_map opp (expanded atoms a)
  | Add a b => both add (expanded atoms a) (expanded atoms b)
  | Mul a b => both mul (expanded atoms a) (expanded atoms b)
  | Pow a n => option_map (fun P => power P n) (expanded atoms a)
  | _ => option_map variable (index_of e atoms)
  end.

(** A positive multiple of the term, with integer coefficients. *)
Definition cleared (atoms : list term) (e : term) : option horner :=
  match expanded atoms e with Some (Over h d) => if (0 <? d)%bigZ then Some h else None | None => None end.

(** The polynomial with terms put for its variables. *)
Definition instance (l : list term) (P : poly) : term :=
  Mul (Num 1 (denominator P)) (evaluated Whole summed product l (numerator P)).

(** ** Division by a polynomial in the first variable, whose leading coefficient need not be 1 *)

Definition top (h : horner) : horner := coefficient (degree_in 0 h) h.

(** lead * h - c * s^k * q, where s is the first variable, and lead and c are in the others. *)
Definition cancelled (lead c : horner) (k : nat) (h q : horner) : horner :=
  plus (times (node lead Zero) h) (Nat.iter k (node Zero) (times (node (map_coefficients BigZ.opp c) Zero) q)).

Lemma cancelled_value lead c k h q s x :
  at_point (cancelled lead c k h q) (s :: x) =
  at_point lead x * at_point h (s :: x) - at_point c x * s ^ k * at_point q (s :: x).
Proof.
  assert (raised : forall g, at_point (Nat.iter k (node Zero) g) (s :: x) = s ^ k * at_point g (s :: x)).
  { intros g. induction k; simpl Nat.iter; rewrite ?node_value, ?IHk; cbn [at_point hd pow]; ring. }
  unfold cancelled. rewrite plus_value, raised. evaluate.
  rewrite (map_coefficients_value _ (-1)) by (intros; evaluate; ring).
  cbn [tl at_point]. ring.
Qed.

Fixpoint divided (q : horner) (n steps : nat) (h : horner) : horner :=
  match steps with
  | O => h
  | S k => divided q n k match coefficient (n + k) h with Zero => h | c => cancelled (top q) c k h q end
  end.

Lemma divided_sound q n s x : at_point q (s :: x) = 0 -> at_point (top q) x <> 0 ->
  forall steps h, at_point (divided q n steps h) (s :: x) = 0 -> at_point h (s :: x) = 0.
Proof.
  intros root leading. induction steps; intros h; cbn [divided]; [auto |]. intros vanishes%IHsteps.
  destruct (coefficient _ h); [assumption | |]; rewrite cancelled_value, root in vanishes; nra.
Qed.

(** ** Euclid's algorithm, for an equation that is not the least

    [below] is the test for 0 in the later variables. Each pair (r, u) has r = u * h at the root. When r vanishes
    and u does not, so does h. *)
Section Euclid.
Variables (below nonzero : horner -> bool).

Fixpoint trimmed (h : horner) : horner :=
  match h with
  | Node p q => match trimmed q with Zero => if below p then Zero else node p Zero | q => Node p q end
  | _ => h
  end.

Fixpoint euclid (fuel : nat) (r u r' u' : horner) : bool :=
  match trimmed r', fuel with
  | Zero, _ => nonzero u'
  | _, O => false
  | r', S fuel =>
      let step r u r' u' :=
        let k := (degree_in 0 r - degree_in 0 r')%nat in
        (0 <? degree_in 0 r') &&&
        euclid fuel r' u' (cancelled (top r') (top r) k r r') (cancelled (top r') (top r) k u u') in
      if degree_in 0 r' <=? degree_in 0 r then step r u r' u' else step r' u' r u
  end.

Variables (s : R) (x : list R).
Hypothesis below_sound : forall h, below h = true -> at_point h x = 0.
Hypothesis nonzero_sound : forall h, nonzero h = true -> at_point h (s :: x) <> 0.

Lemma trimmed_value h : at_point (trimmed h) (s :: x) = at_point h (s :: x).
Proof.
  induction h as [| | p _ q IH]; try reflexivity. cbn [trimmed at_point]. rewrite <- IH.
  destruct (trimmed q); try reflexivity.
  destruct (below p) eqn:zero; [cbn [tl]; rewrite (below_sound _ zero) | evaluate].
  all: cbn [at_point]; ring.
Qed.

Lemma euclid_sound v fuel : forall r u r' u', at_point r (s :: x) = at_point u (s :: x) * v ->
  at_point r' (s :: x) = at_point u' (s :: x) * v -> euclid fuel r u r' u' = true -> v = 0.
Proof.
  induction fuel; intros r u r' u' first; cbn [euclid]; rewrite <- (trimmed_value r'); destruct (trimmed r'); try easy.
  1, 2: cbn [at_point]; intros ? ?%nonzero_sound; nra.
  all: intros second; cbv zeta; destruct (_ <=? _); intros [_ rest]%both_true; apply IHfuel in rest; auto.
  all: rewrite !cancelled_value, first, second; ring.
Qed.
End Euclid.

Section Algebra.
Context {W : world} {told : setting} {F : faithful told}.

Definition meanings (l : list term) (x : point) : list R := map (fun a => meaning a x) l.

Lemma index_of_sound e x atoms : forall i, index_of e atoms = Some i -> nth i (meanings atoms x) 0 = meaning e x.
Proof.
  induction atoms as [| a rest IH]; [easy |]. cbn [index_of]. intros i. destruct (same e a) eqn:found.
  - intros [= <-]. symmetry. now apply same_sound.
  - destruct (index_of e rest); intros [= <-]. now apply IH.
Qed.

Lemma expanded_sound atoms x e : forall P, expanded atoms e = Some P -> value P (meanings atoms x) = meaning e x.
Proof.
  induction e; intros P; cbn [expanded].
  2-4, 9: destruct (index_of _ atoms) eqn:found; intros [= <-]; rewrite variable_value; now apply index_of_sound.
  all: repeat destruct (expanded atoms _); intros [= <-]; evaluate; cbn [meaning].
  all: now rewrite ?(IHe _ eq_refl), ?(IHe1 _ eq_refl), ?(IHe2 _ eq_refl).
Qed.

Lemma cleared_sound atoms x e h : cleared atoms e = Some h ->
  exists k, 0 < k /\ at_point h (meanings atoms x) = k * meaning e x.
Proof.
  unfold cleared. destruct (expanded atoms e) as [[g d] |] eqn:found; [| easy].
  destruct (real_ltb 0%bigZ d) as [positive |]; intros [= <-]. evaluate in positive. exists (real d).
  rewrite <- (expanded_sound _ x _ _ found). unfold value. cbn [numerator denominator]. split; [| field]; lra.
Qed.

Lemma instance_meaning l P x : meaning (instance l P) x = value P (meanings l x).
Proof.
  unfold instance, value. cbn [meaning].
  rewrite (evaluated_sound Whole summed product (fun a v => meaning a x = v)) with (x := meanings l x).
  - evaluate. unfold Rdiv. ring.
  - intros. apply whole_meaning.
  - intros ? ? ? ? <- <-. apply summed_meaning.
  - intros ? ? ? ? <- <-. apply product_meaning.
  - induction l; now constructor.
Qed.

(** ** The atoms, outermost first *)

Definition with_atom (wanted : term -> bool) (e : term) (atoms : list term) : list term :=
  if wanted e then if index_of e atoms then atoms else e :: atoms else atoms.

Fixpoint collected (wanted : term -> bool) (depth : nat) : term -> list term -> list term :=
  fix within e atoms :=
    match e with
    | Num _ _ => atoms
    | Neg a | Pow a _ => within a atoms
    | Add a b | Mul a b => within b (within a atoms)
    | Call _ a => with_atom wanted e (within a atoms)
    | Root k =>
        if index_of e atoms then atoms else with_atom wanted e
          match depth, nth_error known k with
          | S depth, Some (_, q) => collected is_constant depth q atoms
          | _, _ => atoms
          end
    | _ => with_atom wanted e atoms
    end.

(** The roots lie innermost, and then the other constants. *)
Definition atoms_of (e : term) : list term :=
  let is_root a := match a with Root _ => true | _ => false end in
  fold_right (fun wanted => collected wanted (length known) e) [] [fun _ => true; is_constant; is_root].

Lemma atoms_lawful e x : lawful e x -> Forall (fun a => lawful a x) (atoms_of e).
Proof.
  set (good := Forall (fun a => lawful a x)).
  assert (one_more : forall wanted a atoms, lawful a x -> good atoms -> good (with_atom wanted a atoms)).
  { intros. unfold with_atom. destruct (wanted a), (index_of a atoms); auto. now constructor. }
  enough (forall depth wanted e atoms, lawful e x -> good atoms -> good (collected wanted depth e atoms))
    by (intros; cbn [atoms_of fold_right]; assert (good []) by constructor; auto).
  clear e. induction depth; intros wanted; induction e; intros atoms fine ?; cbn [collected]; auto.
  all: try (apply IHe2, IHe1; auto; apply fine); try (apply one_more, IHe; auto; apply fine).
  all: destruct (index_of _ atoms); auto. apply one_more; [easy |].
  destruct (nth_error known k) as [[] |] eqn:found; [| assumption]. apply IHdepth; auto.
  apply (known_sound _ _ _ found).
Qed.

(** ** The equation of an atom *)

(** A term that is 0, and is monic in the atom. Calls whose arguments are equal have one value. *)
Definition monic_equation (is_zero : term -> bool) (a : term) (inner : list term) : option term :=
  match a with
  | Root k => option_map (fun known => put (X 0) a (snd known)) (nth_error known k)
  | Call f u =>
      let twin b := match b with Call g v => same_function f g &&& is_zero (Sub u v) | _ => false end in
      match find twin inner, f with
      | Some b, _ => Some (Sub a b)
      | None, Radical n => Some (Sub (Pow a n) u)
      | None, _ => None
      end
  | _ => None
  end.

Lemma monic_equation_sound is_zero a inner q x : (forall e, is_zero e = true -> meaning e x = 0) -> lawful a x ->
  monic_equation is_zero a inner = Some q -> meaning q x = 0.
Proof.
  intros zero_sound fine. destruct a as [| | k | | | | | | f u]; try easy; cbn [monic_equation].
  - destruct (nth_error known k) as [[] |] eqn:found; intros [= <-]. rewrite put_meaning.
    apply (known_sound _ _ _ found).
  - destruct (find _ inner) as [b |] eqn:found.
    + apply find_some in found as [_ twin]. destruct b; try discriminate. intros [= <-].
      apply both_true in twin as [<-%same_function_sound equal%zero_sound]. cbn [meaning Sub] in *.
      apply Rminus_diag_uniq in equal as ->. ring.
    + destruct f; intros [= <-]. compute_meaning. rewrite radical_power by apply fine. ring.
Qed.

Definition tested (test : horner -> bool) (atoms : list term) (e : term) : bool :=
  match cleared atoms e with Some h => test h | None => false end.

Lemma tested_sound test atoms e x : (forall h, test h = true -> at_point h (meanings atoms x) = 0) ->
  tested test atoms e = true -> meaning e x = 0.
Proof.
  unfold tested. intros sound. destruct (cleared atoms e) eqn:found; [intros ?%sound | easy].
  destruct (cleared_sound _ x _ _ found) as (k & ? & ?). nra.
Qed.

(** A polynomial that is 0 at the atom, and whose leading coefficient is not 0. *)
Definition equation_of (below : horner -> bool) (a : term) (inner : list term) : option horner :=
  match a with
  | Call Inv u =>
      match expanded inner u with
      | Some (Over Zero _) | None => None
      | Some (Over h d) => Some (Node (Const (- d)) (Node h Zero))
      end
  | _ =>
      match monic_equation (tested below inner) a inner with
      | Some e =>
          match cleared (a :: inner) e with
          | Some q => match top q with Const c => if (c =? 0)%bigZ then None else Some q | _ => None end
          | None => None
          end
      | None => None
      end
  end.

Lemma equation_of_sound below a inner q x : (forall h, below h = true -> at_point h (meanings inner x) = 0) ->
  lawful a x -> equation_of below a inner = Some q ->
  at_point q (meanings (a :: inner) x) = 0 /\ at_point (top q) (meanings inner x) <> 0.
Proof.
  intros below_sound fine. unfold equation_of.
  pose proof (fun q => monic_equation_sound _ a inner q x (fun e => tested_sound _ _ e _ below_sound) fine) as monic.
  set (general := match monic_equation _ _ _ with Some _ => _ | None => _ end).
  assert (usual : general = Some q -> at_point q (meanings (a :: inner) x) = 0 /\
    at_point (top q) (meanings inner x) <> 0).
  { unfold general. destruct (monic_equation _ _ _) as [e |]; [| easy].
    destruct (cleared _ e) as [g |] eqn:found; [| easy].
    destruct (top g) as [| c |] eqn:leading; try easy. destruct (real_eqb c 0%bigZ) as [| nonzero]; intros [= <-].
    destruct (cleared_sound _ x _ _ found) as (k & _ & ->). rewrite monic, leading by reflexivity.
    rewrite real_0 in nonzero. split; [ring | assumption]. }
  clearbody general. clear monic. destruct a as [| | | | | | | | [] u]; try exact usual. clear usual.
  destruct (expanded inner u) as [[h d] |] eqn:found; [| easy]. apply (expanded_sound _ x) in found.
  intros is_q. assert (q = Node (Const (- d)) (Node h Zero)) as -> by (destruct h; congruence).
  destruct fine as [_ nonzero]. cbn [top degree_in coefficient at_point meanings map hd tl meaning applied].
  fold (meanings inner x). rewrite <- found in *. unfold value in *. cbn [numerator denominator] in *.
  apply Rmult_neq_0_reg in nonzero as [? inverse]. split; [| assumption]. evaluate. field. split; [| assumption].
  intros zero. now rewrite zero, Rinv_0 in inverse.
Qed.

(** ** The test *)

Fixpoint zero_test (atoms : list term) (ranges : list interval) : horner -> bool :=
  match atoms with
  | [] => fun h => match h with Zero => true | _ => false end
  | a :: inner =>
      let below := zero_test inner (tl ranges) in
      let nonzero h := shows_nonzero (horner_range ranges h) in
      match equation_of below a inner with
      | None => fun h => match trimmed below h with Zero => true | _ => false end
      | Some q =>
          let n := degree_in 0 q in
          fun h => negb (nonzero h) &&&
                   euclid below nonzero (2 * n) q Zero (divided q n (1 + degree_in 0 h - n) h) (Const 1)
      end
  end.

Lemma zero_test_sound x atoms : Forall (fun a => lawful a x) atoms ->
  forall h, zero_test atoms (map range atoms) h = true -> at_point h (meanings atoms x) = 0.
Proof.
  induction 1 as [| a inner fine _ IH]; intros h; [now destruct h |]. cbn [zero_test]. cbv zeta.
  change (tl (map range (a :: inner))) with (map range inner).
  change (meanings (a :: inner) x) with (meaning a x :: meanings inner x).
  destruct (equation_of _ a inner) as [q |] eqn:found.
  - destruct (equation_of_sound _ _ _ _ x IH fine found) as [root leading]. intros [_ checked]%both_true.
    eapply (divided_sound _ _ _ _ root leading), (euclid_sound _ _ (meaning a x) _ IH); [| | | exact checked].
    + intros g. apply shows_nonzero_sound, horner_range_sound.
      apply (Forall2_maps encloses range (fun b => meaning b x) (a :: inner)). intros. apply range_sound.
    + etransitivity; [exact root | cbn [at_point]; ring].
    + cbn [at_point]. rewrite real_1. symmetry. apply Rmult_1_l.
  - rewrite <- (trimmed_value _ _ _ IH). now destruct (trimmed _ h).
Qed.

Definition vanishes (e : term) : bool :=
  negb (shows_nonzero (range e)) &&& let atoms := atoms_of e in tested (zero_test atoms (map range atoms)) atoms e.

Lemma vanishes_sound e x : lawful e x -> vanishes e = true -> meaning e x = 0.
Proof.
  intros fine%atoms_lawful [_ checked]%both_true. exact (tested_sound _ _ _ _ (zero_test_sound _ _ fine) checked).
Qed.

(** The range of a positive multiple of the term, once it is multiplied out. *)
Definition expanded_range (A : interval) (e : term) : interval :=
  let atoms := atoms_of e in
  match cleared atoms e with Some h => horner_range (map (range_on A) atoms) h | None => everything end.

Lemma expanded_range_sound strict A e x : encloses A (x (X 0)) -> shows_sign strict (expanded_range A e) = true ->
  has_sign strict (meaning e x).
Proof.
  intros within. unfold expanded_range. cbv zeta.
  destruct (cleared _ e) as [h |] eqn:found; [| apply shows_sign_sound, everything_sound].
  destruct (cleared_sound _ x _ _ found) as (k & ? & scaled). intros sign.
  apply (shows_sign_sound _ _ (k * meaning e x)) in sign; [destruct strict; cbn in *; nra |].
  rewrite <- scaled. apply horner_range_sound, Forall2_maps. intros. now apply range_on_sound.
Qed.
End Algebra.
