(* Modalities over paths. *)

type t = int

external parse : Context.t -> string -> t = "ml_hfl_regular_parse"
external step : Context.t -> Context.action_set -> t = "ml_hfl_regular_step"
external sequence : Context.t -> t -> t -> t = "ml_hfl_regular_sequence"
external choice : Context.t -> t -> t -> t = "ml_hfl_regular_choice"
external star : Context.t -> t -> t = "ml_hfl_regular_star"
external plus : Context.t -> t -> t = "ml_hfl_regular_plus"
external diamond : Context.t -> t -> Context.term -> Context.term = "ml_hfl_diamond_along"
external box : Context.t -> t -> Context.term -> Context.term = "ml_hfl_box_along"
