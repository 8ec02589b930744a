(** * Problems and claims as data, and the propositions that they stand for

    On given data, each definition here unfolds to the very text of the statement at the top of the file. *)

Inductive expression :=
  | Integer (n : Z) | Fraction (n d : Z) | Coordinate (i : nat) | Opposite (a : expression)
  | Plus (a b : expression) | Minus (a b : expression) | Times (a b : expression) | Power (a : expression) (n : nat).

Fixpoint meaning (e : expression) (x : list R) : R :=
  match e with
  | Integer n => IZR n
  | Fraction n d => IZR n / IZR d
  | Coordinate i => nth i x 0
  | Opposite a => - meaning a x
  | Plus a b => meaning a x + meaning b x
  | Minus a b => meaning a x - meaning b x
  | Times a b => meaning a x * meaning b x
  | Power a n => meaning a x ^ n
  end.

Fixpoint expand (e : expression) : poly :=
  match e with
  | Integer n => ratio (BigZ.of_Z n) 1%bigZ
  | Fraction n d => ratio (BigZ.of_Z n) (BigZ.of_Z d)
  | Coordinate i => variable i
  | Opposite a => opp (expand a)
  | Plus a b => add (expand a) (expand b)
  | Minus a b => sub (expand a) (expand b)
  | Times a b => mul (expand a) (expand b)
  | Power a n => power (expand a) n
  end.

Lemma expand_value e x : value (expand e) x = meaning e x.
Proof. induction e; cbn [expand meaning]; evaluate; try congruence. field. Qed.

#[export] Hint Rewrite expand_value : values.

(** ** Sums over the exponents k of d variables with k1 + ... + kd <= n *)

Fixpoint over_exponents (d n : nat) (F : list nat -> R) : R :=
  match d with O => F [] | S d => sum_f_R0 (fun i => over_exponents d (n - i) (fun k => F (i :: k))) n end.

Fixpoint exponents (d n : nat) : list (list nat) :=
  match d with O => [[]] | S d => flat_map (fun i => map (cons i) (exponents d (n - i))) (seq 0 (S n)) end.

Lemma sum_f_R0_total F n : sum_f_R0 F n = total (seq 0 (S n)) F.
Proof. induction n; [cbn; ring |]. rewrite seq_S, total_app, <- IHn. cbn. ring. Qed.

Lemma over_exponents_total d : forall n F, over_exponents d n F = total (exponents d n) F.
Proof.
  induction d; intros; cbn [over_exponents exponents]; [cbn; ring |].
  rewrite sum_f_R0_total, total_flat_map. apply total_ext. intros. now rewrite total_map.
Qed.

(** c * x1^k1 * ... * xd^kd *)
Fixpoint term (c : R) (k : list nat) (x : list R) : R :=
  match k with [] => c | i :: k => term (c * hd 0 x ^ i) k (tl x) end.

Lemma term_scale k : forall c x, term c k x = c * term 1 k x.
Proof. induction k; intros; cbn [term]; [| rewrite IHk, (IHk (1 * _))]; ring. Qed.

Definition order (k : list nat) : nat := fold_left Nat.add (tl k) (hd O k).

(** ** The problem

    An approximant has at most the given degree, has only the monomials that the problem [allows], and equals the target
    at each node. With [balanced], its coefficients of that very degree also sum to zero. *)

Record piece := Piece { inequalities : list expression; equations : list expression }.

Record problem := Problem {
  dimension : nat; target : expression; weighting : option expression;
  degree : nat; allows : list nat -> bool; balanced : bool; pieces : list piece; nodes : list (list expression) }.

Definition weight_of (Q : problem) : poly := match weighting Q with Some w => expand w | None => one end.

Definition in_piece (x : list R) (D : piece) : Prop :=
  all (map (fun g => meaning g x >= 0) (inequalities D) ++ map (fun h => meaning h x = 0) (equations D)).

Definition constraints (D : piece) : list poly :=
  map expand (inequalities D) ++ flat_map (fun h => [expand h; opp (expand h)]) (equations D).

Lemma in_piece_iff x D : in_piece x D <-> hold (constraints D) x.
Proof.
  unfold in_piece, hold, constraints.
  rewrite all_iff, <- Forall_forall, !Forall_app, Forall_flat_map, !Forall_map.
  split; intros [? ?]; split; (eapply Forall_impl; [| eassumption]); intros g; cbn beta.
  all: rewrite ?Forall_cons_iff, ?Forall_nil_iff; evaluate; lra.
Qed.

Section Meaning.
Variable Q : problem.

Definition in_domain (x : list R) : Prop := any (map (in_piece x) (pieces Q)).

Definition approximant (c : list nat -> R) (x : list R) : R :=
  over_exponents (dimension Q) (degree Q) (fun k => if allows Q k then term (c k) k x else 0).

Definition top_sum (c : list nat -> R) : R :=
  over_exponents (dimension Q) (degree Q) (fun k => if order k =? degree Q then c k else 0).

Definition position (node : list expression) : list R := map (fun e => meaning e []) node.

Definition conditions (c : list nat -> R) : list Prop :=
  (if balanced Q then [top_sum c = 0] else []) ++
  map (fun node => approximant c (position node) = meaning (target Q) (position node)) (nodes Q).

Definition residual (c : list nat -> R) (x : list R) : R := meaning (target Q) x - approximant c x.

Definition error (c : list nat -> R) (x : list R) : R :=
  match weighting Q with Some w => meaning w x * residual c x | None => residual c x end.

Lemma error_value c x : error c x = value (weight_of Q) x * residual c x.
Proof. unfold error, weight_of. destruct (weighting Q); evaluate; ring. Qed.

Definition at_most (bound : R) : Prop :=
  exists c, provided (conditions c) (for_all (dimension Q) (fun x => in_domain x -> Rabs (error c x) <= bound)).

Definition at_least (bound : R) : Prop :=
  forall c, assuming (conditions c) (for_some (dimension Q) (fun x => in_domain x /\ Rabs (error c x) >= bound)).

Lemma in_domain_iff x : in_domain x <-> exists D, In D (pieces Q) /\ hold (constraints D) x.
Proof. unfold in_domain. rewrite any_iff, Exists_map, Exists_exists. now setoid_rewrite in_piece_iff. Qed.

Lemma conditions_iff c : all (conditions c) <->
  (balanced Q = true -> top_sum c = 0) /\ forall node, In node (nodes Q) -> residual c (position node) = 0.
Proof.
  unfold conditions, residual. rewrite all_iff, Forall_app, Forall_map, (Forall_forall _ (nodes Q)).
  split; intros [top agrees]; split; try (intros node ?%agrees; lra).
  - intros yes. rewrite yes in top. now inversion top.
  - destruct (balanced Q); auto.
Qed.
End Meaning.

Definition position_of (node : list expression) : list poly := map (fun e => compose [] (expand e)) node.

Lemma position_of_values node x : values (position_of node) x = position node.
Proof. unfold values, position_of. rewrite map_map. apply map_ext. intros. now evaluate. Qed.

(** ** The claim *)

Inductive claim :=
  | AtMost (upper : expression)
  | AtLeast (lower : expression)
  | Between (lower upper : expression)
  | Exactly (polynomial lower upper : expression).

Definition is_root (polynomial lower upper : expression) (E : R) : Prop :=
  meaning polynomial [E] = 0 /\ meaning lower [] <= E <= meaning upper [].

Definition is_true_of (Q : problem) (C : claim) : Prop :=
  match C with
  | AtMost upper => at_most Q (meaning upper [])
  | AtLeast lower => at_least Q (meaning lower [])
  | Between lower upper => at_least Q (meaning lower []) /\ at_most Q (meaning upper [])
  | Exactly polynomial lower upper =>
      exists E, is_root polynomial lower upper E /\ (forall y, is_root polynomial lower upper y -> y = E) /\
                at_least Q E /\ at_most Q E
  end.
