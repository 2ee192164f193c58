(* Does a program that reads in pairs and then closes keep to the file protocol? *)
open Hflcheck

let () =
  with_context @@ fun c ->
  let q0 = state c "q0" and q1 = state c "q1" and q2 = state c "q2" in
  let read = action c "read" and close = action c "close" and end_ = action c "end" in
  add_transitions c [| (q0, read, q0); (q0, close, q1); (q1, end_, q2) |];

  let s = declare c "S" and f = declare c "F" and k = variable c "k" in
  define c s Greatest (apply c (var c f) (diamond c end_ (constant c true)));
  let again = diamond c read (diamond c read (apply c (var c f) (var c k))) in
  define c f Greatest (lambda c k (and_ c (diamond c close (var c k)) again));

  match Outcome.verdict (check c) with
  | Ok verdict -> print_endline (string_of_verdict verdict)
  | Error reason -> print_endline (string_of_stop_reason reason)
