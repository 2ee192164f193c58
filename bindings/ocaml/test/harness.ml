(* Assertions, and the problems that the tests share. *)
open Hflcheck

(* Forces a major collection between two calls. *)
let ( !! ) value =
  Gc.full_major ();
  value

let error_of action =
  match action () with _ -> failwith "nothing was raised" | exception Failed error -> error

let fails kind action = assert ((error_of action).kind = kind)
let raises expected action = assert (match action () with _ -> false | exception e -> e = expected)
let verdict ?options c = Outcome.verdict !!(check ?options c)
let evidence = Options.make ~evidence:true ()

let contains part text =
  let at start = String.sub text start (String.length part) = part in
  List.exists at (List.init (max 0 (String.length text - String.length part + 1)) Fun.id)

let loaded text =
  let c = !!(create ()) in
  !!(load c text);
  c

(* The paper's third example, which is satisfied. *)
let chunks () =
  let c = !!(create ()) in
  let q0 = !!(state c "q0") in
  let q1 = !!(state c "q1") in
  let q2 = !!(state c "q2") in
  let a = !!(action c "a") in
  let b = !!(action c "b") in
  let stop = !!(action c "c") in
  !!(add_transitions c [| (q0, a, q1); (q1, b, q2); (q2, a, q0) |]);
  !!(add_transition c q0 stop q0);
  let o = !!(prop_kind c) in
  let s = !!(declare c "S") and f = !!(declare ~kind:(arrow_kind c o o) c "F") in
  let x = !!(variable ~kind:o c "X") in
  let chunk last = !!(diamond c a !!(apply c (var c f) !!(diamond c b !!(var c last)))) in
  !!(define c s Greatest (chunk s));
  let body = !!(or_ c (var c x) !!(or_ c (diamond c stop (var c s)) (chunk x))) in
  !!(define c f Least !!(lambda c x body));
  c

(* A binary counter, whose states are its bits, that no engine sees the end of. *)
let endless () =
  let c =
    loaded
      {|%HES S = Count \false \true;
        Count =_\mu \lambda on. \lambda off. [bit]on \lor Count
          (on \land <lower>off \lor off \land [lower]on)
          (off \land <lower>off \lor on \land [lower]on)|}
  in
  let bit number = state c (string_of_int number) in
  for i = 0 to 47 do
    add_transition c (bit 0) (action c "bit") (bit i);
    for j = 0 to i - 1 do
      add_transition c (bit i) (action c "lower") (bit j)
    done
  done;
  c
