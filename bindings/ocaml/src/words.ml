(* Arrays of 64-bit numbers in C's layout. The stubs pass these bytes on as they are. *)

let set bytes index number = Bytes.set_int64_ne bytes (8 * index) (Int64.of_int number)
let get bytes index = Int64.to_int (Bytes.get_int64_ne bytes (8 * index))
let make count = Bytes.create (8 * count)

let of_list numbers =
  let bytes = make (List.length numbers) in
  List.iteri (set bytes) numbers;
  bytes

(* [fill] writes as many items of [width] words as fit, and returns how many there are. Another
   thread may change that number between the two calls. *)
let read_items ~width item fill =
  let capacity = fill Bytes.empty in
  let bytes = make (width * capacity) in
  Array.init (min capacity (fill bytes)) (fun index -> item bytes (width * index))

let read fill = read_items ~width:1 get fill
