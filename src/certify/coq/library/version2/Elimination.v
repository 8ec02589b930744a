(** * Linear forms that cannot all take their values, by Gaussian elimination on intervals *)

Fixpoint dot (l : list R) (u : nat -> R) : R := match l with [] => 0 | a :: l => a * u O + dot l (fun i => u (S i)) end.

(** For some numbers in the intervals, the form has the value v at u. *)
Fixpoint sums_to (row : list interval) (u : nat -> R) (v : R) : Prop :=
  match row with [] => v = 0 | A :: row => exists a, encloses A a /\ sums_to row (fun i => u (S i)) (v - a * u O) end.

Lemma sums_to_eq row u v w : sums_to row u v -> v = w -> sums_to row u w.
Proof. now intros ? <-. Qed.

Section Elimination.
Variable p : precision.

(** K times the first row, plus the second. A row goes on with zeros. *)
Fixpoint combined_rows (K : interval) (first second : list interval) : list interval :=
  match first, second with
  | [], _ => second
  | A :: first, [] => i_mul p K A :: combined_rows K first []
  | A :: first, B :: second => i_add p (i_mul p K A) B :: combined_rows K first second
  end.

Lemma combined_rows_sound K k first : encloses K k -> forall second u v w, sums_to first u v -> sums_to second u w ->
  sums_to (combined_rows K first second) u (k * v + w).
Proof.
  intros within. induction first as [| A first IH]; intros second u v w.
  - intros -> ?. eapply sums_to_eq; [eassumption | ring].
  - intros (a & ? & rest).
    destruct second as [| B second]; [intros zero; exists (k * a) | intros (b & ? & later); exists (k * a + b)].
    + split; [auto with enclosures |]. eapply sums_to_eq; [exact (IH [] _ _ _ rest zero) | ring].
    + split; [auto with enclosures |]. eapply sums_to_eq; [exact (IH _ _ _ _ rest later) | ring].
Qed.

(** An equation between a form in the unknowns u, and one in the values y of the given forms. *)
Definition equation : Type := list interval * list interval.
Definition is_solved (u y : nat -> R) (E : equation) : Prop := exists v, sums_to (fst E) u v /\ sums_to (snd E) y v.

Definition reduced_by (pivot : interval) (E other : equation) : equation :=
  match fst other with
  | [] => other
  | A :: rest => let K := i_neg (i_div p A pivot) in (combined_rows K (fst E) rest, combined_rows K (snd E) (snd other))
  end.

(** Each equation in turn removes one unknown from the later ones. The last must be left with none. *)
Fixpoint eliminated (steps : nat) (l : list equation) : option (list interval) :=
  match l, steps with
  | ([], weights) :: _, _ => Some weights
  | (pivot :: rest, weights) :: others, S steps =>
      if shows_nonzero pivot then eliminated steps (map (reduced_by pivot (rest, weights)) others) else None
  | _, _ => None
  end.

Lemma eliminated_sound y weights steps : forall l u, Forall (is_solved u y) l -> eliminated steps l = Some weights ->
  sums_to weights y 0.
Proof.
  induction steps; intros [| [[| pivot rest] right] others] u; try easy;
    intros [(v & first & second) solved]%Forall_cons_iff.
  1, 2: intros [= <-]; cbn in first; now subst v.
  cbn [eliminated]. destruct (shows_nonzero pivot) eqn:nonzero; [| easy]. destruct first as (a & within & first).
  apply (shows_nonzero_sound _ _ within) in nonzero. apply (IHsteps _ (fun i => u (S i))), Forall_map. revert solved.
  apply Forall_impl.
  intros [[| B later] other] (w & left & same); [now exists w |]. destruct left as (b & ? & left).
  assert (factor : encloses (i_neg (i_div p B pivot)) (- (b / a))) by auto with enclosures.
  exists (- (b / a) * v + w). split; [| now apply combined_rows_sound].
  eapply sums_to_eq; [exact (combined_rows_sound _ _ _ factor _ _ _ _ first left) | now field].
Qed.

(** A form, and an interval that holds its value. *)
Definition constraint : Type := list interval * interval.
Definition is_met (u : nat -> R) (A : constraint) : Prop := exists v, sums_to (fst A) u v /\ encloses (snd A) v.

Fixpoint equations (unit : list interval) (l : list constraint) : list equation :=
  match l with [] => [] | A :: l => (fst A, unit) :: equations (exactly 0 :: unit) l end.

Fixpoint weighed (weights : list interval) (l : list constraint) : interval :=
  match weights, l with
  | [], _ => exactly 0
  | K :: weights, A :: l => i_add p (i_mul p K (snd A)) (weighed weights l)
  | _, [] => everything
  end.

Definition are_at_odds (l : list constraint) : bool :=
  match eliminated (length l) (equations [exactly 1] l) with
  | Some weights => shows_nonzero (weighed weights l)
  | None => false
  end.

Lemma equations_shifted u y v l : forall unit, Forall (is_solved u y) (equations unit l) ->
  Forall (is_solved u (fun i => match i with O => v | S i => y i end)) (equations (exactly 0 :: unit) l).
Proof.
  induction l; intros unit; [constructor |]. intros [(w & ? & ?) ?]%Forall_cons_iff. constructor; [| auto].
  exists w. split; [assumption |]. exists 0. split; [apply zero_enclosed | eapply sums_to_eq; [eassumption | ring]].
Qed.

Lemma values_exist u l : Forall (is_met u) l -> exists y,
  Forall (is_solved u y) (equations [exactly 1] l) /\
  forall weights v, sums_to weights y v -> encloses (weighed weights l) v.
Proof.
  induction 1 as [| A l (v & ? & ?) _ (y & ? & sound)].
  - exists u. split; [constructor |]. intros [] w; [intros -> | intros _]; cbn [weighed]; auto with enclosures.
  - exists (fun i => match i with O => v | S i => y i end). split.
    + constructor; [| now apply equations_shifted]. exists v. split; [assumption |]. exists 1.
      split; [apply one_enclosed | cbn; ring].
    + intros [] w; [intros ->; apply zero_enclosed |]. intros (k & ? & ?%sound). cbn [weighed].
      replace w with (k * v + (w - k * v)) by ring. auto with enclosures.
Qed.

Lemma are_at_odds_sound u l : Forall (is_met u) l -> are_at_odds l = true -> False.
Proof.
  intros (y & solved & sound)%values_exist. unfold are_at_odds. destruct (eliminated _ _) eqn:found; [| easy].
  intros nonzero. now apply (shows_nonzero_sound _ _ (sound _ _ (eliminated_sound _ _ _ _ _ solved found))).
Qed.

(** A weighted sum of constraints is one. *)
Definition mixed (l : list constraint) (shares : list (nat * interval)) : constraint :=
  fold_right (fun '(i, K) sum => let A := nth i l ([], exactly 0) in
                (combined_rows K (fst A) (fst sum), i_add p (i_mul p K (snd A)) (snd sum))) ([], exactly 0) shares.

Lemma mixed_sound u l shares : Forall (is_met u) l -> Forall (fun s => exists k, encloses (snd s) k) shares ->
  is_met u (mixed l shares).
Proof.
  assert (none : is_met u ([], exactly 0)) by (exists 0; split; [reflexivity | apply zero_enclosed]).
  rewrite Forall_forall. intros each. induction 1 as [| [i K] shares [k within] _ (w & ? & ?)]; [assumption |].
  assert (is_met u (nth i l ([], exactly 0))) as (v & ? & ?)
    by (destruct (nth_in_or_default i l ([], exactly 0)) as [| ->]; auto).
  exists (k * v + w). split; [now apply combined_rows_sound | apply i_add_sound; auto with enclosures].
Qed.
End Elimination.
