//! What each part of the formats means, and the forms in which people save them.

use hflcheck::Options;

use crate::{
    ANSWERED, EVEN_BRANCHES, FILE_USE, accepts, alternating, assert_verifies, deterministic, load,
    parity, with_evidence,
};

/// Whether the rules make the tree `a c`, or diverge on the way.
fn is_a_c(rules: &str) -> bool {
    accepts(&deterministic(rules, "q a -> r. r c -> ."))
}

#[test]
fn the_examples_have_their_verdicts_and_certificates() {
    for (text, verdict) in [(FILE_USE, false), (EVEN_BRANCHES, true), (ANSWERED, false)] {
        assert_eq!(accepts(text), verdict);
        assert_verifies(&with_evidence(&load(text)), &load(text));
    }
}

#[test]
fn a_certificate_is_refused_for_a_scheme_with_another_verdict() {
    let certificate = with_evidence(&load(EVEN_BRANCHES)).certificate(&Options::new()).unwrap();
    let changed = load(EVEN_BRANCHES.replace("f (f x)", "f x"));
    assert!(changed.verify(certificate, &Options::new()).is_err());
}

#[test]
fn terms() {
    assert!(is_a_c("S = F c. F = a."));
    assert!(is_a_c("S -> F _fun x y -> y x. F k -> k c a."));
    assert!(is_a_c("S -> F c d. F d _ -> (_fun c _ _ -> c d) a S S."));
    assert!(is_a_c("S → Ü' c. Ü' ñ_1 → a ñ_1."));
    assert!(!is_a_c("S -> F d. F c -> a c."));
}

#[test]
fn numerals_and_case() {
    assert!(is_a_c("S -> _case 3 2 d d (a c)."));
    assert!(!is_a_c("S -> _case 3 1 (a c) d (a c)."));
    assert!(is_a_c("S -> _case 2 (Not 0) b a c. Not n -> _case 2 n 1 0."));
    assert!(is_a_c("S -> F 1 a c. F n -> _case 2 n K Id. K f x -> x. Id f -> f."));
    assert!(is_a_c("S -> F 7 c. F unused x -> a x."));
    // The same numeral at two widths, and one number that meets both.
    assert!(is_a_c("S -> _case 2 1 d (_case 3 1 d (a c) d)."));
    assert!(is_a_c("S -> F 1. F n -> _case 2 n d (_case 3 n d (a c) d)."));
    assert!(!is_a_c("S -> F 0. F n -> _case 2 n (_case 3 n d (a c) (a c)) (a c)."));
}

#[test]
fn a_branch_without_a_node_is_accepted_in_every_state() {
    assert!(is_a_c("S -> a F. F -> F."));
    assert!(is_a_c("S -> _case 2 N d d. N -> N."));
    assert!(is_a_c("S -> F 2. F n -> _case 2 n d (_case 3 n d d d)."));
    assert!(accepts(&deterministic("S -> a F. F -> F.", "q a -> dead.")));
}

#[test]
fn divergence_counts_as_the_lowest_priority() {
    let diverging = |priorities| accepts(&parity("S -> a F. F -> F.", "q a -> (1,q).", priorities));
    assert!(diverging("q -> 3. other -> 2."));
    assert!(!diverging("q -> 2. other -> 1."));
}

#[test]
fn the_highest_recurring_priority_decides() {
    let cycle = |priorities| {
        let rules = "S -> F (_fun x -> a (a x)). F f -> f (F f).";
        accepts(&parity(rules, "q a -> (1,r). r a -> (1,q).", priorities))
    };
    assert!(cycle("q -> 1. r -> 2."));
    assert!(!cycle("q -> 4000000001. r -> 2."));
    assert!(cycle("q -> 8. r -> 5. never -> 9."));
}

#[test]
fn top_accepts_everything_in_a_deterministic_automaton() {
    assert!(accepts(&deterministic("S -> a (b c).", "q a -> top. top b -> q.")));
    assert!(accepts(&deterministic("S -> a (b c).", "top b -> q.")));
    assert!(!accepts(&alternating("S -> a c.", "", "q a -> (1,top).")));
}

#[test]
fn conjunction_binds_tighter() {
    let holds =
        |condition| accepts(&alternating("S -> c.", "c -> 0.", &format!("q c -> {condition}.")));
    assert!(holds(r"tt \/ true /\ ff"));
    assert!(holds("false ∧ false ∨ true"));
    assert!(!holds(r"(tt \/ true) /\ ff"));
}

#[test]
fn a_file_means_the_same_however_it_was_saved() {
    for clean in [FILE_USE, EVEN_BRANCHES, ANSWERED] {
        let utf16 = |bytes: fn(u16) -> [u8; 2]| {
            format!("\u{FEFF}{clean}").encode_utf16().flat_map(bytes).collect()
        };
        let headers = clean.lines().map(|line| match line.starts_with('%') {
            true => line.to_lowercase() + "\n",
            false => format!("{line} // a /* remark\n"),
        });
        let variants: [Vec<u8>; 9] = [
            format!("\u{FEFF}{clean}").into(),
            utf16(u16::to_le_bytes),
            utf16(u16::to_be_bytes),
            clean.replace('\n', "\r\n").into(),
            clean.replace('\n', "\r").into(),
            clean.replace(' ', "\u{A0}\t").into(),
            clean.trim_end().into(),
            [b"/* caf\xE9 /* \x83\x5C */ */", clean.as_bytes()].concat(),
            headers.collect::<String>().into(),
        ];
        for variant in variants {
            assert_eq!(load(variant).to_hes().unwrap(), load(clean).to_hes().unwrap());
        }
    }
}

#[test]
fn a_program_block_is_skipped() {
    let program = b"%BEGINML let f x = x % 2 (* /* \xE9 *) \n%ENDML\n";
    let text = [program, FILE_USE.as_bytes(), program].concat();
    assert_eq!(load(text).to_hes().unwrap(), load(FILE_USE).to_hes().unwrap());
}

#[test]
fn a_numeral_without_a_branch_diverges_where_it_is_inspected() {
    let wide = |number: &str| format!("_case 40 {number}{}", " fail".repeat(40));
    for body in ["_case 2 2 fail fail", "F 1 9", "F 9 1", &wide("40"), &wide("4000000000")] {
        let rules = format!("S -> {body}. F a b -> _case 2 a (_case 2 b fail fail) c.");
        assert!(accepts(&deterministic(&rules, "q c -> .")), "{body}");
    }
    assert!(!accepts(&crate::parity("S -> _case 2 2 c c.", "q c -> true.", "q -> 1.")));
}

#[test]
fn tests_in_a_deterministic_section_are_a_conjunction() {
    let automaton = "q br -> (1,q) (2,r) (1,r). q a -> . r a -> (1,top). r c -> . q b -> q.";
    assert!(accepts(&deterministic("S -> b (br (a fail) c).", automaton)));
    let rejected =
        crate::with_evidence(&crate::load(deterministic("S -> br (b (a c)) c.", automaton)));
    assert_eq!(crate::counterexample(&rejected, 9).unwrap().to_string(), "(br,1)(b,0)");
}

#[test]
fn of_two_parameters_with_one_name_the_first_is_meant() {
    assert!(accepts(&deterministic(
        "S -> br (F c fail) (G c). F x x -> x. G x -> x.",
        "q c -> . q br -> q q."
    )));
    assert!(accepts(&deterministic("S -> G fail. G x -> (_fun x x -> x) c x.", "q c -> .")));
}
