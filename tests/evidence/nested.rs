//! Evidence under nested fixpoints, where a reason can be taken away while its result stays.

use hflcheck::{Engine, Options, Result, Verdict};

use crate::{check, load};

/// An argument first has its value because of an unconfirmed `ν`, and keeps it for another reason.
const NEW_REASONS: [(&str, Verdict); 2] = [
    (
        r"%HES
          S =_\mu F (\mu x. G \false \false x \land \false) \false;
          F x y =_\nu x \land S;
          G x y =_\mu \nu f. \lambda z. \mu m. \nu n. G \false \false \false \lor f ((\lambda w. m) n);
          %LTS initial state: q transitions:",
        Verdict::Unsatisfied,
    ),
    (
        r"%HES
          S =_\nu \nu s. F (G \false s) \false;
          F =_\mu \nu f. \mu g. \lambda x.
              (\lambda y. \lambda z. \nu n. \mu m. x \lor g m n) (f \false \false);
          G =_\mu (\lambda x. \lambda y. \lambda z. z) (\nu n. G \false n);
          %LTS initial state: q transitions:",
        Verdict::Satisfied,
    ),
];

#[test]
fn an_argument_is_explained_by_the_reason_that_lasts() -> Result<()> {
    for (problem, verdict) in NEW_REASONS {
        let (context, options) = (load(problem), Options::new());
        for engine in [Engine::Evaluation, Engine::Saturation] {
            let outcome = check(&context, engine);
            assert_eq!(context.verify(outcome.certificate(&options)?, &options)?, verdict);
            outcome.explanation()?.path(100, &options)?;
        }
    }
    Ok(())
}
