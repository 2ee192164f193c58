//! The schemes of `../shared/corpus`.

use std::fs;
use std::path::Path;

use hflcheck::hors::Counterexample;

use crate::parser::parse;
use crate::{counterexample, load, with_evidence};

#[test]
#[ignore = "needs the corpus at ../shared/corpus"]
fn verdicts_are_right_and_counterexamples_replay() {
    let corpus = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/corpus");
    let expected = fs::read_to_string(corpus.join("expected.tsv")).unwrap();
    let mut replayed = 0;
    for row in expected.lines().filter(|row| row.starts_with("hors/")) {
        let columns: Vec<&str> = row.split('\t').collect();
        let (name, verdict) = (columns[0], columns[1]);
        let text = fs::read_to_string(corpus.join(name)).unwrap();
        let outcome = with_evidence(&load(&text));
        assert_eq!(outcome.verdict().unwrap().to_string(), verdict, "{name}");
        let Some(found) = counterexample(&outcome, Counterexample::DEFAULT_LIMIT) else { continue };
        println!("{name}: {} nodes, cut: {}", found.nodes().len(), found.is_cut());
        let fuel = if found.is_cut() { 100_000 } else { 10_000_000 };
        assert!(parse(&text).replay(&found, fuel) || found.is_cut(), "{name} is out of reach");
        replayed += usize::from(!found.is_cut());
    }
    assert!(replayed > 0);
}
