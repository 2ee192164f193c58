(* Building, reading back and checking, with a collection between calls. *)
open Hflcheck
open Harness

let every_engine_decides () =
  let c = chunks () in
  Options.[ (Saturation, "saturation", "in stages"); (Evaluation, "evaluation", "depth first") ]
  |> List.iter (fun (engine, name, way) ->
         let outcome = !!(check ~options:(Options.make ~engine ~all_states:true ()) c) in
         let figures = !!(Outcome.statistics outcome) in
         assert (Outcome.verdict outcome = Ok Satisfied && figures.engine = name);
         assert (Outcome.method_name outcome = way);
         assert (figures.states = 3 && figures.transitions = 4 && figures.order = 1);
         assert (figures.total_time >= figures.solving_time && Outcome.memory outcome > 0);
         assert (Outcome.satisfying_states outcome = Some [| state c "q0"; state c "q2" |]));
  assert (Outcome.satisfying_states (check c) = None);
  set_initial_state c (state c "q1");
  assert (verdict ~options:(Options.make ~threads:2 ()) c = Ok Unsatisfied)

let terms_mean_what_they_say () =
  let c = loaded "%LTS p a -> p. p b -> q." in
  let a = action c "a" and b = action c "b" in
  let holds build =
    !!(clear_equations c);
    let body = !!(build (constant c true) (constant c false) (variable c "x")) in
    define c (declare c "S") Greatest body;
    verdict c = Ok Satisfied
  in
  assert (not (holds (fun yes no _ -> and_ c yes no)));
  assert (holds (fun _ no _ -> diamond c b (box c a no)));
  assert (holds (fun _ _ x -> nu c x (diamond c a (var c x))));
  assert (not (holds (fun _ _ x -> mu c x (diamond c a (var c x)))));
  assert (holds (fun yes _ _ -> box_over c !!(action_set c [ a ]) (diamond c b yes)));
  assert (not (holds (fun yes _ _ -> diamond_over c !!(action_set_except c [ a; b ]) yes)))

let the_problem_can_be_read_back () =
  let c = chunks () in
  let odd = state c "a\000b" and b = Option.get !!(find_action c "b") in
  assert (!!(state_name c odd) = "a\000b" && find_state c "a" = None);
  assert (Array.map (action_name c) !!(actions c) = [| "a"; "b"; "c" |]);
  assert (initial_state c = Some !!(states c).(0));
  assert (!!(transitions c).(1) = (state c "q1", b, state c "q2"));
  assert (Option.map (variable_name c) (find_equation c "F") = Some "F");
  let term = constant c true in
  assert (tag c term = None);
  set_tag c term min_int;
  assert (!!(tag c term) = Some min_int);
  add_transition c odd b odd;
  let copy = loaded !!(to_hes c) and before = memory c in
  assert (find_state copy "a\000b" <> None && verdict copy = Ok Satisfied);
  clear c;
  assert (states c = [||] && memory c < before && contains "." version)

let mistakes_raise_and_change_nothing () =
  let c = chunks () in
  let before = to_hes c and yes = constant c true in
  let error = error_of (fun () -> load c "%LTS\np a q") in
  assert (error.kind = Syntax && error.place = Some (2, 5) && contains error.cause error.message);
  assert (contains error.cause (Printexc.to_string (Failed error)));
  fails Ill_kinded (fun () -> apply c yes yes);
  fails Encoding (fun () -> state c "\255");
  fails Foreign_handle (fun () -> state_name c (state (create ()) "q"));
  fails Defined_twice (fun () -> define c (declare c "S") Least yes);
  fails Invalid (fun () -> lambda c (declare c "S") yes);
  fails Unsupported (fun () -> load (create ()) "des (0 1/2 1, 1, 2)\n(0, a, 1)");
  fails Undefined (fun () -> load c "%HES T = Missing");
  fails Incomplete (fun () -> check (create ()));
  fails Invalid (fun () -> Options.make ~time_limit:nan ());
  fails Invalid (fun () -> Options.make ~memory_limit:(-1) ());
  let rec double kind = double (arrow_kind c kind kind) in
  fails Too_large (fun () -> double (prop_kind c));
  assert (to_hes c = before && verdict c = Ok Satisfied);
  clear_equations c;
  fails Stale_handle (fun () -> tag c yes)

let evidence_outlives_its_sources () =
  let c = loaded "%LTS p spin -> p." in
  let ends = declare c "Ends" and spin = action c "spin" and p = state c "p" in
  let onwards = box c spin (var c ends) in
  set_tag c onwards (-5);
  define c ends Least (and_ c (constant c true) onwards);
  fails No_evidence (fun () -> Outcome.explanation (check c));
  let certificate = !!(Outcome.certificate !!(check ~options:evidence c)) in
  assert (verify c certificate = Unsatisfied);
  fails Certificate_rejected (fun () -> verify (chunks ()) certificate);

  let explanation = !!(Outcome.explanation !!(check ~options:evidence c)) in
  close c;
  let below node = !!(List.hd (Explanation.children explanation (Node.id node))) in
  let root = !!(Explanation.root explanation) in
  let failed = below (below root) in
  let next = below failed in
  assert (Node.(step root = Unfold && unfolded root = Some "Ends" && action root = None));
  assert (Node.(step failed = One_transition && position failed = Some 1 && tags failed = [ -5 ]));
  assert (Node.(equation failed = Some "Ends" && contains "spin" !!(formula failed)));
  assert (Node.(action next = Some spin && action_name next = Some "spin"));
  assert (Node.(state next = p && state_name next = "p"));
  assert (Explanation.(verdict explanation = Unsatisfied && memory explanation > 0));
  fails Invalid (fun () -> Explanation.node explanation (-1));
  fails Invalid (fun () -> Explanation.path ~limit:(-1) explanation);
  assert (Trace.is_cut (Explanation.path ~limit:1 explanation));

  let tree = !!(Explanation.tree ~limit:100 explanation) in
  assert (Trace.verdict tree = Unsatisfied && not (Trace.is_cut tree || Trace.is_shortest tree));
  assert (contains "spin" (Trace.to_string tree) && contains "digraph" (Trace.to_dot tree));
  let entries = !!(Trace.entries tree) in
  let last = entries.(Array.length entries - 1) in
  assert (entries.(0).parent = None && last.parent = Some (Array.length entries - 2));
  match last.sequel with
  | Loop ancestor -> assert (Node.id entries.(ancestor).node = Node.id last.node)
  | _ -> assert false

let paths_and_negation_mean_what_they_say () =
  let c = loaded {|%LTS p a -> q. q i -> r. r "put(7, red)" -> p.|} in
  let holds build =
    !!(clear_equations c);
    let body = !!(build (constant c true) (constant c false)) in
    define c (declare c "S") Greatest body;
    verdict c = Ok Satisfied
  in
  let module R = Regular_formula in
  let step name = !!(R.step c (action_set c [ action c name ])) in
  let some () = R.choice c (step "a") (step "i") and put () = !!(R.parse c "put(_, red)") in
  assert (holds (fun yes _ -> R.diamond c (R.sequence c (R.plus c (some ())) (put ())) yes));
  assert (holds (fun _ no -> R.box c (R.plus c (put ())) no));
  assert (holds (fun _ no -> negation c (R.box c (R.star c (put ())) no)));
  assert (not (holds (fun yes no -> implication c yes no)));
  fails Syntax (fun () -> R.parse c "a . . b");
  assert (not (holds (fun yes _ -> R.diamond c (R.parse c "a . tau") yes)));
  (match !!(Formula_warning.find c) with
  | [ { kind = Internal_action; subject = "tau"; suggestion = Some "i"; message } ] ->
      assert (contains "--tau i" message)
  | _ -> assert false);
  !!(set_internal_actions c [ "i" ]);
  assert (verdict c = Ok Satisfied && Formula_warning.find c = []);
  let first = declare c "First" and x = variable c "x" and y = variable c "y" in
  !!(define_function c first [ x; y ] Least (var c x));
  assert (contains "First" (to_hes c))

let data_without_end_are_unknown () =
  let c = loaded "%LTS p a -> p" in
  !!(load c "map TOP: Nat; eqn TOP = 2;");
  !!(load c "exists f: Nat -> Nat. val(f(0) == TOP)");
  match Outcome.unknown_cause (check c) with
  | Some cause -> assert (contains "f: Nat -> Nat" cause)
  | None -> assert false

let tests =
  [
    data_without_end_are_unknown;
    paths_and_negation_mean_what_they_say;
    every_engine_decides;
    terms_mean_what_they_say;
    the_problem_can_be_read_back;
    mistakes_raise_and_change_nothing;
    evidence_outlives_its_sources;
  ]
