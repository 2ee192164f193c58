(* Signs that a formula does not say what was meant. The order of constructors is that of
   hflcheck.h, and the order of fields that of context_stubs.c. *)

type kind = Similar_label | Any_action | Internal_action | No_value | Sort_values
type t = { kind : kind; subject : string; suggestion : string option; message : string }

external find : Options.t -> Context.t -> t array = "ml_hfl_find_warnings"

let find ?(options = Options.default) context = Array.to_list (find options context)
