//! Certificates and explanations of problems whose answers are known.

mod corpus;
mod explanations;
mod fixed;
mod format;
mod functions;
mod nested;
mod rejections;
mod released;
mod rendering;
mod scale;
mod shortest;
#[path = "../support/stack.rs"]
mod stack;

use hflcheck::{Context, Engine, Options, Outcome};

const ENGINES: [Engine; 3] = [Engine::Saturation, Engine::Evaluation, Engine::Auto];

fn load(text: &str) -> Context {
    let mut context = Context::new();
    context.load(text).unwrap_or_else(|error| panic!("{error}"));
    context
}

fn check(context: &Context, engine: Engine) -> Outcome {
    context.check(Options::new().set_engine(engine).set_evidence(true)).unwrap()
}
