(* Recursion schemes as ordinary values, and their way into a context. *)

type term =
  | Name of string
  | Numeral of int
  | Apply of term * term list
  | Case of term * term list
  | Fun of string list * term

type rule = { head : string; parameters : string list; body : term }

type condition =
  | True
  | False
  | Child of int * string
  | And of condition * condition
  | Or of condition * condition

type automaton =
  | Deterministic of (string * string * string list) list
  | Alternating of (string * string * condition) list
  | Parity of (string * string * condition) list * (string * int) list

type t = { rules : rule list; arities : (string * int) list; automaton : automaton }

(* The builder of hflcheck.h. Its terms and conditions are handles. *)
module Raw = struct
  type t

  external create : unit -> t = "ml_hfl_scheme_new"
  external close : t -> unit = "ml_hfl_close"
  external name : t -> string -> int = "ml_hfl_scheme_name"
  external terminal : t -> string -> int = "ml_hfl_scheme_terminal"
  external parameter : t -> string -> int = "ml_hfl_scheme_parameter"
  external non_terminal : t -> string -> int = "ml_hfl_scheme_non_terminal"
  external tagged : t -> int -> int -> int = "ml_hfl_scheme_tagged"
  external numeral : t -> int -> int = "ml_hfl_scheme_numeral"
  external apply : t -> int -> bytes -> int = "ml_hfl_scheme_apply"
  external case : t -> int -> bytes -> int = "ml_hfl_scheme_case"
  external function_ : t -> string array -> int -> int = "ml_hfl_scheme_function"
  external add_rule : t -> string -> string array -> int -> unit = "ml_hfl_scheme_add_rule"
  external constant : t -> bool -> int = "ml_hfl_scheme_constant"
  external child : t -> int -> string -> int = "ml_hfl_scheme_child"
  external and_ : t -> int -> int -> int = "ml_hfl_scheme_and"
  external or_ : t -> int -> int -> int = "ml_hfl_scheme_or"
  external set_arity : t -> string -> int -> unit = "ml_hfl_scheme_set_arity"
  external set_priority : t -> string -> int -> unit = "ml_hfl_scheme_set_priority"
  external load : Options.t -> Context.t -> t -> unit = "ml_hfl_load_scheme"

  external add_transition : t -> string -> string -> string array -> unit
    = "ml_hfl_scheme_add_transition"

  external add_alternating_transition : t -> string -> string -> int -> unit
    = "ml_hfl_scheme_add_alternating_transition"
end

(* All walks pass continuations, so that a deep value needs no stack. The helpers take the [walk] over
   subterms as an argument, so that [Explicit_scheme] can use them too. *)
let rec build_all walk terms built return =
  match terms with
  | [] -> return (List.rev built)
  | term :: rest -> walk term @@ fun one -> build_all walk rest (one :: built) return

let with_operands walk build first rest return =
  walk first @@ fun first ->
  build_all walk rest [] @@ fun rest -> return (build first (Words.of_list rest))

let build_function walk raw parameters body return =
  walk body @@ fun body -> return (Raw.function_ raw (Array.of_list parameters) body)

let build_rule walk raw head parameters body =
  walk body (Raw.add_rule raw head (Array.of_list parameters))

let build_numeral raw number = Raw.numeral raw (Errors.unsigned "a numeral" number)

let rec build_term raw term return =
  match term with
  | Name name -> return (Raw.name raw name)
  | Numeral number -> return (build_numeral raw number)
  | Apply (head, arguments) -> with_operands (build_term raw) (Raw.apply raw) head arguments return
  | Case (number, branches) -> with_operands (build_term raw) (Raw.case raw) number branches return
  | Fun (parameters, body) -> build_function (build_term raw) raw parameters body return

let rec build_condition raw condition return =
  let with_operands build left right =
    build_condition raw left @@ fun left ->
    build_condition raw right @@ fun right -> return (build raw left right)
  in
  match condition with
  | True -> return (Raw.constant raw true)
  | False -> return (Raw.constant raw false)
  | Child (child, state) -> return (Raw.child raw (Errors.unsigned "a child" child) state)
  | And (left, right) -> with_operands Raw.and_ left right
  | Or (left, right) -> with_operands Raw.or_ left right

let build_automaton raw arities automaton =
  let add_deterministic (state, terminal, targets) =
    Raw.add_transition raw state terminal (Array.of_list targets)
  and add_alternating (state, terminal, condition) =
    build_condition raw condition (Raw.add_alternating_transition raw state terminal)
  and set setter what (name, number) = setter raw name (Errors.unsigned what number) in
  List.iter (set Raw.set_arity "an arity") arities;
  match automaton with
  | Deterministic transitions -> List.iter add_deterministic transitions
  | Alternating transitions -> List.iter add_alternating transitions
  | Parity (_, []) -> Errors.invalid "a parity automaton needs priorities"
  | Parity (transitions, priorities) ->
      List.iter add_alternating transitions;
      List.iter (set Raw.set_priority "a priority") priorities

let load_with add_rule options context rules arities automaton =
  let raw = Raw.create () in
  Fun.protect ~finally:(fun () -> Raw.close raw) @@ fun () ->
  List.iter (add_rule raw) rules;
  build_automaton raw arities automaton;
  Raw.load options context raw

let load ?(options = Options.default) context { rules; arities; automaton } =
  let add_rule raw { head; parameters; body } = build_rule (build_term raw) raw head parameters body in
  load_with add_rule options context rules arities automaton
