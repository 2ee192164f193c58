(* Signs that a formula does not say what was meant. *)

module Any = struct
  type kind =
    [ `Similar_label
    | `Any_action
    | `Internal_action
    | `No_value
    | `Sort_values
    | `Binder_scope
    | `No_label
    | `Hides_nothing
    | `Undeclared_sort ]

  (* The order of fields is that of context_stubs.c. *)
  type t = { number : int; subject : string; suggestion : string option; message : string }

  (* By the numbers of [hfl_warning_kind]. *)
  let kinds : kind array =
    [|
      `Similar_label;
      `Any_action;
      `Internal_action;
      `No_value;
      `Sort_values;
      `Binder_scope;
      `No_label;
      `Hides_nothing;
      `Undeclared_sort;
    |]

  external find : Options.t -> Context.t -> t array = "ml_hfl_find_warnings"

  let find ?(options = Options.default) context = Array.to_list (find options context)
  let kind warning = kinds.(warning.number)
  let subject warning = warning.subject
  let suggestion warning = warning.suggestion
  let message warning = warning.message
end

type kind = Similar_label | Any_action | Internal_action | No_value | Sort_values
type t = { kind : kind; subject : string; suggestion : string option; message : string }

let narrow ({ Any.subject; suggestion; message; _ } as warning) =
  let of_kind kind = Some { kind; subject; suggestion; message } in
  match Any.kind warning with
  | `Similar_label -> of_kind Similar_label
  | `Any_action -> of_kind Any_action
  | `Internal_action -> of_kind Internal_action
  | `No_value -> of_kind No_value
  | `Sort_values -> of_kind Sort_values
  | _ -> None

let find ?options context = List.filter_map narrow (Any.find ?options context)
