//! Every verdict of the corpus has a certificate that verifies.

use std::fs;
use std::path::Path;

use hflcheck::{Context, Engine, Options, Result};

use crate::check;

#[test]
#[ignore = "needs the corpus at ../shared/corpus"]
fn every_verdict_is_certified_and_explained() {
    let corpus = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/corpus");
    let table = fs::read_to_string(corpus.join("expected.tsv")).unwrap();
    let rows: Vec<Vec<&str>> = table.lines().skip(1).map(|row| row.split('\t').collect()).collect();
    assert!(!rows.is_empty());
    for row in rows {
        let proved = proved_verdict(&fs::read(corpus.join(row[0])).unwrap());
        assert_eq!(proved.unwrap_or_else(|error| error.to_string()), row[1], "{}", row[0]);
    }
}

fn proved_verdict(problem: &[u8]) -> Result<String> {
    let (mut context, options) = (Context::new(), Options::new());
    context.load(problem)?;
    let outcome = check(&context, Engine::Auto);
    outcome.explanation()?.tree(200, &options)?;
    Ok(context.verify(outcome.certificate(&options)?, &options)?.to_string())
}
