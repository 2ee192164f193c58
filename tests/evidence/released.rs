//! Certificates exactly as a release wrote them. Each stays valid for the problem beside it.

use std::fs;
use std::path::Path;

use hflcheck::Options;

use crate::load;

#[test]
fn certificates_of_every_release_verify() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/evidence/released");
    let mut verified = 0;
    for entry in fs::read_dir(&folder).unwrap() {
        // A certificate is called PROBLEM.RELEASE-ENGINE.cert.
        let path = entry.unwrap().path();
        if path.extension().is_some_and(|extension| extension == "cert") {
            let context =
                load(&fs::read_to_string(path.with_extension("").with_extension("")).unwrap());
            let proved = context.verify(fs::read(&path).unwrap(), &Options::new());
            let proved = proved.unwrap_or_else(|error| panic!("{}: {error}", path.display()));
            assert_eq!(Ok(proved), context.check(&Options::new()).unwrap().verdict());
            verified += 1;
        }
    }
    assert!(verified >= 12, "only {verified}");
}
