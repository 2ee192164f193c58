//! Stored certificates speak of the translation, so its text must stay exactly as it is here.

use crate::{alternating, deterministic, load, parity};

fn translated(text: String) -> String {
    load(text).to_hes().unwrap()
}

#[test]
fn patterns_and_selectors() {
    let rules = "S -> F 1 c. F n -> _case 3 n (_fun x -> _case 2 n x (G 7)) a a. G n -> d.";
    let transitions = r"q a -> (1,q) \/ (1,r). r a -> (1,q). r c -> true. q c -> false.";
    assert_eq!(
        translated(alternating(rules, "", transitions)),
        r"%HES
S =_\nu F Num#1of3 c;
F =_\nu \lambda n. Case#c2 n (\lambda x. Case#c1 n x (G \true)) a a;
G =_\nu \lambda n. d;
c : o =_\nu <c>\true;
a : o -> o =_\nu \lambda y1. <a>\true \land ([a#1]y1 \lor [a#2]y1) \lor <a#p2>\true \land [a#p2#1]y1;
d : o =_\nu \false;
Num#1of3 =_\nu \lambda x0. \lambda x1. \lambda x2. x1;
Case#c1 =_\nu \lambda n. \lambda x0. \lambda x1. n x0 x1 \true;
Case#c2 =_\nu \lambda n. \lambda x0. \lambda x1. \lambda x2. \lambda y0. n (x0 y0) (x1 y0) (x2 y0);
%LTS
initial state: q
transitions:
q a -> q.
q a#1 -> q.
q a#2 -> r.
r a#p2 -> r.
r a#p2#1 -> q.
r c -> r.
"
    );
}

#[test]
fn priorities_and_lifted_functions() {
    let rules = "S -> F a. F f -> (_fun x -> f x) S.";
    let text = parity(rules, "q a -> (1,r). r a -> (1,q).", "q -> 3. r -> 8. s -> 6.");
    assert_eq!(
        translated(text),
        r"%HES
S#2 =_\nu S#1;
F#2 =_\nu F#1;
Fun#f1#2 =_\nu Fun#f1#1;
S#1 =_\mu F#1 a a;
Fun#f1#1 =_\mu \lambda f#1. \lambda f#2. \lambda x#1. \lambda x#2. f#1 x#1 x#2;
F#1 =_\mu \lambda f#1. \lambda f#2. Fun#f1#1 f#1 f#2 S#1 S#2;
a : o -> o -> o =_\nu \lambda y1#1. \lambda y1#2. <a>\true \land [a#1]y1#1 \lor <a#p2>\true \land [a#p2#1]y1#2;
%LTS
states: q, r, s
initial state: q
transitions:
q a -> q.
q a#1 -> r.
r a#p2 -> r.
r a#p2#1 -> q.
"
    );
}

#[test]
fn wide_numbers() {
    let text =
        translated(deterministic(&format!("S -> _case 33 5{}.", " c".repeat(33)), "q c -> ."));
    let parts = [
        "S =_\\nu Case#c1 Num#5wide c c",
        "Num#5wide =_\\nu [case#is5]\\false;\nCase#c1 =_\\nu \\lambda n. \\lambda x0.",
        "(<case#to><case#is0>n \\lor x0) \\land (<case#to><case#is1>n \\lor x1)",
        "case# case#is5 -> case#5.\ncase#5 case#is5 -> case#5.\n",
        "q case#to -> case#.\n",
    ];
    for part in parts {
        assert!(text.contains(part), "{part} is not in {text}");
    }
}
