(** * Algebraic constants: each is the greatest root of a polynomial in an interval *)

(** The polynomial is in [X 0], over earlier roots. The last two are advice: the ends of a narrow interval. *)
Record isolated := Isolated {
  low : formula; high : formula; polynomial : formula; narrow_low : term; narrow_high : term }.

Definition greatest_root (a b : R) (q : R -> R) : R := Rbar.real (Lub_Rbar (fun t => a <= t <= b /\ q t = 0)).

Lemma greatest_root_sound a b q r : continuity q -> a <= r <= b -> q r = 0 ->
  a <= greatest_root a b q <= b /\ q (greatest_root a b q) = 0.
Proof.
  intros continuous inside root. unfold greatest_root.
  destruct (Lub_Rbar_correct (fun t => a <= t <= b /\ q t = 0)) as [upper least].
  pose proof (upper r (conj inside root)) as above. pose proof (least b (fun t H => proj2 (proj1 H))) as below.
  destruct (Lub_Rbar _) as [s | |]; try easy. cbn in above, below |- *. split; [lra |].
  destruct (Req_dec (q s) 0) as [| nonzero]; [assumption |].
  destruct (continuous_neq_0 _ _ (continuous s) nonzero) as [[d ?] apart]. enough (s <= s - d) by lra.
  apply (least (s - d)). intros t [? zero]. assert (t <= s) by now apply (upper t). apply Rnot_lt_le. intros ?.
  apply (apart (t - s)); [cbn; split_Rabs; lra | now replace (s + (t - s)) with t by ring].
Qed.

Definition root_value {W : world} (r : isolated) : R :=
  greatest_root (stated (low r) nowhere) (stated (high r) nowhere)
                (fun t => stated (polynomial r) (update nowhere (X 0) t)).

Definition world_of (l : list R) : world := {| constant k := nth k l 0 |}.
Definition root_values (l : list isolated) : list R :=
  fold_left (fun earlier r => earlier ++ [@root_value (world_of earlier) r]) l [].

Section Constants.
Context {W : world} {told : setting} {F : faithful told}.

(** Each root of q in A lies in the narrow interval, which has one: q is monotonic from there, or has no root. *)
Fixpoint has_roots_only (depth : nat) (q : term) (narrow A : interval) : bool :=
  is_within A narrow ||| shows_nonzero (range_on A q) |||
  shows_nonzero (range_on (hull A narrow) (derivative (X 0) q)) |||
  match depth with
  | O => false
  | S depth => has_roots_only depth q narrow (fst (parts A)) &&& has_roots_only depth q narrow (snd (parts A))
  end.

Lemma has_roots_only_sound q narrow x s t : (forall y, all_positive (guards (X 0) q) y) ->
  meaning q (update x (X 0) s) = 0 -> meaning q (update x (X 0) t) = 0 -> encloses narrow t ->
  forall depth A, encloses A s -> has_roots_only depth q narrow A = true -> encloses narrow s.
Proof.
  intros regular root other there.
  assert (decided : forall A, encloses A s ->
    is_within A narrow ||| shows_nonzero (range_on A q) |||
      shows_nonzero (range_on (hull A narrow) (derivative (X 0) q)) = true ->
    encloses narrow s).
  { intros A within [[? | nonzero]%either_true | monotonic]%either_true; [now apply (is_within_sound A) | |].
    - now apply (shows_nonzero_sound _ _ (range_on_sound A q (update x (X 0) s) within)) in nonzero.
    - pose proof (fun a b ordered => MVT_cor2 _ _ a b ordered (fun c _ => derivative_sound (X 0) x c q (regular _)))
        as mean.
      assert (steep : forall c, between s t c -> meaning (derivative (X 0) q) (update x (X 0) c) <> 0).
      { intros c ?. refine (shows_nonzero_sound _ _ (range_on_sound _ _ _ _) monotonic).
        now apply (hull_sound _ _ s t). }
      destruct (Rtotal_order s t) as [ordered | [-> | ordered]]; [| assumption |].
      all: destruct (mean _ _ ordered) as (c & ? & ?); destruct (steep c); unfold between; nra. }
  induction depth; intros A within [? | halves]%either_true; try easy; eauto.
  apply both_true in halves as []. destruct (parts_sound _ _ within); eauto.
Qed.

Definition located_root (r : isolated) : option (interval * term) :=
  match unguarded (low r), unguarded (high r), bind (unguarded (polynomial r)) (simplified (evident [])) with
  | Some a, Some b, Some q =>
      let (l, h) := (narrow_low r, narrow_high r) in let narrow := hull (range l) (range h) in
      if negb (mentions (fun v => negb (same_name v (X 0))) q) &&&
         every (fun g => plainly (true, g)) (guards (X 0) q) &&&
         every (fun g => plainly (false, g)) [Sub l a; Sub h l; Sub b h; Neg (Mul (put (X 0) l q) (put (X 0) h q))] &&&
         has_roots_only bits q narrow (hull (range a) (range b))
      then Some (narrow, q) else None
  | _, _, _ => None
  end.

Lemma located_root_sound r A q : located_root r = Some (A, q) ->
  encloses A (root_value r) /\ forall x, lawful q x /\ meaning q (update x (X 0) (root_value r)) = 0.
Proof.
  unfold located_root, root_value.
  destruct (unguarded (low r)) as [a |] eqn:is_a, (unguarded (high r)) as [b |] eqn:is_b; try easy.
  destruct (unguarded (polynomial r)) as [g |] eqn:is_g; [cbn [bind] | easy].
  destruct (simplified _ g) as [simple |] eqn:found; [| easy].
  cbv beta iota zeta. intros [checked [= <- ->]]%when_true.
  apply both_true in checked as [[[alone%negb_true_iff regular]%both_true signs]%both_true confined].
  pose proof (fun x => simplified_sound _ _ (no_facts x) _ _ found) as simple.
  set (f t := meaning q (update nowhere (X 0) t)).
  rewrite (unguarded_sound _ _ _ is_a), (unguarded_sound _ _ _ is_b).
  replace (fun t => stated _ _) with f by (extensionality t; rewrite (unguarded_sound _ _ _ is_g); apply simple).
  assert (smooth : forall y, all_positive (guards (X 0) q) y)
    by exact (fun y h listed => plainly_sound _ y (every_sound _ _ regular _ listed)).
  assert (continuous : continuity f) by (intros t; now apply meaning_continuous).
  assert (each : Forall (fun h => 0 <= meaning h nowhere) _)
    by (apply Forall_forall; intros h listed; exact (plainly_sound _ _ (every_sound _ _ signs _ listed))).
  rewrite !Forall_cons_iff in each. cbn [meaning Sub] in each. rewrite !put_meaning in each.
  destruct (IVT_cor f (meaning (narrow_low r) nowhere) (meaning (narrow_high r) nowhere) continuous) as (t & ? & zero);
    [unfold f; lra .. |].
  destruct (greatest_root_sound (meaning a nowhere) (meaning b nowhere) f t continuous) as [inside root];
    [lra | assumption |].
  split.
  - refine (has_roots_only_sound _ _ _ _ _ smooth root zero _ _ _ _ confined).
    1, 2: apply (hull_sound _ _ _ _ _ (range_sound _ nowhere) (range_sound _ nowhere)); now left.
  - intros x. split; [apply simple |]. rewrite <- root. apply (unmentioned _ _ _ _ alone). unfold update.
    now intros v ->%negb_false_iff.
Qed.
End Constants.

Definition knowing (told : setting) (l : list (interval * term)) : setting := Setting bits working order l.

Fixpoint with_roots (told : setting) (l : list isolated) : option setting :=
  match l with
  | [] => Some told
  | r :: l => bind (located_root r) (fun found => with_roots (knowing told (known ++ [found])) l)
  end.

Lemma with_roots_sound {W : world} final l : forall told, faithful told ->
  (forall i r, nth_error l i = Some r -> constant (length known + i) = root_value r) ->
  with_roots told l = Some final -> faithful final.
Proof.
  induction l as [| r l IH]; intros told F named; cbn [with_roots]; [now intros [= <-] |].
  destruct (located_root r) as [[A q] |] eqn:found; [apply IH; cbn [knowing known] | easy].
  - intros k B g. cbn [knowing known].
    destruct (Nat.lt_ge_cases k (length known)); [rewrite nth_error_app1 by assumption; apply F |].
    rewrite nth_error_app2 by assumption. destruct (k - length known)%nat as [| []] eqn:last; intros [= <- <-].
    replace k with (length known + 0)%nat by lia. rewrite (named O r eq_refl). now apply located_root_sound.
  - intros i s listed. rewrite <- (named (S i) s listed). f_equal. clear. induction known; cbn in *; auto.
Qed.
