(** * Subdivision: a tree of moves cuts a chart into smaller ones, and the goals are decided on each *)

(** [Bound] lowers each goal by a sum of products of evident terms. [Empty] names an evident term that is negative.
    [Level] makes h, which lies from a to b, one more variable, and writes some facts and the first goal with that. *)
Inductive tree :=
  | Bound (less : list (list term)) | Empty (g : term)
  | Cut (i : nat) (n d : bigZ) (below above : tree) | Flip (i : nat) (next : tree)
  | Raise (i k : nat) (next : tree) | Fan (i j : nat) (first second : tree)
  | Level (h a b : term) (rewritten : list term) (goal : term) (next : tree).

Section Subdivision.
Context {W : world} {told : setting} {F : faithful told}.

Definition on_chart (facts : list claim) (chart : list term) (g : claim) : bool := evident facts g ||| on_box chart g.

Lemma on_chart_sound facts chart x : are_facts facts x -> reaches chart x -> reliable (on_chart facts chart) x.
Proof. intros true_of%evident_sound reached g fine [? | ?]%either_true; eauto using on_box_sound. Qed.

Definition is_bounded (facts : list claim) (chart : list term) (less : term) (g : claim) : bool :=
  match simplified (on_chart facts chart) (snd g), simplified (evident facts) less with
  | Some e, Some less =>
      shows_sign (fst g) (range e) ||| is_listed facts (fst g) e |||
      on_box chart (fst g, Sub e less) ||| on_chart facts chart (fst g, e)
  | _, _ => false
  end.

Lemma is_bounded_sound facts chart less g x : are_facts facts x -> reaches chart x -> 0 <= meaning less x ->
  is_bounded facts chart less g = true -> holds g x.
Proof.
  intros true_of reached ?. pose proof (on_chart_sound _ _ _ true_of reached) as sound. unfold is_bounded, holds.
  destruct (simplified _ _) as [e |] eqn:found; [| easy]. destruct (simplified_sound _ _ sound _ _ found) as [fine <-].
  destruct (simplified _ less) eqn:simple; [| easy].
  destruct (simplified_sound _ _ (evident_sound _ _ true_of) _ _ simple).
  intros [[[plain | listed]%either_true | lowered]%either_true | tested]%either_true.
  - exact (shows_sign_sound _ _ _ (range_sound e x) plain).
  - exact (listed_sound _ _ _ _ true_of listed).
  - apply (on_box_sound _ _ _ reached) in lowered; [| now split]. unfold holds in lowered.
    destruct (fst g); cbn [has_sign meaning Sub fst snd] in *; lra.
  - exact (sound (fst g, e) fine tested).
Qed.

Definition with_level (chart : list term) (a b : term) : list term :=
  chart ++ [Add a (Mul (Sub b a) (coordinate (length chart)))].

Lemma with_level_sound chart a b x s : reaches chart x -> every (fun e => negb (varies (X (length chart)) e)) chart =
  true ->
  is_constant a = true -> is_constant b = true -> meaning a x <= s <= meaning b x ->
  reaches (with_level chart a b) (update x (X (length chart)) s).
Proof.
  intros (t & unit & position) fresh fixed_a fixed_b inside.
  destruct (share_of (s - meaning a x) (meaning b x - meaning a x)) as [? back]; [lra |].
  exists (update t (X (length chart)) ((s - meaning a x) / (meaning b x - meaning a x))).
  split; intros i; [unfold update; destruct (same_name _ _); auto |]. intros e. unfold with_level.
  destruct (Nat.lt_ge_cases i (length chart)).
  - rewrite nth_error_app1 by assumption. intros found.
    rewrite unvaried by (eapply negb_true_iff, (every_sound _ _ fresh), nth_error_In; eassumption).
    unfold update. destruct (same_name_spec (X i) (X (length chart))) as [[=] |]; [lia | auto].
  - rewrite nth_error_app2 by assumption. destruct (i - length chart)%nat as [| []] eqn:last; intros [= <-].
    replace i with (length chart) by lia. cbn [meaning Sub coordinate]. rewrite !update_here.
    symmetry. rewrite (constant_meaning a _ x fixed_a), (constant_meaning b _ x fixed_b). lra.
Qed.

Fixpoint covers (facts goals : list claim) (chart : list term) (T : tree) : bool :=
  let moved i s := covers facts goals (map (put (X i) s) chart) in
  match T with
  | Bound less => are_signed (decided (evident facts)) false less &&&
      every (is_bounded facts chart (sum_of_products less)) goals
  | Empty g => decided (evident facts) (false, g) &&& positive_on_box chart (Neg g)
  | Cut i n d below above =>
      moved i (Mul (Num n d) (coordinate i)) below &&&
      moved i (Add (Num n d) (Mul (Sub (Whole 1) (Num n d)) (coordinate i))) above
  | Flip i next => moved i (Sub (Whole 1) (coordinate i)) next
  | Raise i k next => (0 <? k) &&& moved i (Pow (coordinate i) k) next
  | Fan i j first second =>
      negb (i =? j) &&& moved j (Mul (coordinate i) (coordinate j)) first &&&
      moved i (Mul (coordinate j) (coordinate i)) second
  | Level h a b rewritten goal next =>
      let s := X (length chart) in let first := hd (true, Whole 0) goals in
      is_constant a &&& is_constant b &&& every (fun e => negb (varies s e)) chart &&&
      every (fun e => decided (on_chart facts chart) (false, e))
            (Sub h a :: Sub b h :: Sub (snd first) (put s h goal) :: map (put s h) rewritten) &&&
      every (is_bounded facts chart (Whole 0)) (tl goals) &&&
      covers (as_facts (map (pair false) rewritten)) [(fst first, goal)] (with_level chart a b) next
  end.

Lemma covers_sound T : forall facts goals chart x g, are_facts facts x -> In g goals -> reaches chart x ->
  covers facts goals chart T = true -> holds g x.
Proof.
  induction T as [less | h | i n d below IHb above IHa | i next IH | i k next IH | i j first IHf second IHs
    | h a b rewritten goal next IH].
  all: intros facts goals chart x g true_of wanted reached; cbn [covers]; cbv beta zeta; pose proof reached
    as (t & unit & position).
  all: pose proof (decided_sound _ _ (evident_sound _ _ true_of)) as evidently.
  3-6: assert (move : forall i s v, 0 <= v <= 1 -> meaning s (update t (X i) v) = t (X i) ->
    reaches (map (put (X i) s) chart) x)
    by (intros m s v ? back; exists (update t (X m) v); split; intros l;
      [unfold update; destruct (same_name _ _); auto |];
        intros e; rewrite nth_error_map; destruct (nth_error chart l) eqn:found; intros [= <-];
        rewrite put_meaning, back, update_twice, update_itself; auto).
  - intros [lowered%(are_signed_sound _ _ _ _ evidently) each]%both_true.
    exact (is_bounded_sound _ _ _ _ _ true_of reached lowered (every_sound _ _ each _ wanted)).
  - intros [sign%evidently negative%(positive_on_box_sound _ _ _ reached)]%both_true. unfold holds in sign.
    cbn in sign, negative. lra.
  - intros [if_below if_above]%both_true. specialize (unit i). destruct (Rle_dec (t (X i)) (real n / real d)).
    + destruct (share_of (t (X i)) (real n / real d)) as [share ?]; [lra |].
      refine (IHb _ _ _ _ _ true_of wanted (move _ _ _ share _) if_below). cbn [meaning coordinate].
      now rewrite update_here.
    + destruct (share_of (t (X i) - real n / real d) (1 - real n / real d)) as [share ?]; [lra |].
      refine (IHa _ _ _ _ _ true_of wanted (move _ _ _ share _) if_above). unfold coordinate. compute_meaning.
      rewrite update_here. lra.
  - specialize (unit i). apply (IH _ _ _ _ _ true_of wanted), (move _ _ (1 - t (X i))); [lra |]. unfold coordinate.
    compute_meaning. rewrite update_here. lra.
  - intros [positive%Nat.ltb_lt rest]%both_true. specialize (unit i).
    refine (IH _ _ _ _ _ true_of wanted (move _ _ (radical k (t (X i))) _ _) rest).
    + split; [apply radical_nonnegative |]. eapply Rle_trans; [apply radical_increasing, unit |].
      rewrite radical_of_positive, ln_1, Rmult_0_r, exp_0; lra.
    + cbn [meaning coordinate]. rewrite update_here. apply radical_power; [lia | lra].
  - intros [[different%negb_true_iff if_first]%both_true if_second]%both_true. pose proof (unit i). pose proof (unit j).
    destruct (Rle_dec (t (X j)) (t (X i))).
    + destruct (share_of (t (X j)) (t (X i))) as [share ?]; [lra |].
      refine (IHf _ _ _ _ _ true_of wanted (move _ _ _ share _) if_first).
      cbn [meaning coordinate]. rewrite update_here. unfold update. cbn [same_name]. now rewrite different.
    + destruct (share_of (t (X i)) (t (X j))) as [share ?]; [lra |].
      refine (IHs _ _ _ _ _ true_of wanted (move _ _ _ share _) if_second).
      cbn [meaning coordinate]. rewrite update_here. unfold update. cbn [same_name]. now rewrite Nat.eqb_sym, different.
  - intros [[[[[fixed_a fixed_b]%both_true fresh]%both_true signs]%both_true others]%both_true rest]%both_true.
    destruct goals as [| first later]; [easy |]. destruct wanted as [-> | wanted].
    2: { refine (is_bounded_sound _ _ _ _ _ true_of reached _ (every_sound _ _ others _ wanted)). compute_meaning.
    lra. }
    eassert (each : Forall (fun e => 0 <= meaning e x) _).
    { apply Forall_forall. intros e listed.
      exact (decided_sound _ _ (on_chart_sound _ _ _ true_of reached) _ (every_sound _ _ signs _ listed)). }
    rewrite !Forall_cons_iff, Forall_map, Forall_forall in each. cbn [meaning Sub hd] in each.
    destruct each as (? & ? & exceeds & kept).
    rewrite put_meaning in exceeds. apply (IH _ _ _ (update x (X (length chart)) (meaning h x)) (fst g, goal)) in rest.
    + unfold holds in *. destruct (fst g); cbn [has_sign fst snd] in *; lra.
    + apply as_facts_sound. intros ? (e & <- & listed%kept)%in_map_iff. now rewrite put_meaning in listed.
    + now left.
    + apply with_level_sound; auto. lra.
Qed.
End Subdivision.
