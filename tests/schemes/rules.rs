//! The counterexample as a scheme.

use hflcheck::Options;
use hflcheck::hors::Rules;

use crate::generator::Generator;
use crate::parser::{Scheme, parse};
use crate::random::{Shown, cases};
use crate::rewriter::{Head, Id, Rewriter};
use crate::{
    ANSWERED, EVEN_BRANCHES, FILE_USE, accepts, alternating, deterministic, load, parity,
    with_evidence,
};

const DEPTH: usize = 9;

fn rules(text: &str) -> Option<Rules> {
    with_evidence(&load(text)).counterexample_rules(&Options::new()).unwrap()
}

struct Comparison<'a> {
    scheme: &'a Scheme,
    whole: Rewriter,
    part: Rewriter,
}

impl Comparison<'_> {
    /// Asserts that `part` lies in `whole`. Returns the states that reject it if all below `depth` is
    /// rejected, or `None` if the rewriting takes too long.
    fn rejecting(&mut self, whole: Id, part: Id, depth: usize) -> Option<Vec<&'static str>> {
        let states = vec!["q0", "q1", "q2"];
        let Some(below) = depth.checked_sub(1) else { return Some(states) };
        let (terminal, children) = match self.part.head(part)? {
            Head::Node(terminal, _) if terminal == "_" => return Some(Vec::new()),
            Head::Node(terminal, children) => (terminal, children),
            Head::Nothing => {
                assert!(
                    !self.scheme.accepts_divergence()
                        && matches!(self.whole.head(whole)?, Head::Nothing)
                );
                return Some(states);
            }
        };
        let Head::Node(own, subtrees) = self.whole.head(whole)? else {
            panic!("{terminal} is not in the tree")
        };
        assert_eq!((&own, subtrees.len()), (&terminal, children.len()));
        let pairs = subtrees.into_iter().zip(children);
        let rejected: Vec<_> =
            pairs.map(|(whole, part)| self.rejecting(whole, part, below)).collect::<Option<_>>()?;
        let accepts = |child: usize, state: &str| !rejected[child - 1].contains(&state);
        Some(
            states
                .into_iter()
                .filter(|state| !self.scheme.allows(state, &terminal, &accepts))
                .collect(),
        )
    }
}

/// Whether the rules could be compared with the scheme. Its states must be among `q0` to `q2`.
fn assert_refutes(text: &str, found: &Rules) -> bool {
    let (scheme, written) = (parse(text), found.to_string());
    let [whole, part] =
        [&scheme, &parse(&format!("%GRAMMAR {written}"))].map(|one| Rewriter::new(one, 200_000));
    let (starts, mut comparison) =
        ([whole.start, part.start], Comparison { scheme: &scheme, whole, part });
    let rejecting = comparison.rejecting(starts[0], starts[1], DEPTH);
    assert!(rejecting.as_ref().is_none_or(|states| states.contains(&"q0")), "{written}");

    // What happens at infinity is left to the checker: the part is rejected even if all else is accepted.
    let (header, holds) =
        if scheme.targets.is_empty() { ("q0 c ->", "true") } else { ("q0 c ->", "") };
    let holes: String = (0..3)
        .filter(|n| {
            scheme.priorities.is_empty() || scheme.priorities.contains_key(&format!("q{n}"))
        })
        .map(|n| format!("q{n} hole -> {holds}. "))
        .collect();
    let grammar = text.find('\n').unwrap()..text.find("\n%").unwrap();
    let mut pruned = text.to_owned();
    pruned.insert_str(text.find(header).unwrap(), &holes);
    pruned.replace_range(grammar, &format!("\n{}", written.replace(" _", " hole")));
    assert!(!accepts(&pruned), "{pruned}");
    rejecting.is_some()
}

fn refuted(text: &str) -> Rules {
    let found = rules(text).unwrap();
    assert!(assert_refutes(text, &found));
    found
}

fn has_parameters(found: &Rules) -> bool {
    found.rules().any(|rule| rule.parameters > 0)
}

#[test]
fn the_rules_of_random_schemes_generate_a_rejected_part_of_the_tree() {
    let (mut compared, mut general) = (0, 0);
    // Behind a tower the rewriting finds nothing, so the rules come from the strategy.
    let tower: String = (0..22).map(|i| format!("T{i} f -> T{0} (T{0} f).\n", i + 1)).collect();
    for seed in 0..4 * cases() {
        let (plain, class) = (Generator::new(seed).rules(), [0, 1, 2, 2][seed as usize % 4]);
        let text = |rules: &str| Generator::new(seed).with_automaton(rules, class);
        let own = text(&plain);
        let _shown = Shown(&own);
        let Some(found) = rules(&own) else { continue };
        compared += u64::from(assert_refutes(&own, &found));
        if seed % 16 < 4 {
            let hidden =
                text(&format!("S -> T0 Id N0.\n{tower}T22 f x -> f (f x).\nId x -> x.\n{plain}"));
            let written = rules(&hidden).unwrap();
            general += u64::from(has_parameters(&written));
            assert_refutes(&hidden, &written);
        }
    }
    println!("{compared} compared, {general} with parameters");
    assert!(compared > cases() && general > cases() / 4);
}

/// Each scheme hangs many times from a branch that is not regular, so its rules keep their parameters.
#[test]
fn rules_with_parameters_lie_in_the_tree_too() {
    let mut general = 0;
    for seed in 0..4 * cases() {
        let plain = Generator::new(seed).rules();
        let text = Generator::new(seed).with_automaton(
            &format!("S -> Grow N0.\nGrow x -> fork x (Grow (pad x)).\n{plain}"),
            2,
        );
        let text = text
            .replace("\n%PRIORITY", "q0 fork -> (1,q0) \\/ (2,q0). q0 pad -> (1,q0).\n%PRIORITY");
        let _shown = Shown(&text);
        let Some(found) = rules(&text) else { continue };
        general += u64::from(assert_refutes(&text, &found) && has_parameters(&found));
    }
    println!("{general} compared");
    assert!(general > cases() / 4);
}

#[test]
fn a_small_regular_tree_needs_no_parameter() {
    assert_eq!(rules(FILE_USE).unwrap().to_string(), "Start_0 -> open (br _ (br _ end)).\n");
    assert_eq!(
        rules(ANSWERED).unwrap().to_string(),
        "Start_0 -> request Tree_1.\nTree_1 -> br _ (delay Tree_1).\n"
    );
    assert!(rules(EVEN_BRANCHES).is_none());
}

#[test]
fn a_branch_that_is_not_regular_is_generated_whole() {
    let scheme = "S -> F a. F f -> br c (b (f (F (_fun x -> a (f x))))).";
    let transitions =
        "q0 c -> true. q0 a -> (1,q0). q0 b -> (1,q1). q1 a -> (1,q0). q0 br -> (1,q0) /\\ (2,q0).";
    let found = refuted(&parity(scheme, transitions, "q0 -> 0. q1 -> 1."));
    let mut rewriter = Rewriter::new(&parse(&format!("%GRAMMAR {found}")), 100_000);
    let (mut term, mut branch) = (rewriter.start, String::new());
    while branch.len() < 400 {
        let Some(Head::Node(terminal, children)) = rewriter.head(term) else { break };
        (term, branch) = (*children.last().unwrap(), branch + &terminal);
    }
    let expected: String = (1..40).map(|run| format!("brb{}", "a".repeat(run))).collect();
    assert!(
        has_parameters(&found) && branch.len() >= 400 && expected.starts_with(&branch),
        "{found}"
    );
}

#[test]
fn the_reasons_of_two_states_are_merged_for_ever() {
    let scheme = "S -> b (F c). F x -> br x (br (a x) (F (a x))).";
    let transitions = r"q0 c -> false. q0 a -> (1,q0). q0 b -> (1,q1) \/ (1,q2).
        q1 br -> (1,q0) \/ (2,q2). q2 br -> (2,q1).";
    let found = refuted(&parity(scheme, transitions, "q0 -> 1. q1 -> 1. q2 -> 1."));
    assert!(has_parameters(&found) && !found.to_string().contains(" _"), "{found}");
}

#[test]
fn a_tower_of_nodes_has_few_rules() {
    let floors: String =
        (0..100).map(|i| format!("T{i} f g x -> T{0} (T{0} f) g x.\n", i + 1)).collect();
    let scheme =
        format!("S -> T0 Twice a c.\n{floors}T100 f g x -> f (f g) x. Twice g x -> g (g x).");
    let text = deterministic(&scheme, "q0 c -> . q0 a -> q0.").replace("a c.", "a d.");
    let found = rules(&text).unwrap();
    assert_refutes(&text, &found);
    assert!(found.rules().len() < 1000, "{}", found.rules().len());
}

#[test]
fn divergence_and_odd_names_stay_what_they_are() {
    let stuck =
        refuted(&parity("S -> a (_case 2 5 c c).", "q0 c -> true. q0 a -> (1,q0).", "q0 -> 1."));
    assert_eq!(stuck.to_string(), "Start_0 -> a Tree_1.\nTree_1 -> Tree_1.\n");
    let growing = "Über' -> F' c. F' y -> br y (F' (x1 y)).";
    let text =
        parity(growing, r"q0 c -> false. q0 x1 -> (1,q0). q0 br -> (1,q0) \/ (2,q0).", "q0 -> 1.");
    let written = rules(&text).unwrap().to_string();
    assert!(
        written.is_ascii() && !written.contains('\'') && written.contains("(x1 _x1)"),
        "{written}"
    );
    assert!(rules(&alternating("S -> c.", "", "q c -> true.")).is_none());
}
