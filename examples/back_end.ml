(* The back end of a verifier: a refinement loop over recursion schemes.

   Does a program with Boolean inputs keep to a locking protocol? The abstraction tracks only some
   inputs, and lets a test of any other go both ways. Tags tell which ways a counterexample went. *)
open Hflcheck
open Explicit_scheme

type statement = Event of string | Call of string | If of string * statement list

let inputs = [ "shared"; "verbose"; "urgent" ]

let protocol =
  let anywhere q = [ (q, "br", [ q; q ]); (q, "log", [ q ]) ] in
  let locking = [ ("free", "lock", [ "held" ]); ("held", "unlock", [ "free" ]) ] in
  Scheme.Deterministic (locking @ [ ("free", "end", []) ] @ anywhere "free" @ anywhere "held")

(* The tag for taking an input to be true or false. *)
let assumed input truth =
  let number = List.assoc input (List.mapi (fun number name -> (name, number)) inputs) in
  (2 * number) + Bool.to_int truth

(* In continuation-passing style. Each procedure gets the tracked inputs as numbers, with 0 for true. *)
let abstract program tracked =
  let call name next = Apply (Non_terminal name, List.map (fun x -> Parameter x) tracked @ [ next ]) in
  let rec block statements = List.fold_right statement statements (Parameter "next")
  and statement this next =
    match this with
    | Event name -> Apply (Terminal name, [ next ])
    | Call name -> call name next
    | If (input, body) ->
        let way truth term = Tagged (assumed input truth, term) in
        let ways = [ way true (block body); way false (Parameter "next") ] in
        let is_tracked = List.mem input tracked in
        let test = if is_tracked then Case (Parameter input, ways) else Apply (Terminal "br", ways) in
        Apply (Fun ([ "next" ], test), [ next ])
  in
  let choose input rest =
    Apply (Terminal "br", List.map (fun n -> Apply (Fun ([ input ], rest), [ Numeral n ])) [ 0; 1 ])
  in
  let start = List.fold_right choose tracked (call "main" (Terminal "end")) in
  let procedure (head, body) = { head; parameters = tracked @ [ "next" ]; body = block body } in
  let rules = { head = "start"; parameters = []; body = start } :: List.map procedure program in
  { rules; arities = []; automaton = protocol }

(* All that the counterexample passes, or [None] if the scheme is accepted. *)
let refute scheme =
  let options = Options.make ~evidence:true ~shortest:false ~time_limit:60. () in
  with_context @@ fun c ->
  load_explicit_scheme ~options c scheme;
  let outcome = check ~options c in
  if Result.is_error (Outcome.verdict outcome) then failwith "no verdict";
  let whole found = List.concat_map Option.get (Array.to_list (Counterexample.routes ~options found)) in
  Option.map whole (Outcome.counterexample ~options outcome)

let rec verify program tracked =
  match refute (abstract program tracked) with
  | None -> print_endline "safe"
  | Some route -> (
      let takes truth input = List.mem (Route.Tag (assumed input truth)) route in
      match List.find_opt (fun input -> takes true input && takes false input) inputs with
      | Some input ->
          print_endline ("spurious: now tracking " ^ input);
          verify program (input :: tracked)
      | None ->
          let calls = List.filter_map (function Route.Rule name -> Some name | _ -> None) route in
          print_endline ("unsafe, by way of " ^ String.concat ", " calls))

let () =
  let main = [ If ("shared", [ Event "lock" ]); Call "work"; If ("shared", [ Event "unlock" ]) ] in
  verify [ ("main", main); ("work", [ If ("verbose", [ Event "log" ]) ]) ] [];
  verify [ ("main", main); ("work", [ If ("urgent", [ Event "lock" ]) ]) ] [ "shared" ]
