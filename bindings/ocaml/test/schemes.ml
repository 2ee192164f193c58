(* Recursion schemes as values. *)
open Hflcheck
open Harness
open Scheme

let context ?(arities = []) body automaton =
  let c = create () in
  !!(load_scheme c { rules = [ { head = "S"; parameters = []; body } ]; arities; automaton });
  c

let refute ?limit c = !!(Outcome.counterexample ?limit !!(check ~options:evidence c))
let written c = Option.map Counterexample.to_string (refute c)

(* The tree br(end, fail), by a detour. *)
let tree =
  let branches = [ Name "end"; Apply (Name "br", [ Name "end"; Name "fail" ]) ] in
  Apply (Fun ([ "n" ], Case (Name "n", branches)), [ Numeral 1 ])

let a_path_is_data () =
  let c = context tree (Deterministic [ ("q", "br", [ "top"; "r" ]) ]) in
  let found = Option.get (refute c) in
  let parts (p : Counterexample.place) = (p.label, p.parent, p.child, p.state) in
  assert (Counterexample.(is_path found && is_shortest found && not (is_cut found)));
  assert (
    Array.map parts !!(Counterexample.places found)
    = [|
        (Terminal { name = "br"; arity = 2 }, None, 0, "q");
        (Terminal { name = "fail"; arity = 0 }, Some 0, 2, "r");
      |]);
  assert ((Counterexample.places (Option.get (refute ~limit:1 c))).(1).label = Cut);
  let text = "%BEGING S -> br end fail. %ENDG %BEGINA q br -> top r. %ENDA" in
  assert (written (loaded text) = Some "(br,2)(fail,0)");
  fails No_evidence (fun () -> Outcome.counterexample (check c));
  assert (written (chunks ()) = None)

let alternation_and_parity () =
  let one_child = ("q", "br", And (True, Or (False, Or (Child (1, "q"), Child (2, "q"))))) in
  let alternating more = context ~arities:[ ("br", 2) ] tree (Alternating (one_child :: more)) in
  assert (written (alternating []) = Some "(br end fail)");
  assert (written (alternating [ ("q", "end", True) ]) = None);
  let parity priority =
    Parity ([ ("q", "a", Child (1, "q")) ], [ ("q", priority) ])
    |> context (Apply (Name "a", [ Name "S" ]))
  in
  let loops (place : Counterexample.place) = match place.label with Loop _ -> true | _ -> false in
  assert (written (parity 2) = None);
  assert (Array.exists loops (Counterexample.places (Option.get (refute (parity 1)))))

let evidence_is_variants () =
  let decided c = !!(check ~options:evidence c) in
  let rejected = decided (context tree (Deterministic [ ("q", "br", [ "top"; "r" ]) ])) in
  let found = Option.get (Outcome.counterexample rejected) in
  assert (!!(Counterexample.tree found) = Node ("br", [ Ignored; Node ("fail", []) ]));
  assert (Outcome.types rejected = None);
  let parity = {|%GRAMMAR S -> b F. F -> a F. %TRANSITION q b -> (1,r) \/ (1,s).
                 r a -> (1,r). s a -> (1,s). %PRIORITY q -> 1. r -> 1. s -> 1.|} in
  let loop = Counterexample.Node ("a", [ Again 1 ]) in
  let twice = Option.get (Outcome.counterexample (decided (loaded parity))) in
  assert (Counterexample.tree twice = Node ("b", [ All [ loop; loop ] ]));
  let growing = {|%GRAMMAR S -> F (a c). F x -> br x (F (a x)).
                  %TRANSITION q br -> (1,q) \/ (2,q). q a -> (1,q). %PRIORITY q -> 1.|} in
  let rules = Option.get !!(Outcome.counterexample_rules (decided (loaded growing))) in
  let passes_on (rule : Counterexample_rules.rule) =
    match rule.body with
    | Terminal ("br", [ Parameter (0, []); Non_terminal (_, [ Terminal ("a", _) ]) ]) -> true
    | _ -> false
  in
  assert (List.exists passes_on !!(Counterexample_rules.to_list rules) && contains "br x1" (Counterexample_rules.to_string rules));
  let safe = "%BEGING S -> F 1. F n -> _case 2 n fail c. %ENDG %BEGINA q c -> . %ENDA" in
  let types = Option.get !!(Outcome.types (check (loaded safe))) in
  assert (!!(Scheme_types.to_list types) = [ ("S", [ State "q" ]); ("F", [ Arrow ([ Numeral 1 ], State "q") ]) ]);
  assert (Scheme_types.to_string types = "S : q\nF : 1 -> q\n")

let mistakes_name_their_cause () =
  let accepting = Deterministic [ ("q", "end", []) ] in
  let says part body =
    assert (contains part (error_of (fun () -> context body accepting)).message)
  in
  says "Missing" (Name "Missing");
  says "a#b" (Name "a#b");
  says "4294967296" (Numeral 0x1_0000_0000);
  says "-1" (Numeral (-1));
  fails Encoding (fun () -> context (Fun ([ "\255" ], Name "end")) accepting);
  fails Invalid (fun () -> context (Name "end") (Parity ([ ("q", "end", True) ], [])))

let explicit_names_and_routes () =
  let open! Explicit_scheme in
  let explicit number =
    let c = create () and fail = Tagged (min_int, Apply (Terminal "Fail", [ Terminal "End" ])) in
    let main = { head = "main"; parameters = []; body = Apply (Non_terminal "pick", [ Numeral 0 ]) } in
    let pick = { head = "pick"; parameters = [ "N" ]; body = Case (Parameter number, [ fail ]) } in
    let automaton = Deterministic [ ("q", "Fail", [ "q" ]) ] in
    !!(load_explicit_scheme c { rules = [ main; pick ]; arities = []; automaton });
    c
  in
  let options = Options.make ~evidence:true ~shortest:false () in
  let found = Option.get (Outcome.counterexample ~options ~limit:1 (check ~options (explicit "N"))) in
  let first = Route.[ Rule "main"; Rule "pick"; Branch 0; Tag min_int ] in
  assert (!!(Counterexample.routes found) = [| Some first; None |]);
  let whole = Option.get (Outcome.counterexample ~options (check ~options (explicit "N"))) in
  assert (Counterexample.routes whole = [| Some first; Some [] |] && not (Counterexample.is_shortest whole));
  fails Undefined (fun () -> explicit "n")

let a_deep_term_needs_no_stack () =
  let rec nest n term = if n = 0 then term else nest (n - 1) (Apply (Name "a", [ term ])) in
  let c = context (nest 200_000 (Name "end")) (Deterministic [ ("q", "a", [ "q" ]) ]) in
  assert (memory c > 200_000);
  close c

let tests =
  [
    a_path_is_data;
    alternation_and_parity;
    evidence_is_variants;
    mistakes_name_their_cause;
    explicit_names_and_routes;
    a_deep_term_needs_no_stack;
  ]
