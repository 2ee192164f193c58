include Errors
include Context
include Evidence
include Scheme_evidence
module Cancel = Options.Cancel
module Explicit_scheme = Explicit_scheme
module Formula_warning = Formula_warning
module Options = Options
module Outcome = Outcome
module Regular_formula = Regular_formula
module Scheme = Scheme

external version : unit -> string = "ml_hfl_version"
external check : Options.t -> t -> Outcome.t = "ml_hfl_check"
external verify : Options.t -> t -> string -> verdict = "ml_hfl_verify"

let version = version ()
let check ?(options = Options.default) context = check options context
let verify ?(options = Options.default) context certificate = verify options context certificate
let load_scheme = Scheme.load
let load_explicit_scheme = Explicit_scheme.load
