//! The notation of hflmc2 and muapprox.

use hflcheck::{ErrorKind, Options};

use crate::errors::assert_refused;
use crate::stack::on_a_small_stack;
use crate::{holds, loaded, reprinted};

/// Also checks the text that `convert` prints.
#[track_caller]
fn is_valid(rules: &str) -> bool {
    let text = format!("%HES\n{rules}");
    let verdict = holds(&loaded(&text));
    assert_eq!(holds(&loaded(reprinted(&text))), verdict, "{rules}");
    verdict
}

#[test]
fn hflmc2s_rules_are_read() {
    let rules = |sign| {
        format!("%HES\nMain =v Loop (\\x y. x /\\ y) || false.\nLoop f {sign} f true (Loop f).")
    };
    for (sign, expected) in
        [("=v", true), ("=ν", true), ("=u", false), ("=m", false), ("=μ", false)]
    {
        assert_eq!(holds(&loaded(rules(sign))), expected, "{sign}");
    }
    assert!(holds(&loaded("%HES\nS =v <a>S \\/ false.\n%LTS\np a -> p.")));
}

#[test]
fn a_backslash_begins_a_lambda_whatever_its_first_parameter_is_called() {
    for name in ["mu", "nu", "lambda", "lnot", "land", "lor"] {
        for (body, expected) in [("x", false), (name, true)] {
            let rules = format!(r"S =v F (\{name} x. {body}). F f =v f true false.");
            assert_eq!(is_valid(&rules), expected, "{rules}");
        }
        assert!(is_valid(&format!(r"S =v F true. F =u \{name}. {name}.")), "{name}");
    }
    // As a fixpoint, the argument would be false.
    assert!(is_valid(r"S =v F (\mu x. x). F f =v G f. G g =v g false true."));
    assert_refused(ErrorKind::IllKinded, &[(r"%HES S =v true /\ ^(\nu x. x).", "kind")]);
}

#[test]
fn a_keyword_that_can_be_no_lambda_keeps_its_meaning() {
    assert!(is_valid(r"S =v F \true. F x =v (\mu X. X) \lor x."));
    assert!(is_valid(r"S =v \lnot T. T =u T."));
}

#[test]
fn the_connectives_bind_as_in_muapprox() {
    type Meaning = fn(bool, bool, bool) -> bool;
    let cases: [(&str, Meaning); 10] = [
        ("A => B => C", |a, b, c| !a || !b || c),
        (r"A \/ B => C", |a, b, c| !(a || b) || c),
        (r"A => B /\ C", |a, b, c| !a || (b && c)),
        ("A <=> B => C", |a, b, c| a == (!b || c)),
        ("A => B <=> C", |a, b, c| (!a || b) == c),
        ("A<=>B<=>C", |a, b, c| (a == b) == c),
        ("A || B <=> C", |a, b, c| (a || b) == c),
        ("not A && B || !C", |a, b, c| (!a && b) || !c),
        ("not Both A B => not not C", |a, b, c| (a && b) || c),
        (r"(\x. A <=> B) C", |a, b, _| a == b),
    ];
    for (formula, meaning) in cases {
        for [a, b, c] in (0..8).map(|bits| [1, 2, 4].map(|bit| bits & bit != 0)) {
            let rules =
                format!("S =v {formula}. A =v {a}. B =v {b}. C =v {c}. Both x y =v x && y.");
            assert_eq!(is_valid(&rules), meaning(a, b, c), "{rules}");
        }
    }
}

#[test]
fn not_can_be_a_parameter() {
    assert!(is_valid(r"S =v F (\x. x) /\ not false. F not =v not true."));
}

#[test]
fn nested_equivalences_stay_small() {
    on_a_small_stack(|| {
        let nest =
            |depth| format!("S =v {}true{}.", "false <=> (".repeat(depth), ")".repeat(depth));
        assert!(is_valid(&nest(2000)) && !is_valid(&nest(2001)));
        let size = |depth| reprinted(format!("%HES {}", nest(depth))).len();
        assert!(size(2000) < 3 * size(1000));
        let mut options = Options::new();
        let context = loaded(format!("%HES {}", nest(200)));
        let outcome = context.check(options.set_evidence(true)).unwrap();
        context.verify(outcome.certificate(&options).unwrap(), &options).unwrap();
        let explained = outcome.explanation().unwrap().tree(100, &options).unwrap().to_string();
        assert!(explained.len() < 1 << 20);
    });
}

#[test]
fn a_negated_parameter_or_recursion_is_refused() {
    assert_refused(
        ErrorKind::IllKinded,
        &[
            ("%HES S =v F true. F x =v ^not x.", "not monotone"),
            ("%HES S =v F true. F x =v true ^<=> x.", "not monotone"),
            ("%HES S =v S ^=> false.", "not monotone"),
        ],
    );
}

#[test]
fn the_new_connectives_hide_no_other_mistake() {
    assert_refused(ErrorKind::Undefined, &[("%HES S =v !true => true <=> ^T.", "`T`")]);
    assert_refused(ErrorKind::Unsupported, &[("%HES S =v F. F x y =v x ^!= y => S.", "integers")]);
    assert_refused(ErrorKind::Syntax, &[("%HES S =v ^~true.", "`not`")]);
}

#[test]
fn an_environment_has_no_say() {
    let types = "%ENV\nS : bool[].\nF : n:int -> (k:int -> bool[k <= -3; n = k]) -> bool.\n";
    assert!(!is_valid(&format!("S =v F true. F x =u F x.\n{types}")));
    assert!(is_valid(&format!("S =v <a>true.\n{types}%LTS\np a -> p.")));
    assert_refused(
        ErrorKind::Syntax,
        &[
            ("%HES S =v true. %ENV T ^=v false.", "holds no rules"),
            ("%HES S =v true. %ENV S : bool^", "end of a type"),
        ],
    );
}
