(** * One variable: the line is cut at exact points, and each cut and each open part is decided by itself *)

Definition between (a b t : R) : Prop := a <= t <= b \/ b <= t <= a.

Section Line.
Context {W : world} {told : setting} {F : faithful told}.

(** ** Positive on a closed interval *)

Definition positive_between (depth : nat) (a b e : term) : bool :=
  match fixed_point (hull (range a) (range b)) with
  | Some (c, r) => positive_on_chart depth 1 [Over (Node (Const c) (Const r)) (two_to bits)] e
  | None => false
  end.

Lemma positive_between_sound depth a b e x t : positive_between depth a b e = true ->
  between (meaning a x) (meaning b x) t -> 0 < meaning e (update x (X 0) t).
Proof.
  unfold positive_between. destruct (fixed_point _) as [[c r] |] eqn:found; [| easy]. intros checked inside.
  apply (fixed_point_sound _ _ _ t) in found; [| eauto using hull_sound, range_sound].
  pose proof (Rabs_pos (2 ^ bits * t - real c)). pose proof (power_positive bits).
  refine (positive_on_chart_sound _ _ _ _ _ [(2 ^ bits * t - real c) / real r] _ checked). repeat split.
  - constructor; [| constructor]. rewrite Rabs_div, (Rabs_pos_eq (real r)) by lra. apply (Rdiv_le_1 (Rabs _)); lra.
  - intros [| []] P [= <-]. rewrite update_here. unfold value. cbn [numerator denominator at_point hd].
    rewrite two_to_value. field. lra.
Qed.

(** ** Beside a zero

    Where g is 0 at a, it is positive beside a if its derivative is, taken [upward] or downward from a. [leading] lists
    what must then be positive on a closed interval: the guards, and the first derivative that is not 0 at a. *)

Fixpoint leading (orders : nat) (upward : bool) (a g : term) : option (list term) :=
  let at_a := put (X 0) a g in
  if plainly (true, at_a) then Some [g] else
  match orders with
  | S orders =>
      if plainly (false, at_a)
      then let slope := derivative (X 0) g in
           option_map (app (guards (X 0) g)) (leading orders upward a (if upward then slope else negated slope))
      else None
  | O => None
  end.

Definition beyond (upward : bool) (a t : R) : Prop := if upward then a < t else t < a.

Lemma leading_sound upward a x orders : forall g l t, leading orders upward a g = Some l ->
  beyond upward (meaning a x) t ->
  (forall s, between (meaning a x) t s -> all_positive l (update x (X 0) s)) -> 0 < meaning g (update x (X 0) t).
Proof.
  unfold between. induction orders; intros g l t; cbn [leading]; cbv zeta; destruct (plainly (true, _)); try easy.
  1, 2: intros [= <-] _ each; apply each; [lra | now left].
  destruct (plainly _) eqn:start; [| easy]. destruct (leading _ _ _ _) as [later |] eqn:found; intros [= <-] side each.
  apply (plainly_sound _ x) in start. unfold holds in start. cbn [fst snd has_sign] in start.
  rewrite put_meaning in start.
  pose proof (fun s inside => proj1 (all_positive_app _ _ _) (each s inside)) as regular.
  pose proof (MVT_cor2 (fun s => meaning g (update x (X 0) s)) (fun s =>
    meaning (derivative (X 0) g) (update x (X 0) s))) as mean.
  destruct upward; cbn [beyond] in *; destruct (mean _ _ side) as (s & change & inside).
  1, 3: intros s ?; apply derivative_sound, regular; lra.
  all: apply (IHorders _ _ s) in found; [rewrite ?negated_meaning in found; nra | lra | intros; apply regular; lra].
Qed.

(** A point towards b, up to which the listed terms are positive. Each try is shallow, and half as wide as the last. *)
Fixpoint reach_of (tries : nat) (l : list term) (a b : term) (parts : bigZ) : term :=
  match tries with
  | O => a
  | S tries =>
      let m := Add a (Mul (Sub b a) (Num 1 parts)) in
      if every (positive_between 6 a m) l then m else reach_of tries l a b (parts + parts)
  end.

Definition retreat (upward : bool) (a b g : term) : term :=
  if plainly (true, put (X 0) a g) then a else
  match leading 40 upward a g with Some l => reach_of bits l a b 2 | None => a end.

Lemma retreat_sound upward a b g x t : beyond upward (meaning a x) t ->
  ~ beyond upward (meaning (retreat upward a b g) x) t ->
  0 < meaning g (update x (X 0) t).
Proof.
  intros side. unfold retreat. destruct (plainly _); [easy |]. destruct (leading _ _ _ _) as [l |] eqn:found; [| easy].
  generalize 2%bigZ. induction bits; intros parts; cbn [reach_of]; [easy |]. cbv zeta.
  destruct (every _ l) eqn:checked; [intros short | eauto]. apply (leading_sound _ _ _ _ _ _ _ found side).
  intros s inside h ?%(every_sound _ _ checked). eapply positive_between_sound; [eassumption |].
  unfold between in *. destruct upward; cbn [beyond] in *; lra.
Qed.

(** ** An open part *)

Definition positive_inside (a b g : term) : bool := positive_between bits (retreat true a b g) (retreat false b a g) g.

Lemma positive_inside_sound a b g x : meaning a x < x (X 0) < meaning b x -> positive_inside a b g = true ->
  0 < meaning g x.
Proof.
  intros [above below] checked. rewrite <- (update_itself x (X 0)).
  destruct (Rlt_dec (meaning (retreat true a b g) x) (x (X 0))); [| now apply (retreat_sound true a b)].
  destruct (Rlt_dec (x (X 0)) (meaning (retreat false b a g) x)); [| now apply (retreat_sound false b a)].
  apply (positive_between_sound _ _ _ _ _ _ checked). left. lra.
Qed.

Definition on_part (a b : term) (g : claim) : bool :=
  let (strict, e) := g in
  shows_sign strict (range_on (hull (range a) (range b)) e) ||| negb strict &&& vanishes e |||
  as_fraction (positive_inside a b) e.

Lemma on_part_sound a b x : meaning a x < x (X 0) < meaning b x -> reliable (on_part a b) x.
Proof.
  intros inside [strict e]. unfold holds. cbn [on_part fst snd]. intros fine.
  intros [[plain | [->%negb_true_iff ->%(vanishes_sound _ _ fine)]%both_true]%either_true | cleared]%either_true.
  - refine (shows_sign_sound _ _ _ (range_on_sound _ _ _ _) plain).
    apply (hull_sound _ _ _ _ _ (range_sound a x) (range_sound b x)). lra.
  - cbn. lra.
  - apply has_sign_strictly, (as_fraction_sound (positive_inside a b)); eauto using positive_inside_sound.
Qed.

(** ** The whole line: everywhere a fact fails, or the goals hold *)

Variables facts goals : list claim.

Definition closes (test : claim -> bool) : bool := some (fun g => test (contrary g)) facts ||| every test goals.
Definition is_outside (A : interval) : bool :=
  some (fun g => shows_sign (negb (fst g)) (expanded_range A (Neg (snd g)))) facts.

Fixpoint from_cut (a : term) (later : list term) : bool :=
  closes (fun g => plainly (fst g, put (X 0) a (snd g))) &&&
  match later with
  | [] => is_outside (and_above (range a))
  | b :: later => closes (decided (on_part a b)) &&& from_cut b later
  end.

Definition on_line (cuts : list term) : bool :=
  match cuts with [] => false | a :: later => is_outside (and_below (range a)) &&& from_cut a later end.

Lemma on_line_sound cuts x : are_facts facts x -> on_line cuts = true -> forall g, In g goals -> holds g x.
Proof.
  intros true_of checked g wanted.
  assert (closed : forall test, (forall h, test h = true -> holds h x) -> closes test = true -> holds g x).
  { intros test sound [(h & [_ ?]%true_of & ?%sound)%some_sound | each]%either_true;
      [now destruct (contrary_sound h x) |].
    exact (sound _ (every_sound _ _ each _ wanted)). }
  assert (outside : forall A, encloses A (x (X 0)) -> is_outside A = true -> holds g x).
  { intros A within (h & [_ ?]%true_of & ?%(expanded_range_sound _ _ _ x within))%some_sound.
    now destruct (contrary_sound h x). }
  destruct cuts as [| a later]; [easy |]. apply both_true in checked as [first rest].
  destruct (Rle_dec (meaning a x) (x (X 0))) as [reached |].
  2: { refine (outside _ (and_below_sound _ _ _ (range_sound a x) _) first). lra. }
  clear first. revert a reached rest. induction later as [| b later IH]; intros a [past | here] [cut rest]%both_true.
  2, 4: refine (closed _ _ cut); intros h sign%(plainly_sound _ x); unfold holds in *; cbn [fst snd] in sign.
  2, 3: now rewrite put_meaning, here, update_itself in sign.
  - refine (outside _ (and_above_sound _ _ _ (range_sound a x) _) rest). lra.
  - apply both_true in rest as [part rest]. destruct (Rle_dec (meaning b x) (x (X 0))); [eauto |].
    refine (closed _ _ part). apply decided_sound, on_part_sound. lra.
Qed.
End Line.
