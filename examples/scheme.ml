(* A recursion scheme and its automaton as OCaml values, and the counterexample as data: what a
   verifier's back end needs in place of a file, a process and a parser. *)
open Hflcheck

(* S -> Loop (read end).  Loop k -> br (close k) (read (Loop k)).
   The program reads once more after it has closed the file. *)
let scheme : Scheme.t =
  let open Scheme in
  let ( $ ) head arguments = Apply (Name head, arguments) and k = Name "k" in
  {
    rules =
      [
        { head = "S"; parameters = []; body = "Loop" $ [ "read" $ [ Name "end" ] ] };
        {
          head = "Loop";
          parameters = [ "k" ];
          body = "br" $ [ "close" $ [ k ]; "read" $ [ "Loop" $ [ k ] ] ];
        };
      ];
    arities = [];
    automaton =
      Deterministic
        [
          ("opened", "br", [ "opened"; "opened" ]);
          ("opened", "read", [ "opened" ]);
          ("opened", "close", [ "closed" ]);
          ("closed", "end", []);
        ];
  }

let describe (place : Counterexample.place) =
  match place.label with
  | Terminal { name; _ } -> Printf.printf "%s in state %s\n" name place.state
  | _ -> print_endline "and so on"

let () =
  with_context @@ fun c ->
  load_scheme c scheme;
  let outcome = check ~options:(Options.make ~evidence:true ()) c in
  match Outcome.verdict outcome with
  | Error reason -> print_endline (string_of_stop_reason reason)
  | Ok verdict ->
      print_endline (string_of_verdict verdict);
      Outcome.counterexample outcome
      |> Option.iter (fun found -> Array.iter describe (Counterexample.places found))
