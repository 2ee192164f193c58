let () =
  Printexc.record_backtrace true;
  List.iter (fun test -> test ()) (Problems.tests @ Runtime.tests @ Schemes.tests);
  Gc.full_major ();
  print_endline ("ok: " ^ Sys.argv.(0))
