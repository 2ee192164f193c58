(* The exception, and how the stubs raise it. *)

type stop_reason = Time_limit | Memory_limit | Iteration_limit | Cancelled

type error_kind =
  | Closed
  | Invalid
  | Foreign_handle
  | Stale_handle
  | Encoding
  | Syntax
  | Unsupported
  | Ill_kinded
  | Undefined
  | Defined_twice
  | Incomplete
  | Too_large
  | Certificate_rejected
  | Busy
  | Internal
  | No_evidence
  | Stopped of stop_reason

type error = { kind : error_kind; message : string; cause : string; place : (int * int) option }

exception Failed of error

let string_of_stop_reason = function
  | Time_limit -> "time-out"
  | Memory_limit -> "memory-limit"
  | Iteration_limit -> "over-loop"
  | Cancelled -> "cancelled"

(* The numbers are those of [hfl_status]. *)
let kind_of_status = function
  | 1 -> Closed
  | 2 -> Invalid
  | 3 -> Foreign_handle
  | 4 -> Stale_handle
  | 5 -> Encoding
  | 6 -> Syntax
  | 7 -> Unsupported
  | 8 -> Ill_kinded
  | 9 -> Undefined
  | 10 -> Defined_twice
  | 11 -> Incomplete
  | 12 -> Too_large
  | 13 -> Certificate_rejected
  | 15 -> Busy
  | 17 -> No_evidence
  | 100 -> Stopped Time_limit
  | 101 -> Stopped Memory_limit
  (* 104 is "unknown". A constructor for it would break hosts that match on all four reasons. *)
  | 102 | 104 -> Stopped Iteration_limit
  | 103 -> Stopped Cancelled
  | _ -> Internal

let invalid format =
  let fail message = raise (Failed { kind = Invalid; message; cause = message; place = None }) in
  Printf.ksprintf fail format

(* A number that C takes as a [uint32_t]. *)
let unsigned what number =
  if number < 0 || number > 0xFFFF_FFFF then invalid "%s cannot be %d" what number else number

let () =
  Callback.register "hflcheck.fail" (fun status message cause line column ->
      let place = if line = 0 then None else Some (line, column) in
      raise (Failed { kind = kind_of_status status; message; cause; place }));
  Printexc.register_printer (function
    | Failed { message; _ } -> Some ("Hflcheck.Failed: " ^ message)
    | _ -> None)
