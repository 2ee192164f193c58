//! The `hflcheck` command.

use std::time::Instant;

use hflcheck::{Context, Engine, Options};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let (mut options, mut verbosity, mut file) = (Options::new(), 0, "/dev/stdin".to_owned());
    let mut arguments = std::env::args().skip(1);
    while let Some(argument) = arguments.next() {
        let mut value = || arguments.next().unwrap_or_default();
        match argument.as_str() {
            "-v" => verbosity = value().parse()?,
            "-t" => {
                _ = options
                    .set_time_limit(Some(std::time::Duration::from_secs_f64(value().parse()?)))
            }
            "--threads" => _ = options.set_threads(value().parse()?),
            "--engine" => {
                options.set_engine(match value().as_str() {
                    "saturation" => Engine::Saturation,
                    "evaluation" => Engine::Evaluation,
                    _ => Engine::Auto,
                });
            }
            _ => file = argument,
        }
    }
    options.set_log(verbosity, |line| eprintln!("{line}"));
    let (start, mut context) = (Instant::now(), Context::new());
    let loaded = context.load_within(std::fs::read(file)?, &options);
    let reading = start.elapsed();
    let outcome = loaded.and_then(|()| context.check(&options)).unwrap_or_else(|error| {
        eprintln!("error: {error}");
        std::process::exit(1)
    });
    if verbosity > 0 {
        eprintln!("reading: {reading:?}\n{:#?}", outcome.statistics());
    }
    match outcome.verdict() {
        Ok(verdict) => println!("result: {verdict}"),
        Err(reason) => println!("result: {reason}"),
    }
    std::process::exit(if outcome.verdict().is_ok() { 0 } else { 3 })
}
