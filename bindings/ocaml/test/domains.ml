(* Checks from several domains at once, which needs OCaml 5. *)
open Hflcheck

let problem = {|%HES S = <a>(F <b>S); F x =_\mu x \lor <a>(F <b>x) %LTS p a -> q. q b -> p.|}
let in_parallel count work = List.iter Domain.join (List.init count (fun _ -> Domain.spawn work))

let loaded () =
  let c = create () in
  load c problem;
  c

let domains_check_and_collect_at_once () =
  let options = Options.make ~evidence:true ~threads:2 ~progress:(fun _ -> `Continue) () in
  let shared = check ~options (loaded ()) in
  in_parallel 4 (fun () ->
      for round = 1 to 300 do
        let c = loaded () in
        assert (Outcome.verdict (check ~options c) = Ok Satisfied);
        assert (verify c (Outcome.certificate shared) = Satisfied);
        if round mod 50 = 0 then Gc.full_major ()
      done)

(* Each call on one context either does all its work, or is refused as busy. *)
let a_shared_context_is_never_entered_twice () =
  let c = loaded () and added = Atomic.make 0 and names = Atomic.make 0 in
  in_parallel 4 (fun () ->
      for _ = 1 to 5000 do
        match state c (string_of_int (Atomic.fetch_and_add names 1)) with
        | _ -> Atomic.incr added
        | exception Failed { kind = Busy; _ } -> ()
      done);
  assert (Array.length (states c) = 2 + Atomic.get added);
  assert (Outcome.verdict (check c) = Ok Satisfied)

let domains_check_one_shared_system () =
  let system = loaded () in
  let spawn steps =
    let c = share system in
    Domain.spawn (fun () ->
        load c ("<" ^ steps ^ ">true");
        Outcome.verdict (check c))
  in
  let verdicts = List.map Domain.join (List.map spawn [ "a.b"; "b"; "a.b.a"; "a.a" ]) in
  assert (verdicts = [ Ok Satisfied; Ok Unsatisfied; Ok Satisfied; Ok Unsatisfied ])

let () =
  domains_check_one_shared_system ();
  domains_check_and_collect_at_once ();
  a_shared_context_is_never_entered_twice ();
  print_endline ("ok: " ^ Sys.argv.(0))
