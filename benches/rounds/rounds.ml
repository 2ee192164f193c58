(* As rounds.c, from OCaml. Outcomes are left to the GC. *)
open Hflcheck

let round c =
  let q = Array.map (state c) [| "q0"; "q1"; "q2" |] in
  let step source label target = (q.(source), action c label, q.(target)) in
  add_transitions c [| step 0 "read" 0; step 0 "close" 1; step 1 "end" 2 |];
  let after labels term = List.fold_right (fun label -> diamond c (action c label)) labels term in
  let property = declare c "S" and loop = declare c "F" and next = variable c "k" in
  let f = var c loop and k = var c next in
  define c property Greatest (apply c f (after [ "end" ] (constant c true)));
  let body = and_ c (after [ "close" ] k) (after [ "read"; "read" ] (apply c f k)) in
  define c loop Greatest (lambda c next body);
  assert (Outcome.verdict (check c) = Ok Satisfied);
  clear c

let resident_kib () =
  let status = open_in "/proc/self/status" in
  let rec find () =
    try Scanf.sscanf (input_line status) "RssAnon: %d" Fun.id with Scanf.Scan_failure _ -> find ()
  in
  Fun.protect ~finally:(fun () -> close_in status) find

let () =
  let rounds = int_of_string Sys.argv.(1) and c = create () and warm = ref 0 in
  let start = Unix.gettimeofday () in
  for number = 0 to rounds - 1 do
    if number = rounds / 5 then warm := resident_kib ();
    round c
  done;
  let microseconds = (Unix.gettimeofday () -. start) *. 1e6 /. float_of_int rounds in
  Printf.printf "%.2f %d\n" microseconds (resident_kib () - !warm)
