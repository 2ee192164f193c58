(* The back end of a verifier: its own schemes go in, and types or a counterexample come out. *)
open Hflcheck

type term = Var of string | App of term * term list | Bool of bool | If of term * term * term
type rule = { name : string; params : string list; body : term }
type answer = Safe of (string * Scheme_types.typ list) list | Unsafe of Counterexample.tree | Gave_up

let rec convert : term -> Scheme.term = function
  | Var name -> Name name
  | App (head, arguments) -> Apply (convert head, List.map convert arguments)
  | Bool truth -> Numeral (if truth then 0 else 1)
  | If (test, yes, no) -> Case (convert test, [ convert yes; convert no ])

(* No tree may hold `fail`. Each step has the time limit, and Ctrl-C ends the work at once. *)
let decide ~seconds rules =
  let rule r : Scheme.rule = { head = r.name; parameters = r.params; body = convert r.body } in
  let automaton = Scheme.Deterministic [ ("q", "br", [ "q"; "q" ]); ("q", "unit", []) ] in
  let options = Options.make ~evidence:true ~time_limit:seconds () in
  with_context @@ fun c ->
  try
    load_scheme ~options c { rules = List.map rule rules; arities = []; automaton };
    let outcome = check ~options c in
    match Outcome.verdict outcome with
    | Ok Satisfied -> Safe (Scheme_types.to_list (Option.get (Outcome.types ~options outcome)))
    | Ok Unsatisfied -> Unsafe (Counterexample.tree (Option.get (Outcome.counterexample ~options outcome)))
    | Error _ -> Gave_up
  with Sys.Break | Failed { kind = Stopped _; _ } -> Gave_up

let () =
  Sys.catch_break true;
  let check = { name = "Assert"; params = [ "b" ]; body = If (Var "b", Var "unit", Var "fail") } in
  let main b = { name = "Main"; params = []; body = App (Var "Assert", [ Bool b ]) } in
  [ true; false ] |> List.iter @@ fun b ->
  match decide ~seconds:60. [ main b; check ] with
  | Safe [ _; ("Assert", [ Arrow ([ Numeral 0 ], _) ]) ] -> print_endline "safe if b is true"
  | Unsafe (Node (event, _)) -> print_endline ("reaches " ^ event)
  | _ -> print_endline "something else"
