(* Building and reading a problem. *)

type t
type state = int
type action = int
type action_set = int
type kind = int
type variable = int
type term = int
type fixpoint = Least | Greatest

external create : unit -> t = "ml_hfl_create"
external share : t -> t = "ml_hfl_share"
external close : t -> unit = "ml_hfl_close"
external clear : t -> unit = "ml_hfl_clear"
external clear_equations : t -> unit = "ml_hfl_clear_equations"
external memory : t -> int = "ml_hfl_memory"

let with_context use =
  let context = create () in
  Fun.protect ~finally:(fun () -> close context) (fun () -> use context)

external state : t -> string -> state = "ml_hfl_state"
external action : t -> string -> action = "ml_hfl_action"
external add_transition : t -> state -> action -> state -> unit = "ml_hfl_add_transition"
external add_transitions : t -> bytes -> unit = "ml_hfl_add_transitions"
external set_initial_state : t -> state -> unit = "ml_hfl_set_initial_state"
external set_internal_actions : t -> string array -> unit = "ml_hfl_set_internal_actions"
external initial_state : t -> state option = "ml_hfl_initial_state"
external find_state : t -> string -> state option = "ml_hfl_find_state"
external find_action : t -> string -> action option = "ml_hfl_find_action"
external state_name : t -> state -> string = "ml_hfl_state_name"
external action_name : t -> action -> string = "ml_hfl_action_name"
external states : t -> bytes -> int = "ml_hfl_states"
external actions : t -> bytes -> int = "ml_hfl_actions"
external transitions : t -> bytes -> int = "ml_hfl_transitions"

let add_transitions context steps =
  let bytes = Words.make (3 * Array.length steps) in
  steps
  |> Array.iteri (fun index (source, action, target) ->
         Words.set bytes (3 * index) source;
         Words.set bytes ((3 * index) + 1) action;
         Words.set bytes ((3 * index) + 2) target);
  add_transitions context bytes

let set_internal_actions context names = set_internal_actions context (Array.of_list names)
let states context = Words.read (states context)
let actions context = Words.read (actions context)

let transitions context =
  let step bytes at = Words.(get bytes at, get bytes (at + 1), get bytes (at + 2)) in
  Words.read_items ~width:3 step (transitions context)

external prop_kind : t -> kind = "ml_hfl_prop_kind"
external arrow_kind : t -> kind -> kind -> kind = "ml_hfl_arrow_kind"
external declare : ?kind:kind -> t -> string -> variable = "ml_hfl_declare"
external variable : ?kind:kind -> t -> string -> variable = "ml_hfl_variable"
external define : t -> variable -> fixpoint -> term -> unit = "ml_hfl_define"
external define_function : t -> variable -> bytes -> fixpoint -> term -> unit
  = "ml_hfl_define_function"

let define_function context name parameters = define_function context name (Words.of_list parameters)

external find_equation : t -> string -> variable option = "ml_hfl_find_equation"
external variable_name : t -> variable -> string = "ml_hfl_variable_name"
external constant : t -> bool -> term = "ml_hfl_constant"
external var : t -> variable -> term = "ml_hfl_var"
external or_ : t -> term -> term -> term = "ml_hfl_or"
external and_ : t -> term -> term -> term = "ml_hfl_and"
external negation : t -> term -> term = "ml_hfl_not"
external implication : t -> term -> term -> term = "ml_hfl_implies"
external diamond : t -> action -> term -> term = "ml_hfl_diamond"
external box : t -> action -> term -> term = "ml_hfl_box"
external action_set : t -> bytes -> action_set = "ml_hfl_action_set_of"
external action_set_except : t -> bytes -> action_set = "ml_hfl_action_set_except"
external diamond_over : t -> action_set -> term -> term = "ml_hfl_diamond_over"
external box_over : t -> action_set -> term -> term = "ml_hfl_box_over"
external apply : t -> term -> term -> term = "ml_hfl_apply"
external lambda : t -> variable -> term -> term = "ml_hfl_lambda"
external mu : t -> variable -> term -> term = "ml_hfl_mu"
external nu : t -> variable -> term -> term = "ml_hfl_nu"
external set_tag : t -> term -> int -> unit = "ml_hfl_set_tag"
external tag : t -> term -> int option = "ml_hfl_tag"

let action_set context listed = action_set context (Words.of_list listed)
let action_set_except context listed = action_set_except context (Words.of_list listed)

external load : Options.t -> t -> string -> unit = "ml_hfl_load"
external to_hes : t -> string = "ml_hfl_to_hes"

let load ?(options = Options.default) context text = load options context text
