(* Schemes in which each name has its role stated. They have a type of their own, since new constructors
   of [Scheme.term] would break hosts that match on all of it. *)

module Raw = Scheme.Raw

type term =
  | Terminal of string
  | Parameter of string
  | Non_terminal of string
  | Numeral of int
  | Apply of term * term list
  | Case of term * term list
  | Fun of string list * term
  | Tagged of int * term

type rule = { head : string; parameters : string list; body : term }
type t = { rules : rule list; arities : (string * int) list; automaton : Scheme.automaton }

let rec build raw term return =
  match term with
  | Terminal name -> return (Raw.terminal raw name)
  | Parameter name -> return (Raw.parameter raw name)
  | Non_terminal name -> return (Raw.non_terminal raw name)
  | Numeral number -> return (Scheme.build_numeral raw number)
  | Apply (head, arguments) -> Scheme.with_operands (build raw) (Raw.apply raw) head arguments return
  | Case (number, branches) -> Scheme.with_operands (build raw) (Raw.case raw) number branches return
  | Fun (parameters, body) -> Scheme.build_function (build raw) raw parameters body return
  | Tagged (tag, term) -> build raw term @@ fun term -> return (Raw.tagged raw term tag)

let load ?(options = Options.default) context { rules; arities; automaton } =
  let add_rule raw { head; parameters; body } = Scheme.build_rule (build raw) raw head parameters body in
  Scheme.load_with add_rule options context rules arities automaton
