(** * Derivations: from facts to goals, by steps that add facts *)

Inductive derivation :=
  | Evident
  | Products (l : list (list term)) (next : derivation)
  | Inequality (number : nat) (arguments : list term) (next : derivation)
  | Positive (e : term) (because next : derivation)
  | Split (e : term) (above below : derivation)
  | Fixed (i : nat) (a : term) (next : derivation)
  | Separately (first others : derivation)
  | Cuts (l : list term)
  | Subdivided (box : list (term * term)) (T : tree).

(** A polynomial, and a cell whose one side proves it to be >= 0. *)
Definition inequality : Type := poly * cell.

Definition is_inequality (K : field) (I : inequality) : bool :=
  (0 <? length (sides (snd I))) &&& is_cell K (fun _ => fst I) (snd I).

Section Derivations.
Context {W : world} {told : setting} {F : faithful told}.

(** The inequalities, and the generator of their field. *)
Variables (inequalities : list inequality) (a : term).

Fixpoint derives (facts goals : list claim) (D : derivation) : bool :=
  let test := decided (evident facts) in
  match D with
  | Evident => every test goals ||| some (fun g => plainly (contrary g)) facts
  | Products l next =>
      are_signed test false l &&&
      derives (with_fact (are_signed test true l, sum_of_products l) facts) goals next
  | Inequality number arguments next =>
      match nth_error inequalities number with
      | Some (P, region) =>
          every (fun g => test (false, instance (a :: arguments) g)) (assumed region) &&&
          derives (with_fact (false, instance (a :: arguments) P) facts) goals next
      | None => false
      end
  | Positive e because next => derives facts [(true, e)] because &&& derives (with_fact (true, e) facts) goals next
  | Split e above below =>
      derives (with_fact (false, e) facts) goals above &&& derives (with_fact (false, Neg e) facts) goals below
  | Fixed i b next =>
      test (false, Sub (coordinate i) b) &&& test (false, Sub b (coordinate i)) &&&
      derives facts (map (fun g => (fst g, put (X i) b (snd g))) goals) next
  | Separately first others => derives facts (firstn 1 goals) first &&& derives facts (skipn 1 goals) others
  | Cuts l => on_line facts goals l
  | Subdivided box T => is_confined test box &&& covers facts goals (chart_of box) T
  end.

Variables (K : field) (x : point).
Hypotheses (valid : generates K (meaning a x)) (proved : every (is_inequality K) inequalities = true).

Lemma derives_sound D : forall facts goals, are_facts facts x -> derives facts goals D = true -> forall g, In g goals ->
  holds g x.
Proof.
  induction D as [| l next IH | number arguments next IH | e because IHb next IH | e above IHa below IHb | i b next IH
    | first IHf others IHo | l | box T]; intros facts goals true_of; cbn [derives]; cbv zeta.
  all: pose proof (decided_sound _ _ (evident_sound _ _ true_of)) as sound.
  - intros [each | (h & [_ ?]%true_of & ?%(plainly_sound _ x))%some_sound]%either_true g wanted;
      [| now destruct (contrary_sound h x)].
    exact (sound _ (every_sound _ _ each _ wanted)).
  - intros [weakly rest]%both_true. refine (IH _ _ (with_fact_sound _ _ _ true_of _) rest).
    apply (are_signed_sound _ _ _ _ sound). cbn [fst]. now destruct (are_signed _ true l) eqn:strictly.
  - destruct (nth_error _ number) as [[P region] |] eqn:found; [| easy]. intros [premises rest]%both_true.
    refine (IH _ _ (with_fact_sound _ _ _ true_of _) rest). unfold holds. cbn [fst snd has_sign].
    rewrite instance_meaning.
    apply nth_error_In, (every_sound _ _ proved), both_true in found as [sided checked]. cbn [fst snd] in *.
    destruct (sides region) as [| s] eqn:listed; [easy |].
    apply (cell_sound K _ valid _ _ s checked); [rewrite listed; now left |].
    intros g sign%(every_sound _ _ premises)%sound. unfold holds in sign. cbn [fst snd] in sign.
    now rewrite instance_meaning in sign.
  - intros [shown rest]%both_true.
    exact (IH _ _ (with_fact_sound _ _ _ true_of (IHb _ _ true_of shown _ (or_introl eq_refl))) rest).
  - intros [if_above if_below]%both_true. destruct (Rle_dec 0 (meaning e x)).
    + now refine (IHa _ _ (with_fact_sound _ _ _ true_of _) if_above).
    + refine (IHb _ _ (with_fact_sound _ _ _ true_of _) if_below). unfold holds. cbn. lra.
  - intros [[low%sound high%sound]%both_true rest]%both_true g wanted.
    pose proof (IH _ _ true_of rest _ (in_map _ _ _ wanted)) as sign. unfold holds, coordinate in *.
    cbn [fst snd has_sign meaning Sub] in *.
    rewrite put_meaning in sign. replace (meaning b x) with (x (X i)) in sign by lra. now rewrite update_itself in sign.
  - intros [? ?]%both_true g wanted. rewrite <- (firstn_skipn 1) in wanted. apply in_app_or in wanted as []; eauto.
  - now apply on_line_sound.
  - intros [reached%(chart_of_sound _ _ _ sound) covered]%both_true g wanted. eapply covers_sound; eassumption.
Qed.
End Derivations.
