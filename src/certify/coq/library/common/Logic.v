(** * Tests that stop at the first answer, and connectives over lists *)

(** A conjunction that stops at the first failure, and a tactic that takes such hypotheses apart. *)
Notation "a &&& b" := (if a then b else false) (at level 40, left associativity).

Lemma both_true (a b : bool) : a &&& b = true -> a = true /\ b = true.
Proof. now destruct a. Qed.

Fixpoint every {A} (test : A -> bool) (l : list A) : bool :=
  match l with [] => true | a :: l => test a &&& every test l end.

Lemma every_sound {A} (test : A -> bool) l : every test l = true -> forall a, In a l -> test a = true.
Proof. induction l; cbn [every In]; [tauto |]. intros [? ?]%both_true b [<- | ?]; auto. Qed.

(** The same for a disjunction. *)
Notation "a ||| b" := (if a then true else b) (at level 50, left associativity).

Lemma either_true (a b : bool) : a ||| b = true -> a = true \/ b = true.
Proof. destruct a; auto. Qed.

Fixpoint some {A} (test : A -> bool) (l : list A) : bool :=
  match l with [] => false | a :: l => test a ||| some test l end.

Lemma some_sound {A} (test : A -> bool) l : some test l = true -> exists a, In a l /\ test a = true.
Proof. induction l; [easy |]. intros [? | (b & ? & ?)%IHl]%either_true; eauto with datatypes. Qed.

Fixpoint pairwise {A B} (test : A -> B -> bool) (l : list A) (m : list B) : bool :=
  match l, m with a :: l, b :: m => test a b &&& pairwise test l m | [], [] => true | _, _ => false end.

Lemma pairwise_sound {A B} (test : A -> B -> bool) l : forall m, pairwise test l m = true ->
  forall a, In a l -> exists b, test a b = true.
Proof. induction l; intros []; try easy. intros [? ?]%both_true c [<- | ?]; eauto. Qed.

Lemma when_true {A} (b : bool) (found : option A) a : (if b then found else None) = Some a ->
  b = true /\ found = Some a.
Proof. now destruct b. Qed.

Lemma length_of_map {A B} (f : A -> B) l : length (map f l) = length l.
Proof. induction l; cbn; congruence. Qed.

(** ** Connectives over lists, with no trailing [True] or [False] *)

Fixpoint all (l : list Prop) : Prop := match l with [] => True | [A] => A | A :: l => A /\ all l end.
Fixpoint any (l : list Prop) : Prop := match l with [] => False | [A] => A | A :: l => A \/ any l end.
Definition provided (l : list Prop) (B : Prop) : Prop := match l with [] => B | _ => all l /\ B end.
Definition assuming (l : list Prop) (B : Prop) : Prop := match l with [] => B | _ => all l -> B end.

Fixpoint for_all (d : nat) (A : list R -> Prop) : Prop :=
  match d with O => A [] | S d => forall t, for_all d (fun x => A (t :: x)) end.
Fixpoint for_some (d : nat) (A : list R -> Prop) : Prop :=
  match d with O => A [] | S d => exists t, for_some d (fun x => A (t :: x)) end.

Lemma all_iff l : all l <-> Forall (fun A => A) l.
Proof. induction l as [| A l IH]; [now split |]. rewrite Forall_cons_iff, <- IH. destruct l; cbn; tauto. Qed.

Lemma any_iff l : any l <-> Exists (fun A => A) l.
Proof. induction l as [| A l IH]; [now split |]. rewrite Exists_cons, <- IH. destruct l; cbn; tauto. Qed.

Lemma provided_intro l (B : Prop) : all l -> B -> provided l B.
Proof. destruct l; cbn [provided]; auto. Qed.

Lemma assuming_intro l (B : Prop) : (all l -> B) -> assuming l B.
Proof. destruct l; cbn; auto. Qed.

Lemma provided_elim l (B : Prop) : provided l B -> B.
Proof. destruct l; cbn [provided]; tauto. Qed.

Lemma assuming_elim l (B : Prop) : assuming l B -> all l -> B.
Proof. destruct l; cbn [assuming]; auto. Qed.

Lemma for_all_intro d : forall A : list R -> Prop, (forall x, A x) -> for_all d A.
Proof. induction d; cbn; auto. Qed.

Lemma for_all_elim x : forall A : list R -> Prop, for_all (length x) A -> A x.
Proof. induction x as [| t x IH]; intros A each; [exact each | exact (IH _ (each t))]. Qed.

Lemma for_some_intro x : forall A : list R -> Prop, A x -> for_some (length x) A.
Proof. induction x as [| t x]; cbn; [auto |]. exists t. auto. Qed.
