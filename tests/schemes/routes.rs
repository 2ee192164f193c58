//! Where the nodes of a counterexample come from.

use hflcheck::hors::Waypoint::{self, Branch, Rule, Tag};
use hflcheck::hors::{Label, Routes, Scheme};
use hflcheck::{Context, Options, Result};

use crate::generator::Generator;
use crate::parser::parse;
use crate::random::{Shown, cases};
use crate::rewriter::{Head, Rewriter};
use crate::{counterexample, deterministic, load, with_evidence};

fn routes(context: &Context) -> Routes {
    counterexample(&with_evidence(context), 100_000).unwrap().routes(&Options::new()).unwrap()
}

fn listed(routes: &Routes) -> Vec<Option<Vec<Waypoint<'_>>>> {
    (0..routes.node_count()).map(|node| routes.route(node).map(Vec::from_iter)).collect()
}

#[test]
fn a_tag_shows_each_time_that_its_term_is_used() -> Result<()> {
    // S -> Twice (1: 2: a) (3: c) (4: c), and Twice f x y -> 5: f (_case 1 (6: 0) ((7: f) x)).
    let mut s = Scheme::new();
    let mut tagged = |name, tags: &[i64]| {
        let term = s.name(name)?;
        tags.iter().try_fold(term, |term, &tag| s.tagged(term, tag))
    };
    let arguments = [tagged("a", &[2, 1])?, tagged("c", &[3])?, tagged("c", &[4])?];
    let [twice, f, x] = ["Twice", "f", "x"].map(|name| tagged(name, &[]).unwrap());
    let (inner, zero) = (tagged("f", &[7])?, s.numeral(0)?);
    let (start, number, inner) =
        (s.apply(twice, &arguments)?, s.tagged(zero, 6)?, s.apply(inner, &[x])?);
    let case = s.case(number, &[inner])?;
    let body = s.apply(f, &[case])?;
    let body = s.tagged(body, 5)?;
    s.add_rule("S", &[], start)?;
    s.add_rule("Twice", &["f", "x", "y"], body)?;
    s.add_transition("q", "a", &["q"])?;
    let mut context = Context::new();
    context.load_scheme(&s, &Options::new())?;
    let expected = [
        vec![Rule("S"), Rule("Twice"), Tag(5), Tag(1), Tag(2)],
        vec![Tag(6), Branch(0), Tag(7), Tag(1), Tag(2)],
        vec![Tag(3)],
    ];
    assert_eq!(listed(&routes(&context)), expected.map(Some));
    let plain = "S -> Twice a c c. Twice f x y -> f (_case 1 0 (f x)).";
    assert_eq!(context.to_hes()?, load(deterministic(plain, "q a -> q.")).to_hes()?);
    Ok(())
}

#[test]
fn there_is_no_route_through_a_tower() {
    let tower: String = (0..40).map(|i| format!("T{i} f -> T{0} (T{0} f).\n", i + 1)).collect();
    let rules = format!("S -> a (T0 Id (a c)). {tower} T40 f x -> f (f x). Id x -> x.");
    let found = routes(&load(deterministic(&rules, "q a -> q.")));
    assert_eq!(listed(&found), [Some(vec![Rule("S")]), None, None]);
}

#[test]
fn an_argument_that_is_handed_on_costs_nothing() {
    let chain: String = (0..4000).map(|i| format!("F{i} f -> f (F{} f).\n", i + 1)).collect();
    let found =
        routes(&load(deterministic(&format!("S -> F0 a. {chain} F4000 f -> c."), "q a -> q.")));
    assert!(found.route(4000).unwrap().eq([Rule("F4000")]));
}

/// Half of the counterexamples are found without the search for the shortest.
#[test]
fn random_routes_are_those_of_rewriting_by_substitution() {
    let (mut compared, mut with_branches) = (0, 0);
    for seed in 0..3 * cases() {
        let mut generator = Generator::new(seed);
        let rules = generator.rules();
        let text = generator.with_automaton(&rules, seed % 3);
        let (_shown, scheme, mut options) = (Shown(&text), parse(&text), Options::new());
        options.set_shortest(seed % 2 == 0);
        let Some(found) = with_evidence(&load(&text)).counterexample(50, &options).unwrap() else {
            continue;
        };
        scheme.replay(&found, 100_000);
        let (routes, mut rewriter) =
            (found.routes(&options).unwrap(), Rewriter::new(&scheme, 100_000));
        let mut children: Vec<Vec<usize>> = vec![Vec::new(); found.nodes().len()];
        for (index, node) in found.nodes().enumerate() {
            if matches!(node.label, Label::Cut | Label::Diverges) {
                assert!(routes.route(index).is_none());
                continue;
            }
            let term =
                node.parent.map_or(rewriter.start, |parent| children[parent][node.child - 1]);
            let Some(Head::Node(_, below)) = rewriter.head(term) else { break };
            let start = node.parent.is_none().then(|| scheme.rules[0].0.clone());
            let expected: Vec<String> =
                start.into_iter().chain(rewriter.passed.drain(..)).collect();
            let route = routes.route(index).unwrap().map(|waypoint| match waypoint {
                Rule(name) => name.to_owned(),
                Branch(number) => number.to_string(),
                _ => panic!("a text has no tags"),
            });
            assert_eq!(route.collect::<Vec<_>>(), expected);
            children[index] = below;
            compared += 1;
            with_branches += u64::from(expected.iter().any(|one| one.parse::<u32>().is_ok()));
        }
    }
    assert!(compared > cases() && with_branches > cases() / 20, "{compared} {with_branches}");
}
