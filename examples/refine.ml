(* Counterexample-guided abstraction refinement, on one context.

   Does a program with Boolean flags keep to a protocol? The abstraction tracks only some flags, and
   lets a test of any other go both ways. A counterexample that takes one flag to be both true and
   false is spurious, and names the flag to track next. *)
open Hflcheck

type statement =
  | Event of string
  | Choose of string * statement list  (** Runs the block with either value of a new flag. *)
  | If of string * statement list
  | Forever of statement list

let protocol =
  {|%LTS free lock -> held. held unlock -> free. held open -> ready. ready close -> held.
         ready write -> ready. free log -> free. held log -> held. ready log -> ready.|}

let program =
  let only_if flag events = If (flag, List.map (fun name -> Event name) events) in
  let log = only_if "verbose" [ "log" ] in
  let save = [ only_if "dirty" [ "open" ]; log; only_if "dirty" [ "write"; "close" ] ] in
  let acquire = If ("shared", [ Event "lock"; Choose ("dirty", save) ]) in
  let round = Choose ("shared", [ acquire; log; only_if "shared" [ "unlock" ] ]) in
  [ Choose ("verbose", [ Forever [ round ] ]) ]

(* What a tag stands for. *)
type mark = Chosen of string | Assumed of string * bool

(* Defines the property "every run of the abstraction is a run of the protocol", in
   continuation-passing style. A tracked flag is a function that picks one of two continuations. *)
let abstract c tracked =
  let marks = Hashtbl.create 16 in
  (* [next] may be shared, so the tag goes on a new term. *)
  let marked mark next =
    let term = and_ c (constant c true) next and tag = Hashtbl.length marks in
    Hashtbl.add marks tag mark;
    set_tag c term tag;
    term
  in
  let boolean truth =
    let yes = variable c "yes" and no = variable c "no" in
    lambda c yes (lambda c no (var c (if truth then yes else no)))
  in
  let rec block scope statements next = List.fold_right (statement scope) statements next
  and statement scope this next =
    match this with
    | Event name -> diamond c (action c name) next
    | Choose (name, body) when List.mem name tracked ->
        let flag = variable c name in
        let run = lambda c flag (block ((name, flag) :: scope) body next) in
        and_ c (apply c run (boolean true)) (apply c run (boolean false))
    | Choose (name, body) -> marked (Chosen name) (block scope body next)
    | If (name, body) -> (
        let taken = block scope body next in
        match List.assoc_opt name scope with
        | Some flag -> apply c (apply c (var c flag) taken) next
        | None ->
            and_ c (marked (Assumed (name, true)) taken) (marked (Assumed (name, false)) next))
    | Forever body ->
        let again = variable c "again" in
        nu c again (block scope body (var c again))
  in
  clear_equations c;
  define c (declare c "Safe") Greatest (block [] program (constant c true));
  Hashtbl.find marks

(* The first flag that a run takes to have two values at once. *)
let rec contradiction known = function
  | [] -> None
  | Chosen name :: rest -> contradiction (List.filter (fun (flag, _) -> flag <> name) known) rest
  | Assumed (name, truth) :: _ when List.mem (name, not truth) known -> Some name
  | Assumed (name, truth) :: rest -> contradiction ((name, truth) :: known) rest

let rec refine c tracked =
  let mark_of_tag = abstract c tracked in
  let outcome = check ~options:(Options.make ~evidence:true ~time_limit:60. ()) c in
  match Outcome.verdict outcome with
  | Error reason -> print_endline ("gave up: " ^ string_of_stop_reason reason)
  | Ok Satisfied ->
      let proved = verify c (Outcome.certificate outcome) in
      print_endline ("the certificate proves: " ^ string_of_verdict proved)
  | Ok Unsatisfied -> (
      let path = Explanation.path ~limit:10_000 (Outcome.explanation outcome) in
      let marks (entry : Trace.entry) = List.rev_map mark_of_tag (Node.tags entry.node) in
      match contradiction [] (List.concat_map marks (Array.to_list (Trace.entries path))) with
      | None -> print_string ("the program is wrong:\n" ^ Trace.to_string path)
      | Some flag ->
          print_endline ("spurious counterexample: now tracking " ^ flag);
          refine c (flag :: tracked))

let () =
  with_context @@ fun c ->
  load c protocol;
  refine c []
