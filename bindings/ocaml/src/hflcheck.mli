(** A model checker for higher-order modal fixpoint logic (HFL).

    {[
      let () =
        Hflcheck.with_context @@ fun context ->
        Hflcheck.load context {|%HES Forever = <tick>Forever; %LTS q tick -> q.|};
        match Hflcheck.(Outcome.verdict (check context)) with
        | Ok verdict -> print_endline (Hflcheck.string_of_verdict verdict)
        | Error reason -> print_endline (Hflcheck.string_of_stop_reason reason)
    ]}

    A call that fails raises {!Failed} and changes nothing. The GC frees every object, in any order,
    and knows its size. Objects cannot be compared or marshalled.

    A function that takes [?options] releases the runtime lock while it works. It takes the lock
    back for callbacks, and every 10 ms for signal handlers. An exception from either, such as
    [Sys.Break], stops the work and is raised from the function. A context stays usable after that.

    Threads and domains may use different contexts at once. A call that arrives while another is
    using the same context or explanation fails with [Busy]. All other objects can be shared. *)

val version : string
(** The version of the library, as [major.minor.patch]. *)

(** {1 Errors} *)

(** Why work ended without an answer. *)
type stop_reason = Time_limit | Memory_limit | Iteration_limit | Cancelled

val string_of_stop_reason : stop_reason -> string
(** [time-out], [memory-limit], [over-loop] or [cancelled]. *)

(** What went wrong. Later releases may add cases, here and in the other variants that the library
    returns, so match them with a default case. *)
type error_kind =
  | Closed  (** The context has been closed. *)
  | Invalid  (** An argument is outside what the function accepts. *)
  | Foreign_handle  (** A handle that this context did not make. *)
  | Stale_handle  (** A handle to something that has since been cleared. *)
  | Encoding  (** A name that is not UTF-8, or input that is not text. *)
  | Syntax  (** Text that breaks the rules of its format. *)
  | Unsupported  (** Input that uses a feature that hflcheck lacks, such as HFL(Z). *)
  | Ill_kinded  (** A term or rule whose kinds do not fit. *)
  | Undefined  (** A name that is used but neither defined nor bound. *)
  | Defined_twice  (** A name that is defined twice. *)
  | Incomplete  (** The problem has no equation, or no initial state. *)
  | Too_large  (** The input is past one of the fixed limits. *)
  | Certificate_rejected  (** A certificate that does not prove its verdict. *)
  | Busy  (** Another thread is using the object, or the call whose callback is running. *)
  | Internal  (** A bug in the library. A context that the call was changing may now be empty. *)
  | No_evidence  (** The check gave no verdict, or was not asked for evidence. *)
  | Stopped of stop_reason  (** Work other than {!check} met a limit, or was cancelled. *)

type error = private {
  kind : error_kind;
  message : string;  (** For an error in a text, it shows the line and a caret. *)
  cause : string;  (** The message without that excerpt. *)
  place : (int * int) option;  (** The line and the column in a text, counted from 1. *)
}

exception Failed of error

(** {1 Options} *)

(** A flag that stops every call whose options hold it. Any thread or domain may use it. *)
module Cancel : sig
  type t

  val create : unit -> t
  (** A flag that is not raised. *)

  val cancel : t -> unit
  (** Raises the flag until {!reset}. *)

  val reset : t -> unit
  (** Lowers the flag. *)

  val is_cancelled : t -> bool
  (** Whether the flag is raised. *)
end

(** The engine, the limits and the extras of a call. *)
module Options : sig
  type t

  (** The method that decides a problem. All give the same verdict. *)
  type engine =
    | Auto  (** A parity game where it applies. Otherwise the other two take turns, or race. *)
    | Saturation  (** The type-based algorithm of Hosoi, Kobayashi and Tsukada. *)
    | Evaluation  (** The semantics, computed only at the arguments that are asked for. *)

  (** A stage of the work. *)
  type phase = Reading | Lowering | Solving | Certifying | Verifying | Explaining

  type progress = private {
    phase : phase;
    elapsed : float;  (** Seconds since the call began. *)
    steps : int;  (** The work so far, in units of a few nanoseconds each. *)
    memory : int;  (** The bytes that count against the memory limit now. *)
  }

  val default : t
  (** [Auto] on one thread, with no limits and no evidence. *)

  val make :
    ?engine:engine ->
    ?threads:int ->
    ?time_limit:float ->
    ?memory_limit:int ->
    ?iteration_limit:int ->
    ?all_states:bool ->
    ?evidence:bool ->
    ?cancel:Cancel.t ->
    ?progress:(progress -> [ `Continue | `Cancel ]) ->
    ?progress_interval:float ->
    ?log:(string -> unit) ->
    ?log_level:int ->
    ?unique_names:bool ->
    ?shortest:bool ->
    unit ->
    t
  (** Options that differ from {!default} in what is given. Callbacks run on the calling thread,
      and must not call [Thread.exit].

      @param threads the most to use, the caller's included
      @param time_limit wall-clock seconds for each call
      @param memory_limit bytes for each call, the context's own included
      @param iteration_limit rounds of each engine's main loop
      @param all_states asks for {!Outcome.satisfying_states}
      @param evidence asks for a certificate, an explanation and a scheme's counterexample
      @param progress_interval
        the least seconds between two calls of [progress], 0.1 by default. Zero calls it at every
        step of the work, which is slow but repeatable.
      @param log_level
        from 1 [log] gets the place where a formula is not linear, from 2, the default, the normal
        form, from 3 the flows, and from 4 what the engine derived. The wording may change in any
        release.
      @param unique_names numbers the parameters in the log
      @param shortest
        whether a call that makes an explanation or a counterexample first searches for the
        shortest, as it does by default. Without that the evidence comes sooner, and may be
        longer. *)
end

(** {1 Contexts} *)

type t
(** A transition system and the equations to check on it. *)

val create : unit -> t
(** An empty context. *)

val share : t -> t
(** A second context on the same system, with the same initial state, internal actions and model,
    and without equations. The system is not copied. Another thread or domain can use the new one,
    which has handles of its own. Changing or closing either leaves the other as it was. *)

val close : t -> unit
(** Frees the context without waiting for the GC. Its outcomes stay valid. Closing it again does
    nothing, and any other use fails with [Closed]. *)

val with_context : (t -> 'a) -> 'a
(** Runs the function on an empty context, and then closes that, also after an exception. *)

val clear_equations : t -> unit
(** Frees all equations, variables, terms and action sets, whose handles go stale. States, actions,
    transitions and kinds stay. *)

val clear : t -> unit
(** Frees all that the context holds. All handles go stale. *)

val memory : t -> int
(** The bytes that the context holds. *)

val load : ?options:Options.t -> t -> string -> unit
(** Adds a text: a [.hes] problem or one of its two sections, an [.aut] transition system, an [.mcf]
    formula, the declarations of an mCRL2 model, or a recursion scheme. The content tells the format
    and the encoding. The text may use the states, actions and equations that are already there. A
    scheme needs an empty context, and an [.mcf] formula one without equations. *)

val to_hes : t -> string
(** The problem as [.hes] text. Loading it gives the same problem, whatever its names hold. *)

(** {1 The transition system}

    Handles are immediate values that only their context understands. [=], [compare] and
    [Hashtbl.hash] work on them. A name is any UTF-8 text, and may hold a NUL. *)

type state
type action

val state : t -> string -> state
(** The state of this name, added if it is new. *)

val action : t -> string -> action
(** The action of this name, added if it is new. *)

val add_transition : t -> state -> action -> state -> unit
(** Adds a transition from the first state to the second. *)

val add_transitions : t -> (state * action * state) array -> unit
(** Adds all of the transitions, or none. *)

val set_initial_state : t -> state -> unit
(** Sets the state at which the property is checked. *)

val set_internal_actions : t -> string list -> unit
(** Sets the actions that are internal, besides [tau], and replaces any earlier list. Each is a whole
    action, or a name that stands for that action with any arguments. [tau] in a formula then
    matches them. A pattern no longer sees them, but an exact name still does. *)

val initial_state : t -> state option
(** The state that was set as initial, or else the source of the first transition. *)

val find_state : t -> string -> state option
(** The state of this name, if there is one. *)

val find_action : t -> string -> action option
(** The action of this name, if there is one. *)

val state_name : t -> state -> string
(** The name of a state. *)

val action_name : t -> action -> string
(** The name of an action. *)

val states : t -> state array
(** All states, in the order they were added. *)

val actions : t -> action array
(** All actions, in the order they were added. *)

val transitions : t -> (state * action * state) array
(** All transitions, repeats included, in the order they were added. *)

(** {1 Equations} *)

type kind
(** A simple type: [o], or an arrow between kinds. *)

type variable
(** An equation's name, or a variable to bind. *)

type term
(** A formula, which may be used any number of times. *)

(** Which solution an equation denotes. *)
type fixpoint =
  | Least  (** Mu: the recursion must end. *)
  | Greatest  (** Nu: the recursion may go on for ever. *)

val prop_kind : t -> kind
(** The kind [o] of propositions. *)

val arrow_kind : t -> kind -> kind -> kind
(** The kind of functions from the first kind to the second. *)

val declare : ?kind:kind -> t -> string -> variable
(** The equation of this name, declared if it is new. Terms can use it at once, and it must be
    defined before a check. Without [kind], its kind is inferred. *)

val variable : ?kind:kind -> t -> string -> variable
(** A new variable for {!lambda}, {!mu} or {!nu} to bind. The name is only for display. A variable
    may be bound many times, always at one kind; an occurrence belongs to the nearest binder. *)

val define : t -> variable -> fixpoint -> term -> unit
(** Adds an equation. Earlier equations are outer. The first is the property, and has kind [o]. *)

val define_function : t -> variable -> variable list -> fixpoint -> term -> unit
(** As {!define}, with parameters on the left. *)

val find_equation : t -> string -> variable option
(** The equation of this name, if one is declared. *)

val variable_name : t -> variable -> string
(** The name of an equation or a variable. *)

(** {1 Terms}

    Kinds are inferred as terms are built, so the call that makes a term ill kinded is the one that
    fails. *)

val constant : t -> bool -> term
(** The formula [true] or [false]. *)

val var : t -> variable -> term
(** An occurrence of an equation's name or of a variable. *)

val or_ : t -> term -> term -> term
(** The disjunction. *)

val and_ : t -> term -> term -> term
(** The conjunction. *)

val negation : t -> term -> term
(** The negation of a proposition. A check fails unless each bound variable stands under an even
    number of negations below its binder, and each cycle of equations passes an even number. *)

val implication : t -> term -> term -> term
(** The first term, which counts as negated, implies the second. *)

val diamond : t -> action -> term -> term
(** Some transition with this action leads to a state where the term holds. *)

val box : t -> action -> term -> term
(** Every transition with this action leads to a state where the term holds. *)

type action_set
(** A set of actions for a modality. *)

val action_set : t -> action list -> action_set
(** The set of exactly these actions. *)

val action_set_except : t -> action list -> action_set
(** The set of all actions but these, including any added later. With none, it is every action. *)

val diamond_over : t -> action_set -> term -> term
(** As {!diamond}, over the transitions with any action in the set. *)

val box_over : t -> action_set -> term -> term
(** As {!box}, over the transitions with any action in the set. *)

val apply : t -> term -> term -> term
(** The application of the first term to the second. *)

val lambda : t -> variable -> term -> term
(** The function that takes the variable to the term. *)

val mu : t -> variable -> term -> term
(** The least fixpoint of the term in the variable, inner to the equation that holds it. *)

val nu : t -> variable -> term -> term
(** The greatest fixpoint of the term in the variable, inner to the equation that holds it. *)

val set_tag : t -> term -> int -> unit
(** Attaches a number to a term, in place of any earlier one. {!Node.tags} hands it back. *)

val tag : t -> term -> int option
(** The number attached to a term, if any. *)

(** Sets of paths, and the modalities over them. *)
module Regular_formula : sig
  type context := t

  type t
  (** A handle, which goes stale when the equations are cleared. *)

  val parse : context -> string -> t
  (** Reads what [.hes] has between the brackets of a modality, such as [put(_, red) . get]. Patterns
      are matched against the labels at each check. *)

  val step : context -> action_set -> t
  (** The paths of one transition, with any action in the set. *)

  val sequence : context -> t -> t -> t
  (** A path of the first, and then a path of the second. *)

  val choice : context -> t -> t -> t
  (** A path of either. *)

  val star : context -> t -> t
  (** Any number of these paths in a row, or none. *)

  val plus : context -> t -> t
  (** One or more of these paths in a row. *)

  val diamond : context -> t -> term -> term
  (** One of these paths leads to a state where the term holds. *)

  val box : context -> t -> term -> term
  (** Each of these paths leads to a state where the term holds. *)
end

(** Signs that a formula does not say what was meant. *)
module Formula_warning : sig
  type context := t

  type kind =
    | Similar_label  (** An action or a pattern matches no label, but a similar one exists. *)
    | Any_action  (** [true] was taken as the name of an action, which the system lacks. *)
    | Internal_action  (** The formula and the system name the internal action differently. *)
    | No_value  (** A sort has no value, or a variable never equals a constant. *)
    | Sort_values  (** Only a note: the values that a sort got from the labels. *)

  type t = private {
    kind : kind;
    subject : string;  (** The action, pattern, sort or constant of the formula. *)
    suggestion : string option;  (** The label of the system that may have been meant. *)
    message : string;  (** One line for a person to read. The wording may change. *)
  }

  val find : ?options:Options.t -> context -> t list
  (** The warnings of these five kinds, for the system as it is now. {!Any.find} gives all. *)

  (** Warnings of every kind, those of later releases included. *)
  module Any : sig
    type t

    (** A match on it needs a default case. *)
    type kind = private
      [> `Similar_label
      | `Any_action
      | `Internal_action
      | `No_value
      | `Sort_values
      | `Binder_scope  (** A binder of an [.mcf] formula ends earlier than it may seem. *)
      | `No_label  (** No label has an action of an [.mcf] formula. *)
      | `Hides_nothing  (** A name that was declared internal hides nothing. *)
      | `Undeclared_sort  (** One more value of an undeclared sort would change the verdict. *) ]

    val find : ?options:Options.t -> context -> t list
    (** The warnings for the system as it is now. *)

    val kind : t -> kind

    val subject : t -> string
    (** The action, pattern, sort, constant or name that it is about. *)

    val suggestion : t -> string option
    (** The label of the system that may have been meant. *)

    val message : t -> string
    (** One line for a person to read. The wording may change. *)
  end
end

(** {1 Recursion schemes} *)

(** A higher-order recursion scheme and its automaton. A name is any text without [#]. *)
module Scheme : sig
  (** A term that occurs twice is copied, even if the two are physically equal. *)
  type term =
    | Name of string
        (** A non-terminal if it is capitalised, else a parameter where one is bound, else a
            terminal. *)
    | Numeral of int  (** A number, for [Case] to inspect. *)
    | Apply of term * term list  (** A function and its arguments. *)
    | Case of term * term list  (** The branch that the first term evaluates to, counted from 0. *)
    | Fun of string list * term  (** An anonymous function. *)

  type rule = { head : string; parameters : string list; body : term }

  (** The right side of an alternating transition. *)
  type condition =
    | True
    | False
    | Child of int * string  (** This child, counted from 1, is accepted from this state. *)
    | And of condition * condition
    | Or of condition * condition

  (** A transition is a state, a terminal, and what is asked of the children. The state of the first
      is initial, and a missing one rejects. *)
  type automaton =
    | Deterministic of (string * string * string list) list
        (** A trivial automaton, in which the state [top] accepts every tree. *)
    | Alternating of (string * string * condition) list  (** A trivial automaton. *)
    | Parity of (string * string * condition) list * (string * int) list
        (** With a priority for each state. A branch is accepted if the highest that recurs for ever
            is even. *)

  type t = {
    rules : rule list;  (** The first is that of the start symbol. *)
    arities : (string * int) list;  (** That of a terminal which is not listed is inferred. *)
    automaton : automaton;
  }
end

val load_scheme : ?options:Options.t -> t -> Scheme.t -> unit
(** Fills an empty context with a problem that is satisfied exactly if the automaton accepts the
    scheme's tree. *)

(** As {!Scheme}, but each name says what it is, so capitals mean nothing. Terms can have tags. *)
module Explicit_scheme : sig
  type term =
    | Terminal of string  (** It cannot begin with [_], or have a rule. *)
    | Parameter of string  (** A rule or a [Fun] around it must bind it. *)
    | Non_terminal of string  (** It must have a rule. *)
    | Numeral of int
    | Apply of term * term list
    | Case of term * term list
    | Fun of string list * term
    | Tagged of int * term  (** It means the term, and shows the tag on each {!Route} that passes. *)

  type rule = { head : string; parameters : string list; body : term }
  type t = { rules : rule list; arities : (string * int) list; automaton : Scheme.automaton }
end

val load_explicit_scheme : ?options:Options.t -> t -> Explicit_scheme.t -> unit
(** As {!load_scheme}. *)

(** What the rewriting passes after the parent of a place in a counterexample, up to the place's own
    terminal. Rewriting is by name, so an argument is passed each time that it is used. *)
module Route : sig
  type waypoint =
    | Rule of string  (** The rule of this non-terminal is applied. *)
    | Branch of int  (** A [Case] takes this branch. The waypoints of its number come before. *)
    | Tag of int  (** A [Tagged] term is the next to be rewritten. *)

  type t = waypoint list
end

(** The part of a scheme's tree that makes the automaton reject it: a path for a deterministic
    automaton, and otherwise a subtree. *)
module Counterexample : sig
  type t

  type label =
    | Terminal of { name : string; arity : int }
        (** A node of the tree. Those of its children that matter follow it. *)
    | Cut  (** The subtree here is rejected too, but a limit was met before it was unfolded. *)
    | Loop of int  (** It goes on for ever as from the ancestor at this index. Parity only. *)
    | Diverges  (** The rewriting never produces a node here. Parity only. *)

  type place = private {
    label : label;
    parent : int option;  (** The index of the place above, unless this is the root. *)
    child : int;  (** Which child of the parent this is, counted from 1. It is 0 at the root. *)
    state : string;  (** A state from which the automaton rejects the subtree here. *)
  }

  val places : t -> place array
  (** The places, each before its children, and siblings from left to right. *)

  val routes : ?options:Options.t -> t -> Route.t option array
  (** The route to each of the {!places}. There is none if the place is cut or diverges, or if
      reaching it or an ancestor takes millions of steps of rewriting. *)

  val is_path : t -> bool
  (** Whether the automaton is deterministic. Each place is then the parent of the next. *)

  val is_cut : t -> bool
  (** Whether some place is [Cut]. If none is, the places alone show the rejection. *)

  val is_shortest : t -> bool
  (** Whether it is known that no counterexample has fewer terminals. If not, it is just a short
      one. *)

  val to_string : t -> string
  (** One line in HorSat2's notation, [(br,2)(fail,0)] or [(br _ (fail _))]. *)

  (** The same as a tree to match on. *)
  type tree =
    | Node of string * tree list  (** A terminal with all its children. *)
    | Ignored  (** A child that does not matter. *)
    | Unknown  (** It is rejected too, but a limit was met before it was unfolded. *)
    | Again of int  (** It goes on for ever as from the node so many levels up. Parity only. *)
    | Bottom  (** The rewriting never produces a node here. Parity only. *)
    | All of tree list  (** One child, with the reasons of several states. Parity only. *)

  val tree : t -> tree
end

(** A recursion scheme that generates the rejected part of another's tree. It is never cut, also
    where that part is infinite and not regular. Where the part is regular and small, no rule has a
    parameter. *)
module Counterexample_rules : sig
  type t

  (** A head and its arguments. *)
  type term =
    | Terminal of string * term list
    | Non_terminal of string * term list  (** By the name of its rule. *)
    | Parameter of int * term list  (** By its position, counted from 0. *)
    | Ignored  (** A child that does not matter. *)

  type rule = private { name : string; parameters : int; body : term }

  val to_list : t -> rule list
  (** The first is that of the start symbol. *)

  val to_string : t -> string
  (** One rule a line, with [_] for a child that does not matter. *)
end

(** Intersection types for the non-terminals of an accepted scheme. They are an invariant: each rule
    has its non-terminal's types if all non-terminals have theirs, and the start symbol has the
    initial state. *)
module Scheme_types : sig
  type t

  type typ =
    | State of string  (** The trees that the automaton accepts from this state. *)
    | Numeral of int  (** The expressions that evaluate to this numeral, or that diverge. *)
    | Arrow of typ list * typ
        (** The functions that give the result for every argument with all the types in the list. *)

  val to_list : t -> (string * typ list) list
  (** Each non-terminal with all its types, in the order of the rules. *)

  val to_string : t -> string
  (** As TRecS writes them. *)
end

(** {1 Verdicts and explanations} *)

(** Whether the initial state satisfies the property. *)
type verdict = Satisfied | Unsatisfied

val string_of_verdict : verdict -> string
(** [satisfied] or [unsatisfied]. *)

(** A claim of an explanation: a formula holds (in a witness) or fails (in a counterexample) at a
    state, for the reason that its step and its children give. *)
module Node : sig
  type t

  type step =
    | Unfold  (** An equation or an inline fixpoint is replaced by its body. *)
    | Reduce  (** A long run of anonymous functions is applied. *)
    | One_operand  (** The child is the disjunct that holds, or the conjunct that fails. *)
    | All_operands  (** All the conjuncts hold, or all the disjuncts fail. *)
    | One_transition  (** The child is at the end of one transition. *)
    | All_transitions  (** The children are at the ends of all that the modality ranges over. *)
    | No_transition  (** The modality ranges over none, so a box holds and a diamond fails. *)
    | Constant  (** The formula is [true] or [false]. *)

  val id : t -> int
  (** The id in its explanation. An id that is met again below itself is a loop. *)

  val step : t -> step
  (** Why the claim is true. *)

  val state : t -> state
  (** The state of the claim. *)

  val state_name : t -> string
  (** The name of that state. *)

  val action : t -> action option
  (** The action of the transition that led here from the parent's state. *)

  val action_name : t -> string option
  (** The name of that action. *)

  val position : t -> int option
  (** Which operand of its parent the formula is, counted from 0. *)

  val unfolded : t -> string option
  (** The name of what [Unfold] unfolds. *)

  val equation : t -> string option
  (** The name of the equation in which the formula is written. *)

  val formula : t -> string
  (** The formula, for a person to read. *)

  val tags : t -> int list
  (** The tags of the terms that this step passes, innermost first. *)
end

(** A finite path or tree of an explanation. *)
module Trace : sig
  type t

  (** How the trace goes on below an entry. Numbers index {!entries}. *)
  type sequel =
    | Shown  (** All the children of the node are in the trace. *)
    | Loop of int  (** The node is that of this ancestor. *)
    | Repeat of int  (** The node is that of this earlier entry on another branch. *)
    | Cut  (** The limit left children out. *)
    | Branches  (** A path follows one of several children. *)

  type entry = private { node : Node.t; parent : int option; sequel : sequel }

  val entries : t -> entry array
  (** The entries, each before its children. *)

  val verdict : t -> verdict
  (** The verdict that is explained. *)

  val is_cut : t -> bool
  (** Whether the limit left anything out. *)

  val is_shortest : t -> bool
  (** Whether the whole explanation is known to be finite, with no more transitions than any
      other. *)

  val to_string : t -> string
  (** Indented lines, for a person to read. *)

  val to_dot : t -> string
  (** The transition system with the trace marked, in the DOT language of Graphviz. *)
end

(** A witness of [Satisfied] or a counterexample for [Unsatisfied]. It unfolds on demand, because it
    can be infinite. After a limit or a cancellation, the call can be made again. *)
module Explanation : sig
  type t

  val verdict : t -> verdict
  (** The verdict that is explained. *)

  val root : t -> Node.t
  (** The claim about the property at the initial state. *)

  val node : t -> int -> Node.t
  (** The node of an id that was seen before. *)

  val children : ?options:Options.t -> t -> int -> Node.t list
  (** Unfolds the node of this id. *)

  val path : ?options:Options.t -> limit:int -> t -> Trace.t
  (** One branch from the root, of at most [limit] entries. *)

  val tree : ?options:Options.t -> limit:int -> t -> Trace.t
  (** The tree from the root, up to [limit] entries. *)

  val memory : t -> int
  (** The bytes that it holds. *)
end

(** {1 Checking} *)

(** The result of a check. It outlives changes to its context. *)
module Outcome : sig
  type t

  (** Sizes and times. Those of a phase that was not reached are zero. *)
  type statistics = private {
    states : int;  (** States of the transition system. *)
    transitions : int;  (** Transitions, repeats included. *)
    equations : int;  (** Equations in the normal form. *)
    size : int;  (** Subformulas in the normal form. *)
    order : int;  (** The highest order of an equation that the property uses. *)
    alternations : int;  (** The most changes between mu and nu that depend on each other. *)
    engine : string;  (** What gave the verdict: [saturation], [evaluation] or [game]. *)
    iterations : int;  (** Rounds of that engine's main loop. *)
    facts : int;  (** What it derived: type bindings, evaluated calls, or game positions. *)
    steps : int;  (** All the work, in units of a few nanoseconds each. *)
    peak_memory : int;  (** The most bytes that counted against the memory limit. *)
    lowering_time : float;  (** Seconds to reach the normal form. *)
    solving_time : float;  (** Seconds in the engines. *)
    total_time : float;  (** Seconds of the whole check. *)
  }

  val verdict : t -> (verdict, stop_reason) result
  (** The verdict at the initial state, or why there is none. The result "unknown" has the reason
      [Iteration_limit]. Only then is {!unknown_cause} not [None]. *)

  val unknown_cause : t -> string option
  (** The result is "unknown" if the formula's data need endlessly many instances or values, and
      neither verdict follows from a finite part. This is then one line that names the parameter or
      quantifier. *)

  val word : t -> string
  (** The result as the command words it: a verdict, a stop reason, or [unknown]. *)

  val satisfying_states : t -> state array option
  (** Every state that satisfies the property, given [~all_states:true] and a verdict. *)

  val statistics : t -> statistics
  (** Sizes and times of the check. *)

  val method_name : t -> string
  (** How the engine worked, such as [summaries] for the game. Empty without a verdict. *)

  val certificate : ?options:Options.t -> t -> string
  (** A proof of the verdict, for {!verify}. It needs [~evidence:true] at the check. *)

  val explanation : t -> Explanation.t
  (** The witness or the counterexample. It needs [~evidence:true] at the check. *)

  val counterexample : ?options:Options.t -> ?limit:int -> t -> Counterexample.t option
  (** The counterexample with at most [limit] terminals, 100,000 by default, if the problem is a
      recursion scheme and is not satisfied. It needs [~evidence:true] at the check. *)

  val counterexample_rules : ?options:Options.t -> t -> Counterexample_rules.t option
  (** The counterexample as rules, on the same conditions. *)

  val types : ?options:Options.t -> t -> Scheme_types.t option
  (** The types, if the problem is a recursion scheme with a trivial automaton and is satisfied.
      They take a further check. *)

  val memory : t -> int
  (** The bytes that it holds. *)
end

val check : ?options:Options.t -> t -> Outcome.t
(** Decides whether the initial state satisfies the first equation. A limit or a cancellation gives
    an outcome without a verdict. The context can be changed and checked again. *)

val verify : ?options:Options.t -> t -> string -> verdict
(** Checks a certificate against the problem, without any engine, and returns the verdict that it
    proves. Any fault in it fails with [Certificate_rejected], so it may come from anywhere. *)
