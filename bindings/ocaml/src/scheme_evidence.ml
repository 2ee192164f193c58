(* Why a scheme is rejected or accepted. Numbers follow the enums of hflcheck.h. *)

(* The values of a table in which each entry comes after its parts. [build] gets the earlier values. *)
let tabulate count build =
  let table = Array.make count None in
  let get index = Option.get table.(index) in
  Array.iteri (fun index _ -> table.(index) <- Some (build get index)) table;
  get

let listed get fill = Array.to_list (Array.map get (Words.read fill))

module Route = struct
  type waypoint = Rule of string | Branch of int | Tag of int
  type t = waypoint list

  (* The routes to all places, as C holds them. *)
  type table

  external close : table -> unit = "ml_hfl_close"
  external length : table -> int -> int option = "ml_hfl_routes_length"
  external waypoint : table -> int -> int -> int = "ml_hfl_routes_waypoint"
  external rule : table -> int -> int -> string = "ml_hfl_routes_rule"
  external branch : table -> int -> int -> int = "ml_hfl_routes_branch"
  external tag : table -> int -> int -> int = "ml_hfl_routes_tag"

  let read table place =
    let at index =
      match waypoint table place index with
      | 0 -> Rule (rule table place index)
      | 1 -> Branch (branch table place index)
      | _ -> Tag (tag table place index)
    in
    Option.map (fun length -> List.init length at) (length table place)
end

module Counterexample = struct
  type t
  type label = Terminal of { name : string; arity : int } | Cut | Loop of int | Diverges
  type place = { label : label; parent : int option; child : int; state : string }

  external is_path : t -> bool = "ml_hfl_counterexample_is_path"
  external is_cut : t -> bool = "ml_hfl_counterexample_is_cut"
  external is_shortest : t -> bool = "ml_hfl_counterexample_is_shortest"
  external to_string : t -> string = "ml_hfl_counterexample_to_text"
  external length : t -> int = "ml_hfl_counterexample_length"
  external label : t -> int -> int = "ml_hfl_counterexample_label"
  external terminal : t -> int -> string = "ml_hfl_counterexample_terminal"
  external arity : t -> int -> int = "ml_hfl_counterexample_arity"
  external same_as : t -> int -> int = "ml_hfl_counterexample_same_as"
  external parent : t -> int -> int option = "ml_hfl_counterexample_parent"
  external child : t -> int -> int = "ml_hfl_counterexample_child"
  external state : t -> int -> string = "ml_hfl_counterexample_state"
  external routes : Options.t -> t -> Route.table = "ml_hfl_counterexample_routes"

  let routes ?(options = Options.default) found =
    let table = routes options found in
    Fun.protect ~finally:(fun () -> Route.close table) @@ fun () ->
    Array.init (length found) (Route.read table)

  let places found =
    Array.init (length found) @@ fun index ->
    let label =
      match label found index with
      | 0 -> Terminal { name = terminal found index; arity = arity found index }
      | 1 -> Cut
      | 2 -> Loop (same_as found index)
      | _ -> Diverges
    in
    { label; parent = parent found index; child = child found index; state = state found index }

  type tree = Node of string * tree list | Ignored | Unknown | Again of int | Bottom | All of tree list

  (* From the last place to the first, so that a deep tree needs no stack. *)
  let tree found =
    let places = places found in
    let depths = Array.make (Array.length places) 0 in
    let deepen index place = Option.iter (fun up -> depths.(index) <- depths.(up) + 1) place.parent in
    Array.iteri deepen places;
    let below = Array.make (Array.length places) [] and root = ref Ignored in
    let children index arity =
      let reasons = Array.make arity [] in
      let add (child, tree) = reasons.(child - 1) <- tree :: reasons.(child - 1) in
      List.iter add below.(index);
      let merge = function [] -> Ignored | [ one ] -> one | several -> All (List.rev several) in
      Array.to_list (Array.map merge reasons)
    in
    for index = Array.length places - 1 downto 0 do
      let { label; parent; child; _ } = places.(index) in
      let tree =
        match label with
        | Terminal { name; arity } -> Node (name, children index arity)
        | Cut -> Unknown
        | Loop ancestor -> Again (depths.(index) - depths.(ancestor))
        | Diverges -> Bottom
      in
      match parent with None -> root := tree | Some up -> below.(up) <- (child, tree) :: below.(up)
    done;
    !root
end

module Counterexample_rules = struct
  type t

  type term =
    | Terminal of string * term list
    | Non_terminal of string * term list
    | Parameter of int * term list
    | Ignored

  type rule = { name : string; parameters : int; body : term }

  external to_string : t -> string = "ml_hfl_rules_to_text"
  external count : t -> int = "ml_hfl_rules_count"
  external name : t -> int -> string = "ml_hfl_rules_name"
  external parameters : t -> int -> int = "ml_hfl_rules_parameters"
  external body : t -> int -> int = "ml_hfl_rules_body"
  external term_count : t -> int = "ml_hfl_rules_term_count"
  external head : t -> int -> int = "ml_hfl_rules_head"
  external terminal : t -> int -> string = "ml_hfl_rules_terminal"
  external index : t -> int -> int = "ml_hfl_rules_index"
  external arguments : t -> int -> bytes -> int = "ml_hfl_rules_arguments"

  let to_list rules =
    let term =
      tabulate (term_count rules) @@ fun earlier id ->
      let arguments = listed earlier (arguments rules id) in
      match head rules id with
      | 0 -> Terminal (terminal rules id, arguments)
      | 1 -> Non_terminal (name rules (index rules id), arguments)
      | 2 -> Parameter (index rules id, arguments)
      | _ -> Ignored
    in
    let rule id = { name = name rules id; parameters = parameters rules id; body = term (body rules id) } in
    Array.to_list (Array.init (count rules) rule)
end

module Scheme_types = struct
  type t
  type typ = State of string | Numeral of int | Arrow of typ list * typ

  external to_string : t -> string = "ml_hfl_types_to_text"
  external non_terminal_count : t -> int = "ml_hfl_types_non_terminal_count"
  external name : t -> int -> string = "ml_hfl_types_name"
  external own : t -> int -> bytes -> int = "ml_hfl_types_of"
  external count : t -> int = "ml_hfl_types_count"
  external form : t -> int -> int = "ml_hfl_types_form"
  external state : t -> int -> string = "ml_hfl_types_state"
  external numeral : t -> int -> int = "ml_hfl_types_numeral"
  external argument : t -> int -> bytes -> int = "ml_hfl_types_argument"
  external result : t -> int -> int = "ml_hfl_types_result"

  let to_list types =
    let typ =
      tabulate (count types) @@ fun earlier id ->
      match form types id with
      | 0 -> State (state types id)
      | 1 -> Numeral (numeral types id)
      | _ -> Arrow (listed earlier (argument types id), earlier (result types id))
    in
    let non_terminal id = (name types id, listed typ (own types id)) in
    Array.to_list (Array.init (non_terminal_count types) non_terminal)
end
