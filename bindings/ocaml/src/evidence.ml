(* Explanations. Constructors and numbers follow the enums of hflcheck.h. *)

type verdict = Satisfied | Unsatisfied

let string_of_verdict = function Satisfied -> "satisfied" | Unsatisfied -> "unsatisfied"

module Node = struct
  type t

  type step =
    | Unfold
    | Reduce
    | One_operand
    | All_operands
    | One_transition
    | All_transitions
    | No_transition
    | Constant

  external id : t -> int = "ml_hfl_node_id"
  external step : t -> step = "ml_hfl_node_step"
  external state : t -> Context.state = "ml_hfl_node_state"
  external state_name : t -> string = "ml_hfl_node_state_name"
  external action : t -> Context.action option = "ml_hfl_node_action"
  external action_name : t -> string option = "ml_hfl_node_action_name"
  external position : t -> int option = "ml_hfl_node_position"
  external unfolded : t -> string option = "ml_hfl_node_unfolded"
  external equation : t -> string option = "ml_hfl_node_equation"
  external formula : t -> string = "ml_hfl_node_formula"
  external tags : t -> bytes -> int = "ml_hfl_node_tags"

  let tags node = Array.to_list (Words.read (tags node))
end

module Trace = struct
  type t
  type sequel = Shown | Loop of int | Repeat of int | Cut | Branches
  type entry = { node : Node.t; parent : int option; sequel : sequel }

  external verdict : t -> verdict = "ml_hfl_trace_verdict"
  external is_cut : t -> bool = "ml_hfl_trace_is_cut"
  external is_shortest : t -> bool = "ml_hfl_trace_is_shortest"
  external to_string : t -> string = "ml_hfl_trace_to_text"
  external to_dot : t -> string = "ml_hfl_trace_to_dot"
  external length : t -> int = "ml_hfl_trace_length"
  external node : t -> int -> Node.t = "ml_hfl_trace_node"
  external parent : t -> int -> int option = "ml_hfl_trace_parent"
  external sequel : t -> int -> int = "ml_hfl_trace_sequel"
  external same_as : t -> int -> int = "ml_hfl_trace_same_as"

  let entries trace =
    Array.init (length trace) @@ fun index ->
    let sequel =
      match sequel trace index with
      | 0 -> Shown
      | 1 -> Loop (same_as trace index)
      | 2 -> Repeat (same_as trace index)
      | 3 -> Cut
      | _ -> Branches
    in
    { node = node trace index; parent = parent trace index; sequel }
end

module Explanation = struct
  type t

  external verdict : t -> verdict = "ml_hfl_explanation_verdict"
  external memory : t -> int = "ml_hfl_explanation_memory"
  external node : t -> int -> Node.t = "ml_hfl_explanation_node"
  external unfold : Options.t -> t -> int -> unit = "ml_hfl_explanation_unfold"
  external children : t -> int -> bytes -> int = "ml_hfl_explanation_children"
  external path : Options.t -> t -> int -> Trace.t = "ml_hfl_explanation_path"
  external tree : Options.t -> t -> int -> Trace.t = "ml_hfl_explanation_tree"

  let root explanation = node explanation 0

  let children ?(options = Options.default) explanation id =
    unfold options explanation id;
    Array.to_list (Array.map (node explanation) (Words.read (children explanation id)))

  let path ?(options = Options.default) ~limit explanation = path options explanation limit
  let tree ?(options = Options.default) ~limit explanation = tree options explanation limit
end
