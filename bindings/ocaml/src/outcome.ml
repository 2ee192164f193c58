(* What a check returns. Numbers follow the enums of hflcheck.h. *)

type t

type statistics = {
  states : int;
  transitions : int;
  equations : int;
  size : int;
  order : int;
  alternations : int;
  engine : string;
  iterations : int;
  facts : int;
  steps : int;
  peak_memory : int;
  lowering_time : float;
  solving_time : float;
  total_time : float;
}

external verdict : t -> int = "ml_hfl_result_verdict"
external stop_reason : t -> int = "ml_hfl_result_stop_reason"
external unknown_cause : t -> string option = "ml_hfl_result_unknown_cause"
external states : t -> bytes -> int option = "ml_hfl_result_states"
external statistic : t -> int -> int = "ml_hfl_result_statistic"
external engine : t -> string = "ml_hfl_result_engine"
external method_name : t -> string = "ml_hfl_result_method"
external memory : t -> int = "ml_hfl_result_memory"
external certificate : Options.t -> t -> string = "ml_hfl_result_certificate"
external explanation : t -> Evidence.Explanation.t = "ml_hfl_result_explanation"

external counterexample : Options.t -> int option -> t -> Scheme_evidence.Counterexample.t option
  = "ml_hfl_result_counterexample"

external counterexample_rules : Options.t -> t -> Scheme_evidence.Counterexample_rules.t option
  = "ml_hfl_result_counterexample_rules"

external types : Options.t -> t -> Scheme_evidence.Scheme_types.t option = "ml_hfl_result_types"

let verdict outcome =
  match Errors.kind_of_status (stop_reason outcome) with
  | Stopped reason -> Error reason
  | _ -> Ok (if verdict outcome = 1 then Evidence.Satisfied else Unsatisfied)

let word outcome =
  match verdict outcome with
  | Ok verdict -> Evidence.string_of_verdict verdict
  | Error _ when stop_reason outcome = 104 -> "unknown"
  | Error reason -> Errors.string_of_stop_reason reason

let satisfying_states outcome =
  let read _ = Words.read (fun bytes -> Option.get (states outcome bytes)) in
  Option.map read (states outcome Bytes.empty)

let statistics outcome =
  let count = statistic outcome in
  let seconds which = float_of_int (count which) /. 1e9 in
  {
    states = count 0;
    transitions = count 1;
    equations = count 2;
    size = count 3;
    order = count 4;
    alternations = count 5;
    engine = engine outcome;
    iterations = count 6;
    facts = count 7;
    steps = count 8;
    peak_memory = count 9;
    lowering_time = seconds 10;
    solving_time = seconds 11;
    total_time = seconds 12;
  }

let certificate ?(options = Options.default) outcome = certificate options outcome

let counterexample ?(options = Options.default) ?limit outcome =
  counterexample options limit outcome

let counterexample_rules ?(options = Options.default) outcome = counterexample_rules options outcome
let types ?(options = Options.default) outcome = types options outcome
