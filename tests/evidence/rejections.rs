//! The verifier names the place and the reason.

use hflcheck::{ErrorKind, Options};

use crate::format::{CHUNKS, LIFTED};
use crate::load;

#[track_caller]
fn assert_rejected(problem: &str, certificate: &str, line: usize, reason: &str) {
    let error = load(problem).verify(certificate, &Options::new()).unwrap_err();
    assert_eq!(
        (error.kind(), error.line()),
        (ErrorKind::CertificateRejected, Some(line)),
        "{error}"
    );
    assert!(error.message().contains(reason), "{error}");
}

#[test]
fn faults_of_the_certificate() {
    let faults = [
        ("hflcheck", "%HES", 1, "expected the heading `hflcheck certificate 1;`"),
        ("certificate 1", "certificate 4", 1, "reads only versions 1 to 3"),
        ("S : q2", "S : q2, q0", 5, "expected `;`"),
        ("satisfied", "maybe", 2, "expected `satisfied` or `unsatisfied`"),
        ("satisfied", "unsatisfied", 6, "binding 4 of `F` is rejected: in the dual, its premises"),
        ("1. S : q0", "1. S : q2", 3, "must be the property at the initial state, `S : q0`"),
        ("1. S : q0", "1. F : {} -> q0", 3, "binding 1 of `F` is rejected: the first binding"),
        ("1. S : q0", "1. S : {} -> q0", 3, "does not refine the kind"),
        ("{q1} -> q1", "q1", 4, "binding 2 of `F` is rejected: its type does not refine the kind"),
        ("{q1} -> q1", "{q1, {} -> q1} -> q1", 4, "does not refine the kind"),
        ("{q1} -> q1", "{q0} -> q1", 3, "do not give `F <b>S` the type `q1`"),
        ("by 2 3", "by 2", 3, "binding 1 of `S` is rejected: its premises and argument types"),
        ("q0 by 1", "q0 by 1 4", 6, "binding 4 of `F` is rejected: it is a least fixpoint"),
        ("by 4", "by 5", 5, "no such binding: the last is 4"),
        ("by 4", "by 0", 5, "no such binding"),
        ("by 4", "by 99999999999999999999999999", 5, "no such binding"),
        ("3. S", "7. S", 5, "the next binding must have the number 3"),
        ("3. S", "3. T", 5, "no equation `T`"),
        ("3. S", "3. S.1", 5, "no equation `S.1`"),
        ("q2", "q3", 5, "no state `q3`"),
        ("q2", "\"q2", 5, "no closing"),
        ("{q1}", "%s1", 4, "not defined above"),
        ("2. F", "%t1 = {%t1} -> q0; 2. F", 4, "not defined above"),
        ("2. F", "/* 2. F", 3, "never closed"),
        ("by 1;\n", "by 1", 6, "the text ends"),
    ];
    for (old, new, line, reason) in faults {
        assert_rejected(CHUNKS.0, &CHUNKS.1.replacen(old, new, 1), line, reason);
    }
}

#[test]
fn changes_to_the_problem() {
    let changes = [
        (CHUNKS, r"S =_\nu", r"S =_\mu", 6, "on a cycle of premises"),
        (CHUNKS, "q0 c -> q0.", "", 6, "binding 4 of `F`"),
        (CHUNKS, "%LTS", "%LTS initial state: q1", 3, "`S : q1`"),
        (LIFTED, r"\mu Y", r"\nu Y", 15, "binding 9 of `go on.1` is rejected: in the dual, it is"),
    ];
    for ((problem, certificate), old, new, line, reason) in changes {
        assert_rejected(&problem.replacen(old, new, 1), certificate, line, reason);
    }
}

#[test]
fn a_certificate_needs_a_binding() {
    assert_rejected(CHUNKS.0, "", 1, "the text ends");
    assert_rejected(CHUNKS.0, "hflcheck certificate 1; satisfied;", 1, "the text ends");
}

/// `G` asks for an argument that needs only `p`, and `A` needs `q` as well.
#[test]
fn subtyping_is_contravariant_in_arguments() {
    let problem = r"%HES S = F A; F = \lambda f. G f; G = \lambda g. g (<a>\true);
        A = \lambda x. x \land <a>x; %LTS p a -> q.";
    let certificate = "hflcheck certificate 1; satisfied; 1. S : p by 2 4;
        2. F : {{p, q} -> p} -> p by 3;
        3. G : {{p} -> p} -> p; 4. A : {p, q} -> p;";
    assert_rejected(problem, certificate, 2, "do not give `G f` the type `p`");
}

#[test]
fn types_of_any_depth_are_refused_without_recursion() {
    let head = "hflcheck certificate 1; satisfied;";
    let nested = format!("{head} 1. S : {}", "{".repeat(200_000));
    assert_rejected(CHUNKS.0, &nested, 1, "the order of a type is past the limit of 32");
    let links = (1..100_000).map(|n| format!("%t{} = {{%t{n}}} -> {{%t{n}}} -> q0;", n + 1));
    let chain =
        format!("{head} %t1 = q0; {} 1. S : q0; 2. F : %t100000;", links.collect::<String>());
    assert_rejected(CHUNKS.0, &chain, 1, "does not refine the kind");
}
