//! The certificate format. Later releases must pass these tests as they stand.

use hflcheck::{Context, Engine, Fixpoint, Options, Result, Verdict};

use crate::{check, load};

pub const CHUNKS: (&str, &str) =
    (include_str!("golden/chunks.hes"), include_str!("golden/chunks.v1.cert"));
pub const LIFTED: (&str, &str) =
    (include_str!("golden/lifted.hes"), include_str!("golden/lifted.v1.cert"));

fn verify(context: &Context, certificate: impl AsRef<[u8]>) -> Verdict {
    context.verify(certificate, &Options::new()).unwrap_or_else(|error| panic!("{error}"))
}

#[test]
fn golden_certificates_verify() {
    assert_eq!(verify(&load(CHUNKS.0), CHUNKS.1), Verdict::Satisfied);
    assert_eq!(verify(&load(LIFTED.0), LIFTED.1), Verdict::Unsatisfied);
}

/// The order of the captured parameters shows only if they have different types.
#[test]
fn captured_parameters_come_first_and_outermost_first() {
    let context = load(
        r"%HES S = F \true \true \true;
          F = \lambda x. \lambda unused. \lambda y. (\lambda z. <a><a>z \land <a>y \land x) \true;
          %LTS p a -> q. q a -> r.",
    );
    let certificate = "hflcheck certificate 1; satisfied;
        1. S : p by 2; 2. F : {p} -> {} -> {q} -> p by 3; 3. F.1 : {p} -> {q} -> {r} -> p;";
    assert_eq!(verify(&context, certificate), Verdict::Satisfied);
}

#[test]
fn lifted_equations_are_numbered_as_they_are_found() {
    let context = load(
        r"%HES S = (\nu A. <a>(\nu B. <a>\true)) \land (\nu C. <b>(\nu D. <b>\true));
          %LTS p a -> q. q a -> q. p b -> r. r b -> r.",
    );
    let certificate = "hflcheck certificate 1; satisfied;
        1. S : p by 2 3; 2. S.1 : p by 5; 3. S.2 : p by 4; 4. S.3 : r; 5. S.4 : q;";
    assert_eq!(verify(&context, certificate), Verdict::Satisfied);
}

#[test]
fn a_subterm_at_depth_30_is_lifted() {
    let chain: String = (0..70).map(|state| format!("{state} a -> {}.", state + 1)).collect();
    let context = load(&format!(r"%HES S = {}\true; %LTS {chain}", "<a>".repeat(70)));
    let certificate = "hflcheck certificate 1; satisfied;
        1. S : 0 by 2; 2. S.1 : 29 by 3; 3. S.2 : 58;";
    assert_eq!(verify(&context, certificate), Verdict::Satisfied);
}

/// `S = (λx. t ∧ ⟨a⟩t) true`, where `t` is `x` under `length` modalities.
fn sharing(length: usize) -> Result<Context> {
    let mut context = Context::new();
    let (state, action) = (context.state("q")?, context.action("a")?);
    context.add_transition(state, action, state)?;
    let (property, x) = (context.declare("S", None)?, context.variable("x", None)?);
    let (bottom, truth) = (context.var(x)?, context.constant(true)?);
    let shared = (0..length).try_fold(bottom, |term, _| context.diamond(action, term))?;
    let later = context.diamond(action, shared)?;
    let both = context.and(shared, later)?;
    let function = context.lambda(x, both)?;
    let body = context.apply(function, truth)?;
    context.define(property, Fixpoint::Least, body)?;
    Ok(context)
}

#[test]
fn a_shared_term_of_over_16_nodes_is_an_equation() -> Result<()> {
    let start = "hflcheck certificate 1; satisfied; 1. S : q by 2; 2. S.1 : {q} -> q";
    assert_eq!(verify(&sharing(15)?, format!("{start};")), Verdict::Satisfied);
    let certificate = format!("{start} by 3; 3. Shared#1 : {{q}} -> q;");
    assert_eq!(verify(&sharing(16)?, certificate), Verdict::Satisfied);
    Ok(())
}

#[test]
fn a_certificate_may_be_saved_in_any_usual_way() {
    let (context, text) = (load(LIFTED.0), LIFTED.1);
    let utf16 = "\u{FEFF}".encode_utf16().chain(text.encode_utf16()).flat_map(u16::to_le_bytes);
    let variants = [
        format!("\u{FEFF}{text}").into_bytes(),
        utf16.collect(),
        text.replace('\n', "\r\n").into_bytes(),
        text.replace('\n', "\r").into_bytes(),
        text.replace(" -> ", "\t->\u{A0}").into_bytes(),
        text.trim_end().into(),
        [b"// caf\xE9\n", text.as_bytes(), b"/* checked /* twice */ */"].concat(),
    ];
    for variant in variants {
        assert_eq!(verify(&context, variant), Verdict::Unsatisfied);
    }
}

#[test]
fn a_binding_may_be_repeated_with_other_premises_in_any_order() {
    let context = load(r"%HES S =_\mu <a>S \lor <b>\true; %LTS p a -> p. p b -> p.");
    let certificate =
        "hflcheck certificate 1; satisfied; 1. S : p by 3 2 3; 2. S : p by 3; 3. S : p;";
    assert_eq!(verify(&context, certificate), Verdict::Satisfied);
}

#[test]
fn any_name_survives() -> Result<()> {
    let names =
        ["by", "", "a b", "\"", "\\", "\n", "%t1", "S.1", "x//y", "/*", "007", "é", "{}", "|&@$'#"];
    for name in names {
        let mut context = Context::new();
        let (state, property) = (context.state(name)?, context.declare(name, None)?);
        context.set_initial_state(state)?;
        let body = context.var(property)?;
        context.define(property, Fixpoint::Greatest, body)?;
        let certificate = check(&context, Engine::Auto).certificate(&Options::new())?;
        assert_eq!(verify(&context, certificate), Verdict::Satisfied);
    }
    Ok(())
}

#[test]
fn a_repeated_type_is_written_once() {
    let context = load(
        r"%HES S = F A; F = \lambda f. G f; G = \lambda f. f \true; A = \lambda x. <a>x \land <b>x;
          %LTS p a -> q. p b -> r.",
    );
    let certificate = check(&context, Engine::Saturation).certificate(&Options::new()).unwrap();
    assert_eq!(certificate.matches("q, r").count(), 1, "{certificate}");
}

#[test]
fn version_2_gives_a_binding_several_states() {
    let context =
        load(r"%HES S = F \true \land [a]S; F = \lambda x. <a>x; %LTS p a -> q. q a -> p.");
    let bindings = "satisfied; 1. S : p by 2 3; 2. S : q, p by 2 3; 3. F : {p, q} -> p, q;";
    let verified = |text: String| context.verify(text, &Options::new());
    assert_eq!(
        verified(format!("hflcheck certificate 2; {bindings}")).unwrap(),
        Verdict::Satisfied
    );
    assert!(verified(format!("hflcheck certificate 1; {bindings}")).is_err());
    // Each of the states is checked, and not just the first.
    for weaker in ["{p} -> p, q", "{q} -> p, q", "{p, q} -> p"] {
        let changed = bindings.replace("{p, q} -> p, q", weaker);
        let error = verified(format!("hflcheck certificate 2; {changed}")).unwrap_err();
        assert_eq!(error.kind(), hflcheck::ErrorKind::CertificateRejected, "{weaker}");
    }
}

#[test]
fn the_states_of_one_binding_cannot_hide_a_cycle() {
    let context = load(r"%HES S =_\mu <a>S; %LTS p a -> q. q a -> p.");
    let certificate = "hflcheck certificate 2; satisfied; 1. S : p by 2; 2. S : p, q by 2;";
    let error = context.verify(certificate, &Options::new()).unwrap_err();
    assert!(error.message().contains("cycle"), "{error}");
}
