(* The settings of a call. The order of constructors and fields is that of work.c and hflcheck.h. *)

module Cancel = struct
  type t

  external create : unit -> t = "ml_hfl_cancel_new"
  external cancel : t -> unit = "ml_hfl_cancel_request"
  external reset : t -> unit = "ml_hfl_cancel_reset"
  external is_cancelled : t -> bool = "ml_hfl_cancel_is_requested"
end

type engine = Auto | Saturation | Evaluation
type phase = Reading | Lowering | Solving | Certifying | Verifying | Explaining
type progress = { phase : phase; elapsed : float; steps : int; memory : int }

(* A callback gets the address of its argument, which is valid until it returns. *)
type t = {
  engine : engine;
  threads : int;
  time_limit : float;
  memory_limit : int option;
  iteration_limit : int option;
  all_states : bool;
  evidence : bool;
  cancel : Cancel.t option;
  progress : (nativeint -> bool) option;
  progress_interval : float;
  log : (nativeint -> unit) option;
  log_level : int;
  unique_names : bool;
  shortest : bool;
}

external copy_progress : nativeint -> progress = "ml_hfl_copy_progress"
external copy_line : nativeint -> string = "ml_hfl_copy_line"

let seconds what time = if time >= 0. then time else Errors.invalid "%s cannot be %g" what time
let count what number = if number >= 0 then number else Errors.invalid "%s cannot be %d" what number

let make ?(engine = Auto) ?(threads = 1) ?(time_limit = infinity) ?memory_limit ?iteration_limit
    ?(all_states = false) ?(evidence = false) ?cancel ?progress ?(progress_interval = 0.1) ?log
    ?(log_level = 2) ?(unique_names = false) ?(shortest = true) () =
  {
    engine;
    threads = count "the number of threads" threads;
    time_limit = seconds "the time limit" time_limit;
    memory_limit = Option.map (count "the memory limit") memory_limit;
    iteration_limit = Option.map (count "the iteration limit") iteration_limit;
    all_states;
    evidence;
    cancel;
    progress = Option.map (fun report at -> report (copy_progress at) = `Cancel) progress;
    progress_interval = seconds "the progress interval" progress_interval;
    log = Option.map (fun write at -> write (copy_line at)) log;
    log_level = Errors.unsigned "the log level" log_level;
    unique_names;
    shortest;
  }

let default = make ()
