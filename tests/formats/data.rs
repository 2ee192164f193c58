//! Data: its values, its quantifiers, its errors, and its evidence.

use hflcheck::{
    Context, Error, ErrorKind, Lack, Options, Outcome, StopReason, Verdict, WarningKind,
};

use crate::stack::on_a_small_stack;
use crate::{assert_error, holds, loaded};

const MODEL: &str = "% A store of boxes.
sort Size = struct small | medium | large;
     Box = struct box(size: Size, load: Int)?is_box | gap?is_gap;
     Shelf = Nat;
     Count;
cons none: Count; more: Count -> Count;
map  LAST: Shelf; sum: List(Int) -> Int; cost: Size -> Nat; cost: Bool -> Nat;
     grid: Pos -> Pos -> Bool; price: Size -> Nat; spin, climb, pick1: Nat -> Nat; upto: Nat -> List(Int);
var  n: Nat; i: Int; l: List(Int); p, q: Pos; b: Bool; s: Size;
eqn  LAST = 2; sum([]) = 0; sum(i |> l) = i + sum(l);
     s < large -> cost(s) = 1; cost(large) = 5; cost(b) = if(b, 7, 0);
     grid(p)(q) = p == q; price = (lambda s: Size. LAST)[large -> 9];
     spin(n) = spin(n); climb(n) = climb(n + 1); pick1(0) = 1; pick1(n) = 2;
     upto(n) = if(n == 0, [], n |> upto(Int2Nat(n - 1)));
act  put, get: Shelf; store: Box; heat: Int; mark: Size; mark: Bool; group: Set(Nat); tick, alarm;
glob g: Nat;
proc P = sum n: Nat. (n < 3) -> put(n) . P <> tick . P;
init P;
";

const SYSTEM: &str = r#"%LTS
0 "put(0)" -> 1.  0 "put(2)" -> 2.  1 "get(0)" -> 0.  2 "get(2)" -> 0.  0 tick -> 0.
0 "store(box(small, -3))" -> 0.  0 "heat(0)" -> 0.  0 "heat(-1)" -> 0.  0 "mark(true)" -> 0.
0 "group({1})" -> 0.
"#;

fn problem(property: &str) -> Result<Context, Error> {
    let mut context = loaded(SYSTEM);
    context.load(MODEL)?;
    context.load(property).map(|()| context)
}

fn checked(property: &str) -> Result<Outcome, Error> {
    problem(property)?.check(Options::new().set_evidence(true))
}

/// The verdict, whose certificate must verify, also for the converted text.
#[track_caller]
fn certified(context: &Context) -> bool {
    let options = Options::new().set_evidence(true).clone();
    let outcome = context.check(&options).unwrap_or_else(|error| panic!("{error}"));
    let certificate = outcome.certificate(&options).unwrap();
    for problem in [context, &loaded(context.to_hes().unwrap())] {
        assert_eq!(Ok(problem.verify(&certificate, &options).unwrap()), outcome.verdict());
    }
    outcome.verdict() == Ok(Verdict::Satisfied)
}

#[track_caller]
fn assert_verdicts(cases: &[(&str, bool)]) {
    for &(property, expected) in cases {
        let context = problem(property).unwrap_or_else(|error| panic!("{error}"));
        assert_eq!(certified(&context), expected, "{property}");
    }
}

#[test]
fn expressions_have_mcrl2s_values() {
    let truths = [
        "1 + 2 * 3 == 7 && 7 - 2 - 1 == 4 && -7 div 2 == -4 && -7 mod 2 == 1",
        "exp(0, 0) == 1 && exp(2, 62) > 0 && sqrt(17) == 4 && abs(-3) == succ(pred(3))",
        "min(1, -1) + max(1, 2) == 1 && 6 / 3 == 2 && Nat2Pos(1) == floor(1)",
        "(false => false => false) && false < true && !(true == false)",
        "small < large && box(small, 9) < box(medium, 0) && box(large, 0) < gap",
        "size(box(medium, 1)) == medium && is_gap(gap) && !is_box(gap)",
        "[1, 2] ++ [3] == 1 |> [2] <| 3 && #[4, 5] == 2 && [4, 5] . 1 == 5 && [] < [0] && [1, 9] < [2]",
        "head([1, 2]) + rhead([3, 4]) == 5 && tail([1, 2]) == rtail([2, 1]) && 2 in [1, 2]",
        "{1, 2} + {3} == {3, 2, 1, 1} && {1, 2} * {2} == {1, 2} - {1} && {1} < {1, 2} && !({3} <= {1})",
        "{n: Nat | n < 3} == {0, 1, 2} && 5 in !{1} && !{small} == {medium, large} && pick({3, 2}) == 2",
        "4 in {n: Nat | n mod 2 == 0} - {2} && !(2 in {n: Nat | n mod 2 == 0} - {2}) && #{1, 1} == 1",
        "sum([1, -2, 3]) == 2 && cost(medium) + cost(large) + cost(true) == 13 && pick1(0) == 2",
        "grid(2)(2) && !grid(1)[2 -> false](2) && price(large) + price(small) == 11",
        "(lambda x, y: Nat. x + y)(1, 2) == (x * y whr x = 3, y = 1 end)",
        "(forall s: Size. exists n: Nat. n == cost(s)) && (exists i: Int. i * i == 49 && i < 0)",
        "more(none) != none && (exists c: Count. c == more(more(none)))",
        "true || head([]) == 1",
    ];
    for truth in truths {
        assert_verdicts(&[(&format!("val({truth})"), true), (&format!("val(!({truth}))"), false)]);
    }
}

#[test]
fn a_quantifier_ranges_over_its_whole_sort() {
    assert_verdicts(&[
        ("forall n: Nat. false", false),
        ("[put(LAST)]false", false),
        ("exists p: Pos. <heat(p)>true", false),
        ("exists n: Nat. <heat(n)>true", true),
        ("forall s: Size. [mark(s)]false", true),
        ("forall n: Shelf. val(n <= LAST) => <put(n)>true", false),
        ("forall n: Shelf. val(n <= LAST && n mod 2 == 0) => <put(n)>true", true),
        ("exists n: Nat. [true* . put(n)]false", true),
        ("forall n: Nat. [true* . put(n)] mu X. <true>true && [!get(n)]X", true),
        ("forall n: Nat. nu X. [!put(n)]X && [get(n)]false", true),
        ("[true*] forall n, m: Nat. val(n != m) => [put(n) . get(m)]false", true),
        ("forall n: Nat. [put(n) . exists m: Nat. val(m != n) && get(m)]false", true),
        ("exists i: Int, s: Size. <store(box(s, i))> val(i == -3 && s == small)", true),
        ("exists b: Box. val(is_box(b) && load(b) == -3) && nu X. <store(b)>X", true),
        ("exists l: List(Int). val(#l == 2 && sum(l) == 3 && head(l) == 5)", true),
        ("forall s: Set(Nat). [tick + group(s)]<alarm>true", false),
        ("forall s: Set(Nat). [alarm + group(s)] val(1 in s)", true),
        ("exists s: Set(Nat). val(s == {1, 2} || s == {-1})", true),
        ("forall s: Set(Nat). val(s != {1})", false),
        ("forall s: Set(Nat). val(s == {1}) => nu X. <group(s)>X", true),
        ("forall n: Nat. val(exists m: Nat. m < 3 && m <= n)", true),
        ("exists s: Set(Bool). val(true in s && #s == 2)", true),
        ("forall n: Nat. val(n < n + 1 && pred(n) != n && abs(n) == max(n, -1))", true),
    ]);
}

#[test]
fn a_fixpoint_has_an_instance_for_each_value_that_is_asked() {
    assert_verdicts(&[
        (
            "nu X(n: Int = 0). val(0 <= n && n <= 1) && (forall s: Nat. [put(s)]X(n + 1) && [get(s)]X(n - 1))",
            true,
        ),
        (
            "nu X(q: List(Nat) = []). forall s: Nat. [put(s)]X(q <| s) && [get(s)](val(head(q) == s) && X(tail(q)))",
            true,
        ),
        ("mu X(n: Nat = 0). val(n == 3000) || <tick>X(n + 1)", true),
        ("nu X(n: Nat = 0). val(n < 3000) && [tick]X(n + 1)", false),
        ("nu X(n: Nat = 0). [tick]X(n + 1) && [put(2)]false", false),
        (
            "nu X(b: Bool = true). mu Y(c: Bool = b). (val(c) && <tick>X(!c)) || <heat(0)>Y(!c)",
            true,
        ),
    ]);
}

#[test]
fn hes_has_data_together_with_functions() {
    let nested = |bound: u32| {
        format!(
            r#"%HES
            Start = Run{{0}} \true;
            Run{{depth: Nat}} k = {{depth <= {bound}}} \land [exit]k \land \forall site: Nat.
                [call(site)](Run{{depth + 1}} ([return(site)](Run{{depth}} k) \land [!return(site)]\false));
            %LTS a "call(1)" -> b. b "call(2)" -> c. c exit -> d. d "return(2)" -> e. e exit -> f. f "return(1)" -> g."#
        )
    };
    assert!(certified(&loaded(nested(2))));
    assert!(!certified(&loaded(nested(1))));
    assert!(!certified(&loaded(nested(2).replace("\"return(2)\"", "\"return(1)\""))));
    assert_verdicts(&[
        (
            r"%HES S = <put(LAST)>\true \land <put({LAST - 2})>\true \land [put({1 + 0})]\false",
            true,
        ),
        (
            r"%HES S = (\mu X{n: Nat = 0}. \lambda k. {n == 2} \land k \lor <tick>(X{n + 1} k)) <tick>\true",
            true,
        ),
        (r"%HES S = ∃n: Nat. <\exists m: Nat. {m > n} \land put(m)>{n == 1}", true),
    ]);
}

#[test]
fn what_has_no_end_is_unknown_and_is_named() {
    let cases = [
        ("nu X(count: Nat = 0). [tick]X(count + 1)", "parameter `count: Nat`"),
        ("forall k: Nat. val(k mod 2 == 0 || k mod 2 == 1)", "quantifier over `k: Nat`"),
        ("exists f: Nat -> Nat. val(f(0) == 1)", "quantifier over `f: Nat -> Nat`"),
        ("val(exists r: Real. r * r == 2)", "quantifier over `r: Real`"),
    ];
    for (property, cause) in cases {
        let outcome = checked(property).unwrap();
        assert_eq!(outcome.verdict(), Err(StopReason::Unknown), "{property}");
        assert!(outcome.unknown_cause().unwrap().contains(cause), "{:?}", outcome.unknown_cause());
    }
}

#[test]
fn a_mistake_in_data_is_an_error_with_its_place() {
    let cases = [
        ("<^ring>true", ErrorKind::Undefined, "no action `ring`"),
        ("<^put>true", ErrorKind::IllKinded, "no argument"),
        ("<put(^-1)>true", ErrorKind::IllKinded, "Int2Nat"),
        ("<^mark(1)>true", ErrorKind::IllKinded, "Size, or Bool"),
        ("val(^FIRST == 0)", ErrorKind::Undefined, "`FIRST`"),
        ("forall c: ^Colour. true", ErrorKind::Undefined, "`Colour`"),
        ("val(^small == 1)", ErrorKind::IllKinded, "Size # Pos"),
        ("val(^1 + 1)", ErrorKind::Unsupported, "quantities"),
        ("nu X(n: Nat = 1). [tick]X(^n - 1)", ErrorKind::IllKinded, "Int2Nat"),
        ("nu X(n: Nat = 1). [tick]^X", ErrorKind::IllKinded, "1 data parameter"),
        ("val([1, ^]) ", ErrorKind::Syntax, "a datum"),
        (r"%HES S = ^F; F{n: Nat} = \true", ErrorKind::IllKinded, "1 data parameter"),
        (r"%HES S = \forall n: Nat. <put(^n + 1)>\true", ErrorKind::Syntax, "braces"),
        (r"%HES S = <put(^LAST + 1)>\true", ErrorKind::Syntax, "braces"),
        (
            "nu X(q: List(Nat) = []). val(^head(q) == 0)",
            ErrorKind::Undefined,
            "`head([])` has no value",
        ),
        ("nu X(n: Pos = 1). val(n > 0) && [tick]X(^n * 2)", ErrorKind::TooLarge, "overflows"),
        ("val(^spin(0) == 0)", ErrorKind::TooLarge, "without end"),
        ("val(^climb(0) == 0)", ErrorKind::TooLarge, "without end"),
        ("val(^1 / 2 < 1)", ErrorKind::Unsupported, "reals"),
        ("val(1 in ^{1: 2})", ErrorKind::Unsupported, "bags"),
        ("val(^grid(1) == grid(2))", ErrorKind::Unsupported, "functions"),
    ];
    for (marked, kind, cause) in cases {
        let error = checked(&marked.replace('^', "")).expect_err(marked);
        assert_error(&error, 1, 1 + marked.find('^').unwrap(), cause);
        assert_eq!(error.kind(), kind, "{error}");
    }
}

#[test]
fn a_model_may_come_later_and_outlasts_the_formula() {
    let mut context = loaded("[put(LAST)]false");
    context.load(SYSTEM).unwrap();
    assert_eq!(context.check(&Options::new()).unwrap_err().lack(), Some(Lack::Model));
    assert_eq!(
        context.load("sort A = struct a; eqn f( = 1;").unwrap_err().kind(),
        ErrorKind::Syntax
    );
    context.load(MODEL).unwrap();
    assert!(!holds(&context));
    context.clear_equations();
    for mut context in [context.share(), context] {
        context.load("<put(LAST)>true").unwrap();
        assert!(holds(&context));
    }
}

fn without_model(property: &str) -> Context {
    let mut context = loaded(SYSTEM);
    context.load(property).unwrap();
    context
}

#[test]
fn without_a_model_a_name_is_a_constructor_only_where_it_can_be_one() {
    let refused = [
        "val(LAST == 2)",
        "val(flag)",
        "[put(other(0))]false",
        "forall n: Id. [put(n)] val(n != LAST)",
        "forall b: Box. [store(b)] val(is_box(b))",
    ];
    for property in refused {
        let error = without_model(property).check(&Options::new()).expect_err(property);
        assert!(error.lack() == Some(Lack::Model) && error.line().is_some(), "{error}");
        assert!(error.message().ends_with("give the model that declares it"), "{error}");
    }
    assert!(holds(&without_model("<store(box(small, -3))>true && [store(gap)]false")));
}

#[test]
fn a_sort_from_the_labels_gets_a_warning_if_one_more_value_matters() {
    let is_warned = |property| {
        let warnings = without_model(property).warnings(&Options::new()).unwrap();
        warnings.iter().any(|one| {
            one.kind() == WarningKind::UndeclaredSort && one.message().ends_with("declares it")
        })
    };
    assert!(holds(&without_model("forall n: Id. <put(n)>true")));
    assert!(is_warned("forall n: Id. <put(n)>true"));
    assert!(!is_warned("forall n: Id. [put(n)]<get(n)>true"));
    assert!(!is_warned("forall n: Id. nu X. [!put(n)]X && [get(n)]false"));
}

#[test]
fn an_explanation_shows_the_values() {
    let property = "nu X(n: Nat = 0, l: List(Nat) = []). val(n < 2) && forall s: Nat. [put(s) . get(s)]X(n + 1, s |> l)";
    let options = Options::new();
    let tree = checked(property).unwrap().explanation().unwrap().tree(100, &options).unwrap();
    let (text, mut unfolded) =
        (tree.to_string(), tree.entries().iter().filter_map(|one| one.node().unfolded()));
    assert!(
        text.contains("X(2, [0, 0])")
            && text.contains("val(2 < 2)")
            && text.contains("[put(0) . get(0)]"),
        "{text}"
    );
    assert!(unfolded.any(|name| name == "X(1, [0])"), "{text}");
}

#[test]
fn a_certificate_cannot_leave_a_value_out() {
    let (options, property) = (Options::new(), "forall n: Nat. [put(n)] val(n <= LAST)");
    let certificate = checked(property).unwrap().certificate(&options).unwrap();
    assert!(certificate.starts_with("hflcheck certificate 3;"));
    let rejects = |context: &Context, text: &str| {
        assert_eq!(
            context.verify(text, &options).unwrap_err().kind(),
            ErrorKind::CertificateRejected,
            "{text}"
        );
    };
    let mut context = problem(property).unwrap();
    rejects(&context, &certificate.replace(" try \"put(2)\"", ""));
    rejects(&context, &certificate.replace(" try tick", " split 7 0"));
    rejects(&context, &certificate.replace("= %i0 0", "= %i0 5"));
    rejects(&problem("forall n: Nat. [put(n)] val(n < LAST)").unwrap(), &certificate);
    context.load(r#"%LTS 0 "put(3)" -> 0"#).unwrap();
    rejects(&context, &certificate);
}

#[test]
fn an_earlier_certificate_holds_just_if_its_verdict_is_right() {
    let verdict = |property: &str, bindings: &str| {
        let certificate = format!("hflcheck certificate 1; satisfied; {bindings}");
        without_model(property).verify(certificate, &Options::new()).map_err(|error| error.kind())
    };
    let (property, rejected) = ("1. Property : 0;", Err(ErrorKind::CertificateRejected));
    assert_eq!(verdict("forall n: Nat. [put(n)]<get(n)>true", property), Ok(Verdict::Satisfied));
    assert_eq!(verdict("forall n: Nat. <put(n)>true", property), rejected);
    assert_eq!(verdict("[alarm] nu X. true && <alarm>true", property), rejected);
    assert_eq!(verdict("[alarm] nu X. true && mu Y. <tick>true", property), Ok(Verdict::Satisfied));
    let looping = "forall n: Nat. [put(n)] nu X. [true]X";
    assert_eq!(verdict(looping, property), rejected);
    let bindings = "1. Property : 0 by 2 5; 2. X : 1 by 3; 3. X : 0 by 2 3 4; 4. X : 2 by 3;
        5. X#1 : 2 by 6; 6. X#1 : 0 by 5 6 7; 7. X#1 : 1 by 6;";
    assert_eq!(verdict(looping, bindings), Ok(Verdict::Satisfied));
}

#[test]
fn deep_and_long_data_keep_to_a_small_stack() {
    on_a_small_stack(|| {
        let (depth, nest) = (20_000, |open: &str, inner: &str, close: &str| {
            open.repeat(20_000) + inner + &close.repeat(20_000)
        });
        let count = nest("more(", "none", ")");
        let truths = [
            nest("(", "true", ")"),
            nest("!!", "true", ""),
            nest("true && ", "true", ""),
            nest("if(false, false, ", "true", ")"),
            format!("{} == {depth}", nest("1 + ", "0", "")),
            format!("{} != []", nest("[", "1", "]")),
            format!("{count} != more({count})"),
            format!("sum(upto({depth})) == {}", depth * (depth + 1) / 2),
        ];
        for truth in truths {
            assert!(certified(&problem(&format!("val({truth})")).unwrap()), "{}", &truth[..20]);
        }
        let mut context = loaded(format!("des (0, 1, 1)\n(0, \"a({count})\", 0)"));
        context
            .load(format!(
                "sort C = struct none | more(C); form exists c: C. <a(c)> val(c == {count});"
            ))
            .unwrap();
        assert!(certified(&context));
    });
}

#[test]
fn huge_data_keep_to_the_limits() {
    let doubling = problem("nu X(l: List(Nat) = [0]). [tick]X(l ++ l)").unwrap();
    let outcome = doubling.check(Options::new().set_memory_limit(Some(8 << 20))).unwrap();
    assert_eq!(outcome.verdict(), Err(StopReason::MemoryLimit));
}
