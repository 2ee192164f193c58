(* Living with the OCaml runtime: the GC, signals, threads and callbacks. *)
open Hflcheck
open Harness

(* A test that should stop an endless check fails after this, instead of hanging. *)
let time_limit = 120.

let closing_is_safe () =
  let c = chunks () in
  let outcome = check c in
  close c;
  !!(close c);
  fails Closed (fun () -> state c "q");
  fails Closed (fun () -> check c);
  assert (Outcome.verdict outcome = Ok Satisfied);
  let escaped = ref c in
  raises Exit (fun () -> with_context (fun c -> escaped := c; raise Exit));
  fails Closed (fun () -> memory !escaped)

(* The loop allocates next to nothing in OCaml, so only the contexts' own size can drive the GC.
   OCaml 5 needs some forty rounds to set its pace, so only the second half counts. *)
let the_gc_knows_how_contexts_grow () =
  let name = String.make 4_000_000 'q' and alive = ref 0 and most = ref 0 in
  Gc.compact ();
  for round = 1 to 200 do
    let c = create () in
    incr alive;
    Gc.finalise_last (fun () -> decr alive) c;
    ignore (state c name);
    if round > 100 then most := max !most !alive
  done;
  assert (!most < 30)

let limits_give_their_reason () =
  let c = endless () and cancel = Cancel.create () in
  let stops reason options = assert (verdict ~options c = Error reason) in
  stops Time_limit (Options.make ~time_limit:0.02 ());
  stops Memory_limit (Options.make ~memory_limit:200_000 ());
  stops Iteration_limit (Options.make ~iteration_limit:0 ());
  let progress _ = `Cancel in
  stops Cancelled (Options.make ~time_limit ~progress ~progress_interval:0.03 ());
  Cancel.cancel cancel;
  let options = Options.make ~cancel () in
  stops Cancelled options;
  fails (Stopped Cancelled) (fun () -> load ~options (create ()) (to_hes c));
  assert (Cancel.is_cancelled cancel);
  Cancel.reset cancel;
  assert (verdict ~options (chunks ()) = Ok Satisfied)

let callbacks_may_collect_and_raise () =
  let c = chunks () in
  let at_every_step progress = Options.make ~progress ~progress_interval:0. () in
  let phases = ref [] and lines = ref [] in
  let record (now : Options.progress) =
    if not (List.mem now.phase !phases) then begin
      Gc.compact ();
      phases := now.phase :: !phases
    end;
    assert (now.elapsed >= 0. && now.steps >= 0 && now.memory >= 0);
    `Continue
  in
  let options = at_every_step record in
  let copy = create () in
  load ~options copy (to_hes c);
  assert (verdict ~options copy = Ok Satisfied && !phases = [ Solving; Lowering; Reading ]);
  let log line = lines := !!line :: !lines in
  assert (verdict ~options:(Options.make ~log ~unique_names:true ()) c = Ok Satisfied);
  assert (List.exists (contains "F") !lines);

  let failing = at_every_step (fun _ -> failwith !!(String.make 3 'x')) in
  raises (Failure "xxx") (fun () -> check ~options:failing c);
  let outcome = check ~options:evidence c in
  raises (Failure "xxx") (fun () -> Outcome.certificate ~options:failing outcome);
  let log _ = raise Exit in
  raises Exit (fun () -> check ~options:(Options.make ~time_limit ~log ()) (endless ()));
  fails Busy (fun () -> check ~options:(at_every_step (fun _ -> clear c; `Continue)) c);
  fails Busy (fun () -> check ~options:(at_every_step (fun _ -> close c; `Continue)) c);
  assert (verdict c = Ok Satisfied)

(* A check that ignored the signal would end at its time limit, and only then run the handler. *)
let interrupts expected arm =
  let c = endless () and start = Unix.gettimeofday () in
  raises expected (fun () -> arm (); check ~options:(Options.make ~time_limit ()) c);
  assert (Unix.gettimeofday () -. start < time_limit);
  clear_equations c;
  load c {|%HES S = <bit>\true|};
  assert (verdict c = Ok Satisfied)

let an_alarm_interrupts () =
  let previous = Sys.signal Sys.sigalrm (Signal_handle (fun _ -> raise Exit)) in
  interrupts Exit (fun () -> ignore (Unix.alarm 1));
  Sys.set_signal Sys.sigalrm previous

let ctrl_c_interrupts () =
  Sys.catch_break true;
  let command = Printf.sprintf "sleep 0.2; kill -INT %d" (Unix.getpid ()) in
  let child = ref None in
  interrupts Sys.Break (fun () -> child := Some (Unix.open_process_in command));
  ignore (Option.map Unix.close_process_in !child);
  Sys.catch_break false

let joined thread_bodies =
  let finished = Atomic.make 0 in
  let start body = Thread.create (fun () -> body (); Atomic.incr finished) () in
  List.iter Thread.join (List.map start thread_bodies);
  assert (Atomic.get finished = List.length thread_bodies)

(* The second thread finds the context busy only if the first has released the runtime lock. *)
let other_threads_run_during_a_check () =
  let c = endless () and cancel = Cancel.create () in
  let options = Options.make ~time_limit ~cancel () in
  let checker () = assert (verdict ~options c = Error Cancelled) in
  let rec intruder () =
    match memory c with
    | _ -> Thread.delay 0.001; intruder ()
    | exception Failed { kind = Busy; _ } ->
        fails Busy (fun () -> close c);
        Gc.compact ();
        Cancel.cancel cancel
  in
  joined [ checker; intruder ]

let threads_check_and_collect_at_once () =
  let text = to_hes (chunks ()) and shared = check ~options:evidence (chunks ()) in
  let worker () =
    for _ = 1 to 20 do
      let c = loaded text in
      assert (verdict c = Ok Satisfied && verify c (Outcome.certificate shared) = Satisfied)
    done
  in
  joined [ worker; worker; worker; worker ]

let threads_check_one_shared_system () =
  let system = loaded "%LTS p a -> q. q i -> p." in
  set_internal_actions system [ "i" ];
  let worker (property, expected) =
    let c = !!(share system) in
    fun () ->
      load c property;
      for _ = 1 to 20 do
        assert (verdict c = Ok expected)
      done
  in
  let workers = List.map worker [ ("<a.tau>true", Satisfied); ("[true*]<a>true", Unsatisfied) ] in
  let changed = share system in
  fails Foreign_handle (fun () -> state_name changed (state system "p"));
  ignore (state changed "r");
  assert (Array.length (states system) = 2 && Array.length (states changed) = 3);
  !!(close system);
  fails Closed (fun () -> share system);
  joined workers

let tests =
  [
    closing_is_safe;
    the_gc_knows_how_contexts_grow;
    limits_give_their_reason;
    callbacks_may_collect_and_raise;
    an_alarm_interrupts;
    ctrl_c_interrupts;
    other_threads_run_during_a_check;
    threads_check_and_collect_at_once;
    threads_check_one_shared_system;
  ]
