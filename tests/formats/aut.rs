//! The Aldebaran format.

use std::path::Path;

use hflcheck::{Context, ErrorKind};

use crate::{action_names, assert_error, holds, loaded, refusal, reprinted, state_names};

#[test]
fn a_label_is_all_between_the_first_and_the_last_comma() {
    let context = loaded(
        "des(0,6,1)   \r\n(0,i,0)\r\n ( 0 , \"c2(d1, true)\" , 0 )  \r\n(0, send(a, b) !1, 0)\n\n\
         (0,\"say \"hi\", \\n /* //\",0)\n(0,\"\",0)\n(0,\"i\",0)",
    );
    let labels = ["i", "c2(d1, true)", "send(a, b) !1", "say \"hi\", \\n /* //", ""];
    assert_eq!(action_names(&context), labels);
    assert_eq!(context.transitions().len(), 6);
}

#[test]
fn states_are_named_by_their_numbers_and_need_no_transition() {
    let text = "des (2, 1, 5)\n(3, a, 01)";
    assert_eq!(state_names(&loaded(text)), ["0", "1", "2", "3", "4"]);
    let printed = "%LTS\nstates: 0, 1, 2, 3, 4\ninitial state: 2\ntransitions:\n3 a -> 1.\n";
    assert_eq!(reprinted(text), printed);

    let context = loaded("des (0, 0, 1234)");
    for (number, state) in context.states().enumerate() {
        assert_eq!(context.find_state(&number.to_string()), Some(state));
    }
    assert_eq!(["1234", "01", "+1"].map(|name| context.find_state(name)), [None; 3]);
}

#[test]
fn it_joins_the_states_and_actions_that_are_there() {
    let mut context = loaded(r#"%HES S = <"a(1)"><b>\true %LTS x b -> x. 1 b -> x"#);
    context.load("des (0, 1, 2)\n(0, \"a(1)\", 1)").unwrap();
    assert_eq!(state_names(&context), ["x", "1", "0"]);
    assert!(holds(&context));
}

#[test]
fn what_disagrees_with_the_header_or_the_format_is_refused() {
    for (text, line, column, cause) in [
        ("des (0, 2, 2)\n(0, a, 1)", 1, 9, "announces 2 transitions, but there are 1"),
        ("des (0, 0, 2)\n(0, a, 1)", 1, 9, "announces 0 transitions, but there are 1"),
        ("des (0, 1, 2)\n(0, a, 2)", 2, 8, "announces 2 states"),
        ("des (0, 0, 0)", 1, 6, "announces 0 states"),
        ("des (0, 1)", 1, 10, "`,`"),
        ("des (0, 1, 2)\n(0, a, 1", 2, 9, "`)`"),
        ("des (0, 1, 2)\n(0, a)\n(0, a, 1)", 2, 7, "the target state"),
        ("des (0, 1, 2)\n(0, , 1)", 2, 5, "label is missing"),
        ("des (0, 1, 2)\n(0, \"a, 1)", 2, 5, "no closing"),
        ("des (0, 1, 2)\n(-1, a, 1)", 2, 2, "the number of a state"),
    ] {
        assert_error(&refusal(text), line, column, cause);
    }
}

#[test]
fn a_probabilistic_system_is_refused_by_name() {
    for (text, line, column) in
        [("des (0 1/2 1, 0, 2)", 1, 6), ("des (0, 1, 2)\n(0,\"a\",0 1/3 1)", 2, 8)]
    {
        let error = refusal(text);
        assert_error(&error, line, column, "probabilistic");
        assert_eq!(error.kind(), ErrorKind::Unsupported);
    }
}

#[test]
fn a_header_alone_cannot_ask_for_much_memory() {
    let huge = "9".repeat(30);
    assert_error(&refusal(format!("des (0, {huge}, 1)")), 1, 9, "but there are 0");
    for text in [
        "des (0, 0, 1000000000)".to_owned(),
        format!("des (0, 0, {huge})"),
        format!("des (0, 1, {huge})\n(0, a, 99999999999)"),
    ] {
        let error = refusal(text);
        assert_eq!(error.kind(), ErrorKind::TooLarge, "{error}");
        assert!(error.line().is_some());
    }
}

#[test]
#[ignore = "needs the corpus at ../shared/corpus"]
fn the_corpus_loads() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/corpus/aut");
    let load = |name| {
        let mut context = Context::new();
        let result = context.load(std::fs::read(folder.join(name)).unwrap());
        result.map(|()| (context.transitions().len(), context.states().len())).map_err(|e| e.kind())
    };
    assert_eq!(load("abp.aut"), Ok((92, 74)));
    assert_eq!(load("lts_i.aut"), Ok((1, 1)));
    assert_eq!(load("minepump_fts.aut"), Ok((1375, 582)));
    assert_eq!(load("selfloops.aut"), Ok((5, 2)));
    assert_eq!(load("probabilistic.aut"), Err(ErrorKind::Unsupported));
}
