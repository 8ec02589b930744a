(** * Several variables: a box is covered by charts, and the goals are decided on each

    Here a chart is a list of terms, in coordinates [X i] that range over [0, 1]. *)

(** [Bound] lowers each goal by a sum of products of evident terms. [Empty] names an evident term that is negative. *)
Inductive tree :=
  | Bound (less : list (list term)) | Empty (g : term)
  | Cut (i : nat) (n d : bigZ) (below above : tree) | Flip (i : nat) (next : tree)
  | Raise (i k : nat) (next : tree) | Fan (i j : nat) (first second : tree).

Definition sum_of_products (l : list (list term)) : term := fold_right (fun factors => summed (fold_right product (Whole 1) factors)) (Whole 0) l.

Section Subdivision.
Context {W : world} {told : setting} {F : faithful told}.

Lemma product_sign test strict x factors : (forall g, test g = true -> holds g x) ->
  every (fun a => test (strict, a)) factors = true -> has_sign strict (meaning (fold_right product (Whole 1) factors) x).
Proof.
  intros sound. induction factors; cbn [fold_right]; compute_meaning; [intros; apply has_sign_strictly; lra |].
  intros [first%sound rest%IHfactors]%both_true. unfold holds in first. destruct strict; cbn [has_sign fst snd] in *; nra.
Qed.

Definition are_signed (test : claim -> bool) (strict : bool) (l : list (list term)) : bool :=
  every (every (fun a => test (false, a))) l &&& (negb strict ||| some (every (fun a => test (true, a))) l).

Lemma are_signed_sound test strict x l : (forall g, test g = true -> holds g x) -> are_signed test strict l = true ->
  has_sign strict (meaning (sum_of_products l) x).
Proof.
  intros sound [each sharp]%both_true.
  enough (0 <= meaning (sum_of_products l) x /\ (some (every (fun a => test (true, a))) l = true -> 0 < meaning (sum_of_products l) x))
    by (destruct strict; cbn [has_sign]; tauto).
  clear sharp. unfold sum_of_products. induction l; cbn [fold_right some]; compute_meaning; [split; [lra | easy] |].
  apply both_true in each as [first%(product_sign _ _ x _ sound) [? later]%IHl]. cbn [has_sign] in first. split; [lra |].
  intros [positive%(product_sign _ _ x _ sound) | ?%later]%either_true; cbn [has_sign] in *; lra.
Qed.

Definition coordinate (i : nat) : term := Var (X i).

Definition reaches (chart : list term) (x : point) : Prop :=
  exists t, (forall i, 0 <= t (X i) <= 1) /\ forall i e, nth_error chart i = Some e -> x (X i) = meaning e t.

(** ** A term is positive on a chart *)

Fixpoint each_of {A} (l : list (option A)) : option (list A) :=
  match l with [] => Some [] | a :: l => both cons a (each_of l) end.

Lemma each_of_nth {A} (l : list (option A)) : forall m i a, each_of l = Some m -> nth_error m i = Some a -> nth_error l i = Some (Some a).
Proof.
  induction l as [| [] l IH]; intros m i b; cbn [each_of]; try destruct (each_of l); intros [= <-]; destruct i; cbn; eauto; congruence.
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
  - unfold meanings. rewrite !length_of_map. generalize O. clear. induction (length chart); cbn; auto.
  - intros i P listed%(each_of_nth _ _ _ _ found). rewrite nth_error_map in listed.
    destruct (nth_error chart i) as [a |] eqn:entry; [injection listed as listed | easy].
    rewrite (expanded_sound _ _ _ _ listed), replaced_meaning, (position _ _ entry). f_equal. extensionality v.
    compute_meaning. field.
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

Lemma chart_of_sound test box x : (forall g, test g = true -> holds g x) -> is_confined test box = true -> reaches (chart_of box) x.
Proof.
  intros sound checked.
  assert (ends : forall i a b, nth_error box i = Some (a, b) ->
    is_constant a = true /\ is_constant b = true /\ 0 <= x (X i) - meaning a x <= meaning b x - meaning a x).
  { intros i a b found. pose proof (numbered_nth box i) as listed. rewrite found in listed.
    apply nth_error_In, (every_sound _ _ checked), both_true in listed as [[[? ?]%both_true low%sound]%both_true high%sound].
    unfold holds in *. cbn in low, high. repeat split; auto; lra. }
  exists (fun v => match v with
    | X i => match nth_error box i with Some (a, b) => (x v - meaning a x) / (meaning b x - meaning a x) | None => 0 end
    | C _ => 0 end). split; intros i.
  - destruct (nth_error box i) as [[a b] |] eqn:found; [apply share_of, (ends _ _ _ found) | lra].
  - intros e. unfold chart_of. rewrite nth_error_map, numbered_nth. destruct (nth_error box i) as [[a b] |] eqn:found; intros [= <-].
    destruct (ends _ _ _ found) as (fixed_a & fixed_b & [_ share]%share_of). cbn [meaning Sub coordinate]. rewrite found.
    symmetry. rewrite (constant_meaning a _ x fixed_a), (constant_meaning b _ x fixed_b). lra.
Qed.

(** ** The moves *)

Variables facts goals : list claim.

Fixpoint covers (chart : list term) (T : tree) : bool :=
  let moved i s := covers (map (put (X i) s) chart) in
  let test g := evident facts g ||| positive_on_box chart (snd g) in
  match T with
  | Bound less =>
      are_signed (decided (evident facts)) false less &&&
      every (fun g => match simplified test (snd g) with
                      | Some e => shows_sign (fst g) (range e) ||| positive_on_box chart (Sub e (sum_of_products less)) ||| test (fst g, e)
                      | None => false
                      end) goals
  | Empty g => decided (evident facts) (false, g) &&& positive_on_box chart (Neg g)
  | Cut i n d below above =>
      moved i (Mul (Num n d) (coordinate i)) below &&&
      moved i (Add (Num n d) (Mul (Sub (Whole 1) (Num n d)) (coordinate i))) above
  | Flip i next => moved i (Sub (Whole 1) (coordinate i)) next
  | Raise i k next => (0 <? k) &&& moved i (Pow (coordinate i) k) next
  | Fan i j first second =>
      negb (i =? j) &&& moved j (Mul (coordinate i) (coordinate j)) first &&& moved i (Mul (coordinate j) (coordinate i)) second
  end.

Lemma covers_sound x g : are_facts facts x -> In g goals -> forall T chart, reaches chart x -> covers chart T = true -> holds g x.
Proof.
  intros true_of%evident_sound wanted. pose proof (decided_sound _ _ true_of) as evidently.
  induction T as [less | h | i n d below IHb above IHa | i next IH | i k next IH | i j first IHf second IHs]; intros chart reached.
  all: cbn [covers]; cbv beta zeta; pose proof reached as (t & unit & position).
  all: assert (move : forall i s v, 0 <= v <= 1 -> meaning s (update t (X i) v) = t (X i) -> reaches (map (put (X i) s) chart) x)
    by (intros m s v ? back; exists (update t (X m) v); split; intros l; [unfold update; destruct (same_name _ _); auto |];
        intros e; rewrite nth_error_map; destruct (nth_error chart l) eqn:found; intros [= <-];
        rewrite put_meaning, back, update_twice, update_itself; auto).
  - intros [lowered%(are_signed_sound _ _ _ _ evidently) each]%both_true. apply (every_sound _ _ each) in wanted.
    assert (sound : reliable (fun h => evident facts h ||| positive_on_box chart (snd h)) x).
    { intros h fine [? | ?]%either_true; [auto | eapply has_sign_strictly, positive_on_box_sound; eassumption]. }
    destruct (simplified _ (snd g)) as [e |] eqn:found; [| easy]. unfold holds. destruct (simplified_sound _ _ sound _ _ found) as [fine <-].
    apply either_true in wanted as [[plain | positive%(positive_on_box_sound _ _ _ reached)]%either_true | tested].
    + exact (shows_sign_sound _ _ _ (range_sound e x) plain).
    + apply has_sign_strictly. cbn [meaning Sub has_sign] in *. lra.
    + exact (sound (fst g, e) fine tested).
  - intros [sign%evidently negative%(positive_on_box_sound _ _ _ reached)]%both_true. unfold holds in sign. cbn in sign, negative. lra.
  - intros [if_below if_above]%both_true. specialize (unit i). destruct (Rle_dec (t (X i)) (real n / real d)).
    + destruct (share_of (t (X i)) (real n / real d)) as [share ?]; [lra |].
      refine (IHb _ (move _ _ _ share _) if_below). cbn [meaning coordinate]. now rewrite update_here.
    + destruct (share_of (t (X i) - real n / real d) (1 - real n / real d)) as [share ?]; [lra |].
      refine (IHa _ (move _ _ _ share _) if_above). unfold coordinate. compute_meaning. rewrite update_here. lra.
  - specialize (unit i). apply IH, (move _ _ (1 - t (X i))); [lra |]. unfold coordinate. compute_meaning. rewrite update_here. lra.
  - intros [positive%Nat.ltb_lt rest]%both_true. specialize (unit i). refine (IH _ (move _ _ (radical k (t (X i))) _ _) rest).
    + split; [apply radical_nonnegative |]. eapply Rle_trans; [apply radical_increasing, unit |].
      rewrite radical_of_positive, ln_1, Rmult_0_r, exp_0; lra.
    + cbn [meaning coordinate]. rewrite update_here. apply radical_power; [lia | lra].
  - intros [[different%negb_true_iff if_first]%both_true if_second]%both_true. pose proof (unit i). pose proof (unit j).
    destruct (Rle_dec (t (X j)) (t (X i))).
    + destruct (share_of (t (X j)) (t (X i))) as [share ?]; [lra |]. refine (IHf _ (move _ _ _ share _) if_first).
      cbn [meaning coordinate]. rewrite update_here. unfold update. cbn [same_name]. now rewrite different.
    + destruct (share_of (t (X i)) (t (X j))) as [share ?]; [lra |]. refine (IHs _ (move _ _ _ share _) if_second).
      cbn [meaning coordinate]. rewrite update_here. unfold update. cbn [same_name]. now rewrite Nat.eqb_sym, different.
Qed.
End Subdivision.
