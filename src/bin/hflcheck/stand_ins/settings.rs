//! The options that a stand-in takes from the environment, since its arguments are the verifier's.

use std::time::Duration;

use clap::Command;
use hflcheck::Engine;

use crate::arguments::{check_options, common_options, take};

const VARIABLE: &str = "HFLCHECK_OPTIONS";

/// The options that are allowed here. The command's others would change a reply that the verifier
/// parses.
const ALLOWED: [&str; 7] = [
    "time-limit",
    "memory-limit",
    "iteration-limit",
    "engine",
    "threads",
    "no-shortest",
    "no-types",
];

#[derive(Default)]
pub struct Settings {
    pub time_limit: Option<Duration>,
    pub memory_limit: Option<usize>,
    pub iteration_limit: Option<u64>,
    pub engine: Engine,
    pub threads: Option<usize>,
    pub skips_shortest: bool,
    pub skips_types: bool,
}

impl Settings {
    pub fn from_environment() -> Result<Self, String> {
        let Some(text) = std::env::var_os(VARIABLE) else { return Ok(Self::default()) };
        Self::parse(&text.to_string_lossy()).map_err(|cause| format!("in {VARIABLE}: {cause}"))
    }

    fn parse(text: &str) -> Result<Self, String> {
        let options = common_options().into_iter().chain(check_options());
        let mut matches = Command::new(VARIABLE)
            .no_binary_name(true)
            .disable_help_flag(true)
            .args_override_self(true)
            .args(options.filter(|option| ALLOWED.contains(&option.get_id().as_str())))
            .try_get_matches_from(text.split_whitespace())
            .map_err(|error| {
                let report = error.to_string();
                let cause = report.lines().next().unwrap_or_default().trim_start_matches("error: ");
                format!("{cause}; it may hold --{}", ALLOWED.join(", --"))
            })?;
        Ok(Self {
            time_limit: matches.remove_one("time-limit"),
            memory_limit: matches.remove_one("memory-limit"),
            iteration_limit: matches.remove_one("iteration-limit"),
            engine: take(&mut matches, "engine"),
            threads: matches.remove_one("threads"),
            skips_shortest: matches.get_flag("no-shortest"),
            skips_types: matches.get_flag("no-types"),
        })
    }
}
